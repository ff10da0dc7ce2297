//! Integers of any width as lists of words: extension, logic, sums, comparisons and constant shifts.

use super::Lowerer;
use crate::llvm::{Predicate, all_ones};
use crate::ssa::{Op, Test, Value};

#[derive(Debug, Clone)]
pub(super) struct Int {
    pub(super) bits: u32,
    /// Low word first. There is at least one.
    pub(super) words: Vec<Value>,
}

impl Int {
    pub(super) fn constant(bits: u32, number: u128) -> Self {
        let word = |index| Value::number(number.checked_shr(16 * index).unwrap_or(0) as u16);
        Self {
            bits,
            words: (0..bits.div_ceil(16)).map(word).collect(),
        }
    }

    pub(super) fn from_words(words: Vec<Value>) -> Self {
        Self {
            bits: 16 * words.len() as u32,
            words,
        }
    }

    pub(super) fn as_constant(&self) -> Option<u128> {
        let mut words = self.words.iter().rev();
        words.try_fold(0, |high, word| {
            Some(high << 16 | u128::from(word.as_number()?))
        })
    }
}

impl Lowerer<'_, '_> {
    /// Truncates or extends.
    pub(super) fn resize(&mut self, int: &Int, bits: u32, signed: bool) -> Int {
        let mut words = int.words.clone();
        let count = bits.div_ceil(16) as usize;
        if bits > int.bits {
            let last = words.len() - 1;
            let (top, used) = (words[last], (int.bits % 16) as u16);
            words[last] = match (used, signed) {
                (0, _) => top,
                (1, true) if int.bits == 1 => self.emit(Op::Sub, &[Value::ZERO, top]),
                (1, false) if int.bits == 1 => top,
                (8, true) => self.emit(Op::SignExtend, &[top]),
                (_, true) => {
                    let raised = self.emit(Op::Shl(16 - used), &[top]);
                    self.emit(Op::Sar(16 - used), &[raised])
                }
                (_, false) => self.emit(Op::And, &[top, Value::number((1 << used) - 1)]),
            };
            let fill = if signed {
                self.emit(Op::Sar(15), &words[last..])
            } else {
                Value::ZERO
            };
            words.resize(count, fill);
        }
        words.truncate(count);
        if bits == 1 && int.bits > 1 {
            words[0] = self.emit(Op::And, &[words[0], Value::ONE]);
        }
        Int { bits, words }
    }

    /// Extends to the end of the last word.
    pub(super) fn filled(&mut self, int: &Int, signed: bool) -> Int {
        self.resize(int, int.bits.next_multiple_of(16), signed)
    }

    /// Takes the words as an integer of `bits`.
    pub(super) fn cut(&mut self, words: Vec<Value>, bits: u32) -> Int {
        self.resize(&Int::from_words(words), bits, false)
    }

    pub(super) fn bitwise(&mut self, op: Op, a: &Int, b: &Int) -> Int {
        let word = |(&x, &y): (&Value, &Value)| {
            // All ones in a part word may as well be a whole word of them, which is cheaper.
            let spare = a.bits < 16
                && a.bits > 1
                && op == Op::Xor
                && y.as_number() == Some(all_ones(a.bits) as u16);
            self.emit(op, &[x, if spare { Value::number(u16::MAX) } else { y }])
        };
        Int {
            bits: a.bits,
            words: a.words.iter().zip(&b.words).map(word).collect(),
        }
    }

    pub(super) fn add(&mut self, a: &Int, b: &Int) -> Int {
        // A byte's -1 must be a word's -1 to become DEC.
        let b = if b.bits == 8 && b.as_constant().is_some() {
            &self.filled(b, true)
        } else {
            b
        };
        self.carrying(Op::AddWide, a, b)
    }

    pub(super) fn sub(&mut self, a: &Int, b: &Int) -> Int {
        self.carrying(Op::SubWide, a, b)
    }

    pub(super) fn negate(&mut self, int: &Int) -> Int {
        self.sub(&Int::constant(int.bits, 0), int)
    }

    fn carrying(&mut self, op: Op, a: &Int, b: &Int) -> Int {
        let words = match (&a.words[..], &b.words[..]) {
            (&[x], &[y]) => {
                vec![self.emit(if op == Op::AddWide { Op::Add } else { Op::Sub }, &[x, y])]
            }
            (x, y) => self.emit_many(op, &[x, y].concat(), x.len()),
        };
        self.cut(words, a.bits)
    }

    pub(super) fn select(&mut self, condition: Value, a: &[Value], b: &[Value]) -> Vec<Value> {
        a.iter()
            .zip(b)
            .map(|(&a, &b)| self.emit(Op::Select, &[condition, a, b]))
            .collect()
    }

    pub(super) fn choose(&mut self, condition: Value, a: &Int, b: &Int) -> Int {
        Int {
            bits: a.bits,
            words: self.select(condition, &a.words, &b.words),
        }
    }

    pub(super) fn is_negative(&mut self, int: &Int) -> Value {
        self.compare(Predicate::Lt, int, &Int::constant(int.bits, 0))
    }

    pub(super) fn compare(&mut self, predicate: Predicate, a: &Int, b: &Int) -> Value {
        if a.bits == 8 {
            let test = Test {
                byte: true,
                ..Test::words(predicate)
            };
            return self.emit(Op::Compare(test), &[a.words[0], b.words[0]]);
        }
        let (a, b) = (
            self.filled(a, predicate.is_signed()),
            self.filled(b, predicate.is_signed()),
        );
        let last = a.words.len() - 1;
        let mut answer = Value::Undefined;
        for (index, (&x, &y)) in a.words.iter().zip(&b.words).enumerate() {
            let mut ask = |predicate| self.emit(Op::Compare(Test::words(predicate)), &[x, y]);
            let here = if index == last {
                predicate
            } else {
                predicate.unsigned()
            };
            // A word decides unless it is equal; then the words below it do.
            let (wins, loses) = match here {
                Predicate::Eq => (None, Some(Predicate::Ne)),
                Predicate::Ne => (Some(Predicate::Ne), None),
                Predicate::Lt | Predicate::Le => (Some(Predicate::Lt), Some(Predicate::Gt)),
                Predicate::Gt | Predicate::Ge => (Some(Predicate::Gt), Some(Predicate::Lt)),
                Predicate::Lo | Predicate::Los => (Some(Predicate::Lo), Some(Predicate::Hi)),
                Predicate::Hi | Predicate::His => (Some(Predicate::Hi), Some(Predicate::Lo)),
            };
            let below = &b.words[..index];
            let settled = match predicate.unsigned() {
                Predicate::Lo | Predicate::His => below.iter().all(|&word| word == Value::ZERO),
                Predicate::Hi | Predicate::Los => {
                    below.iter().all(|word| word.as_number() == Some(u16::MAX))
                }
                _ => index == 0,
            };
            if settled {
                answer = ask(here);
                continue;
            }
            let (wins, loses) = (wins.map(&mut ask), loses.map(&mut ask));
            for (decides, verdict) in [(loses, Value::ZERO), (wins, Value::ONE)] {
                answer = decides.map_or(answer, |decides| {
                    self.emit(Op::Select, &[decides, verdict, answer])
                });
            }
        }
        answer
    }

    pub(super) fn shift_left_by(&mut self, int: &Int, count: u32) -> Int {
        let (skip, count) = ((count / 16) as usize, (count % 16) as u16);
        let mut words = vec![Value::ZERO; skip];
        words.extend(&int.words);
        words.truncate(int.words.len());
        match (&words[..], count) {
            (_, 0) => {}
            (&[low, high], _) if skip == 0 && count != 8 => {
                words = self.shift_pair(low, high, Value::number(count))
            }
            _ => {
                let below = std::iter::once(Value::ZERO).chain(words.clone());
                words = below
                    .zip(words)
                    .map(|(low, high)| self.funnel(low, high, 16 - count))
                    .collect();
            }
        }
        self.cut(words, int.bits)
    }

    pub(super) fn shift_right_by(&mut self, int: &Int, count: u32, signed: bool) -> Int {
        let whole = self.filled(int, signed).words;
        let (skip, count) = (
            ((count / 16) as usize).min(whole.len() - 1),
            (count % 16) as u16,
        );
        let top = whole[whole.len() - 1];
        let fill = if signed {
            self.emit(Op::Sar(15), &[top])
        } else {
            Value::ZERO
        };
        let mut words = match (&whole[skip..], count) {
            (words, 0) => words.to_vec(),
            (&[low, high], _) if count != 8 => {
                let mut pair = self.shift_pair(low, high, Value::number(count.wrapping_neg()));
                if !signed {
                    pair[1] = self.emit(Op::And, &[pair[1], Value::number(u16::MAX >> count)]);
                }
                pair
            }
            (words, _) => {
                let mut words: Vec<_> = words
                    .windows(2)
                    .map(|pair| self.funnel(pair[0], pair[1], count))
                    .collect();
                words.push(self.emit(
                    if signed {
                        Op::Sar(count)
                    } else {
                        Op::Shr(count)
                    },
                    &[top],
                ));
                words
            }
        };
        words.resize(whole.len(), fill);
        self.cut(words, int.bits)
    }

    /// The word that starts `count` bits, from 1 to 15, up a pair of words.
    fn funnel(&mut self, low: Value, high: Value, count: u16) -> Value {
        let parts = [
            self.emit(Op::Shr(count), &[low]),
            self.emit(Op::Shl(16 - count), &[high]),
        ];
        self.emit(Op::Or, &parts)
    }

    /// Shifts left, or arithmetically right by a negative count. The result has its low word first.
    pub(super) fn shift_pair(&mut self, low: Value, high: Value, count: Value) -> Vec<Value> {
        let mut words = self.emit_many(Op::ShiftPair, &[high, low, count], 2);
        words.reverse();
        words
    }
}
