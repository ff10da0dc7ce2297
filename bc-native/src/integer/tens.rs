//! Powers of ten, which every change of scale needs.

use std::cell::RefCell;
use std::f64::consts::{LOG2_10, LOG10_2};

use bc_core::Result;
use bc_core::number::Integer;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::Pow;

use super::{BigInt, double, limbs, log2};

/// A program works at a few scales, so a small table indexed by the exponent holds all it needs.
const CACHE_SLOTS: usize = 127;

/// Larger powers are not kept, which bounds the table's memory.
const LARGEST_CACHED: usize = 2_000_000;

thread_local! {
    static CACHE: RefCell<[Option<(usize, BigInt)>; CACHE_SLOTS]> =
        const { RefCell::new([const { None }; CACHE_SLOTS]) };
}

/// At least the bits of `10^exponent`, and at most two more.
pub(super) fn bits(exponent: usize) -> u64 {
    (exponent as f64 * LOG2_10 + 1.5) as u64
}

/// `10^exponent`.
#[inline]
pub(super) fn power(exponent: usize) -> Result<BigInt> {
    if let Some(power) = double::power_of_ten(exponent) {
        return Ok(BigInt::from_double(power));
    }
    CACHE.with_borrow_mut(|cache| match &mut cache[exponent % CACHE_SLOTS] {
        Some((cached, power)) if *cached == exponent => Ok(power.clone()),
        slot => {
            let mut power = BigInt::small(10);
            power.power(exponent)?;
            if exponent <= LARGEST_CACHED {
                *slot = Some((exponent, power.clone()));
            }
            Ok(power)
        }
    })
}

/// How many decimal digits a positive number has.
pub(super) fn digits(n: &[u64]) -> usize {
    let log = log2(n) * LOG10_2;
    let nearest = log.round();
    if (log - nearest).abs() > 1e-6 {
        return log as usize + 1;
    }
    let nearest = nearest as usize;
    // A count cannot fail, so an interrupt must wait for this power.
    let order = match power(nearest) {
        Ok(power) => limbs::compare(n, power.parts(&mut [0; 2]).1),
        Err(_) => limbs::compare(n, Natural::from(10_u8).pow(nearest as u64).as_limbs_asc()),
    };
    nearest + usize::from(order.is_ge())
}
