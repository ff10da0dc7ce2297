//! The elementary functions at everyday scales, in 128-bit fixed point with no allocation.

use std::f64::consts::{FRAC_2_PI, LOG2_E};

use bc_core::number::library::Function;
use malachite::Integer as Wide;
use malachite::base::num::logic::traits::SignificantBits;

/// A number below 128 in magnitude, times 2^[`BITS`].
type Fixed = i128;

const BITS: u32 = 120;
const ONE: Fixed = 1 << BITS;
const LOG_OF_TWO: Fixed = 0xb1_7217_f7d1_cf79_abc9_e3b3_9803_f2f6;
const HALF_PI: Fixed = 0x192_1fb5_4442_d184_6989_8cc5_1701_b839;

/// A bound on the error in units. Reducing an argument costs at most 150, and a series under 100.
const ERROR: u128 = 1 << 10;

/// How many of a result's bits can usually be decided.
const USEFUL_BITS: i32 = 106;

/// A floating-point guess that is further off than this is not worth correcting.
const WORST_GUESS: Fixed = ONE >> 44;

const INVERSE_FACTORIALS: [Fixed; 32] = {
    let mut table = [ONE; 32];
    let mut k = 1;
    while k < table.len() {
        table[k] = table[k - 1] / k as Fixed;
        k += 1;
    }
    table
};

/// The digits of a function of `numerator / denominator` to `scale` places, if 128 bits decide them.
pub(super) fn evaluate(
    function: Function,
    numerator: &Wide,
    denominator: &Wide,
    scale: usize,
) -> Option<Wide> {
    let power = 10_u128.checked_pow(scale.try_into().ok()?)?;
    let spare_bits = USEFUL_BITS - power.ilog2() as i32;
    // The argument is within a factor of two of 2^twos.
    let twos = numerator.significant_bits() as i64 - denominator.significant_bits() as i64;
    if spare_bits < 0 || twos.abs() > 150 {
        return None;
    }
    let argument = || fixed(numerator, denominator, 0).filter(|x| x.abs() < 100 * ONE);
    let (value, exponent) = match function {
        Function::Sine => (sine(argument()?, 0), 0),
        Function::Cosine => (sine(argument()?, 1), 0),
        Function::Exponential => exponential(argument()?),
        Function::Logarithm => {
            let mantissa = fixed(numerator, denominator, twos)?;
            (logarithm(mantissa)? + LOG_OF_TWO * Fixed::from(twos), 0)
        }
        Function::Arctangent if numerator.unsigned_abs_ref() <= denominator.unsigned_abs_ref() => {
            (arctangent(argument()?)?, 0)
        }
        Function::Arctangent => {
            let quarter_turn = if *numerator < 0 { -HALF_PI } else { HALF_PI };
            (
                quarter_turn - arctangent(fixed(denominator, numerator, 0)?)?,
                0,
            )
        }
        Function::Bessel => return None,
    };
    if exponent > spare_bits {
        return None;
    }
    let shift = (BITS as i32 - exponent) as u32;
    let low = shifted_product(value.unsigned_abs().saturating_sub(ERROR), power, shift);
    let high = shifted_product(value.unsigned_abs() + ERROR, power, shift);
    (low == high).then(|| Wide::from(low as i128 * value.signum()))
}

/// `numerator / denominator / 2^twos`, if it fits.
fn fixed(numerator: &Wide, denominator: &Wide, twos: i64) -> Option<Fixed> {
    let quotient = (numerator << (i64::from(BITS) - twos)) / denominator;
    Fixed::try_from(&quotient).ok().filter(|&x| x != Fixed::MIN)
}

/// `a · b / 2^shift`, for a shift that is not zero and a result that fits.
#[inline]
fn shifted_product(a: u128, b: u128, shift: u32) -> u128 {
    let (low, high) = a.carrying_mul(b, 0);
    match shift.checked_sub(128) {
        None => high << (128 - shift) | low >> shift,
        Some(rest) => high.unbounded_shr(rest),
    }
}

#[inline]
fn times(a: Fixed, b: Fixed) -> Fixed {
    let magnitude = shifted_product(a.unsigned_abs(), b.unsigned_abs(), BITS) as Fixed;
    if (a < 0) == (b < 0) {
        magnitude
    } else {
        -magnitude
    }
}

fn to_float(x: Fixed) -> f64 {
    (x >> 64) as i64 as f64 / (ONE >> 64) as f64
}

fn from_float(x: f64) -> Fixed {
    Fixed::from((x * (ONE >> 64) as f64) as i64) << 64
}

fn polynomial<'a>(x: Fixed, coefficients: impl DoubleEndedIterator<Item = &'a Fixed>) -> Fixed {
    coefficients.rfold(0, |sum, coefficient| times(sum, x) + coefficient)
}

/// e^x, as a number near 1 and a power of two.
fn exponential(x: Fixed) -> (Fixed, i32) {
    let twos = (to_float(x) * LOG2_E).round() as i32;
    let rest = x - LOG_OF_TWO * Fixed::from(twos);
    (polynomial(rest, INVERSE_FACTORIALS[..26].iter()), twos)
}

/// The sine of x and some quarter turns.
fn sine(x: Fixed, quarters: i32) -> Fixed {
    let nearest = (to_float(x) * FRAC_2_PI).round() as i32;
    let rest = x - HALF_PI * Fixed::from(nearest);
    let ratio = -times(rest, rest);
    let quarters = quarters + nearest;
    let value = if quarters & 1 == 0 {
        times(
            rest,
            polynomial(ratio, INVERSE_FACTORIALS[1..].iter().step_by(2)),
        )
    } else {
        polynomial(ratio, INVERSE_FACTORIALS.iter().step_by(2))
    };
    if quarters & 2 == 0 { value } else { -value }
}

/// The logarithm of a number between 1/2 and 2.
fn logarithm(x: Fixed) -> Option<Fixed> {
    let guess = from_float(to_float(x).ln());
    let (power, twos) = exponential(-guess);
    let miss = times(times(x, power), ONE << 1 >> (1 - twos)) - ONE;
    (miss.abs() < WORST_GUESS).then(|| guess + miss - times(miss, miss) / 2)
}

/// The arctangent of a number between -1 and 1.
fn arctangent(x: Fixed) -> Option<Fixed> {
    let guess = from_float(to_float(x).atan());
    let (sine, cosine) = (sine(guess, 0), sine(guess, 1));
    let (rise, run) = (times(x, cosine) - sine, cosine + times(x, sine));
    let inverse = from_float(to_float(run).recip());
    let inverse = times(inverse, 2 * ONE - times(run, inverse));
    (rise.abs() < WORST_GUESS).then(|| guess + times(rise, inverse))
}
