//! Reads floating point. A value is held as the integer that has its bits.

use super::function::Parts;
use super::lexer::Token;
use super::parser::{Parser, Result};
use super::{Kind, Type};

/// An instruction on floats. Each operand's width says whether it is an `f32` or an `f64`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Negate,
    /// True of the outcomes whose bits are set: [`EQUAL`], [`GREATER`], [`LESS`] and [`UNORDERED`].
    Compare(u8),
    /// From one float to the other.
    Resize,
    FromInteger {
        signed: bool,
    },
    ToInteger {
        signed: bool,
    },
}

pub(crate) const EQUAL: u8 = 1;
pub(crate) const GREATER: u8 = 2;
pub(crate) const LESS: u8 = 4;
pub(crate) const UNORDERED: u8 = 8;

/// Each predicate's place in this list is its set of outcomes.
const PREDICATES: [&str; 16] = [
    "false", "oeq", "ogt", "oge", "olt", "ole", "one", "ord", "uno", "ueq", "ugt", "uge", "ult",
    "ule", "une", "true",
];

impl Parser<'_> {
    /// The rest of an instruction, if it is one of floating point's.
    pub(super) fn float_operation(&mut self, opcode: &str) -> Result<Option<Parts>> {
        let op = match opcode {
            "fadd" => FloatOp::Add,
            "fsub" => FloatOp::Sub,
            "fmul" => FloatOp::Mul,
            "fdiv" => FloatOp::Div,
            "frem" => FloatOp::Rem,
            "fneg" => FloatOp::Negate,
            "fpext" | "fptrunc" => FloatOp::Resize,
            "sitofp" | "uitofp" => FloatOp::FromInteger {
                signed: opcode == "sitofp",
            },
            "fptosi" | "fptoui" => FloatOp::ToInteger {
                signed: opcode == "fptosi",
            },
            _ => return Ok(None),
        };
        let operands = match op {
            FloatOp::Add | FloatOp::Sub | FloatOp::Mul | FloatOp::Div | FloatOp::Rem => {
                self.pair()?
            }
            _ => self.operands(1)?,
        };
        let ty = if self.take_word("to") {
            self.ty()?
        } else {
            operands[0].ty.clone()
        };
        Ok(Some((ty, Kind::Float(op), operands)))
    }

    pub(super) fn float_comparison(&mut self) -> Result<Parts> {
        // Flags that allow a looser result come first, and change nothing here.
        let outcomes = loop {
            match self.next() {
                Token::Word(word) => match PREDICATES.iter().position(|&name| name == word) {
                    Some(outcomes) => break outcomes as u8,
                    None => continue,
                },
                found => return Err(self.unexpected("a comparison", found)),
            }
        };
        let kind = Kind::Float(FloatOp::Compare(outcomes));
        Ok((Type::Int(1), kind, self.pair()?))
    }
}

/// The bits of a constant. LLVM writes an `f32` as the `f64` that has its value.
pub(super) fn constant(word: &str, bits: u32) -> Option<u128> {
    let wide = match word.strip_prefix("0x") {
        Some(digits) => f64::from_bits(u64::from_str_radix(digits, 16).ok()?),
        None if word.contains('.') => word.parse().ok()?,
        None => return None,
    };
    match bits {
        64 => Some(wide.to_bits().into()),
        // A cast may change a NaN's payload.
        32 if wide.is_nan() => {
            let raw = u128::from(wide.to_bits());
            Some(raw >> 63 << 31 | 0x7f80_0000 | raw >> 29 & 0x007f_ffff)
        }
        32 => Some((wide as f32).to_bits().into()),
        _ => None,
    }
}
