//! The method of Berkeley's 1983 library. The last digits of its results depend on every working
//! scale and on the order of every operation, so neither may change.

use super::pad::Pad;
use super::pad::Slot::{self, *};
use super::{Function, Redefinitions};
use crate::Result;
use crate::number::{Integer, Number, Precision, Rules};

const QUARTER_PI: &[u8; 53] = b".7853981633974483096156608458198757210492923498437764";

/// Below this working scale, the exponential of a negative number would be nonsense.
const LEAST_EXPONENTIAL_SCALE: usize = 5;

/// Replaces `x` by a function of it. The argument of `l` is positive and that of `a` is not zero.
pub(super) fn evaluate<I: Integer>(
    function: Function,
    x: &mut Number<I>,
    order: &Number<I>,
    scale: usize,
    rules: Rules,
    program: &mut impl Redefinitions<I>,
) -> Result<()> {
    // Another dialect comes here only for a sine or cosine that must call the program's functions.
    let original = rules.has(Rules::BERKELEY_LIBRARY);
    let precision = Precision {
        scale,
        v7_rounding: original,
    };
    Pad::run(x, order, precision, |pad| {
        match function {
            Function::Arctangent if original => arctangent(pad, scale, rules),
            Function::Logarithm if original => logarithm(pad, scale),
            Function::Exponential if original => exponential(pad, scale),
            Function::Bessel if original => bessel(pad, scale),
            Function::Cosine => cosine(pad, rules, program),
            _ => sine(pad, scale, rules, program),
        }
        pad.precision.scale = scale;
        pad.divide(X, X, One);
    })
}

/// Applies whatever a function now is to a slot, at the working scale.
fn call<I: Integer>(
    pad: &mut Pad<I>,
    function: Function,
    slot: Slot,
    rules: Rules,
    program: &mut impl Redefinitions<I>,
) {
    let scale = pad.precision.scale;
    pad.apply(slot, |x| {
        if program.has(function) {
            program.call(function, x, scale)
        } else {
            super::call(function, x, &Number::small(0), scale, rules, program)
        }
    });
}

/// Starts a series at `Term / Denominator`.
fn begin_series<I: Integer>(pad: &mut Pad<I>) {
    pad.copy(Sum, Term);
    pad.copy(OldSum, One);
    pad.copy(OldDenominator, One);
}

/// Multiplies both parts of the series by `Factor` and adds `B` above. Returns whether the quotient
/// has changed; if not, it is left in `A`.
fn extend_series<I: Integer>(pad: &mut Pad<I>, first: bool) -> bool {
    if !first {
        pad.copy(OldSum, Sum);
        pad.copy(OldDenominator, Denominator);
    }
    pad.multiply(Sum, Sum, Factor);
    pad.add(Sum, Sum, B);
    pad.multiply(Denominator, Denominator, Factor);
    // A term of many units in the last place must change the quotient: no need to divide and see.
    let size = pad
        .whole_digits(B)
        .saturating_sub(pad.whole_digits(Denominator));
    if !first && pad.is_nonzero(B) && size > 3 - pad.precision.scale as isize {
        return true;
    }
    pad.divide(A, Sum, Denominator);
    pad.divide(B, OldSum, OldDenominator);
    pad.differs(A, B)
}

/// Multiplies `X` by the sum of `Term · Ratio^i / (2i + 1)`.
fn odd_series<I: Integer>(pad: &mut Pad<I>, scale: usize) {
    pad.copy(Denominator, One);
    pad.copy(Factor, One);
    begin_series(pad);
    let mut first = true;
    loop {
        pad.add(Factor, Factor, Two);
        pad.multiply(Term, Term, Ratio);
        pad.multiply(B, Denominator, Term);
        if !extend_series(pad, first) {
            break;
        }
        first = false;
    }
    pad.precision.scale = scale;
    pad.multiply(X, X, Sum);
    pad.divide(X, X, Denominator);
}

/// Leaves in `X` the series whose step k multiplies by `Ratio` and divides by k, and for the
/// Bessel function also by `Order + k`.
fn factorial_series<I: Integer>(pad: &mut Pad<I>, bessel: bool) {
    begin_series(pad);
    pad.copy(K, Zero);
    let mut first = true;
    loop {
        pad.add(K, K, One);
        pad.copy(Factor, K);
        if bessel {
            pad.add(Factor, Order, K);
            pad.multiply(Factor, Factor, K);
        }
        pad.multiply(Term, Term, Ratio);
        pad.copy(B, Term);
        if !extend_series(pad, first) {
            break;
        }
        first = false;
    }
    pad.copy(X, A);
}

/// Stores `(-X)·X` in `Ratio`.
fn negative_square<I: Integer>(pad: &mut Pad<I>) {
    pad.negate(Ratio, X);
    pad.multiply(Ratio, Ratio, X);
}

/// Sets the working scale to `scale` and the digits before the point in `A`.
fn allow_for_digits<I: Integer>(pad: &mut Pad<I>, scale: usize) {
    let digits = pad.counted_digits(A);
    pad.set_scale(scale, digits.max(0) as usize);
}

fn arctangent<I: Integer>(pad: &mut Pad<I>, scale: usize, rules: Rules) {
    if scale < QUARTER_PI.len() - 1 && !pad.differs(X, One) {
        return pad.apply(X, |x| x.read(QUARTER_PI, &I::small(10), rules));
    }
    pad.copy(Term, One);
    loop {
        pad.absolute(A, X);
        if !pad.less(Half, A) {
            break;
        }
        pad.widen(1);
        pad.multiply(A, X, X);
        pad.add(A, A, One);
        pad.root(A, A);
        pad.subtract(A, A, One);
        pad.divide(X, A, X);
        pad.add(Term, Term, Term);
    }
    negative_square(pad);
    odd_series(pad, scale);
}

/// Stores the signed count of `X`'s whole digits in `A`.
fn store_whole_digits<I: Integer>(pad: &mut Pad<I>) {
    let digits = pad.counted_digits(X);
    pad.count(A, digits.unsigned_abs());
    if digits < 0 {
        pad.negate(A, A);
    }
}

/// Sets the working scale to the whole part of `A`, unless that is negative.
fn request_scale<I: Integer>(pad: &mut Pad<I>) {
    if !pad.is_negative(A) {
        let scale = pad.take_count(A);
        pad.set_scale(scale, 0);
    }
}

fn logarithm<I: Integer>(pad: &mut Pad<I>, scale: usize) {
    store_whole_digits(pad);
    pad.count(B, scale + 1);
    pad.subtract(A, B, A);
    request_scale(pad);
    // B is the scale wanted, which may hold a half.
    pad.count(B, pad.precision.scale);
    pad.copy(Term, One);
    while pad.less(Two, X) || pad.less(X, Half) {
        store_whole_digits(pad);
        pad.divide(A, A, Two);
        pad.add(B, B, A);
        pad.add(B, B, One);
        pad.copy(A, B);
        if pad.is_nonzero(A) {
            request_scale(pad);
        }
        pad.root(X, X);
        pad.add(Term, Term, Term);
    }
    pad.copy(A, Term);
    allow_for_digits(pad, scale + 1);
    pad.add(A, X, One);
    pad.subtract(X, X, One);
    pad.divide(X, X, A);
    pad.count(A, scale);
    allow_for_digits(pad, pad.precision.scale);
    pad.multiply(Ratio, X, X);
    pad.add(Term, Term, Term);
    odd_series(pad, scale);
}

fn exponential<I: Integer>(pad: &mut Pad<I>, scale: usize) {
    pad.constant(A, 434, 3);
    pad.multiply(A, A, X);
    pad.count(B, scale + 1);
    pad.add(A, A, B);
    if pad.is_negative(A) {
        return pad.copy(X, Zero);
    }
    request_scale(pad);
    let negative = pad.is_negative(X);
    if negative {
        pad.precision.scale = pad.precision.scale.max(LEAST_EXPONENTIAL_SCALE);
    }
    pad.absolute(Ratio, X);
    let mut halvings = 0_usize;
    while pad.less(Two, Ratio) {
        pad.divide(Ratio, Ratio, Two);
        halvings += 1;
    }
    pad.copy(Term, One);
    pad.copy(Denominator, One);
    factorial_series(pad, false);
    for _ in 0..halvings {
        pad.multiply(X, X, X);
    }
    if negative {
        pad.precision.scale = scale;
        pad.divide(X, One, X);
    }
}

/// Stores twice `a(1)` in `A`.
fn half_pi<I: Integer>(pad: &mut Pad<I>, rules: Rules, program: &mut impl Redefinitions<I>) {
    pad.copy(A, One);
    call(pad, Function::Arctangent, A, rules, program);
    pad.add(A, A, A);
}

fn sine<I: Integer>(
    pad: &mut Pad<I>,
    scale: usize,
    rules: Rules,
    program: &mut impl Redefinitions<I>,
) {
    pad.constant(A, 7853, 4);
    pad.divide(A, X, A);
    allow_for_digits(pad, scale);
    half_pi(pad, rules, program);

    // K becomes the nearest count of half turns.
    pad.precision.scale = 0;
    pad.divide(K, X, A);
    pad.add(K, K, One);
    if pad.is_negative(X) {
        pad.subtract(K, K, Two);
    }
    pad.divide(K, K, Two);
    pad.add(A, A, A);
    pad.multiply(A, A, K);
    pad.subtract(X, X, A);
    pad.divide(A, K, Two);
    pad.add(A, A, A);
    if pad.differs(A, K) {
        pad.negate(X, X);
    }

    pad.constant(A, 12, 1);
    pad.count(B, scale);
    pad.multiply(A, A, B);
    allow_for_digits(pad, scale);
    negative_square(pad);
    pad.copy(Term, X);
    pad.copy(Denominator, One);
    pad.copy(K, One);
    loop {
        pad.multiply(Term, Term, Ratio);
        pad.add(Factor, K, One);
        pad.add(K, K, Two);
        pad.multiply(Factor, Factor, K);
        pad.multiply(Denominator, Denominator, Factor);
        pad.divide(A, Term, Denominator);
        if !pad.is_nonzero(A) {
            break;
        }
        pad.add(X, X, A);
    }
}

fn cosine<I: Integer>(pad: &mut Pad<I>, rules: Rules, program: &mut impl Redefinitions<I>) {
    pad.widen(1);
    half_pi(pad, rules, program);
    pad.add(X, X, A);
    call(pad, Function::Sine, X, rules, program);
}

fn bessel<I: Integer>(pad: &mut Pad<I>, scale: usize) {
    pad.constant(A, 116, 2);
    pad.count(B, scale);
    pad.multiply(B, B, A);
    pad.constant(A, 136, 2);
    pad.multiply(A, A, X);
    pad.add(A, A, B);
    pad.subtract(A, A, Order);
    allow_for_digits(pad, scale);
    negative_square(pad);
    pad.constant(A, 4, 0);
    pad.divide(Ratio, Ratio, A);
    if pad.is_negative(Order) {
        pad.negate(Order, Order);
        pad.negate(X, X);
    }
    pad.copy(Term, One);
    pad.copy(Denominator, One);
    pad.copy(K, One);
    while pad.is_nonzero(Term) && !pad.less(Order, K) {
        pad.multiply(Term, Term, X);
        pad.add(A, K, K);
        pad.multiply(Denominator, Denominator, A);
        pad.add(K, K, One);
    }
    factorial_series(pad, true);
}
