//! bc's [`Integer`], with the short cuts for values of one or two limbs.

use core::cmp::Ordering;
use core::mem;

use bc_core::number::{Integer, Sink, portable};
use bc_core::{Error, Result};

use crate::Int;
use crate::limbs::{self, BASE, Limb, product};

/// The least magnitude of three limbs.
const BEYOND_PAIRS: i32 = BASE as i32 * BASE as i32;

impl Int {
    /// Replaces a small value by another, if that is small too.
    #[inline(always)]
    fn stays_small(&mut self, value: Limb) -> bool {
        let fits = -BASE < value && value < BASE;
        if fits {
            self.replace_limb(value);
        }
        fits
    }

    #[inline(never)]
    fn add_or_subtract(&mut self, other: &Self, subtract: bool) -> Result<()> {
        if let Some(a) = self.as_pair()
            && let Some(b) = other.as_pair()
            && let sum = if subtract { a - b } else { a + b }
            && -BEYOND_PAIRS < sum
            && sum < BEYOND_PAIRS
        {
            return self.set_pair(sum).ok_or(Error::OutOfMemory);
        }
        self.add_long(other, subtract)
    }
}

impl Integer for Int {
    const MAX_SCALE: usize = i16::MAX as usize;

    #[inline(always)]
    fn small(value: i16) -> Self {
        Self::from_limb(value)
    }

    #[inline(always)]
    fn as_word(&self) -> Option<isize> {
        self.as_limb().map(isize::from)
    }

    #[inline(always)]
    fn try_clone(&self) -> Result<Self> {
        Ok(self.clone())
    }

    #[inline(always)]
    fn move_down(&mut self) -> bool {
        self.move_block_down()
    }

    #[inline(never)]
    fn magnitude(&self) -> Option<usize> {
        if let Some(value) = self.as_limb() {
            return Some(value.unsigned_abs().into());
        }
        let mut magnitude = 0_usize;
        for &limb in self.limbs(&mut 0).iter().rev() {
            if magnitude > usize::MAX / BASE as usize {
                return None;
            }
            magnitude = (magnitude * BASE as usize).checked_add(limb as usize)?;
        }
        Some(magnitude)
    }

    fn sign(&self) -> Ordering {
        if self.negative() {
            Ordering::Less
        } else if self.is_zero() {
            Ordering::Equal
        } else {
            Ordering::Greater
        }
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.equals_limb(0)
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        self.negative()
    }

    fn compare(&self, other: &Self) -> Ordering {
        match self.both_limbs(other) {
            Some((a, b)) => a.cmp(&b),
            None => self.compare_long(other),
        }
    }

    #[inline(always)]
    fn digits(&self) -> usize {
        self.count_digits()
    }

    fn negate(&mut self) -> Result<()> {
        if let Some(value) = self.as_limb() {
            self.replace_limb(-value);
            return Ok(());
        }
        let negative = self.negative();
        let magnitude = self.edit(0).ok_or(Error::OutOfMemory)?;
        self.finish(magnitude, !negative);
        Ok(())
    }

    fn add(&mut self, other: &Self) -> Result<()> {
        match self.both_limbs(other) {
            Some((a, b)) if self.stays_small(a + b) => Ok(()),
            _ => self.add_or_subtract(other, false),
        }
    }

    fn subtract(&mut self, other: &Self) -> Result<()> {
        match self.both_limbs(other) {
            Some((a, b)) if self.stays_small(a - b) => Ok(()),
            _ => self.add_or_subtract(other, true),
        }
    }

    fn multiply(&mut self, other: &Self) -> Result<()> {
        match self.both_limbs(other) {
            Some((a, b)) => match Limb::try_from(product(a, b)) {
                Ok(short) if self.stays_small(short) => Ok(()),
                _ => self.set_pair(product(a, b)).ok_or(Error::OutOfMemory),
            },
            _ => self.multiply_long(other),
        }
    }

    fn div_rem(&mut self, divisor: &Self, remainder: &mut Self) -> Result<()> {
        match self.both_limbs(divisor) {
            Some((a, b)) if a >= 0 && b > 0 => {
                self.replace_limb(a / b);
                *remainder = Self::from_limb(a % b);
                Ok(())
            }
            _ => self.divide_long(divisor, Some(remainder)),
        }
    }

    fn divide(&mut self, divisor: &Self) -> Result<()> {
        match self.both_limbs(divisor) {
            Some((a, b)) if a >= 0 && b > 0 => {
                self.replace_limb(a / b);
                Ok(())
            }
            _ => self.divide_long(divisor, None),
        }
    }

    fn remainder(&mut self, divisor: &Self) -> Result<()> {
        let Some(divisor) = divisor.as_limb() else {
            return mem::replace(self, Self::small(0)).divide_long(divisor, Some(self));
        };
        let left = limbs::remainder(self.limbs(&mut 0), divisor.abs());
        *self = Self::from_limb(if self.negative() { -left } else { left });
        Ok(())
    }

    fn shift_up(&mut self, places: usize) -> Result<()> {
        self.append_zeros(places)
    }

    fn shift_down(&mut self, places: usize) -> Result<()> {
        self.drop_digits(places)
    }

    fn read_digits(&mut self, text: &[u8], base: &Self, highest: u8) -> Result<()> {
        if base.equals_limb(10) && highest >= 9 && self.read_decimal(text)? {
            return Ok(());
        }
        portable::read_digits(self, text, base, highest)
    }

    fn write_decimal(&self, out: Sink) -> Result<()> {
        self.write_digits(out)
    }

    fn write_radix(&self, base: &Self, group: usize, out: Sink) -> Result<()> {
        match base.as_limb() {
            Some(base @ 2..=16) if group == 0 => self.write_in_base(base, out),
            _ => portable::write_radix(self, base, group, out),
        }
    }

    #[inline(always)]
    fn poll() -> Result<()> {
        crate::poll()
    }
}
