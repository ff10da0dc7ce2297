//! The true value of each function, truncated, on any engine's integers.
//!
//! Each approximation is asked for an error below 10^-p. If both ends of that interval truncate
//! alike, the answer is known; if not, p grows. This ends because, away from the arguments that are
//! dealt with first, the functions never take a value other than zero that has finitely many places.
//!
//! Errors below are counted in units of the last working place. A step adds at most one. Every
//! approximation first takes the extra places by which it can magnify an error, and then
//! [`allow_for_steps`], which covers a hundred units for each working place: no series has more than
//! four terms a place, and none errs by more than a few units a term.

use super::Function;
use super::pad::Pad;
use super::pad::Slot::{self, *};
use crate::Result;
use crate::number::{Integer, Number, Precision};

/// The places beyond the scale at the first attempt. One call in 500 then needs another.
const FIRST_GUARD: usize = 3;

/// Where the argument waits for another attempt.
const ARGUMENT: Slot = OldSum;

/// The portable form of [`Integer::exact_function`].
pub fn exact<I: Integer>(
    function: Function,
    x: &mut Number<I>,
    order: &Number<I>,
    scale: usize,
) -> Result<()> {
    Pad::run(x, order, Precision::default(), |pad| {
        pad.copy(ARGUMENT, X);
        let mut guard = FIRST_GUARD;
        loop {
            pad.copy(X, ARGUMENT);
            pad.set_scale(scale, guard);
            let places = pad.precision.scale;
            // At zero every series is summed without error, and some come to exactly 1.
            let error = i16::from(pad.is_nonzero(X));
            match function {
                Function::Arctangent => arctangent(pad),
                Function::Logarithm => logarithm(pad),
                Function::Exponential => exponential(pad),
                Function::Bessel => bessel(pad),
                Function::Sine | Function::Cosine => sine_or_cosine(pad, function),
            }
            pad.precision.scale = scale;
            pad.constant(A, error, places);
            pad.subtract(X, Sum, A);
            pad.divide(X, X, One);
            pad.add(A, A, Sum);
            pad.truncate(A, A);
            if !pad.differs(A, X) {
                break;
            }
            guard = guard.saturating_add(guard).saturating_add(scale / 2);
        }
    })
}

/// Takes `extra` more places, and then enough for a hundred units of error per place.
fn allow_for_steps<I: Integer>(pad: &mut Pad<I>, extra: usize) {
    pad.widen(extra);
    allow_for_factor(pad, pad.precision.scale);
    pad.widen(2);
}

/// Takes enough places for errors to be multiplied by `factor`.
fn allow_for_factor<I: Integer>(pad: &mut Pad<I>, mut factor: usize) {
    while factor != 0 {
        pad.widen(1);
        factor /= 10;
    }
}

/// A bound on how many digits e^|X| has.
fn growth<I: Integer>(pad: &mut Pad<I>) -> usize {
    pad.constant(A, 4343, 4);
    pad.multiply(A, A, X);
    pad.take_count(A).saturating_add(1)
}

/// Sums into `Sum` the series that starts at `Term`, and whose step k multiplies by `Ratio` and
/// divides by k, and if `bessel` also by `Denominator + k`.
fn factorial_series<I: Integer>(pad: &mut Pad<I>, bessel: bool) {
    pad.copy(Sum, Zero);
    pad.copy(K, Zero);
    while pad.is_nonzero(Term) {
        pad.add(Sum, Sum, Term);
        pad.add(K, K, One);
        pad.copy(Factor, K);
        if bessel {
            pad.add(Factor, Factor, Denominator);
            pad.multiply(Factor, Factor, K);
        }
        pad.multiply(Term, Term, Ratio);
        pad.divide(Term, Term, Factor);
    }
}

/// The Bessel series of order `Denominator` in `X`, from `Term`. An error in one term reaches the
/// sum multiplied by less than e^|X|.
fn bessel_series<I: Integer>(pad: &mut Pad<I>) {
    pad.multiply(X, X, Half);
    pad.negate(Ratio, X);
    pad.multiply(Ratio, Ratio, X);
    factorial_series(pad, true);
}

/// Adds to `Sum` the series `Term · (Ratio / Denominator)^i / (2i + 1)`.
fn odd_series<I: Integer>(pad: &mut Pad<I>) {
    let divides = pad.differs(Denominator, One);
    pad.copy(K, One);
    while pad.is_nonzero(Term) {
        pad.divide(A, Term, K);
        pad.add(Sum, Sum, A);
        pad.add(K, K, Two);
        pad.multiply(Term, Term, Ratio);
        if divides {
            pad.divide(Term, Term, Denominator);
        }
    }
}

/// Sets `Sum` to `B` times the arctangent of a small `X`, or with `sign` 1 its hyperbolic one.
fn inverse_tangent<I: Integer>(pad: &mut Pad<I>, sign: i16) {
    pad.constant(Ratio, sign, 0);
    pad.multiply(Ratio, Ratio, X);
    pad.multiply(Ratio, Ratio, X);
    pad.multiply(Term, X, B);
    pad.copy(Denominator, One);
    pad.copy(Sum, Zero);
    odd_series(pad);
}

/// Sets `Sum` to `eighths` of a turn by Machin's formula, whose steps are all short divisions.
fn turn<I: Integer>(pad: &mut Pad<I>, eighths: i16) {
    pad.copy(Sum, Zero);
    pad.negate(Ratio, One);
    for (weight, cotangent) in [(4 * eighths, 5), (-eighths, 239)] {
        pad.constant(Term, weight, 0);
        pad.constant(A, cotangent, 0);
        pad.divide(Term, Term, A);
        pad.multiply(Denominator, A, A);
        odd_series(pad);
    }
}

/// Whether `slot` is further than `tenths / 10` from zero.
fn exceeds<I: Integer>(pad: &mut Pad<I>, slot: Slot, tenths: i16) -> bool {
    pad.absolute(A, slot);
    pad.constant(K, tenths, 1);
    pad.less(K, A)
}

/// Halving the angle shrinks earlier errors, and at most three halvings are undone at the end.
fn arctangent<I: Integer>(pad: &mut Pad<I>) {
    allow_for_steps(pad, 1);
    if !pad.differs(X, One) {
        return turn(pad, 1);
    }
    pad.truncate(X, X);
    pad.copy(B, One);
    while exceeds(pad, X, 2) {
        pad.multiply(A, X, X);
        pad.add(A, A, One);
        pad.root(A, A);
        pad.add(A, A, One);
        pad.divide(X, X, A);
        pad.add(B, B, B);
    }
    inverse_tangent(pad, -1);
}

/// A small argument needs a place for each of its leading zeros. Undoing the roots multiplies
/// errors by less than 100 for each digit that the argument is away from 1.
fn logarithm<I: Integer>(pad: &mut Pad<I>) {
    let digits = pad.whole_digits(X);
    allow_for_factor(pad, digits.unsigned_abs() + 1);
    allow_for_steps(pad, digits.min(0).unsigned_abs() + 2);
    pad.truncate(X, X);
    pad.copy(B, Two);
    loop {
        pad.subtract(Term, X, One);
        if !exceeds(pad, Term, 3) {
            break;
        }
        pad.root(X, X);
        pad.add(B, B, B);
    }
    pad.add(X, X, One);
    pad.divide(X, Term, X);
    inverse_tangent(pad, 1);
}

/// Each squaring doubles the relative error, and there are at most log2(4|x|) of them.
fn exponential<I: Integer>(pad: &mut Pad<I>) {
    let digits = growth(pad);
    if !pad.is_negative(X) {
        pad.widen(digits);
    } else if digits / 2 > pad.precision.scale {
        return pad.copy(Sum, Zero);
    }
    allow_for_factor(pad, digits);
    allow_for_steps(pad, 1);
    pad.truncate(Ratio, X);
    let mut halvings = 0_usize;
    while exceeds(pad, Ratio, 5) {
        pad.multiply(Ratio, Ratio, Half);
        halvings += 1;
    }
    pad.copy(Term, One);
    factorial_series(pad, false);
    for _ in 0..halvings {
        pad.multiply(Sum, Sum, Sum);
    }
}

/// These are Bessel series of orders 1/2 and -1/2. Taking off whole turns costs more than the terms
/// that it saves, unless the argument is above 10.
fn sine_or_cosine<I: Integer>(pad: &mut Pad<I>, function: Function) {
    let places = pad.precision.scale;
    if exceeds(pad, X, 100) {
        let digits = pad.whole_digits(X);
        allow_for_steps(pad, digits.unsigned_abs() + 1);
        turn(pad, 8);
        pad.precision.scale = 0;
        pad.divide(A, X, Sum);
        pad.multiply(A, A, Sum);
        pad.subtract(X, X, A);
        pad.precision.scale = places;
    }
    let digits = growth(pad);
    allow_for_steps(pad, digits + 1);
    pad.truncate(X, X);
    pad.copy(Term, X);
    pad.copy(Denominator, Half);
    if function == Function::Cosine {
        pad.copy(Term, One);
        pad.negate(Denominator, Half);
    }
    bessel_series(pad);
}

/// Whether the order n is whole and |x| is above n² and four times the working scale. Then each of
/// Hankel's terms is under half the one before, for longer than it takes them to vanish.
fn is_far_out<I: Integer>(pad: &mut Pad<I>) -> bool {
    pad.count(B, pad.precision.scale);
    pad.constant(A, 4, 0);
    pad.multiply(B, B, A);
    pad.multiply(A, Order, Order);
    pad.add(B, B, A);
    pad.copy(K, Order);
    pad.take_count(K);
    pad.absolute(A, X);
    pad.less(B, A) && !pad.differs(K, Order)
}

/// Hankel's expansion: term k is weighted by the cosine of x - (2n + 1 - 2k)π/4, and the sum is
/// divided by the root of πx/2. What is left out is less than the first term omitted.
fn hankel<I: Integer>(pad: &mut Pad<I>) {
    let (cosine, sine, order) = (OldDenominator, B, Denominator);
    let digits = pad.whole_digits(Order);
    pad.widen(digits.unsigned_abs() + 1);
    turn(pad, 1);
    pad.add(order, Order, Order);
    if pad.is_negative(X) {
        pad.negate(order, order);
    }
    pad.add(order, order, One);
    pad.multiply(Sum, Sum, order);
    pad.absolute(X, X);
    pad.subtract(X, X, Sum);
    pad.copy(B, X);
    sine_or_cosine(pad, Function::Cosine);
    pad.copy(cosine, Sum);
    pad.copy(X, B);
    sine_or_cosine(pad, Function::Sine);
    pad.copy(sine, Sum);

    pad.absolute(X, ARGUMENT);
    turn(pad, 2);
    pad.multiply(Sum, Sum, X);
    pad.root(Sum, Sum);
    pad.divide(Term, One, Sum);
    pad.add(X, X, X);
    pad.copy(Sum, Zero);
    pad.copy(K, Zero);
    while pad.is_nonzero(Term) {
        pad.multiply(A, Term, cosine);
        pad.add(Sum, Sum, A);
        pad.negate(A, sine);
        pad.copy(sine, cosine);
        pad.copy(cosine, A);
        // The next term is this one times (n + k - 1/2)(n - k + 1/2) / 2kx.
        pad.add(Factor, K, Half);
        pad.add(K, K, One);
        pad.add(A, Order, Factor);
        pad.multiply(Term, Term, A);
        pad.subtract(A, Order, Factor);
        pad.multiply(Term, Term, A);
        pad.multiply(A, K, X);
        pad.divide(Term, Term, A);
    }
}

/// The first term is (x/2)^n / n!, for the whole part n of the order.
fn bessel<I: Integer>(pad: &mut Pad<I>) {
    allow_for_steps(pad, 0);
    if is_far_out(pad) {
        return hankel(pad);
    }
    let digits = growth(pad);
    allow_for_steps(pad, digits);
    pad.truncate(X, X);
    if pad.is_negative(Order) {
        pad.negate(X, X);
    }
    pad.absolute(Denominator, Order);
    pad.copy(Term, One);
    pad.copy(K, One);
    while pad.is_nonzero(Term) && !pad.less(Denominator, K) {
        pad.multiply(Term, Term, X);
        pad.add(A, K, K);
        pad.divide(Term, Term, A);
        pad.add(K, K, One);
    }
    bessel_series(pad);
}
