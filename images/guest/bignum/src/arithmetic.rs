//! The four operations, on numbers of any length.

use core::cmp::Ordering;
use core::mem::{self, MaybeUninit};
use core::ptr;

use bc_core::Error::OutOfMemory;
use bc_core::Result;

use crate::limbs::{self, LONGEST_COLUMN, Limb, product};
use crate::poll;
use crate::storage::{Draft, Int};

impl Int {
    #[inline(never)]
    pub(crate) fn compare_long(&self, other: &Self) -> Ordering {
        let negative = self.negative();
        let order = if negative == other.negative() {
            compare_magnitudes(self.limbs(&mut 0), other.limbs(&mut 0))
        } else {
            Ordering::Greater
        };
        if negative { order.reverse() } else { order }
    }

    /// Adds `other`, or subtracts it.
    #[inline(never)]
    pub(crate) fn add_long(&mut self, other: &Self, subtract: bool) -> Result<()> {
        let mut spare = MaybeUninit::uninit();
        let (other_negative, other) = other.parts(&mut spare);
        let mut negative = self.negative();
        let same_sign = (negative == other_negative) != subtract;
        let mut result = self.edit_to(other.len()).ok_or(OutOfMemory)?;
        if same_sign {
            if limbs::add(&mut result, other) {
                result = result.carried().ok_or(OutOfMemory)?;
            }
        } else if limbs::subtract(&mut result, other) {
            limbs::complement(&mut result);
            negative = !negative;
        }
        *self = result.into_int(negative);
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn multiply_long(&mut self, other: &Self) -> Result<()> {
        let negative = self.negative() != other.negative();
        let result = if let Some(factor) = other.as_limb() {
            let mut result = self.edit(1).ok_or(OutOfMemory)?;
            limbs::multiply_in_place(&mut result, factor.abs());
            result
        } else {
            multiply_magnitudes(self.limbs(&mut 0), other.limbs(&mut 0))?
        };
        self.finish(result, negative);
        Ok(())
    }

    /// Becomes the quotient, and stores the remainder if it is wanted.
    #[inline(never)]
    pub(crate) fn divide_long(&mut self, divisor: &Self, rest: Option<&mut Self>) -> Result<()> {
        let negative = self.negative();
        let quotient_is_negative = negative != divisor.negative();
        if self.len() < divisor.len() {
            let dividend = mem::replace(self, Self::from_limb(0));
            if let Some(rest) = rest {
                *rest = dividend;
            }
            return Ok(());
        }
        let mut quotient;
        if let Some(divisor) = divisor.as_limb() {
            quotient = self.edit(0).ok_or(OutOfMemory)?;
            let left = limbs::divide(&mut quotient, divisor.abs());
            if let Some(rest) = rest {
                *rest = Self::from_limb(if negative { -left } else { left });
            }
        } else {
            let len = divisor.len();
            let mut room = Draft::zeroed(len + 1).ok_or(OutOfMemory)?;
            quotient = self.edit(1).ok_or(OutOfMemory)?;
            limbs::long_division(&mut quotient, divisor.limbs(&mut 0), &mut room);
            poll()?;
            if let Some(rest) = rest {
                room[..len].copy_from_slice(&quotient[..len]);
                room[len] = 0;
                rest.finish(room, negative);
            }
            limbs::shift_down(&mut quotient, len);
        }
        self.finish(quotient, quotient_is_negative);
        Ok(())
    }
}

#[inline(always)]
pub(crate) fn compare_magnitudes(mut a: &[Limb], mut b: &[Limb]) -> Ordering {
    if a.len() != b.len() {
        return a.len().cmp(&b.len());
    }
    while let ([a_lower @ .., a_top], [b_lower @ .., b_top]) = (a, b) {
        if a_top != b_top {
            return a_top.cmp(b_top);
        }
        (a, b) = (a_lower, b_lower);
    }
    Ordering::Equal
}

fn multiply_magnitudes(a: &[Limb], b: &[Limb]) -> Result<Draft> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let mut result = Draft::zeroed(short.len() + long.len()).ok_or(OutOfMemory)?;
    if short.len() <= LONGEST_COLUMN {
        poll()?;
        limbs::multiply_columns(&mut result, short, long, 0);
    } else if ptr::eq(short, long) {
        square_by_columns(&mut result, long)?;
    } else {
        multiply_by_columns(&mut result, short, long)?;
    }
    Ok(result)
}

/// Like [`limbs::multiply_columns`], for columns of any length.
#[inline(never)]
fn multiply_by_columns(result: &mut [Limb], mut short: &[Limb], long: &[Limb]) -> Result<()> {
    let mut carry = 0;
    let mut reach = 0;
    for limb in result {
        poll()?;
        if reach < long.len() {
            reach += 1;
        } else {
            short.split_off_first();
        }
        *limb = limbs::column(short, &long[..reach], &mut carry);
    }
    Ok(())
}

/// Takes each product of two different limbs once, with one of them doubled. The doubled limbs
/// wait in the top half of `result`, where each is overwritten only after its last use.
#[inline(never)]
fn square_by_columns(result: &mut [Limb], limbs: &[Limb]) -> Result<()> {
    let len = limbs.len();
    for (doubled, limb) in result[len..].iter_mut().zip(limbs) {
        *doubled = 2 * limb;
    }
    let mut carry = 0;
    for place in 0..result.len() {
        poll()?;
        let middle = place / 2;
        if place.is_multiple_of(2) {
            carry += product(limbs[middle], limbs[middle]) as u32;
        }
        let above_middle = &limbs[middle + 1..len.min(place + 1)];
        let doubled = &result[len.max(place + 1)..];
        result[place] = limbs::column(doubled, above_middle, &mut carry);
    }
    Ok(())
}
