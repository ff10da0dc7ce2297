//! Addresses, loads, stores and copies. A word at an odd address traps, so unaligned ones go by bytes.

use super::{Lowerer, Result, locals, scalars};
use crate::llvm::{Instruction, Operand, Type};
use crate::names::Expr;
use crate::ssa::{Access, Op, Value, bits};

/// The longest run of words that the runtime copies or clears without a loop.
const UNROLLED_WORDS: u16 = 16;

fn access(offset: u32, byte: bool, volatile: bool) -> Access {
    Access {
        byte,
        volatile,
        offset: Expr::number(offset as u16),
    }
}

fn is_even(address: Value, promised: bool) -> bool {
    promised || matches!(address, Value::Frame(offset) if offset % 2 == 0)
}

/// The offset and width in bits of each word of a value.
fn pieces(ty: &Type) -> Result<Vec<(u32, u32)>> {
    let words = |(offset, bits): (u32, u32)| {
        (0..bits.div_ceil(16)).map(move |word| (offset + 2 * word, (bits - 16 * word).min(16)))
    };
    Ok(scalars(ty)?.into_iter().flat_map(words).collect())
}

impl Lowerer<'_, '_> {
    /// Room in the frame for words that are read back before the next instruction.
    pub(super) fn scratch(&mut self, words: usize) -> Result<Value> {
        let end = locals::checked_frame(usize::from(self.scratch) + 2 * words)?;
        self.function.frame_size = self.function.frame_size.max(end);
        Ok(Value::Frame(self.scratch))
    }

    /// The stack is only even, so a local that needs more lies somewhere in a larger slot.
    pub(super) fn local_address(&mut self, inst: &Instruction, align: u32) -> Value {
        let (slot, slack) = (
            inst.result.map_or(0, |local| self.slots[local]),
            align as u16 - 2,
        );
        if slack == 0 {
            return Value::Frame(slot);
        }
        self.emit(
            Op::And,
            &[Value::Frame(slot + slack), Value::number(!(slack + 1))],
        )
    }

    pub(super) fn load_words(&mut self, base: Value, first: u32, count: usize) -> Vec<Value> {
        let load = |word| self.emit(Op::Load(access(2 * word, false, false)), &[base]);
        (first..first + count as u32).map(load).collect()
    }

    pub(super) fn store_words(&mut self, base: Value, words: &[Value]) {
        for (&word, offset) in words.iter().zip((0..).step_by(2)) {
            self.emit_many(Op::Store(access(offset, false, false)), &[base, word], 0);
        }
    }

    pub(super) fn element_address(
        &mut self,
        operands: &[Operand],
        offset: u16,
        scales: &[u16],
    ) -> Result<Value> {
        let mut address = self.word(&operands[0])?;
        // A constant base goes on last, to end up in the instruction that uses the address.
        let mut constant = Expr::number(offset);
        if let Value::Const(base) = address {
            (address, constant) = (Value::ZERO, base.plus(offset));
        }
        for (index, &scale) in operands[1..].iter().zip(scales) {
            let index = self.resize(&self.int(index)?, 16, true).words[0];
            let scaled = self.emit(Op::Mul, &[index, Value::number(scale)]);
            address = self.emit(Op::Add, &[address, scaled]);
        }
        Ok(match address {
            Value::Frame(at) => Value::Frame(at.wrapping_add(offset)),
            _ => self.emit(Op::Add, &[address, Value::Const(constant)]),
        })
    }

    pub(super) fn load(
        &mut self,
        inst: &Instruction,
        aligned: bool,
        volatile: bool,
    ) -> Result<Vec<Value>> {
        let base = self.word(&inst.operands[0])?;
        let mut words = Vec::new();
        for (offset, width) in pieces(&inst.ty)? {
            let mut load =
                |offset, byte| self.emit(Op::Load(access(offset, byte, volatile)), &[base]);
            words.push(if width <= 8 || is_even(base, aligned) && offset % 2 == 0 {
                load(offset, width <= 8)
            } else {
                let (low, high) = (load(offset, true), load(offset + 1, true));
                let parts = [
                    self.emit(Op::And, &[low, Value::number(0xff)]),
                    self.emit(Op::Shl(8), &[high]),
                ];
                self.emit(Op::Or, &parts)
            });
        }
        let max = inst.facts.max.filter(|_| inst.facts.defined);
        match (&inst.ty, &words[..], max) {
            (Type::Int(1), &[byte], _) => words[0] = self.emit(Op::Truth, &[byte]),
            // MOVB extends the sign, so the high byte of a small value is known too.
            (Type::Int(8), &[Value::Var(var)], Some(max @ ..0x80)) => {
                self.function.promised[var] = bits::spread(max as u16);
            }
            (Type::Int(_), ..) if aligned => self.promise(&words, &inst.ty, inst.facts)?,
            (Type::Int(_), ..) => {}
            _ => {
                let widths = scalars(&inst.ty)?.into_iter();
                let widths = widths
                    .flat_map(|(_, bits)| std::iter::repeat_n(bits, bits.div_ceil(16) as usize));
                for (word, _) in words.iter_mut().zip(widths).filter(|(_, bits)| *bits == 1) {
                    *word = self.emit(Op::Truth, &[*word]);
                }
            }
        }
        Ok(words)
    }

    pub(super) fn store(
        &mut self,
        value: &Operand,
        to: &Operand,
        aligned: bool,
        volatile: bool,
    ) -> Result<Vec<Value>> {
        let base = self.word(to)?;
        for ((offset, width), word) in pieces(&value.ty)?.into_iter().zip(self.words(value)?) {
            let whole = width > 8 && is_even(base, aligned) && offset % 2 == 0;
            self.emit_many(
                Op::Store(access(offset, !whole, volatile)),
                &[base, word],
                0,
            );
            if width > 8 && !whole {
                let high = self.emit(Op::Shr(8), &[word]);
                self.emit_many(
                    Op::Store(access(offset + 1, true, volatile)),
                    &[base, high],
                    0,
                );
            }
        }
        Ok(Vec::new())
    }

    /// The steps, each an offset and whether it is a byte, of a short operation done in line.
    fn inline_steps(&self, length: Value, even: bool, most: u16) -> Option<Vec<(u32, bool)>> {
        let length = length.as_number()?;
        let words = if even { length / 2 } else { 0 };
        let most = if self.function.hot && !self.function.blocks[self.block].cold {
            6
        } else {
            most
        };
        let steps = (0..words)
            .map(|word| (2 * word, false))
            .chain((2 * words..length).map(|at| (at, true)));
        (length - words <= most).then(|| steps.map(|(at, byte)| (at.into(), byte)).collect())
    }

    /// `memcpy`, or `memmove` if the two may overlap.
    pub(super) fn copy(
        &mut self,
        [to, from, length]: [Value; 3],
        aligned: &[bool],
        overlap: bool,
        volatile: bool,
    ) {
        let even = is_even(to, aligned[0]) && is_even(from, aligned[1]);
        let unrolled = length
            .as_number()
            .filter(|&bytes| even && bytes % 2 == 0 && bytes / 2 <= UNROLLED_WORDS);
        if let Some(steps) = self.inline_steps(length, even, 2) {
            let mut stores = Vec::new();
            for (offset, byte) in steps {
                let access = access(offset, byte, volatile);
                stores.push((Op::Store(access), self.emit(Op::Load(access), &[from])));
                for (store, value) in stores.extract_if(.., |_| !overlap) {
                    self.emit_many(store, &[to, value], 0);
                }
            }
            for (store, value) in stores {
                self.emit_many(store, &[to, value], 0);
            }
        } else if let Some(bytes) = unrolled.filter(|_| !overlap) {
            self.call_routine(&format!("__copy_{bytes}"), false, &[to, from], 0);
        } else {
            let routine = if overlap {
                "__move"
            } else if even {
                "__copy_even"
            } else {
                "__copy"
            };
            self.call_routine(routine, false, &[to, from, length], 0);
        }
    }

    /// `memset`.
    pub(super) fn fill(&mut self, [to, byte, length]: [Value; 3], aligned: bool, volatile: bool) {
        let word = byte
            .as_number()
            .filter(|_| is_even(to, aligned))
            .map(|byte| (byte & 0xff) * 0x101);
        let value = word.map_or(byte, Value::number);
        if let Some(steps) = self.inline_steps(length, word.is_some(), 4) {
            for (offset, byte) in steps {
                self.emit_many(Op::Store(access(offset, byte, volatile)), &[to, value], 0);
            }
        } else {
            let routine = if word.is_some() {
                "__fill_even"
            } else {
                "__fill"
            };
            self.call_routine(routine, false, &[to, value, length], 0);
        }
    }
}
