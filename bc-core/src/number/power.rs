//! Powers. The result is always that of computing the power exactly and then cutting it.

use core::mem;

use super::{Integer, Number, Precision, Rules};
use crate::{Error, Result};

/// The places beyond the result's at the first attempt to bound a power.
const GUARD: usize = 16;

/// Bounding a power pays when the exact one has this many times as many places.
const WORTHWHILE: usize = 32;

/// GNU bc looks for overflow only before it takes each digit, so it gets a little past 2^31.
const FIRST_EXPONENT_BEYOND_A_WORD: &[u8] = b"2147483650";

impl<I: Integer> Number<I> {
    /// Raises to the whole part of `exponent`: exactly, then cut to min(a·n, max(scale, a)) places,
    /// or for a negative exponent divided into 1. A refused exponent leaves the base as it was.
    pub fn power(&mut self, exponent: &Self, precision: Precision, rules: Rules) -> Result<()> {
        if rules.has(Rules::SMALL_EXPONENTS) && exponent.scale != 0 {
            return Err(Error::FractionalExponent);
        }
        let mut exponent = exponent.try_clone()?;
        exponent.truncate()?;
        if exponent.integer.digits() > 4 {
            self.admit_exponent(&mut exponent.integer, rules)?;
        }
        let power = Power {
            inverse: exponent.is_negative(),
            exponent: exponent.integer,
            keep: precision.scale.max(self.scale),
            precision,
        };
        if power.inverse && self.is_zero() {
            return Err(Error::DivideByZero);
        }
        power.raise(self)
    }

    /// Checks a long exponent, and shortens it if that gives this base the same power.
    fn admit_exponent(&self, exponent: &mut I, rules: Rules) -> Result<()> {
        if rules.has(Rules::SMALL_EXPONENTS) {
            return Err(Error::ExponentTooBig);
        }
        if rules.has(Rules::WORD_EXPONENTS) {
            let mut excess = exponent.try_clone()?;
            let mut limit = I::small(0);
            limit.read_digits(FIRST_EXPONENT_BEYOND_A_WORD, &I::small(10), 9)?;
            excess.divide(&limit)?;
            if !excess.is_zero() {
                return Err(Error::ExponentTooBig);
            }
        }
        if self.scale == 0 && matches!(self.integer.magnitude(), Some(0 | 1)) {
            let even = I::small(if exponent.is_negative() { -2 } else { 2 });
            exponent.remainder(&even)?;
            exponent.add(&even)?;
        }
        Ok(())
    }
}

struct Power<I> {
    exponent: I,
    inverse: bool,
    /// The most places in the result, unless the exponent is negative.
    keep: usize,
    precision: Precision,
}

impl<I: Integer> Power<I> {
    /// Thirty years of daily interest at scale 20 is exactly a number of 200,000 places. Where so
    /// many would be thrown away, a bound on each side usually settles the few that are kept.
    fn raise(&self, base: &mut Number<I>) -> Result<()> {
        let count = self.exponent.magnitude().unwrap_or(usize::MAX);
        let exact_places = base.scale.saturating_mul(count);
        let mut places = self.keep + GUARD;
        // The Seventh Edition's rounding depends on just how many places are dropped.
        let quirky = self.precision.v7_rounding && base.is_negative();
        while !quirky && places < exact_places / WORTHWHILE {
            let mut bounds = [Number::small(1), Number::small(1)];
            let [inner, outer] = &mut bounds;
            let lacking = self.bound(inner, base, places, 0)?;
            if lacking == 0 {
                let bounded = self.bound(outer, base, places, 1)? == 0;
                if bounded && inner.integer.compare(&outer.integer).is_eq() {
                    mem::swap(base, inner);
                    return Ok(());
                }
            }
            places = lacking.saturating_add(2 * places);
        }
        if count.max(exact_places) == usize::MAX {
            return Err(Error::TooLarge);
        }
        base.scale = exact_places;
        base.integer.power(count)?;
        self.finish(base)
    }

    /// Multiplies `result` by the power, working to `places` places and moving each product `slack`
    /// units away from zero, and finishes it. Returns 0, or a guess at how many places are lacking.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn bound(
        &self,
        result: &mut Number<I>,
        base: &Number<I>,
        places: usize,
        slack: i16,
    ) -> Result<usize> {
        let (mut square, mut rest) = (base.try_clone()?, self.exponent.try_clone()?);
        let mut bit = I::small(0);
        loop {
            rest.div_rem(&I::small(2), &mut bit)?;
            if !bit.is_zero() {
                loose_product(result, &square, places, slack)?;
            }
            if rest.is_zero() {
                break;
            }
            let whole = square.integer.digits().saturating_sub(square.scale);
            if whole > places {
                return Ok(rest
                    .magnitude()
                    .unwrap_or(usize::MAX)
                    .saturating_mul(whole)
                    .saturating_mul(2));
            }
            let factor = square.try_clone()?;
            loose_product(&mut square, &factor, places, slack)?;
        }
        if self.inverse && result.is_zero() {
            return Ok(places);
        }
        self.finish(result).map(|()| 0)
    }

    #[inline(never)]
    fn finish(&self, power: &mut Number<I>) -> Result<()> {
        if !self.inverse {
            return power.cut(self.keep, self.precision.v7_rounding);
        }
        let divisor = mem::replace(power, Number::small(1));
        power.divide(&divisor, self.precision)
    }
}

/// Multiplies to `scale` places, and moves the product `slack` units away from zero.
#[inline(never)]
fn loose_product<I: Integer>(
    a: &mut Number<I>,
    b: &Number<I>,
    scale: usize,
    slack: i16,
) -> Result<()> {
    I::poll()?;
    let slack = if a.is_negative() == b.is_negative() {
        slack
    } else {
        -slack
    };
    a.integer.multiply(&b.integer)?;
    a.scale += b.scale;
    a.rescale(scale)?;
    a.integer.add(&I::small(slack))
}
