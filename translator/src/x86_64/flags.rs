//! The condition codes: which are needed, how they are kept, and how branches test them.

use bc11_emu::translation::{Action, Op};

use super::assembler::Size::{self, Byte, Dword, Word};
use super::assembler::{Alu, Condition, Operand, Plain, RAX, RCX, Register, Shift, Unary};
use super::block::Emitter;
use super::frame::{self, RESULT, register};

/// Some of the flags. N and Z go together.
pub(super) type Set = u8;
pub(super) const NZ: Set = 4;
pub(super) const V: Set = 2;
pub(super) const C: Set = 1;
pub(super) const ALL: Set = NZ | V | C;

/// What is known of the flags at a point in the code.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    /// Those that the host's own flags hold too.
    pub(super) in_host: Set,
    /// Those of V and C whose places hold zero.
    pub(super) clear: Set,
}

/// For each op, the flags that may be looked at after it before they are set again.
pub(super) fn live_after(ops: &[Op]) -> Vec<Set> {
    use Action::*;
    let (mut sets, mut live) = (vec![ALL; ops.len()], ALL);
    for (op, set) in ops.iter().zip(&mut sets).rev() {
        *set = live;
        live = match op.action {
            Copy | StoreBack => live,
            Mov | Bit | Bic | Bis | Xor | Inc | Dec => live & C,
            Sxt => live & C | NZ,
            SwabKeepingV => live & V,
            Adc | Sbc | Ror | Rol => C,
            Cmp | Add | Sub | Clr | Com | Neg | Tst | Asr | Asl | Swab | Mul | Ash | Ashc => 0,
            // Whatever may leave the block shows them all.
            _ => ALL,
        };
    }
    sets
}

fn place(flag: Set) -> Operand {
    if flag == V { frame::V } else { frame::C }
}

impl Emitter<'_> {
    /// N and Z follow a value.
    pub(super) fn set_result(&mut self, size: Size, value: Operand) {
        if self.live & NZ != 0 {
            self.asm.sign_extend(size, RESULT, value);
        }
    }

    /// Sets V or C by a condition of the host's flags.
    pub(super) fn set_flag(&mut self, flag: Set, condition: Condition) {
        if self.live & flag != 0 {
            self.asm.set(condition, place(flag));
            self.known.clear &= !flag;
        }
    }

    /// Clears V, C or both.
    pub(super) fn clear(&mut self, flags: Set) {
        for flag in [V, C] {
            if flag & flags & self.live & !self.known.clear != 0 {
                self.asm.mov(Byte, place(flag), 0);
                self.known.clear |= flag;
            }
        }
    }

    /// Sets V or C.
    pub(super) fn raise(&mut self, flag: Set) {
        if self.live & flag != 0 {
            self.asm.mov(Byte, place(flag), 1);
            self.known.clear &= !flag;
        }
    }

    /// The flags of MOV.
    pub(super) fn moved(&mut self, size: Size, value: Operand) {
        self.set_result(size, value);
        self.clear(V);
        self.known.in_host &= C;
    }

    /// The flags of an operation that has left `result`, and has set the host's `flags` rightly.
    pub(super) fn take_from_host(&mut self, size: Size, result: Register, flags: Set) {
        self.set_result(size, result.into());
        self.set_flag(flags & V, Condition::OVERFLOW);
        self.set_flag(flags & C, Condition::BELOW);
        self.known.in_host = flags;
    }

    /// The same for a logical operation, which clears V.
    pub(super) fn logical(&mut self, size: Size, result: Register) {
        self.moved(size, result.into());
        self.known.in_host = NZ | V;
    }

    /// Puts C in the host's carry.
    pub(super) fn load_carry(&mut self) {
        if self.known.in_host & C == 0 {
            self.asm.alu(Alu::Cmp, Byte, frame::C, 1);
            self.asm.plain(Plain::Cmc);
        }
    }

    /// 000240-000277: bit 4 says whether the flags in bits 3-0 are set or cleared.
    pub(super) fn change_flags(&mut self, opcode: u16) {
        let (chosen, set) = (opcode as Set & (V | C), opcode & 0o20 != 0);
        let (n, z) = if set {
            self.raise(chosen & V);
            self.raise(chosen & C);
            ((Alu::Or, i32::MIN), (Alu::And, i32::MIN))
        } else {
            self.clear(chosen);
            ((Alu::And, i32::MAX), (Alu::Or, 1))
        };
        for (bit, (alu, mask)) in [(8, n), (4, z)] {
            if opcode & bit != 0 {
                self.asm.alu(alu, Dword, RESULT, mask);
            }
        }
        self.known.in_host = 0;
    }

    /// Tests what a branch depends on, and gives the host's condition for taking it.
    pub(super) fn condition(&mut self, op: &Op) -> Condition {
        let (needs, direct) = match op.action {
            Action::Beq => (NZ, Condition::EQUAL),
            Action::Bmi => (NZ, Condition::SIGN),
            Action::Blt => (NZ | V, Condition::LESS),
            Action::Ble => (NZ | V, Condition::LESS_OR_EQUAL),
            Action::Blos => (NZ | C, Condition::BELOW_OR_EQUAL),
            Action::Bvs => (V, Condition::OVERFLOW),
            Action::Bcs => (C, Condition::BELOW),
            _ => {
                let counter = register(op.register).expect("SOB counts in a register");
                self.asm.unary(Unary::Dec, Word, counter);
                self.known.in_host &= C;
                return Condition::NOT_EQUAL;
            }
        };
        let condition = if needs & !self.known.in_host == 0 {
            direct
        } else {
            self.known.in_host = 0;
            self.test_stored(op.action, needs)
        };
        match op.constant {
            0 => condition.opposite(),
            _ => condition,
        }
    }

    fn test_stored(&mut self, action: Action, needs: Set) -> Condition {
        match action {
            Action::Beq => {
                self.asm.test(Word, RESULT, RESULT);
                return Condition::EQUAL;
            }
            Action::Bmi => {
                self.asm.test(Dword, RESULT, RESULT);
                return Condition::SIGN;
            }
            Action::Blt | Action::Ble => {
                self.asm.mov(Dword, RAX, RESULT);
                self.asm.shift(Shift::Shr, Dword, RAX, 31);
                self.asm.alu(Alu::Xor, Byte, RAX, frame::V);
            }
            Action::Blos => self.asm.zero_extend(Byte, RAX, frame::C),
            _ => self.asm.alu(Alu::Cmp, Byte, place(needs), 0),
        }
        if matches!(action, Action::Ble | Action::Blos) {
            self.asm.test(Word, RESULT, RESULT);
            self.asm.set(Condition::EQUAL, RCX);
            self.asm.alu(Alu::Or, Byte, RAX, RCX);
        }
        Condition::NOT_EQUAL
    }
}
