//! Moves numbers to and from the stack, without copying more of them than is in use.

use core::mem;

use crate::Buffer;
use crate::bc::problem::{Outcome, Problem};
use crate::number::{Integer, Number};

impl<I: Integer> Buffer<Number<I>> {
    /// Pushes a value, and leaves its place owning no memory.
    #[inline(always)]
    pub(super) fn push_from(&mut self, value: &mut Number<I>) -> Outcome {
        if !Number::<I>::IS_BULKY {
            return Ok(self.push_with(|| mem::take(value))?);
        }
        self.push_with(Number::default)?;
        self.last_mut().ok_or(Problem::Internal)?.take_from(value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn pop_into(&mut self, place: &mut Number<I>) -> Outcome {
        if !Number::<I>::IS_BULKY {
            *place = self.pop().ok_or(Problem::Internal)?;
            return Ok(());
        }
        place.take_from(self.last_mut().ok_or(Problem::Internal)?);
        self.forget_top();
        Ok(())
    }

    /// Pops a number that owns no memory.
    #[inline(always)]
    pub(super) fn forget_top(&mut self) {
        mem::forget(self.pop());
    }
}
