//! Arrays, which cost memory only near the elements that have been set.

use core::mem;

use super::Machine;
use crate::bc::console::DialectRef;
use crate::bc::names::Name;
use crate::bc::problem::{Outcome, Problem};
use crate::bc::target::Op;
use crate::number::{Integer, Number};
use crate::{Buffer, Port, Result};

const PAGE_BITS: u32 = 5;
const PAGE: usize = 1 << PAGE_BITS;

/// Pages of elements, in a tree that branches on two bits of the page number at a time.
pub(super) struct Array<I> {
    pages: Buffer<Page<I>>,
    /// The index of the page that was found last, which is likely to be wanted next.
    recent: usize,
    /// For a local array, its name and the array that had that name before.
    pub(super) hides: (Name, usize),
}

/// A page holds its first element alone, and all of them once it has a second.
struct Page<I> {
    number: u32,
    /// The offset within the page of `items[0]`.
    first: usize,
    items: Buffer<Number<I>>,
    /// 0, the root, stands for none.
    children: [usize; 4],
}

impl<I> Default for Array<I> {
    fn default() -> Self {
        Self {
            pages: Buffer::new(),
            recent: 0,
            hides: (0, 0),
        }
    }
}

impl<I: Integer> Array<I> {
    /// The index of the page with this number, or else of its parent-to-be, and the side to take.
    #[inline]
    fn find(&self, number: u32) -> (usize, Option<usize>) {
        let (mut at, mut path) = (0, number as usize);
        // An array that was filled upwards has its pages in order.
        if (self.pages.get(path)).is_some_and(|page| page.number == number) {
            return (path, None);
        }
        while let Some(page) = self.pages.get(at) {
            if page.number == number {
                return (at, None);
            }
            match page.children[path & 3] {
                0 => break,
                child => at = child,
            }
            path >>= 2;
        }
        (at, Some(path & 3))
    }

    /// The place of an element, if it has one already.
    #[inline(always)]
    pub(super) fn get(&mut self, index: u32) -> Option<&mut Number<I>> {
        let number = index >> PAGE_BITS;
        if self.pages.get(self.recent)?.number != number {
            let (at, None) = self.find(number) else {
                return None;
            };
            self.recent = at;
        }
        let page = self.pages.get_mut(self.recent)?;
        page.items
            .get_mut((index as usize % PAGE).wrapping_sub(page.first))
    }

    /// The place of an element, which is made if need be.
    #[inline]
    fn place(&mut self, index: u32) -> Outcome<&mut Number<I>> {
        let (number, offset) = (index >> PAGE_BITS, index as usize % PAGE);
        let (mut at, side) = self.find(number);
        if let Some(side) = side {
            let new = self.pages.len();
            self.add_page(number, offset, [0; 4])?;
            if let Some(parent) = self.pages.get_mut(at) {
                parent.children[side] = new;
            }
            at = new;
        }
        let page = self.pages.get_mut(at).ok_or(Problem::Internal)?;
        if offset.wrapping_sub(page.first) >= page.items.len() {
            page.widen(offset)?;
        }
        (page.items.get_mut(offset.wrapping_sub(page.first))).ok_or(Problem::Internal)
    }

    #[inline(never)]
    fn add_page(&mut self, number: u32, first: usize, children: [usize; 4]) -> Result<()> {
        self.pages.push(Page {
            number,
            first,
            items: Buffer::new(),
            children,
        })
    }

    /// Makes an empty array the same as `original`.
    pub(super) fn copy(&mut self, original: &Self) -> Result<()> {
        for page in original.pages.iter() {
            self.add_page(page.number, page.first, page.children)?;
            if let Some(Page { items, .. }) = self.pages.last_mut() {
                items.reserve_exact(page.items.len())?;
                for item in page.items.iter() {
                    items.push(item.try_clone()?)?;
                }
            }
        }
        Ok(())
    }
}

impl<I: Integer> Page<I> {
    /// Goes from no element to the one at `offset`, or from one to all.
    #[inline(never)]
    fn widen(&mut self, offset: usize) -> Result<()> {
        let mut len = PAGE;
        if self.items.is_empty() {
            (self.first, len) = (offset, 1);
        }
        self.items.reserve_exact(len - self.items.len())?;
        self.items.grow_to(len, Number::default)?;
        if len == PAGE
            && let Some((only, others)) = self.items.split_first_mut()
            && let Some(home) = others.get_mut(mem::take(&mut self.first).wrapping_sub(1))
        {
            mem::swap(only, home);
        }
        Ok(())
    }
}

impl<I: Integer, P: Port, D: DialectRef> Machine<'_, I, P, D> {
    #[inline]
    fn subscript(&mut self, name: Name, subscript: &mut Number<I>) -> Outcome<u32> {
        self.subject = name;
        subscript.truncate()?;
        if subscript.is_negative() {
            return Err(Problem::NegativeSubscript);
        }
        let highest = self.console.dialect.max_subscript;
        let index = match subscript.integer().magnitude() {
            Some(index) => u32::try_from(index).unwrap_or(u32::MAX),
            None if usize::try_from(highest).is_ok() => u32::MAX,
            None => wide_subscript(subscript.integer())?,
        };
        if index > highest {
            return Err(Problem::LargeSubscript);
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
        let place = (self.arrays.get_mut(array).ok_or(Problem::Internal)?).place(index)?;
        *place = self.stack.pop().ok_or(Problem::Internal)?;
        Ok(())
    }
}

/// A subscript too large for a 16-bit `usize`, or `u32::MAX` if it is too large for any array.
#[inline(never)]
fn wide_subscript<I: Integer>(subscript: &I) -> Result<u32> {
    let (mut high, mut low) = (subscript.try_clone()?, I::small(0));
    high.div_rem(&I::small(1 << 12), &mut low)?;
    Ok(match (high.magnitude(), low.magnitude()) {
        (Some(high), Some(low)) => (high as u32) << 12 | low as u32,
        _ => u32::MAX,
    })
}
