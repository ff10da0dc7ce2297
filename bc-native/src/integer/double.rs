//! Integers of two words. They hold everyday values at the library's scale of 20, so that sums,
//! products and quotients of those allocate nothing.
//!
//! An operation gives nothing where its result does not fit, or where that is slow to tell.

use std::hint::select_unpredictable;

use super::limbs::{self, join};

/// An `i128`, as two words that are not neighbours. Neighbours would be copied by one wide read,
/// which waits long for the two writes that have just made them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(super) struct Double {
    low: u64,
    gap: u8,
    high: u64,
}

impl Double {
    #[inline(always)]
    pub(super) fn new(value: i128) -> Self {
        let (low, high) = (value as u64, (value >> 64) as u64);
        Self { low, gap: 0, high }
    }

    #[inline(always)]
    pub(super) fn get(&self) -> i128 {
        join(self.high, self.low) as i128
    }

    #[inline(always)]
    pub(super) fn set(&mut self, value: i128) {
        (self.low, self.high) = (value as u64, (value >> 64) as u64);
    }

    /// A magnitude with a sign, if that fits.
    #[inline(always)]
    pub(super) fn signed(negative: bool, magnitude: u128) -> Option<i128> {
        let value = magnitude as i128;
        if value < 0 {
            return (value == i128::MIN && negative).then_some(value);
        }
        Some(select_unpredictable(negative, -value, value))
    }

    #[inline(always)]
    pub(super) fn is_negative(self) -> bool {
        self.get() < 0
    }

    /// The magnitude's two limbs, low first.
    #[inline(always)]
    pub(super) fn limbs(self) -> [u64; 2] {
        let magnitude = self.get().unsigned_abs();
        [magnitude as u64, (magnitude >> 64) as u64]
    }

    /// The limbs of the product's magnitude.
    #[inline(always)]
    pub(super) fn times(self, other: Self) -> [u64; 4] {
        let mut product = [0; 4];
        limbs::multiply(&mut product, &self.limbs(), &other.limbs());
        product
    }

    /// How many decimal digits the magnitude has.
    #[inline]
    pub(super) fn digits(self) -> usize {
        let magnitude = self.get().unsigned_abs();
        // 1233 / 4096 is just under the logarithm of 2, so this is the count or one less.
        let least = (u128::BITS - magnitude.leading_zeros()) as usize * 1233 / 4096;
        least + usize::from(magnitude >= TENS[least] as u128)
    }
}

/// Every power of ten that fits.
pub(super) const TENS: [i128; i128::MAX.ilog10() as usize + 1] = {
    let mut table = [1; _];
    let mut exponent = 1;
    while exponent < table.len() {
        table[exponent] = 10 * table[exponent - 1];
        exponent += 1;
    }
    table
};

#[inline]
pub(super) fn power_of_ten(exponent: usize) -> Option<i128> {
    TENS.get(exponent).copied()
}

/// Both values, if each fits a word.
#[inline(always)]
fn words(a: i128, b: i128) -> Option<(i64, i64)> {
    Some((a.try_into().ok()?, b.try_into().ok()?))
}

#[inline(always)]
pub(super) fn product(a: i128, b: i128) -> Option<i128> {
    match words(a, b) {
        Some((a, b)) => Some(i128::from(a) * i128::from(b)),
        None => long_product(a, b),
    }
}

#[inline(never)]
fn long_product(a: i128, b: i128) -> Option<i128> {
    let [low, high, 0, 0] = Double::new(a).times(Double::new(b)) else {
        return None;
    };
    Double::signed((a ^ b) < 0, join(high, low))
}

/// The product without its last `places` digits.
#[inline(always)]
pub(super) fn cut_product(a: i128, b: i128, places: usize) -> Option<i128> {
    if places <= limbs::MOST_APPENDED
        && let Some((a, b)) = words(a, b)
        && let Some(product) = a.checked_mul(b)
    {
        let kept = i128::from(limbs::cut_one(product.unsigned_abs(), places));
        return Some(select_unpredictable(product < 0, -kept, kept));
    }
    let [low, middle, high, 0] = Double::new(a).times(Double::new(b)) else {
        return None;
    };
    Double::signed((a ^ b) < 0, limbs::cut_three([low, middle, high], places)?)
}

#[inline(always)]
pub(super) fn quotient(a: i128, b: i128) -> Option<i128> {
    match words(a, b) {
        Some((a, b)) => a.checked_div(b).map(i128::from),
        None => a.checked_div(b),
    }
}

#[inline(always)]
pub(super) fn remainder(a: i128, b: i128) -> Option<i128> {
    match words(a, b) {
        Some((a, b)) => a.checked_rem(b).map(i128::from),
        None => a.checked_rem(b),
    }
}

/// A power of one word that is one word too.
#[inline]
pub(super) fn power(base: i128, exponent: usize) -> Option<i128> {
    let base = i64::try_from(base).ok()?;
    base.checked_pow(exponent.try_into().ok()?).map(i128::from)
}

/// `value` with `places` zeros appended.
#[inline(always)]
pub(super) fn shifted(value: i128, places: usize) -> Option<i128> {
    product(value, power_of_ten(places)?)
}
