//! What an engine must supply: signed integers of any size.

use core::cmp::Ordering;

use super::library::{self, Function};
use super::{Number, portable};
use crate::Result;

/// Receives text piece by piece. An error stops the writer and is passed on.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// A signed integer of any size. Division and decimal shifts truncate toward zero.
///
/// The provided methods are built on the required ones; an engine overrides those it can do better.
pub trait Integer: Sized {
    /// The largest scale of a number. At most `usize::MAX / 2`, so that two scales can be added.
    const MAX_SCALE: usize;

    /// A value within ±9999, made without allocating.
    fn small(value: i16) -> Self;

    /// Another handle on the same value. Variables are loaded this way, so it should not copy digits.
    fn try_clone(&self) -> Result<Self>;

    /// The magnitude, if it fits.
    fn magnitude(&self) -> Option<usize>;

    /// How the value compares with zero.
    fn sign(&self) -> Ordering;

    /// How the value compares with another.
    fn compare(&self, other: &Self) -> Ordering;

    /// How many decimal digits the magnitude has; none for zero.
    fn digits(&self) -> usize;

    /// Changes the sign.
    fn negate(&mut self) -> Result<()>;

    /// Adds `other`.
    fn add(&mut self, other: &Self) -> Result<()>;

    /// Subtracts `other`.
    fn subtract(&mut self, other: &Self) -> Result<()>;

    /// Multiplies by `other`.
    fn multiply(&mut self, other: &Self) -> Result<()>;

    /// Becomes the quotient, and stores the remainder, which has the dividend's sign.
    /// The divisor is never zero.
    fn div_rem(&mut self, divisor: &Self, remainder: &mut Self) -> Result<()>;

    /// Multiplies by 10 to the power `places`, which may be 0.
    fn shift_up(&mut self, places: usize) -> Result<()>;

    /// Divides by 10 to the power `places`, which may be 0 or more than the number has.
    fn shift_down(&mut self, places: usize) -> Result<()>;

    /// Writes the [`digits`](Self::digits) of the magnitude in ASCII, highest first.
    fn write_decimal(&self, out: Sink) -> Result<()>;

    /// Fails if the user has asked to stop. Long loops of short operations call it.
    fn poll() -> Result<()>;

    /// Whether code and numbers share so little memory that only the best short cuts are worth theirs.
    #[doc(hidden)]
    const SAVES_CODE: bool = false;

    /// The largest magnitude that [`from_word`](Self::from_word) takes.
    const MAX_WORD: isize = 9999;

    /// The value, if that is quick to tell and [`from_word`](Self::from_word) would take it back.
    /// The interpreter computes on such words by itself.
    #[inline(always)]
    fn as_word(&self) -> Option<isize> {
        None
    }

    /// A value within ±[`MAX_WORD`](Self::MAX_WORD), made without allocating.
    #[inline(always)]
    fn from_word(word: isize) -> Self {
        Self::small(word as i16)
    }

    /// Takes the value of `other`. An integer of many words can do this and
    /// [`take_from`](Self::take_from) quicker than a plain move, by copying only those in use.
    #[inline(always)]
    fn copy_from(&mut self, other: &Self) -> Result<()> {
        *self = other.try_clone()?;
        Ok(())
    }

    /// Takes the value of `other`, which is left with some value that owns no memory.
    #[inline(always)]
    fn take_from(&mut self, other: &mut Self) {
        // Stored before the old value is freed, so that the place need not outlast a call.
        drop(core::mem::replace(
            self,
            core::mem::replace(other, Self::small(0)),
        ));
    }

    /// Whether the value is zero.
    #[inline]
    fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    /// Whether the value is below zero.
    #[inline]
    fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    /// Moves the digits to a lower address if one is free, and says whether it did. It is called
    /// only when the port [finds memory scattered](crate::Port::is_memory_scattered).
    #[inline(always)]
    fn move_down(&mut self) -> bool {
        false
    }

    /// Takes the value of a count.
    fn set(&mut self, value: usize) -> Result<()> {
        portable::set(self, value)
    }

    /// Becomes the quotient. The divisor is never zero.
    fn divide(&mut self, divisor: &Self) -> Result<()> {
        self.div_rem(divisor, &mut Self::small(0))
    }

    /// Becomes the remainder, which has the dividend's sign. The divisor is never zero.
    fn remainder(&mut self, divisor: &Self) -> Result<()> {
        core::mem::replace(self, Self::small(0)).div_rem(divisor, self)
    }

    /// Multiplies by `other` and [shifts down](Self::shift_down), if that is quicker in one step
    /// than in two. Otherwise it gives false and changes nothing.
    #[inline(always)]
    fn multiply_and_shift(&mut self, _other: &Self, _places: usize) -> bool {
        false
    }

    /// Likewise [shifts up](Self::shift_up) and divides. The divisor is never zero.
    #[inline(always)]
    fn shift_and_divide(&mut self, _places: usize, _divisor: &Self) -> bool {
        false
    }

    /// Raises to a power. Anything to the power 0 is 1.
    fn power(&mut self, exponent: usize) -> Result<()> {
        portable::power(self, exponent)
    }

    /// Becomes the square root, truncated. The value is never negative.
    fn root(&mut self) -> Result<()> {
        portable::root(self)
    }

    /// Takes the value of the digits `0-9A-Z` in `text`, each lowered to at most `highest` and
    /// weighted by `base`, which may be any integer. A point in `text` is skipped.
    fn read_digits(&mut self, text: &[u8], base: &Self, highest: u8) -> Result<()> {
        portable::read_digits(self, text, base, highest)
    }

    /// Writes the digits of a non-negative value, highest first and none for zero. With a `group`
    /// of 0 the base is 2 to 16 and a digit is one of `0-9A-F`. Otherwise the base is anything
    /// outside -1 to 1, and a digit is a space and then `group` characters: decimal, padded with
    /// zeros, with `-` in the first place if the digit is negative.
    fn write_radix(&self, base: &Self, group: usize, out: Sink) -> Result<()> {
        portable::write_radix(self, base, group, out)
    }

    /// Replaces `x` by the true value of a library function, truncated to `scale` places.
    /// `order` matters only to the Bessel function. The logarithm's argument is positive.
    fn exact_function(
        function: Function,
        x: &mut Number<Self>,
        order: &Number<Self>,
        scale: usize,
    ) -> Result<()> {
        library::exact(function, x, order, scale)
    }
}
