//! The algebra of words. Most of it undoes what splitting wide integers leaves behind.

use super::simplify::Builder;
use super::{Op, Test, Value};
use crate::llvm::Predicate;

const ALL: u16 = u16::MAX;

/// A test, simplified.
pub(super) enum Answer {
    Known(bool),
    Ask(Test, Value, Value),
}

fn evaluate(op: Op, args: &[u16]) -> Option<u16> {
    Some(match (op, args) {
        (Op::Add, &[a, b]) => a.wrapping_add(b),
        (Op::Sub, &[a, b]) => a.wrapping_sub(b),
        (Op::Mul, &[a, b]) => a.wrapping_mul(b),
        (Op::And, &[a, b]) => a & b,
        (Op::Or, &[a, b]) => a | b,
        (Op::Xor, &[a, b]) => a ^ b,
        (Op::Shl(count), &[a]) => a << count,
        (Op::Shr(count), &[a]) => a >> count,
        (Op::Sar(count), &[a]) => (a as i16 >> count) as u16,
        (Op::SwapBytes, &[a]) => a.swap_bytes(),
        (Op::SignExtend, &[a]) => a as i8 as u16,
        (Op::Truth, &[a]) => a & 1,
        _ => return None,
    })
}

impl Builder {
    /// Simpler values for an operation's results, if there are any. A constant argument comes last.
    pub(super) fn fold(&mut self, op: Op, args: &[Value]) -> Option<Vec<Value>> {
        let numbers: Option<Vec<_>> = args.iter().map(|arg| arg.as_number()).collect();
        if let Some(number) = numbers.and_then(|numbers| evaluate(op, &numbers)) {
            return Some(vec![Value::number(number)]);
        }
        let value = match (op, args) {
            (Op::Add, &[a, b]) => self.fold_add(a, b),
            (Op::Sub, &[a, b]) => self.fold_sub(a, b),
            (Op::Mul, &[a, b]) => self.fold_mul(a, b.as_number()?),
            (Op::And, &[a, b]) => self.fold_and(a, b),
            (Op::Or, &[a, b]) => self.fold_or(a, b),
            (Op::Xor, &[a, b]) => self.fold_xor(a, b),
            (Op::Shl(count), &[a]) => self.fold_left_shift(a, count),
            (Op::Shr(count), &[a]) => self.fold_right_shift(a, count),
            (Op::Sar(count), &[a]) => match self.parts(a)? {
                (Op::Sar(first), &[x]) => Some(self.build(Op::Sar((first + count).min(15)), &[x])),
                (Op::Shl(8), &[x]) if count == 8 => Some(self.build(Op::SignExtend, &[x])),
                _ => None,
            },
            (Op::SignExtend, &[a]) => (self.ones(a) < 0x80 || self.is_extended(a)).then_some(a),
            (Op::Truth, &[a]) => (self.ones(a) <= 1).then_some(a),
            (Op::Compare(test), &[a, b]) => self.fold_compare(test, a, b),
            (Op::Select, &[condition, a, b]) => self.fold_select(condition, a, b),
            (Op::AddWide | Op::SubWide, _) => return self.fold_wide(op, args),
            _ => None,
        };
        value.map(|value| vec![value])
    }

    fn is_extended(&self, value: Value) -> bool {
        match self.parts(value) {
            Some((Op::Load(access), _)) => access.byte,
            Some((op, _)) => op == Op::SignExtend,
            None => false,
        }
    }

    /// `value` as `x & mask`.
    fn masked(&self, value: Value) -> Option<(Value, u16)> {
        match self.parts(value)? {
            (Op::And, &[x, mask]) => Some((x, mask.as_number()?)),
            _ => None,
        }
    }

    fn mask(&mut self, value: Value, mask: u16) -> Value {
        self.build(Op::And, &[value, Value::number(mask)])
    }

    fn fold_add(&mut self, a: Value, b: Value) -> Option<Value> {
        match (a, b) {
            (_, Value::ZERO) => Some(a),
            (Value::Const(a), Value::Const(b)) => a.checked_add(b).map(Value::Const),
            (Value::Frame(at), Value::Const(b)) => {
                Some(Value::Frame(at.wrapping_add(b.as_number()?)))
            }
            (_, Value::Const(b)) => match self.parts(a)? {
                (Op::Add, &[x, Value::Const(first)]) => {
                    Some(self.build(Op::Add, &[x, Value::Const(first.checked_add(b)?)]))
                }
                _ => None,
            },
            _ => [(a, b), (b, a)]
                .into_iter()
                .find_map(|(a, b)| match self.parts(b)? {
                    (Op::Sub, &[Value::ZERO, y]) => Some(self.build(Op::Sub, &[a, y])),
                    _ => self.remainder(a, b, u16::wrapping_neg),
                }),
        }
    }

    fn fold_sub(&mut self, a: Value, b: Value) -> Option<Value> {
        match b.as_number() {
            Some(b) => Some(self.build(Op::Add, &[a, Value::number(b.wrapping_neg())])),
            None if a == b => Some(Value::ZERO),
            None => self.remainder(a, b, |factor| factor),
        }
    }

    /// LLVM rewrites `x % d` as `x - x / d * d`, but `DIV` has left the remainder already.
    fn remainder(&self, dividend: Value, product: Value, sign: fn(u16) -> u16) -> Option<Value> {
        let (Op::Mul, &[x, y]) = self.parts(product)? else {
            return None;
        };
        [(x, y), (y, x)].into_iter().find_map(|(quotient, factor)| {
            let division = self.definitions[quotient.as_var()?].as_ref()?;
            let divisor = match factor.as_number() {
                Some(factor) => Value::number(sign(factor)),
                None => (sign(1) == 1).then_some(factor)?,
            };
            let matches = division.op == Op::Div
                && Value::Var(division.results[0]) == quotient
                && division.args[1..] == [dividend, divisor];
            matches.then(|| Value::Var(division.results[1]))
        })
    }

    fn fold_mul(&mut self, a: Value, factor: u16) -> Option<Value> {
        match factor {
            0 => Some(Value::ZERO),
            1 => Some(a),
            ALL => Some(self.build(Op::Sub, &[Value::ZERO, a])),
            _ => factor
                .is_power_of_two()
                .then(|| self.build(Op::Shl(factor.ilog2() as u16), &[a])),
        }
    }

    fn fold_and(&mut self, a: Value, b: Value) -> Option<Value> {
        let Some(mask) = b.as_number() else {
            return (a == b).then_some(a);
        };
        if self.ones(a) & !mask == 0 {
            return Some(a);
        }
        let (x, first) = self.masked(a)?;
        Some(self.mask(x, first & mask))
    }

    fn fold_or(&mut self, a: Value, b: Value) -> Option<Value> {
        match b.as_number() {
            Some(0) => Some(a),
            Some(bits) => (self.ones(a) & !bits == 0).then_some(b),
            None => {
                let (x, first) = self.masked(a).unwrap_or((a, ALL));
                let (y, second) = self.masked(b).unwrap_or((b, ALL));
                (x == y).then(|| self.mask(x, first | second))
            }
        }
    }

    fn fold_xor(&mut self, a: Value, b: Value) -> Option<Value> {
        if b == Value::ZERO {
            return Some(a);
        }
        match (self.parts(a)?, b.as_number()?) {
            ((Op::Compare(test), &[x, y]), 1) => {
                Some(self.build(Op::Compare(test.negated()), &[x, y]))
            }
            ((Op::Xor, &[x, first]), second) => {
                Some(self.build(Op::Xor, &[x, Value::number(first.as_number()? ^ second)]))
            }
            _ => None,
        }
    }

    fn fold_left_shift(&mut self, a: Value, count: u16) -> Option<Value> {
        match self.parts(a)? {
            (Op::Shr(first) | Op::Sar(first), &[x]) if first == count => {
                Some(self.mask(x, ALL << count))
            }
            (Op::SwapBytes, &[x]) if count == 8 => Some(self.mask(x, 0xff00)),
            (Op::Shl(first), &[x]) if first + count < 16 => {
                Some(self.build(Op::Shl(first + count), &[x]))
            }
            _ => None,
        }
    }

    fn fold_right_shift(&mut self, a: Value, count: u16) -> Option<Value> {
        match self.parts(a) {
            Some((Op::Shl(first), &[x])) if first == count => Some(self.mask(x, ALL >> count)),
            Some((Op::Or, &[x, y])) if self.ones(x).min(self.ones(y)) >> count == 0 => {
                let high = if self.ones(x) >> count == 0 { y } else { x };
                Some(self.build(Op::Shr(count), &[high]))
            }
            _ => (self.ones(a) < 0x8000 && count != 8).then(|| self.build(Op::Sar(count), &[a])),
        }
        .or_else(|| (self.ones(a) >> count == 0).then_some(Value::ZERO))
    }

    fn fold_select(&mut self, condition: Value, a: Value, b: Value) -> Option<Value> {
        match (condition.as_number(), a, b) {
            (Some(0), ..) | (_, Value::Undefined, _) => Some(b),
            (Some(_), ..) | (_, _, Value::Undefined) => Some(a),
            _ if a == b || condition == Value::Undefined => Some(a),
            (_, Value::ONE, Value::ZERO) => Some(condition),
            _ => None,
        }
    }

    fn fold_wide(&mut self, op: Op, args: &[Value]) -> Option<Vec<Value>> {
        let (a, b) = args.split_at(args.len() / 2);
        if a.len() == 1 {
            return Some(vec![
                self.build(if op == Op::AddWide { Op::Add } else { Op::Sub }, args),
            ]);
        }
        let cannot_carry = match op {
            Op::AddWide => self.ones(a[0]).checked_add(self.ones(b[0])).is_some(),
            _ => b[0] == Value::ZERO,
        };
        cannot_carry.then(|| {
            let mut words = self.build_many(op, &[a[0], b[0]], 1);
            words.extend(self.build_many(op, &[&a[1..], &b[1..]].concat(), a.len() - 1));
            words
        })
    }

    fn fold_compare(&mut self, test: Test, a: Value, b: Value) -> Option<Value> {
        let is_condition = |value| self.ones(value) <= 1;
        match self.fold_test(test, a, b) {
            Answer::Known(holds) => Some(Value::number(holds.into())),
            Answer::Ask(Test::NONZERO, x, Value::ZERO) if is_condition(x) => Some(x),
            Answer::Ask(new, x, y) if (new, x, y) == (test, a, b) => None,
            Answer::Ask(new, x, y) => Some(self.build(Op::Compare(new), &[x, y])),
        }
    }

    /// Answers a test if it can, or else puts it in the form that is cheapest to ask.
    pub(super) fn fold_test(&self, test: Test, a: Value, b: Value) -> Answer {
        if a == Value::Undefined || b == Value::Undefined {
            return Answer::Known(false);
        }
        if let (Some(a), Some(b)) = (a.as_number(), b.as_number()) {
            return Answer::Known(test.holds(a, b));
        }
        if test.masked {
            return Answer::Ask(test, a, b);
        }
        if a.as_number().is_some() {
            return self.fold_test(test.with(test.predicate.swapped()), b, a);
        }
        if a == b {
            return Answer::Known(test.holds(0, 0));
        }
        let widened =
            |value| self.is_extended(value) || self.masked(value).is_some_and(|m| m.1 == 0xff);
        if !test.byte && self.ones(a) | self.ones(b) <= 0xff && (widened(a) || widened(b)) {
            let predicate = test.predicate.unsigned();
            return self.fold_test(
                Test {
                    predicate,
                    byte: true,
                    masked: false,
                },
                a,
                b,
            );
        }
        match b.as_number() {
            Some(number) => self.fold_test_of_constant(test, a, number),
            None => Answer::Ask(test, a, b),
        }
    }

    fn fold_test_of_constant(&self, test: Test, a: Value, number: u16) -> Answer {
        use Predicate::*;
        let width = if test.byte { 0xff } else { ALL };
        let (number, max) = (number & width, self.ones(a) & width);
        let against_zero = |predicate| self.fold_test(test.with(predicate), a, Value::ZERO);
        let monotonic =
            !test.predicate.is_equality() && (!test.predicate.is_signed() || max <= width / 2);
        match (test.predicate, number) {
            _ if monotonic && test.holds(0, number) == test.holds(max, number) => {
                Answer::Known(test.holds(0, number))
            }
            (Eq | Ne, _) if number & !max != 0 || max == 0 => Answer::Known(test.holds(0, number)),
            (Eq | Ne, 1) if max == 1 => against_zero(test.predicate.negated()),
            (Lo, 1) | (Los, 0) => against_zero(Eq),
            (His, 1) | (Hi, 0) => against_zero(Ne),
            (Lt, 1) => against_zero(Le),
            (Ge, 1) => against_zero(Gt),
            (Gt, _) if number == width => against_zero(Ge),
            (Le, _) if number == width => against_zero(Lt),
            (Hi, _) if number == width / 2 => against_zero(Lt),
            (Lo, _) if number == width / 2 + 1 => against_zero(Ge),
            (Eq | Ne, 0) => self.fold_zero_test(test, a),
            _ => Answer::Ask(test, a, Value::number(number)),
        }
    }

    fn fold_zero_test(&self, test: Test, a: Value) -> Answer {
        let asks_nonzero = test.predicate == Predicate::Ne;
        match self.parts(a) {
            Some((Op::Compare(inner), &[x, y])) => {
                Answer::Ask(if asks_nonzero { inner } else { inner.negated() }, x, y)
            }
            Some((Op::Truth, &[x])) => self.fold_test(Test { byte: true, ..test }, x, Value::ZERO),
            Some((Op::Xor, &[x, y])) => self.fold_test(test, x, y),
            Some((Op::And, &[x, y])) if self.ones(x) | self.ones(y) > 1 => match y.as_number() {
                Some(0xff) => self.fold_test(Test { byte: true, ..test }, x, Value::ZERO),
                Some(sign @ (0x80 | 0x8000)) if sign == 0x80 || !test.byte => {
                    let predicate = if asks_nonzero {
                        Predicate::Lt
                    } else {
                        Predicate::Ge
                    };
                    Answer::Ask(
                        Test {
                            predicate,
                            byte: sign == 0x80,
                            masked: false,
                        },
                        x,
                        Value::ZERO,
                    )
                }
                _ => {
                    let byte = test.byte || (self.ones(y) <= 0xff && self.is_extended(x));
                    Answer::Ask(
                        Test {
                            masked: true,
                            byte,
                            ..test
                        },
                        x,
                        y,
                    )
                }
            },
            // A condition is tested as a whole word, so that later passes know it by one form.
            _ if self.ones(a) <= 1 && !self.is_extended(a) => {
                Answer::Ask(Test::words(test.predicate), a, Value::ZERO)
            }
            _ => Answer::Ask(test, a, Value::ZERO),
        }
    }
}
