//! The exact library by the host's fastest methods, all in binary fixed point.
//!
//! As in the portable library, an approximation comes with a bound on its error, and is accepted
//! only if both ends of that interval truncate to the same decimal number.

mod bessel;
mod elementary;
mod quick;
mod series;

use std::f64::consts::LOG2_E;

use bc_core::Result;
use bc_core::number::library::{self, Function};
use bc_core::number::{Integer, Number};
use malachite::Integer as Wide;
use malachite::base::num::arithmetic::traits::Abs;
use malachite::base::num::logic::traits::SignificantBits;

use super::{BigInt, guard, log2, tens};

/// Every approximation is within this many units of its last bit.
const ERROR: u8 = 8;

/// The bits beyond the scale at the first attempt.
const FIRST_GUARD: u64 = 24;

/// From this precision a call takes long enough that it should be interruptible.
const SLOW_BITS: u64 = 1 << 16;

/// The integers of a series are up to this many times as long as its result.
const SERIES_GROWTH: u64 = 4;

/// An argument, exactly: a fraction with a positive denominator.
#[derive(Clone)]
struct Ratio {
    numerator: Wide,
    denominator: Wide,
}

impl Ratio {
    /// The value in fixed point, within a unit.
    fn fixed(&self, bits: u64) -> Wide {
        (&self.numerator << bits) / &self.denominator
    }

    /// The binary logarithm of the magnitude.
    fn log2(&self) -> f64 {
        log2(self.numerator.unsigned_abs_ref().as_limbs_asc())
            - log2(self.denominator.unsigned_abs_ref().as_limbs_asc())
    }

    /// At least the bits before the point.
    fn whole_bits(&self) -> u64 {
        (self.numerator.significant_bits() + 1).saturating_sub(self.denominator.significant_bits())
    }
}

pub(super) fn evaluate(
    function: Function,
    x: &mut Number<BigInt>,
    order: &Number<BigInt>,
    scale: usize,
) -> Result<()> {
    if x.is_zero() {
        return library::exact(function, x, order, scale);
    }
    let denominator = tens::power(x.scale())?;
    let quick = quick::evaluate(function, &x.integer().wide(), &denominator.wide(), scale);
    if let Some(result) = quick {
        *x = Number::new(BigInt::kept(result)?, scale);
        return Ok(());
    }
    let argument = Ratio {
        numerator: x.integer().wide().into_owned(),
        denominator: denominator.wide().into_owned(),
    };
    let mut guard_bits = FIRST_GUARD;
    loop {
        let bits = tens::bits(scale) + guard_bits;
        let approximation = if function == Function::Bessel {
            match bessel::approximate(order, &argument, bits)? {
                Some(approximation) => approximation,
                None => return library::exact(function, x, order, scale),
            }
        } else {
            approximate(function, &argument, bits)?
        };
        if let Some(result) = truncate(approximation, bits, scale)? {
            *x = Number::new(result, scale);
            return Ok(());
        }
        guard_bits = 2 * guard_bits + bits / 2;
    }
}

/// Runs an approximation whose numbers have `bits` bits.
fn run(bits: u64, work: impl FnOnce() -> Wide + Send + 'static) -> Result<Wide> {
    guard::poll()?;
    super::run(bits.saturating_mul(SERIES_GROWTH), bits > SLOW_BITS, work)
}

fn approximate(function: Function, x: &Ratio, bits: u64) -> Result<Wide> {
    let (x, whole_bits) = (x.clone(), x.whole_bits());
    match function {
        Function::Exponential => {
            let growth = (x.log2().exp2() * LOG2_E) as u64;
            let growth = match x.numerator < 0 {
                true if growth > bits + 1 => return Ok(0.into()),
                true => 0,
                false => growth.saturating_add(2),
            };
            let working = bits.saturating_add(growth);
            run(working, move || {
                elementary::exponential(&x.fixed(working), working) >> growth
            })
        }
        Function::Sine => run(bits + whole_bits, move || {
            elementary::rotation(&x, bits).sine
        }),
        Function::Cosine => run(bits + whole_bits, move || {
            elementary::rotation(&x, bits).cosine
        }),
        Function::Arctangent => run(bits, move || elementary::arctangent(&x, bits)),
        _ => run(bits, move || elementary::logarithm(&x, bits)),
    }
}

/// The digits of the true value to `scale` places, if the approximation decides them.
fn truncate(approximation: Wide, bits: u64, scale: usize) -> Result<Option<BigInt>> {
    let negative = approximation < 0;
    let power = tens::power(scale)?;
    let mut scaled = BigInt::new(approximation.abs());
    scaled.multiply(&power)?;
    let (scaled, error) = (scaled.wide(), &*power.wide() * Wide::from(ERROR));
    let high = (&*scaled + &error) >> bits;
    let decided = high == 0 || high == (&*scaled - error) >> bits;
    Ok(decided.then(|| BigInt::new(if negative { -high } else { high })))
}
