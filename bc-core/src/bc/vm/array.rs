//! Arrays and their subscripts.

use core::mem;

use super::Vm;
use super::strings::expect_number;
use crate::bc::names::Name;
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::DialectRef;
use crate::bc::target::Op;
use crate::dialect::Feature;
use crate::number::{Integer, Number};
use crate::sparse::{self, Sparse};
use crate::{Port, Result};

pub(super) struct Array<I> {
    pub(super) elements: Sparse<Number<I>>,
    /// The page that was found last.
    recent: usize,
    /// For a local array, its name and the array that had that name before.
    pub(super) hides: (Name, usize),
    /// One more than the highest subscript used, in a dialect that can ask for that.
    pub(super) length: u32,
}

impl<I> Default for Array<I> {
    fn default() -> Self {
        Self {
            elements: Sparse::default(),
            recent: 0,
            hides: (0, 0),
            length: 0,
        }
    }
}

impl<I: Integer> Array<I> {
    /// The place of an element, if it has one already.
    #[inline(always)]
    pub(super) fn get(&mut self, index: u32) -> Option<&mut Number<I>> {
        self.elements.get(index, &mut self.recent)
    }

    /// Makes the array long enough to have this element.
    #[inline(always)]
    pub(super) fn reach(&mut self, index: u32) {
        self.length = self.length.max(index + 1);
    }

    /// Makes an empty array the same as `original`.
    pub(super) fn copy(&mut self, original: &Self) -> Result<()> {
        self.elements.copy(&original.elements, Number::try_clone)
    }
}

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    #[inline]
    fn subscript(&mut self, name: Name, subscript: &mut Number<I>) -> Outcome<u32> {
        self.subject = name;
        if self.has(Feature::STRING_VALUES) {
            expect_number(subscript)?;
            subscript.make_count()?;
        }
        subscript.truncate()?;
        if subscript.is_negative() {
            return Err(Problem::NegativeSubscript);
        }
        let highest = self.streams.dialect.max_subscript;
        let index = match usize::try_from(highest) {
            Ok(_) => (subscript.integer().magnitude())
                .map_or(u32::MAX, |index| u32::try_from(index).unwrap_or(u32::MAX)),
            Err(_) => sparse::saturated(subscript.integer())?,
        };
        if index > highest {
            return Err(Problem::LargeSubscript);
        }
        let array = self.binding(name).array;
        if self.has(Feature::MORE_BUILT_INS)
            && let Some(array) = self.arrays.get_mut(array)
        {
            array.reach(index);
        }
        Ok(index)
    }

    /// Replaces a subscript by its element.
    #[inline]
    pub(super) fn load_element(&mut self, name: Name, value: &mut Number<I>) -> Outcome {
        let index = self.subscript(name, value)?;
        let array = self.binding(name).array;
        *value = match self
            .arrays
            .get_mut(array)
            .and_then(|array| array.get(index))
        {
            Some(element) => element.try_clone()?,
            None => Number::default(),
        };
        Ok(())
    }

    /// Stores an element. One of the subscript and the value is `last`, and the other is popped.
    #[inline]
    pub(super) fn store_element(&mut self, op: Op, name: Name, last: &mut Number<I>) -> Outcome {
        if op == Op::StoreUnder {
            mem::swap(self.top()?, last);
        }
        let index = self.subscript(name, last)?;
        let array = self.binding(name).array;
        let array = self.arrays.get_mut(array).ok_or(Problem::Internal)?;
        let place = array.elements.place(index)?;
        *place = self.stack.pop().ok_or(Problem::Internal)?;
        Ok(())
    }
}
