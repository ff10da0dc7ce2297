//! The exponential, sine, cosine, logarithm and arctangent in fixed point, within a few units.
//!
//! The first three shrink the argument by halving, take its circular or hyperbolic sine, and double
//! back. The other two correct a rough value by way of the first three. Each works with
//! [`GUARD`] extra bits, more than a few units of error for each of its steps can reach.

use malachite::Integer as Wide;
use malachite::base::num::arithmetic::traits::{Abs, FloorSqrt, Square};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode::Nearest;

use super::Ratio;
use super::series::{self, Step};

const GUARD: u64 = 40;

/// From this precision, cutting the argument into pieces of doubling length and summing each by
/// binary splitting beats one Taylor series.
const SPLITTING_BITS: u64 = 16_000;

/// Up to this precision a rough value comes from the machine's floating point.
const ROUGH_BITS: u64 = 1500;

/// The bits of a floating-point result that are kept.
const FLOAT_BITS: u64 = 52;

/// The cosine and sine of an angle, or their hyperbolic counterparts.
pub(super) struct Rotation {
    pub(super) cosine: Wide,
    pub(super) sine: Wide,
}

/// The sign of x² in a function's series.
#[derive(Clone, Copy)]
enum Geometry {
    Circular,
    Hyperbolic,
}

impl Geometry {
    fn square(self, x: &Wide) -> Wide {
        match self {
            Self::Circular => -x.square(),
            Self::Hyperbolic => x.square(),
        }
    }
}

fn one(bits: u64) -> Wide {
    Wide::from(1) << bits
}

/// A small angle, `x / 2^halvings`, in fixed point with enough bits to be doubled back.
struct Reduced {
    angle: Wide,
    halvings: u64,
    bits: u64,
}

impl Reduced {
    fn new(x: &Wide, bits: u64) -> Self {
        let leading_zeros = if bits < SPLITTING_BITS {
            bits.isqrt() / 3 + 2
        } else {
            12
        };
        let halvings = (x.significant_bits() + leading_zeros).saturating_sub(bits);
        // A doubling can multiply an error by four.
        let extra = 2 * halvings + GUARD;
        Self {
            angle: x << (extra - halvings),
            halvings,
            bits: bits + extra,
        }
    }

    /// Rotations whose angles add up to this one.
    fn pieces(&self, geometry: Geometry) -> impl Iterator<Item = Rotation> {
        let bits = self.bits;
        let mut rest = self.angle.clone();
        std::iter::from_fn(move || {
            if rest == 0 {
                return None;
            }
            let sine = if bits < SPLITTING_BITS {
                taylor_sine(std::mem::take(&mut rest), bits, geometry)
            } else {
                let places = (2 * (bits - rest.significant_bits())).max(32).min(bits);
                let head = &rest >> (bits - places);
                rest -= &head << (bits - places);
                split_sine(head, places, bits, geometry)
            };
            let cosine = (one(2 * bits) + geometry.square(&sine)).floor_sqrt();
            Some(Rotation { cosine, sine })
        })
    }
}

fn taylor_sine(x: Wide, bits: u64, geometry: Geometry) -> Wide {
    let ratio = geometry.square(&x) >> bits;
    let (mut sum, mut term) = (x.clone(), x);
    let mut k = 2_u64;
    while term != 0 {
        // Bits of the ratio below the length of the term cannot reach the product.
        let ignored = bits.saturating_sub(term.significant_bits());
        term *= &ratio >> ignored;
        term >>= bits - ignored;
        term /= Wide::from(k * (k + 1));
        sum += &term;
        k += 2;
    }
    sum
}

/// The sine of `x / 2^places`, which is below 1/2 and not zero.
fn split_sine(x: Wide, places: u64, bits: u64, geometry: Geometry) -> Wide {
    let zeros = x.trailing_zeros().unwrap_or(0);
    let (x, places) = (x >> zeros, places - zeros);
    let gain = (places - x.significant_bits()) as f64;
    let (mut terms, mut smallness) = (1, gain);
    while smallness < bits as f64 {
        smallness += 2.0 * gain + ((2 * terms * (2 * terms + 1)) as f64).log2();
        terms += 1;
    }
    let ratio = geometry.square(&x);
    series::sum(terms, 2 * places, bits, |k| Step {
        numerator: if k == 0 { &x << places } else { ratio.clone() },
        denominator: (2 * k * (2 * k + 1)).max(1).into(),
        weight: 1,
    })
}

/// e^x. Above 1, the error grows in proportion to the result.
pub(super) fn exponential(x: &Wide, bits: u64) -> Wide {
    let reduced = Reduced::new(x, bits);
    let mut result = reduced
        .pieces(Geometry::Hyperbolic)
        .map(|piece| piece.cosine + piece.sine)
        .reduce(|product, factor| (product * factor) >> reduced.bits)
        .unwrap_or_else(|| one(reduced.bits));
    for _ in 0..reduced.halvings {
        result = result.square() >> reduced.bits;
    }
    result >> (reduced.bits - bits)
}

/// The cosine and sine of any angle.
pub(super) fn rotation(x: &Ratio, bits: u64) -> Rotation {
    let whole_bits = x.whole_bits();
    if whole_bits <= 8 {
        return rotate(&x.fixed(bits), bits);
    }
    let extra = whole_bits + 4;
    let turn = series::pi(bits + extra + 1);
    rotate(&((x.fixed(bits + extra) % turn) >> extra), bits)
}

fn rotate(angle: &Wide, bits: u64) -> Rotation {
    let reduced = Reduced::new(angle, bits);
    let working = reduced.bits;
    let turned = reduced.pieces(Geometry::Circular).reduce(|a, b| {
        let both = (&a.cosine + &a.sine) * (&b.cosine + &b.sine);
        let (cosines, sines) = (a.cosine * b.cosine, a.sine * b.sine);
        Rotation {
            sine: (both - &cosines - &sines) >> working,
            cosine: (cosines - sines) >> working,
        }
    });
    let unit = one(working);
    let (mut cosine, mut sine) = turned.map_or_else(
        || (unit.clone(), 0.into()),
        |turned| (turned.cosine, turned.sine),
    );
    for _ in 0..reduced.halvings {
        let fall = (&sine).square() >> (working - 1);
        sine = (sine * cosine) >> (working - 1);
        cosine = &unit - fall;
    }
    Rotation {
        cosine: cosine >> (working - bits),
        sine: sine >> (working - bits),
    }
}

/// The arctangent of a tiny number, or its hyperbolic counterpart.
fn small_inverse_tangent(x: Wide, bits: u64, geometry: Geometry) -> Wide {
    let ratio = geometry.square(&x) >> bits;
    let (mut sum, mut power) = (x.clone(), x);
    let mut k = 3_u64;
    while power.significant_bits() > 1 {
        power = (power * &ratio) >> bits;
        sum += &power / Wide::from(k);
        k += 2;
    }
    sum
}

/// A function's value, right to a fair share of `bits` bits. Only speed depends on how right.
fn rough(x: &Wide, bits: u64, float: fn(f64) -> f64, precise: fn(&Wide, u64) -> Wide) -> Wide {
    if bits > ROUGH_BITS {
        let dropped = bits - bits / 12;
        return precise(&(x >> dropped), bits - dropped) << dropped;
    }
    let unit = (FLOAT_BITS as f64).exp2();
    let x = f64::rounding_from(&(x >> (bits - FLOAT_BITS)), Nearest).0 / unit;
    Wide::from((float(x) * unit) as i64) << (bits - FLOAT_BITS)
}

/// The logarithm of a number between 1/4 and 4.
fn moderate_logarithm(x: &Wide, bits: u64) -> Wide {
    let guess = rough(x, bits, f64::ln, moderate_logarithm);
    let power = exponential(&guess, bits);
    let miss = ((x - &power) << bits) / (x + power);
    guess + (small_inverse_tangent(miss, bits, Geometry::Hyperbolic) << 1_u8)
}

/// The logarithm of a positive number.
pub(super) fn logarithm(x: &Ratio, bits: u64) -> Wide {
    let estimate = x.log2();
    let twos = if estimate.abs() < 1.9 {
        0
    } else {
        estimate as i64
    };
    let extra = GUARD + twos.significant_bits();
    let working = bits + extra;
    let mantissa = (&x.numerator << (working as i64 - twos)) / &x.denominator;
    let mut result = moderate_logarithm(&mantissa, working);
    if twos != 0 {
        result += series::log_of_two(working) * Wide::from(twos);
    }
    result >> extra
}

/// The arctangent of a number between 0 and 1.
fn moderate_arctangent(x: &Wide, bits: u64) -> Wide {
    let guess = rough(x, bits, f64::atan, moderate_arctangent);
    let Rotation { cosine, sine } = rotate(&guess, bits);
    let miss = (x * &cosine - (&sine << bits)) / (cosine + ((x * sine) >> bits));
    guess + small_inverse_tangent(miss, bits, Geometry::Circular)
}

/// The arctangent of a number other than zero.
pub(super) fn arctangent(x: &Ratio, bits: u64) -> Wide {
    let working = bits + GUARD;
    let (rise, run) = ((&x.numerator).abs(), &x.denominator);
    let angle = match rise.cmp(run) {
        std::cmp::Ordering::Equal => series::pi(working - 2),
        std::cmp::Ordering::Less => moderate_arctangent(&((rise << working) / run), working),
        std::cmp::Ordering::Greater => {
            series::pi(working - 1) - moderate_arctangent(&((run << working) / rise), working)
        }
    };
    (if x.numerator < 0 { -angle } else { angle }) >> GUARD
}
