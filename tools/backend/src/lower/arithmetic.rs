//! Products, quotients and variable shifts: one instruction where the operands allow, else a routine.

use super::integer::Int;
use super::{Lowerer, Result};
use crate::llvm::{Binary, Operand};
use crate::ssa::{Op, Value};

const WORD_MAX: u128 = i16::MAX as u128;

impl Lowerer<'_, '_> {
    fn max(&self, operand: &Operand) -> u128 {
        self.bounds.max(operand, self.source_block, &self.graph)
    }

    fn is_signed_word(&self, operand: &Operand) -> bool {
        self.bounds
            .is_signed_word(operand, self.source_block, &self.graph)
    }

    pub(super) fn binary(&mut self, op: Binary, left: &Operand, right: &Operand) -> Result<Int> {
        let (a, b) = (&self.int(left)?, &self.int(right)?);
        let signed_words = self.is_signed_word(left) && self.is_signed_word(right);
        Ok(match op {
            Binary::Add => self.add(a, b),
            Binary::Sub => self.sub(a, b),
            Binary::And => self.bitwise(Op::And, a, b),
            Binary::Or => self.bitwise(Op::Or, a, b),
            Binary::Xor => self.bitwise(Op::Xor, a, b),
            Binary::Shl => self.shift_left(a, b)?,
            Binary::Lshr | Binary::Ashr => self.shift_right(a, b, op == Binary::Ashr)?,
            Binary::Mul if a.bits > 16 && signed_words => {
                let product = self.signed_product(a.words[0], b.words[0]);
                self.resize(&product, a.bits, true)
            }
            Binary::Mul if a.bits > 16 && self.max(left).max(self.max(right)) <= 0xffff => {
                let product = self.unsigned_product(a.words[0], b.words[0]);
                self.resize(&product, a.bits, false)
            }
            Binary::Mul => self.multiply(a, b)?,
            Binary::Udiv | Binary::Urem => {
                let [quotient, remainder] =
                    self.unsigned_division(a, self.max(left), b, self.max(right))?;
                self.resize(
                    if op == Binary::Udiv {
                        &quotient
                    } else {
                        &remainder
                    },
                    a.bits,
                    false,
                )
            }
            Binary::Sdiv | Binary::Srem => {
                let [quotient, remainder] = self.signed_division(a, b)?;
                self.resize(
                    if op == Binary::Sdiv {
                        &quotient
                    } else {
                        &remainder
                    },
                    a.bits,
                    true,
                )
            }
        })
    }

    pub(super) fn signed_product(&mut self, a: Value, b: Value) -> Int {
        let product = self.emit_many(Op::MulWide, &[a, b], 2);
        Int::from_words(vec![product[1], product[0]])
    }

    pub(super) fn unsigned_product(&mut self, a: Value, b: Value) -> Int {
        let product = self.call_routine("__multiply_16", true, &[a, b], 2);
        Int::from_words(vec![product[1], product[0]])
    }

    pub(super) fn multiply(&mut self, a: &Int, b: &Int) -> Result<Int> {
        let words = match (&a.words[..], &b.words[..]) {
            (&[x], &[y]) => vec![self.emit(Op::Mul, &[x, y])],
            (&[x, x_high], &[y, y_high]) => {
                let product = self.call_routine("__multiply_32", true, &[x, y, x_high, y_high], 2);
                vec![product[1], product[0]]
            }
            (x, y) => {
                let zeros = vec![Value::ZERO; x.len()];
                let buffer = self.in_memory("__multiply_long", &[&zeros, x, y], &[])?;
                self.load_words(buffer, 0, x.len())
            }
        };
        Ok(self.cut(words, a.bits))
    }

    /// Calls a routine with the address of equally long integers, their length in words, and `more`.
    fn in_memory(&mut self, routine: &str, integers: &[&[Value]], more: &[Value]) -> Result<Value> {
        let words = integers.concat();
        let buffer = self.scratch(words.len())?;
        self.store_words(buffer, &words);
        let args = [&[buffer, Value::number(integers[0].len() as u16)], more].concat();
        self.call_routine(routine, false, &args, 0);
        Ok(buffer)
    }

    /// The quotient and remainder, perhaps narrower than the operands.
    pub(super) fn unsigned_division(
        &mut self,
        a: &Int,
        a_max: u128,
        b: &Int,
        b_max: u128,
    ) -> Result<[Int; 2]> {
        let count = (128 - (a_max | b_max | 1).leading_zeros()).div_ceil(16) as usize;
        let (mut x, mut y) = (self.filled(a, false).words, self.filled(b, false).words);
        x.truncate(count);
        y.truncate(count);
        let least_divisor = b.as_constant().unwrap_or(1).max(1);
        let results = match (&x[..], &y[..]) {
            _ if b_max <= WORD_MAX && a_max / least_divisor <= WORD_MAX => self.emit_many(
                Op::Div,
                &[x.get(1).copied().unwrap_or(Value::ZERO), x[0], y[0]],
                2,
            ),
            (&[x], &[y]) => self.call_routine("__divide_16", true, &[x, y], 2),
            (&[_, _], &[_, _]) => self.divide_pairs("__divide_32", &x, &y),
            _ => {
                let zeros = vec![Value::ZERO; x.len()];
                let buffer = self.in_memory("__divide_long", &[&x, &zeros, &y], &[])?;
                self.load_words(buffer, 0, 2 * x.len())
            }
        };
        Ok(halves(&results))
    }

    /// The routines keep the high word first, as `DIV` does.
    fn divide_pairs(&mut self, routine: &str, x: &[Value], y: &[Value]) -> Vec<Value> {
        let results = self.call_routine(routine, true, &[x[1], x[0], y[1], y[0]], 4);
        vec![results[1], results[0], results[3], results[2]]
    }

    fn signed_division(&mut self, a: &Int, b: &Int) -> Result<[Int; 2]> {
        let (a, b) = (self.filled(a, true), self.filled(b, true));
        Ok(match (&a.words[..], &b.words[..]) {
            (&[x], &[y]) => {
                let sign = self.emit(Op::Sar(15), &[x]);
                halves(&self.emit_many(Op::Div, &[sign, x, y], 2))
            }
            (x @ &[_, _], y) => halves(&self.divide_pairs("__divide_signed_32", x, y)),
            _ => {
                let (a_negative, b_negative) = (self.is_negative(&a), self.is_negative(&b));
                let (x, y) = (
                    self.negate_if(a_negative, &a),
                    self.negate_if(b_negative, &b),
                );
                let [quotient, remainder] = self.unsigned_division(&x, u128::MAX, &y, u128::MAX)?;
                let unlike = self.emit(Op::Xor, &[a_negative, b_negative]);
                [
                    self.negate_if(unlike, &quotient),
                    self.negate_if(a_negative, &remainder),
                ]
            }
        })
    }

    pub(super) fn negate_if(&mut self, condition: Value, int: &Int) -> Int {
        let negated = self.negate(int);
        self.choose(condition, &negated, int)
    }

    pub(super) fn shift_left(&mut self, int: &Int, count: &Int) -> Result<Int> {
        if let Some(count) = count.as_constant() {
            return Ok(self.shift_left_by(int, count.min(int.bits.into()) as u32));
        }
        let count = self.resize(count, 16, false).words[0];
        let words = match int.words[..] {
            [word] => vec![self.emit(Op::Shift, &[word, count])],
            [low, high] => self.shift_pair(low, high, count),
            ref words => {
                let buffer = self.in_memory("__shift_left_long", &[words], &[count])?;
                self.load_words(buffer, 0, words.len())
            }
        };
        Ok(self.cut(words, int.bits))
    }

    pub(super) fn shift_right(&mut self, int: &Int, count: &Int, signed: bool) -> Result<Int> {
        if let Some(count) = count.as_constant() {
            return Ok(self.shift_right_by(int, count.min(int.bits.into()) as u32, signed));
        }
        let count = self.resize(count, 16, false).words[0];
        let back = self.emit(Op::Sub, &[Value::ZERO, count]);
        // The machine shifts only arithmetically, so an unsigned value needs a zero on top.
        let whole = self.resize(
            int,
            (int.bits + u32::from(!signed)).next_multiple_of(16),
            signed,
        );
        let words = match whole.words[..] {
            [word] => vec![self.emit(Op::Shift, &[word, back])],
            [low, high] => self.shift_pair(low, high, back),
            [low, high, _] if !signed && int.bits == 32 => {
                let pair = self.call_routine("__shift_right_32", true, &[high, low, back], 2);
                vec![pair[1], pair[0]]
            }
            ref words => {
                let buffer = self.in_memory("__shift_right_long", &[words], &[count])?;
                self.load_words(buffer, 0, words.len())
            }
        };
        Ok(self.cut(words, int.bits))
    }
}

fn halves(words: &[Value]) -> [Int; 2] {
    let (first, second) = words.split_at(words.len() / 2);
    [first, second].map(|half| Int::from_words(half.to_vec()))
}
