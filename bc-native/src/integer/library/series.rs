//! Series of fractions, summed exactly by binary splitting, and the constants made from them.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use malachite::Integer as Wide;
use malachite::base::num::arithmetic::traits::FloorSqrt;
use malachite::base::num::logic::traits::SignificantBits;

/// Step k multiplies a running product by `numerator / denominator`, and adds `weight` times that
/// product to the sum.
pub(super) struct Step {
    pub(super) numerator: Wide,
    pub(super) denominator: Wide,
    pub(super) weight: u64,
}

/// The steps of a range taken together. The sum is over the same denominator as the product.
struct Span {
    numerator: Wide,
    denominator: Wide,
    sum: Wide,
}

/// The sum of the first `steps` steps as a fraction, less a factor `2^(shift · steps)` that belongs
/// in its denominator. Keeping that apart keeps the denominators short.
fn fraction(steps: u64, shift: u64, step: &impl Fn(u64) -> Step) -> (Wide, Wide) {
    let whole = span(0..steps.max(1), shift, false, step);
    (whole.sum, whole.denominator)
}

fn span(range: Range<u64>, shift: u64, needs_product: bool, step: &impl Fn(u64) -> Step) -> Span {
    if range.end - range.start == 1 {
        let step = step(range.start);
        return Span {
            sum: &step.numerator * Wide::from(step.weight),
            numerator: step.numerator,
            denominator: step.denominator,
        };
    }
    let middle = range.start.midpoint(range.end);
    let left = span(range.start..middle, shift, true, step);
    let right = span(middle..range.end, shift, needs_product, step);
    let earlier = (left.sum * &right.denominator) << (shift * (range.end - middle));
    Span {
        sum: earlier + &left.numerator * right.sum,
        numerator: if needs_product {
            left.numerator * right.numerator
        } else {
            0.into()
        },
        denominator: left.denominator * right.denominator,
    }
}

/// The sum of one or more steps, each also divided by `2^shift`, within two units of `bits` bits.
pub(super) fn sum(steps: u64, shift: u64, bits: u64, step: impl Fn(u64) -> Step) -> Wide {
    let (numerator, denominator) = fraction(steps, shift, &step);
    quotient(numerator, denominator, bits as i64 - (shift * steps) as i64)
}

/// `numerator · 2^shift / denominator` within two units, ignoring bits that cannot matter.
fn quotient(numerator: Wide, denominator: Wide, shift: i64) -> Wide {
    let length = denominator.significant_bits() as i64;
    let result_length = (numerator.significant_bits() as i64 + shift - length).max(0);
    let surplus = (length - result_length - 64).max(0);
    (numerator << (shift - surplus)) / (denominator >> surplus)
}

/// The longest value of a constant so far, and its length in bits.
struct Constant(Mutex<Option<(u64, Wide)>>);

impl Constant {
    /// The value within two units of `bits` bits. `compute` may err in its last 32.
    fn get(&self, bits: u64, compute: fn(u64) -> Wide) -> Wide {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((length, value)) = &*known()
            && *length >= bits
        {
            return value >> (length - bits);
        }
        let value = compute(bits + 96) >> 32_u8;
        *known() = Some((bits + 64, value.clone()));
        value >> 64_u8
    }
}

pub(super) fn pi(bits: u64) -> Wide {
    static PI: Constant = Constant(Mutex::new(None));
    PI.get(bits, chudnovsky)
}

pub(super) fn log_of_two(bits: u64) -> Wide {
    static LOG_OF_TWO: Constant = Constant(Mutex::new(None));
    LOG_OF_TWO.get(bits, |bits| {
        [(18, 26), (-2, 4801), (8, 8749)]
            .map(|(weight, n)| Wide::from(weight) * inverse_hyperbolic_cotangent(n, bits))
            .into_iter()
            .sum()
    })
}

fn inverse_hyperbolic_cotangent(n: u64, bits: u64) -> Wide {
    sum(bits / u64::from((n * n).ilog2()) + 1, 0, bits, |k| Step {
        numerator: (2 * k).saturating_sub(1).max(1).into(),
        denominator: if k == 0 { n } else { (2 * k + 1) * n * n }.into(),
        weight: 1,
    })
}

/// The Chudnovskys' series gains 47 bits a term.
fn chudnovsky(bits: u64) -> Wide {
    let step = |k: u64| {
        let wide = i128::from(k);
        let (numerator, denominator) = match k {
            0 => (1, 1),
            _ => (
                -(6 * wide - 5) * (2 * wide - 1) * (6 * wide - 1),
                wide.pow(3) * (640_320_i128.pow(3) / 24),
            ),
        };
        Step {
            numerator: numerator.into(),
            denominator: denominator.into(),
            weight: 13_591_409 + 545_140_134 * k,
        }
    };
    let (sum, denominator) = fraction(bits / 47 + 2, 0, &step);
    let root = (Wide::from(10_005) << (2 * bits)).floor_sqrt();
    (quotient(denominator * Wide::from(426_880), sum, bits as i64) * root) >> bits
}
