//! The four operations, where an operand or the result has more than one limb.

use core::cmp::Ordering;
use core::{mem, ptr};

use bc_core::Error::OutOfMemory;
use bc_core::Result;

use crate::limbs::{self, BASE, Limb, join, product, split};
use crate::poll;
use crate::storage::{Draft, Int};

/// From this many limbs in the shorter operand, columns repay the cost of starting each.
const COLUMNS_FROM: usize = 16;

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
        let mut negative = self.negative();
        let same_sign = (negative == other.negative()) != subtract;
        let spare = &mut 0;
        let other = other.limbs(spare);
        let extra = other.len().saturating_sub(self.len()) + usize::from(same_sign);
        let mut result = self.edit(extra).ok_or(OutOfMemory)?;
        if same_sign {
            limbs::add(&mut result, other);
        } else if limbs::subtract(&mut result, other) {
            limbs::complement(&mut result);
            negative = !negative;
        }
        self.finish(result, negative);
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn multiply_long(&mut self, other: &Self) -> Result<()> {
        let negative = self.negative() != other.negative();
        let result = if let Some(factor) = other.as_limb() {
            self.edit_times(factor.abs()).ok_or(OutOfMemory)?
        } else {
            multiply_magnitudes(self.limbs(&mut 0), other.limbs(&mut 0))?
        };
        self.finish(result, negative);
        Ok(())
    }

    /// Takes the magnitude out, one limb longer and multiplied by `factor`.
    #[inline(never)]
    fn edit_times(&mut self, factor: Limb) -> Option<Draft> {
        let mut result = self.edit(1)?;
        limbs::multiply(&mut result, factor);
        Some(result)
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
            // Scaling both sides until the divisor's top limb is large makes each guess close.
            let top = divisor.limbs(&mut 0).last().copied().unwrap_or(0);
            let scale = split(BASE.into(), top + 1).0;
            let mut divisor = divisor.clone().edit(0).ok_or(OutOfMemory)?;
            if scale != 1 {
                limbs::multiply(&mut divisor, scale);
            }
            quotient = self.edit_times(scale).ok_or(OutOfMemory)?;
            divide_magnitudes(&mut quotient, &mut divisor)?;
            let len = divisor.len();
            if let Some(rest) = rest {
                limbs::copy(&mut divisor, &quotient);
                limbs::divide(&mut divisor, scale);
                rest.finish(divisor, negative);
            }
            limbs::shift_down(&mut quotient, len);
        }
        self.finish(quotient, quotient_is_negative);
        Ok(())
    }
}

fn compare_magnitudes(mut a: &[Limb], mut b: &[Limb]) -> Ordering {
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
    if short.len() < COLUMNS_FROM {
        multiply_by_rows(&mut result, short, long)?;
    } else if ptr::eq(short, long) {
        square_by_columns(&mut result, long)?;
    } else {
        multiply_by_columns(&mut result, short, long)?;
    }
    Ok(result)
}

/// Adds a row for each limb of `short` into the zeros of `result`.
#[inline(never)]
fn multiply_by_rows(mut result: &mut [Limb], short: &[Limb], long: &[Limb]) -> Result<()> {
    poll()?;
    for &factor in short {
        if factor != 0 {
            result[long.len()] = limbs::add_product(result, long, factor);
        }
        result = &mut result[1..];
    }
    Ok(())
}

/// Sums each column of products before it divides, so that the inner loop has no `DIV`.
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

/// Long division (Knuth's algorithm D) by two or more limbs, the top one at least half the base.
///
/// The top limbs of `dividend` must be less than the divisor. It ends as the remainder, in as many
/// limbs as the divisor has, below the quotient. `divisor` is spoilt.
#[inline(never)]
fn divide_magnitudes(mut dividend: &mut [Limb], divisor: &mut [Limb]) -> Result<()> {
    let &mut [.., second, first] = divisor else {
        return Ok(());
    };
    // Adding multiples of the complement subtracts, with the loop that multiplication uses.
    limbs::complement(divisor);
    while let [lower @ .., top] = dividend
        && let Some(place) = lower.len().checked_sub(divisor.len())
        && let [.., low, middle] = *lower
    {
        poll()?;
        let (mut guess, mut left) = split(join(*top, middle), first);
        while guess >= BASE || product(guess, second) > join(left, low) {
            guess -= 1;
            left += first;
        }
        let window = &mut lower[place..];
        if *top + limbs::add_product(window, divisor, guess) < guess {
            // About one guess in 5,000 is still one too large.
            guess -= 1;
            limbs::subtract(window, divisor);
        }
        *top = guess;
        dividend = lower;
    }
    Ok(())
}
