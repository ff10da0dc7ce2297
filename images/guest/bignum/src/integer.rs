//! bc's [`Integer`], which tries one limb first, then short numbers, and then long ones.

use core::cmp::Ordering;
use core::mem;

use bc_core::number::{Integer, Sink, portable};
use bc_core::{Error, Result};

use crate::limbs::{self, BASE, Limb, join, product, split};
use crate::short::Wanted;
use crate::{IS_SMALL, Int};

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

    /// Replaces a small value by the product of two.
    #[inline(never)]
    fn set_product(&mut self, a: Limb, b: Limb) -> Result<()> {
        if !Limb::try_from(product(a, b)).is_ok_and(|short| self.stays_small(short)) {
            let pair = Self::from_pair(product(a, b)).ok_or(Error::OutOfMemory)?;
            mem::forget(mem::replace(self, pair));
        }
        Ok(())
    }
}

impl Integer for Int {
    const MAX_SCALE: usize = i16::MAX as usize;
    const SAVES_CODE: bool = IS_SMALL;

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
        match (self.as_limb(), other.as_limb()) {
            (Some(a), Some(b)) => a.cmp(&b),
            (None, Some(_)) if !self.negative() => Ordering::Greater,
            (Some(_), None) if !other.negative() => Ordering::Less,
            _ => self.compare_long(other),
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
            _ => self.add_long(other, false),
        }
    }

    fn subtract(&mut self, other: &Self) -> Result<()> {
        match self.both_limbs(other) {
            Some((a, b)) if self.stays_small(a - b) => Ok(()),
            _ => self.add_long(other, true),
        }
    }

    #[inline(never)]
    fn multiply(&mut self, other: &Self) -> Result<()> {
        match self.both_limbs(other) {
            Some((a, b)) => self.set_product(a, b),
            None if self.multiply_and_shift(other, 0) => Ok(()),
            None => self.multiply_long(other),
        }
    }

    #[inline(always)]
    fn multiply_and_shift(&mut self, other: &Self, places: usize) -> bool {
        !IS_SMALL && self.multiply_short(other, places)
    }

    #[inline(always)]
    fn shift_and_divide(&mut self, places: usize, divisor: &Self) -> bool {
        !IS_SMALL && self.divide_short(divisor, places, Wanted::Quotient)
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
        if let Some((a @ 0.., b @ 1..)) = self.both_limbs(divisor) {
            self.replace_limb(a / b);
            return Ok(());
        }
        if self.shift_and_divide(0, divisor) {
            return Ok(());
        }
        self.divide_long(divisor, None)
    }

    fn remainder(&mut self, divisor: &Self) -> Result<()> {
        let Some(divisor) = divisor.as_limb() else {
            if !IS_SMALL && self.divide_short(divisor, 0, Wanted::Remainder) {
                return Ok(());
            }
            return mem::replace(self, Self::small(0)).divide_long(divisor, Some(self));
        };
        let left = limbs::remainder(self.limbs(&mut 0), divisor.abs());
        *self = Self::from_limb(if self.negative() { -left } else { left });
        Ok(())
    }

    fn shift_up(&mut self, places: usize) -> Result<()> {
        if self.is_zero() || !IS_SMALL && self.shift_up_short(places) {
            return Ok(());
        }
        self.append_zeros(places)
    }

    fn shift_down(&mut self, places: usize) -> Result<()> {
        if self.multiply_and_shift(&Self::from_limb(1), places) {
            return Ok(());
        }
        self.drop_digits(places)
    }

    #[inline(never)]
    fn root(&mut self) -> Result<()> {
        let (square, mut root) = match *self.limbs(&mut 0) {
            _ if IS_SMALL => return portable::root(self),
            [low] => (low.into(), 99),
            [low, high] => (join(high, low), if high < 100 { 999 } else { 9999 }),
            _ => return portable::root(self),
        };
        // From above, Newton's method falls to the root and no further.
        while root != 0
            && let better = (root + split(square, root).0) >> 1
            && better < root
        {
            root = better;
        }
        *self = Self::from_limb(root);
        Ok(())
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
