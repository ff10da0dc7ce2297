//! `i128` as an [`Integer`]: bc with 38 digits and no other dependency.

use core::cmp::Ordering;

use crate::number::{Integer, Sink};
use crate::{Error, Result};

/// Stores a result, unless it overflowed. The most negative value counts as an overflow.
fn store(place: &mut i128, result: Option<i128>) -> Result<()> {
    *place = result.filter(|&n| n != i128::MIN).ok_or(Error::TooLarge)?;
    Ok(())
}

fn power_of_ten(places: usize) -> Option<i128> {
    10_i128.checked_pow(places.try_into().ok()?)
}

/// A result of more than about 38 digits, final or intermediate, is [`Error::TooLarge`].
impl Integer for i128 {
    const MAX_SCALE: usize = i16::MAX as usize;

    fn small(value: i16) -> Self {
        value.into()
    }

    fn as_word(&self) -> Option<isize> {
        (self.unsigned_abs() <= Self::MAX_WORD as u128).then_some(*self as isize)
    }

    fn try_clone(&self) -> Result<Self> {
        Ok(*self)
    }

    fn magnitude(&self) -> Option<usize> {
        self.unsigned_abs().try_into().ok()
    }

    fn sign(&self) -> Ordering {
        self.cmp(&0)
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }

    fn digits(&self) -> usize {
        (self.unsigned_abs().checked_ilog10()).map_or(0, |log| log as usize + 1)
    }

    fn negate(&mut self) -> Result<()> {
        store(self, self.checked_neg())
    }

    fn add(&mut self, other: &Self) -> Result<()> {
        store(self, self.checked_add(*other))
    }

    fn subtract(&mut self, other: &Self) -> Result<()> {
        store(self, self.checked_sub(*other))
    }

    fn multiply(&mut self, other: &Self) -> Result<()> {
        store(self, self.checked_mul(*other))
    }

    fn div_rem(&mut self, divisor: &Self, remainder: &mut Self) -> Result<()> {
        store(remainder, self.checked_rem(*divisor))?;
        store(self, self.checked_div(*divisor))
    }

    fn shift_up(&mut self, places: usize) -> Result<()> {
        if *self == 0 {
            return Ok(());
        }
        store(
            self,
            power_of_ten(places).and_then(|n| n.checked_mul(*self)),
        )
    }

    fn shift_down(&mut self, places: usize) -> Result<()> {
        *self = power_of_ten(places).map_or(0, |n| *self / n);
        Ok(())
    }

    fn write_decimal(&self, out: Sink) -> Result<()> {
        (0..self.digits() as u32).rev().try_for_each(|place| {
            let digit = self.unsigned_abs() / 10_u128.pow(place) % 10;
            out(&[b'0' + digit as u8])
        })
    }

    fn poll() -> Result<()> {
        Ok(())
    }
}
