//! From an instruction to its words.

use super::table::Field;
use super::{Instruction, Operand, PC};

/// An instruction that has no encoding: its operands are of the wrong number or kind, or out of reach.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{instruction}` cannot be encoded at {address:06o}")]
pub struct EncodeError {
    instruction: Instruction,
    address: u16,
}

impl Instruction {
    /// Appends the instruction's one to three words, for loading at `address`.
    pub fn encode(&self, address: u16, words: &mut Vec<u16>) -> Result<(), EncodeError> {
        let encoded = self.words(address).ok_or_else(|| EncodeError {
            instruction: self.clone(),
            address,
        })?;
        words.extend(encoded);
        Ok(())
    }

    fn words(&self, address: u16) -> Option<Vec<u16>> {
        let fields = self.op.fields();
        if fields.len() != self.operands.len() {
            return None;
        }
        let mut words = vec![self.op.bits()];
        for (&field, &operand) in fields.iter().zip(&self.operands) {
            let pc = address.wrapping_add(2 * words.len() as u16);
            let (value, extra) = field_value(field, operand, pc)?;
            let (shift, largest) = field.extent();
            words[0] |= (value <= largest).then_some(value)? << shift;
            words.extend(extra);
        }
        Some(words)
    }
}

/// A field's bits and the word that follows for it, if any. `pc` is where that word would go.
fn field_value(field: Field, operand: Operand, pc: u16) -> Option<(u16, Option<u16>)> {
    let words_to = |target: u16| (target & 1 == 0).then(|| target.wrapping_sub(pc) as i16 / 2);
    let value = match (field, operand) {
        (Field::Floating, Operand::Accumulator(number @ 0..8))
        | (Field::Accumulator, Operand::Accumulator(number))
        | (Field::Register(_), Operand::Register(number)) => number.into(),
        (Field::Floating, Operand::Register(_)) => return None,
        (Field::General(_) | Field::Floating, _) => return general(operand, pc),
        (Field::Branch, Operand::Relative(target)) => {
            u16::from(i8::try_from(words_to(target)?).ok()? as u8)
        }
        (Field::Loop, Operand::Relative(target)) => u16::try_from(-words_to(target)?).ok()?,
        (Field::Number(_), Operand::Number(number)) => number,
        _ => return None,
    };
    Some((value, None))
}

fn general(operand: Operand, pc: u16) -> Option<(u16, Option<u16>)> {
    let distance = |target: u16| Some(target.wrapping_sub(pc.wrapping_add(2)));
    let (mode, register, extra) = match operand {
        Operand::Register(register) => (0, register, None),
        Operand::Deferred(register) => (1, register, None),
        Operand::Increment(register) => (2, register, None),
        Operand::IncrementDeferred(register) => (3, register, None),
        Operand::Decrement(register) => (4, register, None),
        Operand::DecrementDeferred(register) => (5, register, None),
        Operand::Index(register, offset) => (6, register, Some(offset)),
        Operand::IndexDeferred(register, offset) => (7, register, Some(offset)),
        Operand::Immediate(value) => (2, PC, Some(value)),
        Operand::Absolute(address) => (3, PC, Some(address)),
        Operand::Relative(target) => (6, PC, distance(target)),
        Operand::RelativeDeferred(target) => (7, PC, distance(target)),
        Operand::Accumulator(_) | Operand::Number(_) => return None,
    };
    (register <= PC).then_some((mode << 3 | u16::from(register), extra))
}
