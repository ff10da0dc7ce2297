//! From words to an instruction and its text. Numbers are octal.

use std::fmt;

use super::table::Field;
use super::{Instruction, Op, Operand, PC};

/// What stands at one address. It displays as assembly language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disassembly {
    /// Where it starts.
    pub address: u16,
    /// The words it occupies; none if there is no memory there.
    pub words: Vec<u16>,
    /// The instruction, unless the first word is none or its operands cannot be read.
    pub instruction: Option<Instruction>,
}

/// Disassembles the instruction at `address`, taking its words from `read`.
pub fn disassemble(address: u16, mut read: impl FnMut(u16) -> Option<u16>) -> Disassembly {
    let mut words = Vec::new();
    let instruction = decode(&mut || {
        let at = address.wrapping_add(2 * words.len() as u16);
        let word = read(at)?;
        words.push(word);
        Some((word, at.wrapping_add(2)))
    });
    if instruction.is_none() {
        words.truncate(1);
    }
    Disassembly {
        address,
        words,
        instruction,
    }
}

/// Yields the next word, and the PC after it.
type Fetch<'a> = dyn FnMut() -> Option<(u16, u16)> + 'a;

fn decode(fetch: &mut Fetch) -> Option<Instruction> {
    let (word, pc) = fetch()?;
    let op = Op::of(word)?;
    let operands = op.fields().iter().map(|&field| {
        let (shift, largest) = field.extent();
        let value = (word >> shift & largest) as u8;
        Some(match field {
            Field::Floating if value < 8 => Operand::Accumulator(value),
            Field::General(_) | Field::Floating => general(value >> 3, value & 7, fetch)?,
            Field::Register(_) => Operand::Register(value),
            Field::Accumulator => Operand::Accumulator(value),
            Field::Branch => Operand::Relative(pc.wrapping_add_signed(2 * i16::from(value as i8))),
            Field::Loop => Operand::Relative(pc.wrapping_sub(2 * u16::from(value))),
            Field::Number(_) => Operand::Number(value.into()),
        })
    });
    Some(Instruction::new(op, operands.collect::<Option<Vec<_>>>()?))
}

fn general(mode: u8, register: u8, fetch: &mut Fetch) -> Option<Operand> {
    let target = |(distance, pc): (u16, u16)| pc.wrapping_add(distance);
    Some(match (mode, register) {
        (2, PC) => Operand::Immediate(fetch()?.0),
        (3, PC) => Operand::Absolute(fetch()?.0),
        (6, PC) => Operand::Relative(target(fetch()?)),
        (7, PC) => Operand::RelativeDeferred(target(fetch()?)),
        (0, _) => Operand::Register(register),
        (1, _) => Operand::Deferred(register),
        (2, _) => Operand::Increment(register),
        (3, _) => Operand::IncrementDeferred(register),
        (4, _) => Operand::Decrement(register),
        (5, _) => Operand::DecrementDeferred(register),
        (6, _) => Operand::Index(register, fetch()?.0),
        _ => Operand::IndexDeferred(register, fetch()?.0),
    })
}

impl Disassembly {
    /// The address of whatever follows.
    pub fn next(&self) -> u16 {
        self.address
            .wrapping_add(2 * self.words.len().max(1) as u16)
    }

    /// A line of a listing: the address, the words and the text, in columns.
    pub fn listing(&self) -> String {
        let words: String = self
            .words
            .iter()
            .map(|word| format!("{word:06o} "))
            .collect();
        format!("{:06o}  {words:21} {self}", self.address)
    }
}

impl fmt::Display for Disassembly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.instruction, self.words.first()) {
            (Some(instruction), _) => instruction.fmt(f),
            (None, Some(word)) => f.pad(&format!(".word {word:o}")),
            (None, None) => f.pad("(no memory)"),
        }
    }
}

impl Instruction {
    /// The text, with `name`'s answer, where it has one, in place of each address.
    pub fn text_with_names(&self, name: impl Fn(u16) -> Option<String>) -> String {
        let address = |address| name(address).unwrap_or_else(|| format!("{address:o}"));
        let mut text = self.op.to_string();
        for (position, &operand) in self.operands.iter().enumerate() {
            text.push(if position == 0 { ' ' } else { ',' });
            text += &operand_text(operand, address);
        }
        text
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text_with_names(|_| None))
    }
}

fn operand_text(operand: Operand, address: impl Fn(u16) -> String) -> String {
    match operand {
        Operand::Register(r) => register(r),
        Operand::Deferred(r) => format!("({})", register(r)),
        Operand::Increment(r) => format!("({})+", register(r)),
        Operand::IncrementDeferred(r) => format!("@({})+", register(r)),
        Operand::Decrement(r) => format!("-({})", register(r)),
        Operand::DecrementDeferred(r) => format!("@-({})", register(r)),
        Operand::Index(r, by) => format!("{}({})", offset(by), register(r)),
        Operand::IndexDeferred(r, by) => format!("@{}({})", offset(by), register(r)),
        Operand::Immediate(value) => format!("#{value:o}"),
        Operand::Absolute(target) => format!("@#{}", address(target)),
        Operand::Relative(target) => address(target),
        Operand::RelativeDeferred(target) => format!("@{}", address(target)),
        Operand::Accumulator(number) => format!("ac{number}"),
        Operand::Number(number) => format!("{number:o}"),
    }
}

fn register(number: u8) -> String {
    match number {
        6 => "sp".into(),
        PC => "pc".into(),
        _ => format!("r{number}"),
    }
}

/// A small negative offset is a stack frame's; a larger one is more likely an address.
fn offset(word: u16) -> String {
    match word.wrapping_neg() {
        below @ 1..0o200 => format!("-{below:o}"),
        _ => format!("{word:o}"),
    }
}
