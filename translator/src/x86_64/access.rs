//! Templates for the ops that reach memory.

use bc11_emu::translation::{Action, Offsets, Op, Slot};

use super::assembler::Size::{self, Byte, Dword, Qword, Word};
use super::assembler::{Alu, Condition, Operand, RAX, RCX, RDX, Register, Shift, at, indexed};
use super::block::Emitter;
use super::frame::{MEMORY, OFFSETS, OWN, SP, previous_offsets, register};

/// Where each table lies among a mode's offsets.
const READ: i32 = 0;
const WRITE: i32 = size_of::<Offsets>() as i32 / 3;
pub(super) const FETCH: i32 = 2 * WRITE;

/// The byte or word that has been located.
const LOCATED: Operand = indexed(MEMORY, RAX, 0, 0);

pub(super) fn entry_for(offsets: Register, table: i32, address: u16) -> Operand {
    at(offsets, table + 4 * i32::from(address / 64))
}

pub(super) fn writes(op: &Op) -> bool {
    use Action::*;
    matches!(
        op.action,
        LoadToModify | Store | MovToMemory | MovToPrevious | Call
    )
}

pub(super) fn size(op: &Op) -> Size {
    if op.byte { Byte } else { Word }
}

/// A slot, or the constant that stands for it.
pub(super) fn value(slot: Slot, constant: u16) -> Operand {
    register(slot).map_or(i32::from(constant as i16).into(), Operand::Register)
}

impl Emitter<'_> {
    /// Gives nothing if the op is of another kind.
    pub(super) fn access(&mut self, op: &Op) -> Option<()> {
        let (size, stored) = (size(op), value(op.register, op.constant));
        match op.action {
            Action::Load | Action::LoadPrevious | Action::LoadToModify => {
                let (to, modify) = (register(op.register)?, op.action == Action::LoadToModify);
                self.locate(op, if modify { WRITE } else { READ });
                self.asm.zero_extend(size, to, LOCATED);
            }
            Action::StoreBack => self.asm.mov(size, LOCATED, stored),
            Action::Store => {
                self.locate(op, WRITE);
                self.asm.mov(size, LOCATED, stored);
            }
            Action::MovFromMemory => {
                let to = register(op.register)?;
                self.locate(op, READ);
                self.asm.zero_extend(size, to, LOCATED);
                self.moved(size, to.into());
                if op.byte {
                    self.move_to_register(size, to, to.into());
                }
            }
            Action::MovToMemory | Action::MovToPrevious => {
                self.locate(op, WRITE);
                self.asm.mov(size, LOCATED, stored);
                self.moved(size, stored);
            }
            _ => return None,
        }
        Some(())
    }

    pub(super) fn push(&mut self, value: u16) {
        self.sum_into(RAX, Some(SP), 2u16.wrapping_neg());
        self.relocate(WRITE, RAX);
        self.check(WRITE, Word);
        self.asm.mov(Word, LOCATED, i32::from(value));
        self.asm.alu(Alu::Sub, Word, SP, 2);
    }

    pub(super) fn pop(&mut self, to: Register) {
        self.relocate(READ, SP);
        self.check(READ, Word);
        self.asm.zero_extend(Word, to, LOCATED);
        self.asm.alu(Alu::Add, Word, SP, 2);
    }

    pub(super) fn operand_into(&mut self, to: Register, op: &Op) {
        self.sum_into(to, register(op.base), op.offset);
    }

    /// A 16-bit sum, which keeps the host's flags.
    fn sum_into(&mut self, to: Register, base: Option<Register>, offset: u16) {
        match base {
            None => self.asm.mov(Dword, to, i32::from(offset)),
            Some(base) if offset == 0 => self.asm.mov(Dword, to, base),
            Some(base) => {
                self.asm.lea(to, at(base, (offset as i16).into()));
                self.asm.zero_extend(Word, to, to);
            }
        }
    }

    /// Puts the physical address of an op's operand in EAX and steps its base, or declines.
    fn locate(&mut self, op: &Op, table: i32) {
        match (op.action, register(op.base)) {
            (Action::LoadPrevious | Action::MovToPrevious, _) => self.relocate_previous(op, table),
            (_, None) => {
                self.asm
                    .mov(Dword, RAX, entry_for(OFFSETS, table, op.offset));
                self.asm.alu(Alu::Add, Dword, RAX, i32::from(op.offset));
            }
            (_, Some(base)) if op.offset == 0 => self.relocate(table, base),
            _ => {
                self.operand_into(RAX, op);
                self.relocate(table, RAX);
            }
        }
        self.check(table, size(op));
        if let Some(base) = register(op.base).filter(|_| op.step != 0) {
            self.asm.alu(Alu::Add, Word, base, i32::from(op.step));
        }
    }

    /// Puts in EAX the sum of an address and its entry.
    fn relocate(&mut self, table: i32, address: Register) {
        let index = if address == RAX { RCX } else { RAX };
        self.asm.mov(Dword, index, address);
        self.asm.shift(Shift::Shr, Dword, index, 6);
        let entry = indexed(OFFSETS, index, 2, table);
        if address == RAX {
            self.asm.alu(Alu::Add, Dword, RAX, entry);
        } else {
            self.asm.mov(Dword, RAX, entry);
            self.asm.alu(Alu::Add, Dword, RAX, address);
        }
    }

    fn relocate_previous(&mut self, op: &Op, table: i32) {
        let (offsets, declined) = (previous_offsets(op.constant), self.declined());
        self.asm.alu(Alu::Cmp, Qword, offsets, 0);
        self.asm.jump_if(Condition::EQUAL, declined);
        self.operand_into(RAX, op);
        self.asm.mov(Dword, RCX, RAX);
        self.asm.shift(Shift::Shr, Dword, RCX, 6);
        self.asm.shift(Shift::Shl, Dword, RCX, 2);
        self.asm.alu(Alu::Add, Qword, RCX, offsets);
        self.asm.alu(Alu::Add, Dword, RAX, at(RCX, table));
    }

    /// Declines unless the address that has just been added up in EAX is plain.
    fn check(&mut self, table: i32, size: Size) {
        let declined = self.declined();
        self.known.in_host = 0;
        if size == Byte {
            self.asm.jump_if(Condition::SIGN, declined);
        } else {
            self.asm.test(Dword, RAX, i32::MIN | 1);
            self.asm.jump_if(Condition::NOT_EQUAL, declined);
        }
        if table == WRITE {
            self.asm.mov(Dword, RCX, RAX);
            self.asm.alu(Alu::Sub, Dword, RCX, OWN);
            self.asm
                .alu(Alu::Cmp, Dword, RCX, self.block.code().len() as i32);
            self.asm.jump_if(Condition::BELOW, declined);
        }
    }

    /// What MOV does to a register: a byte fills it with its sign.
    pub(super) fn move_to_register(&mut self, size: Size, to: Register, from: Operand) {
        match (size, from) {
            (Byte, _) => {
                self.asm.sign_extend(Byte, RDX, from);
                self.asm.zero_extend(Word, to, RDX);
            }
            (_, Operand::Immediate(value)) => self.asm.mov(Dword, to, value & 0xffff),
            _ => self.asm.mov(Dword, to, from),
        }
    }
}
