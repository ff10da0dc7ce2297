//! The Bessel function of a whole order, in fixed point, within a few units.

use std::f64::consts::{E, LOG2_E};

use bc_core::Result;
use bc_core::number::Number;
use malachite::Integer as Wide;
use malachite::base::num::arithmetic::traits::{Abs, FloorSqrt, Parity, Square};
use malachite::base::num::logic::traits::SignificantBits;

use super::series::{self, Step};
use super::{BigInt, Ratio, elementary, guard, log2, run};

/// Binary splitting pays only for an argument of few digits.
const SHORT_ARGUMENT_BITS: u64 = 512;

/// Below this precision it does not pay at all.
const SPLITTING_BITS: u64 = 1500;

/// The most bits that Hankel's terms may grow by before they shrink. Its time is quadratic in that.
const MOST_HANKEL_GROWTH: f64 = 100_000.0;

/// The value, or nothing if the order has a fraction, which is left to the portable library.
pub(super) fn approximate(order: &Number<BigInt>, x: &Ratio, bits: u64) -> Result<Option<Wide>> {
    if order.has_fraction()? {
        return Ok(None);
    }
    let mut order = order.try_clone()?;
    order.truncate()?;
    let order = order.integer().wide().into_owned();
    let negated = order.odd() && (order < 0) != (x.numerator < 0);
    let x = Ratio {
        numerator: (&x.numerator).abs(),
        denominator: x.denominator.clone(),
    };
    let (log_order, log_x) = (log2(order.unsigned_abs_ref().as_limbs_asc()), x.log2());
    let (n, size) = (log_order.exp2(), log_x.exp2());

    // The function is below (x/2)^n / n!, and so below (ex/2n)^n.
    if n * (log_order - log_x - (E / 2.0).log2() - 1e-6) > bits as f64 {
        return Ok(Some(0.into()));
    }
    let growth = (2.0 * log_order - log_x - 1.0).exp2() * LOG2_E;
    let working = bits + 64 + growth.min(MOST_HANKEL_GROWTH) as u64;
    let far_out = size > 2.0 * working as f64 && log_x > log_order + 1.0;
    let value = if far_out && growth < MOST_HANKEL_GROWTH {
        let cost = (working + x.whole_bits()).saturating_mul(8);
        run(cost, move || {
            hankel(&order.abs(), &x, working) >> (working - bits)
        })?
    } else {
        let length = x.numerator.significant_bits() + x.denominator.significant_bits();
        // There are fewer than 2x + n terms before they start to shrink quickly.
        let step_bits = 2 * length.min(SHORT_ARGUMENT_BITS) + 64;
        guard::check_size(((2.0 * size + n) * step_bits as f64) as u64)?;
        let n = n.round() as u64;
        // An error in one term reaches the sum multiplied by less than e^x.
        let working = bits + 48 + (size * LOG2_E) as u64;
        if length > SHORT_ARGUMENT_BITS || working < SPLITTING_BITS {
            run(working.saturating_mul(2), move || {
                taylor(n, &x, working) >> (working - bits)
            })?
        } else {
            let terms = count_terms(n, log_x - 1.0, bits);
            run((n + terms) * step_bits / 4, move || {
                power_series(n, &x, terms, bits)
            })?
        }
    };
    Ok(Some(if negated { -value } else { value }))
}

/// The power series, term by term.
fn taylor(n: u64, x: &Ratio, bits: u64) -> Wide {
    let half = x.fixed(bits - 1);
    let mut term = Wide::from(1) << bits;
    for k in 1..=n {
        term = ((term * &half) >> bits) / Wide::from(k);
    }
    let ratio = -(half.square() >> bits);
    let (mut sum, mut k) = (Wide::from(0), 0);
    while term != 0 {
        sum += &term;
        k += 1;
        term *= &ratio;
        term >>= bits;
        term /= Wide::from(k * (n + k));
    }
    sum
}

/// How many terms after the first leave a tail of less than a unit.
fn count_terms(n: u64, log_half_x: f64, bits: u64) -> u64 {
    let mut log_term: f64 = (1..=n).map(|k| log_half_x - (k as f64).log2()).sum();
    let mut k = 0;
    loop {
        k += 1;
        let log_ratio = 2.0 * log_half_x - (k as f64 * (n + k) as f64).log2();
        log_term += log_ratio;
        if log_ratio < -1.0 && log_term < -(bits as f64) - 8.0 {
            return k;
        }
    }
}

/// The power series by binary splitting. The first n steps build the first term, (x/2)^n / n!.
fn power_series(n: u64, x: &Ratio, terms: u64, bits: u64) -> Wide {
    let twice = &x.denominator << 1_u8;
    let (above, below) = (-(&x.numerator).square(), (&twice).square());
    series::sum(n + terms + 1, 0, bits, |k| {
        let (numerator, denominator) = match k {
            0 => (1.into(), 1.into()),
            _ if k <= n => (x.numerator.clone(), &twice * Wide::from(k)),
            _ => (above.clone(), &below * Wide::from(k * (k - n))),
        };
        Step {
            numerator,
            denominator,
            weight: (k >= n).into(),
        }
    })
}

/// Hankel's expansion for a large x. It diverges in the end, but once the terms are past the
/// order, what is left out is less than the first term omitted.
fn hankel(n: &Wide, x: &Ratio, bits: u64) -> Wide {
    let four_squares = n.square() << 2_u8;
    // The sums of the even and the odd terms.
    let mut sums = [Wide::from(0), Wide::from(0)];
    let mut term = Wide::from(1) << bits;
    let mut k = 0_u64;
    while term != 0 {
        sums[(k % 2) as usize] += &term;
        k += 1;
        term *= (&four_squares - Wide::from(2 * k - 1).square()) * &x.denominator;
        term /= &x.numerator * Wide::from(8 * k);
        if k.is_multiple_of(2) {
            term = -term;
        }
    }
    // The phase is x less n quarter turns and an eighth; the eighth's √2 cancels in the amplitude.
    let elementary::Rotation { cosine, sine } = elementary::rotation(x, bits);
    let (mut cosine, mut sine) = (&cosine + &sine, sine - cosine);
    for _ in 0..u8::try_from(&(n % Wide::from(4))).unwrap_or(0) {
        (cosine, sine) = (sine, -cosine);
    }
    let [even, odd] = sums;
    (even * cosine - odd * sine) / (series::pi(bits) * x.fixed(bits)).floor_sqrt()
}
