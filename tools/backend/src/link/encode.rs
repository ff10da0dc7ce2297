//! From instructions to words, by way of the emulator's opcode table.

use bc11_emu::isa::{self, Instruction, Op};

use crate::machine::{Base, Inst, Operand};
use crate::names::Expr;

fn operand(operand: Operand, value: &dyn Fn(Expr) -> u16) -> Option<isa::Operand> {
    let number = |reg| u8::try_from(reg).ok();
    Some(match operand {
        Operand::Reg(reg) => isa::Operand::Register(number(reg)?),
        Operand::Imm(expr) => isa::Operand::Immediate(value(expr)),
        Operand::Mem {
            base: Base::Reg(reg),
            offset,
            deferred,
        } => match deferred {
            _ if operand.is_plain_pointer() => isa::Operand::Deferred(number(reg)?),
            false => isa::Operand::Index(number(reg)?, value(offset)),
            true => isa::Operand::IndexDeferred(number(reg)?, value(offset)),
        },
        Operand::Mem {
            base: Base::Absolute,
            offset,
            deferred: false,
        } => isa::Operand::Absolute(value(offset)),
        Operand::Mem {
            base: Base::Absolute,
            offset,
            deferred: true,
        } => isa::Operand::RelativeDeferred(value(offset)),
        Operand::Inc {
            reg,
            deferred: false,
        } => isa::Operand::Increment(number(reg)?),
        Operand::Inc {
            reg,
            deferred: true,
        } => isa::Operand::IncrementDeferred(number(reg)?),
        Operand::Dec {
            reg,
            deferred: false,
        } => isa::Operand::Decrement(number(reg)?),
        Operand::Dec {
            reg,
            deferred: true,
        } => isa::Operand::DecrementDeferred(number(reg)?),
        Operand::Number(number) => isa::Operand::Number(number),
        Operand::Accumulator(number) => isa::Operand::Accumulator(number),
        _ => return None,
    })
}

pub(super) fn words(op: Op, operands: &[isa::Operand], address: u16) -> Option<Vec<u16>> {
    let mut words = Vec::new();
    Instruction::new(op, operands)
        .encode(address, &mut words)
        .ok()?;
    Some(words)
}

/// None if the machine has no such instruction.
pub(super) fn instruction(
    inst: &Inst,
    address: u16,
    value: &dyn Fn(Expr) -> u16,
) -> Option<Vec<u16>> {
    let present = inst
        .operands()
        .into_iter()
        .filter(|&operand| operand != Operand::None);
    let operands: Option<Vec<_>> = present.map(|present| operand(present, value)).collect();
    words(inst.op, &operands?, address)
}
