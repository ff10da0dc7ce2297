//! The loops over runs of limbs, lowest first.

#[cfg_attr(target_arch = "msp430", path = "pdp11.rs")]
#[cfg_attr(not(target_arch = "msp430"), path = "portable.rs")]
mod inner;

pub(crate) use inner::{
    column, divide, divide_by_pair, long_division, multiply, multiply_columns, multiply_in_place,
    split,
};

/// A digit in base 10000. It is signed because the PDP-11's `MUL` and `DIV` are.
pub(crate) type Limb = i16;
/// The base.
pub(crate) const BASE: Limb = 10_000;
/// The decimal digits in a limb.
pub(crate) const DIGITS: usize = 4;
/// The powers of ten below the base.
pub(crate) const POWERS_OF_TEN: [Limb; DIGITS] = [1, 10, 100, 1000];
/// When [`long_division`] scales its divisor by this much, the third limb affects its guesses.
const LARGE_SCALE: Limb = 4096;
/// The most limbs in the shorter operand of [`multiply_columns`].
pub(crate) const LONGEST_COLUMN: usize = if crate::IS_SMALL { 5 } else { 25 };

/// Adds `addend`, which is not the longer. Says whether the top limb carried.
#[inline(always)]
pub(crate) fn add(sum: &mut [Limb], addend: &[Limb]) -> bool {
    let (low, high) = sum.split_at_mut(addend.len());
    inner::add(low, addend) && increment(high)
}

#[inline(always)]
fn increment(limbs: &mut [Limb]) -> bool {
    for limb in limbs {
        *limb += 1;
        if *limb != BASE {
            return false;
        }
        *limb = 0;
    }
    true
}

/// Subtracts `subtrahend`, which is not the longer. Says whether the top limb had to borrow.
#[inline(always)]
pub(crate) fn subtract(difference: &mut [Limb], subtrahend: &[Limb]) -> bool {
    let (low, high) = difference.split_at_mut(subtrahend.len());
    if !inner::subtract(low, subtrahend) {
        return false;
    }
    for limb in high {
        *limb -= 1;
        if *limb >= 0 {
            return false;
        }
        *limb = BASE - 1;
    }
    true
}

/// Subtracts the limbs from the power of the base just above them.
#[inline(never)]
pub(crate) fn complement(limbs: &mut [Limb]) {
    for limb in &mut *limbs {
        *limb = BASE - 1 - *limb;
    }
    increment(limbs);
}

/// `high * BASE + low`, for a `low` that is not negative.
#[inline(always)]
pub(crate) fn join(high: Limb, low: Limb) -> i32 {
    product(high, BASE) + i32::from(low as u16)
}

/// The remainder after dividing by one limb, which is not zero.
#[inline(always)]
pub(crate) fn remainder(limbs: &[Limb], divisor: Limb) -> Limb {
    let (lower, left) = match limbs {
        [lower @ .., top] if *top < divisor => (lower, *top),
        _ => (limbs, 0),
    };
    let step = |left, &limb| split(join(left, limb), divisor).1;
    lower.iter().rev().fold(left, step)
}

/// `a * b`, in full.
#[inline(always)]
pub(crate) fn product(a: Limb, b: Limb) -> i32 {
    i32::from(a) * i32::from(b)
}

/// Moves the limbs down by `places`, at most their number, and fills the top with zeros.
#[inline(never)]
pub(crate) fn shift_down(limbs: &mut [Limb], places: usize) {
    let kept = limbs.len() - places;
    limbs.copy_within(places.., 0);
    limbs[kept..].fill(0);
}

/// Moves the limbs up by `places`, at most their number, and fills the bottom with zeros.
#[inline(always)]
pub(crate) fn shift_up(limbs: &mut [Limb], places: usize) {
    limbs.copy_within(..limbs.len() - places, places);
    limbs[..places].fill(0);
}
