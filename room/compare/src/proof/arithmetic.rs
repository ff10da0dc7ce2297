//! The host's integers, with the two flaws of the Seventh Edition's division put back.
//!
//! Wherever a flaw could change an answer, the host's own answer is first checked by multiplying it
//! out. If that fails, the run is void and nothing is excused.

use std::cell::Cell;
use std::cmp::Ordering;

use bc_core::number::{Integer, Sink};
use bc_core::{Error, Result};
use bc_native::BigInt;

/// More than the original's memory holds.
pub(super) const MOST_DIGITS: usize = 60_000;
/// The work that one run may do, in digits handled. A wrong quotient can make a loop endless.
const FUEL: usize = 300_000_000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Flaws {
    pub(super) quotient: bool,
    pub(super) remainder: bool,
}

thread_local! {
    // An `Integer`'s methods take no context, so the run in progress keeps its own here.
    static FLAWS: Cell<Flaws> = Cell::default();
    static FUEL_LEFT: Cell<usize> = const { Cell::new(0) };
}

/// The result of `work`, unless it ran out of fuel or was void.
pub(super) fn with_flaws<T>(flaws: Flaws, work: impl FnOnce() -> T) -> Option<T> {
    FLAWS.set(flaws);
    FUEL_LEFT.set(FUEL);
    let result = work();
    (FUEL_LEFT.get() > 0).then_some(result)
}

/// The error is the one that ends a run at once.
pub(super) fn spend(work: usize) -> Result<()> {
    FUEL_LEFT.set(FUEL_LEFT.get().saturating_sub(work));
    if FUEL_LEFT.get() == 0 {
        return Err(Error::Io);
    }
    Ok(())
}

fn require(condition: bool) -> Result<()> {
    spend(if condition { 0 } else { usize::MAX })
}

pub(super) struct Flawed {
    value: BigInt,
    /// The zeros that the last operation appended. The core pads a divisor in this way just when
    /// the dividend of a remainder has places to spare, which is when the original goes wrong.
    padding: usize,
}

impl Flawed {
    fn new(value: BigInt) -> Self {
        Self { value, padding: 0 }
    }

    fn change(&mut self, operation: impl FnOnce(&mut BigInt) -> Result<()>) -> Result<()> {
        self.padding = 0;
        operation(&mut self.value)?;
        let digits = self.value.digits();
        require(digits <= MOST_DIGITS)?;
        spend(digits)
    }
}

impl Integer for Flawed {
    const MAX_SCALE: usize = MOST_DIGITS;

    fn small(value: i16) -> Self {
        Self::new(BigInt::small(value))
    }

    fn try_clone(&self) -> Result<Self> {
        self.value.try_clone().map(Self::new)
    }

    fn magnitude(&self) -> Option<usize> {
        self.value.magnitude()
    }

    fn sign(&self) -> Ordering {
        self.value.sign()
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.value.compare(&other.value)
    }

    fn digits(&self) -> usize {
        self.value.digits()
    }

    fn negate(&mut self) -> Result<()> {
        self.change(BigInt::negate)
    }

    fn add(&mut self, other: &Self) -> Result<()> {
        self.change(|value| value.add(&other.value))
    }

    fn subtract(&mut self, other: &Self) -> Result<()> {
        self.change(|value| value.subtract(&other.value))
    }

    fn multiply(&mut self, other: &Self) -> Result<()> {
        self.change(|value| value.multiply(&other.value))
    }

    fn div_rem(&mut self, divisor: &Self, remainder: &mut Self) -> Result<()> {
        self.change(|value| {
            let (quotient, rest) = flawed_division(value, &divisor.value)?;
            (*value, *remainder) = (quotient, Self::new(rest));
            Ok(())
        })
    }

    fn remainder(&mut self, divisor: &Self) -> Result<()> {
        self.change(|value| {
            *value = flawed_remainder(value, &divisor.value, divisor.padding)?;
            Ok(())
        })
    }

    fn shift_up(&mut self, places: usize) -> Result<()> {
        self.change(|value| value.shift_up(places))?;
        self.padding = places;
        Ok(())
    }

    fn shift_down(&mut self, places: usize) -> Result<()> {
        self.change(|value| value.shift_down(places))
    }

    fn write_decimal(&self, out: Sink) -> Result<()> {
        self.value.write_decimal(out)
    }

    fn poll() -> Result<()> {
        spend(10)
    }

    fn root(&mut self) -> Result<()> {
        self.change(|value| {
            if !FLAWS.get().quotient || value.is_zero() {
                return value.root();
            }
            *value = flawed_root(value)?;
            Ok(())
        })
    }

    /// The original finds one digit at a time, so only the base itself is ever a divisor.
    fn write_radix(&self, base: &Self, group: usize, out: Sink) -> Result<()> {
        let mut rest = self.value.try_clone()?;
        let (mut shown, mut weight) = (BigInt::small(0), BigInt::small(1));
        while !rest.is_zero() {
            let (higher, digit) = flawed_division(&rest, &base.value)?;
            shown.add(&product(&digit, &weight)?)?;
            weight.multiply(&base.value)?;
            rest = higher;
        }
        shown.write_radix(&base.value, group, out)
    }
}

fn changed(value: &BigInt, operation: impl FnOnce(&mut BigInt) -> Result<()>) -> Result<BigInt> {
    let mut value = value.try_clone()?;
    operation(&mut value)?;
    spend(value.digits())?;
    Ok(value)
}

fn product(left: &BigInt, right: &BigInt) -> Result<BigInt> {
    changed(left, |left| left.multiply(right))
}

fn up(value: &BigInt, places: usize) -> Result<BigInt> {
    changed(value, |value| value.shift_up(places))
}

fn down(value: &BigInt, places: usize) -> Result<BigInt> {
    changed(value, |value| value.shift_down(places))
}

fn negated_if(condition: bool, value: &BigInt) -> Result<BigInt> {
    changed(
        value,
        |value| if condition { value.negate() } else { Ok(()) },
    )
}

fn absolute(value: &BigInt) -> Result<BigInt> {
    negated_if(value.is_negative(), value)
}

/// How many digits it has in base 100.
fn pairs(value: &BigInt) -> usize {
    value.digits().div_ceil(2)
}

/// The host's quotient and remainder, checked against their definition.
fn true_division(dividend: &BigInt, divisor: &BigInt) -> Result<(BigInt, BigInt)> {
    let quotient = changed(dividend, |value| value.divide(divisor))?;
    let rest = changed(dividend, |value| value.remainder(divisor))?;
    let mut whole = product(&quotient, divisor)?;
    whole.add(&rest)?;
    require(
        whole.compare(dividend).is_eq()
            && absolute(&rest)?.compare(&absolute(divisor)?).is_lt()
            && (rest.is_zero() || rest.sign() == dividend.sign()),
    )?;
    Ok((quotient, rest))
}

/// The original guesses each base-100 digit but the last on the low side, and keeps only as many
/// digits of what is left as the divisor has. Beside a divisor near a power of 100, what is left can
/// need one more.
fn flawed_division(dividend: &BigInt, divisor: &BigInt) -> Result<(BigInt, BigInt)> {
    let truth = true_division(dividend, divisor)?;
    let (mut rest, size) = (absolute(dividend)?, absolute(divisor)?);
    let width = pairs(&size);
    let mut ceiling = down(&up(&size, 2)?, 2 * (width - 1))?;
    if !FLAWS.get().quotient || ceiling.magnitude() < Some(9800) {
        return Ok(truth);
    }
    ceiling.add(&BigInt::small(1))?;
    let mut quotient = BigInt::small(0);
    for place in (1..=pairs(&rest).saturating_sub(width)).rev() {
        let kept = 2 * (width + place);
        let mut guess = down(&rest, kept - 4)?;
        guess.divide(&ceiling)?;
        guess.shift_up(2 * place)?;
        quotient.add(&guess)?;
        rest.subtract(&product(&guess, &size)?)?;
        let lost = up(&down(&rest, kept)?, kept)?;
        rest.subtract(&lost)?;
    }
    let (last, rest) = true_division(&rest, &size)?;
    quotient.add(&last)?;
    Ok((
        negated_if(dividend.sign() != divisor.sign(), &quotient)?,
        negated_if(dividend.is_negative(), &rest)?,
    ))
}

/// The original sets the dividend's `spare` last digits aside, divides, and puts them back. It
/// reads them in hundreds' complement, and takes a pair that the number does not have for -1.
fn flawed_remainder(dividend: &BigInt, padded_divisor: &BigInt, spare: usize) -> Result<BigInt> {
    if spare == 0 || !FLAWS.get().remainder {
        return Ok(flawed_division(dividend, padded_divisor)?.1);
    }
    true_division(dividend, padded_divisor)?;
    let (one, hundred) = (BigInt::small(1), BigInt::small(100));
    let is_minus_one = |value: &BigInt| value.compare(&BigInt::small(-1)).is_eq();
    let (mut rest, mut aside) = (dividend.try_clone()?, BigInt::small(0));
    for place in (0..spare).step_by(2) {
        let is_pair = place + 2 <= spare;
        let (mut higher, mut digit) =
            true_division(&rest, &BigInt::small(if is_pair { 100 } else { 10 }))?;
        if is_pair && (rest.is_zero() || is_minus_one(&rest)) {
            digit = BigInt::small(-1);
        } else if is_pair && digit.is_negative() {
            digit.add(&hundred)?;
            higher.subtract(&one)?;
        } else if digit.is_negative() && !is_minus_one(&digit) {
            digit.add(&hundred)?;
        }
        aside.add(&up(&digit, place)?)?;
        rest = higher;
    }
    let (_, mut remainder) = flawed_division(&rest, &down(padded_divisor, spare)?)?;
    remainder.shift_up(spare)?;
    remainder.add(&aside)?;
    Ok(remainder)
}

/// Newton's method with the flawed division, from just above the root of the leading digits.
fn flawed_root(square: &BigInt) -> Result<BigInt> {
    let one = BigInt::small(1);
    let truth = changed(square, BigInt::root)?;
    let next = changed(&truth, |root| root.add(&one))?;
    require(
        product(&truth, &truth)?.compare(square).is_le()
            && product(&next, &next)?.compare(square).is_gt(),
    )?;
    let zeros = 2 * ((pairs(square) - 1) / 2);
    let mut root = down(&truth, zeros)?;
    root.add(&one)?;
    root.shift_up(zeros)?;
    loop {
        let (mut better, _) = flawed_division(square, &root)?;
        better.add(&root)?;
        better.divide(&BigInt::small(2))?;
        if better.compare(&root).is_ge() || better.is_zero() {
            return Ok(root);
        }
        root = better;
    }
}
