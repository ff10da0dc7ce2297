//! Templates for reading and changing the PSW.

use bc11_emu::translation::Status;

use super::assembler::Size::{Byte, Dword, Word};
use super::assembler::{Alu, Condition, Operand, RAX, RCX, Register, Shift};
use super::block::Emitter;
use super::flags::Known;
use super::frame::{C, LEAST_STATUS, RESULT, STATUS, V};

impl Emitter<'_> {
    pub(super) fn load_psw(&mut self, to: Register) {
        let declined = self.declined();
        self.asm
            .alu(Alu::Cmp, Word, LEAST_STATUS, i32::from(Status::UNREACHABLE));
        self.asm.jump_if(Condition::EQUAL, declined);
        self.gather_psw(to);
    }

    fn gather_psw(&mut self, to: Register) {
        self.asm.mov(Dword, to, RESULT);
        self.asm.shift(Shift::Shr, Dword, to, 31);
        // This borrows if Z is set.
        self.asm.alu(Alu::Cmp, Word, RESULT, 1);
        self.asm.alu(Alu::Adc, Dword, to, to);
        for flag in [V, C] {
            self.asm.alu(Alu::Add, Dword, to, to);
            self.asm.alu(Alu::Or, Byte, to, flag);
        }
        self.asm.alu(Alu::Or, Word, to, STATUS);
        self.known.in_host = 0;
    }

    pub(super) fn change_psw(&mut self, kept: u16, set: Operand) {
        let declined = self.declined();
        if kept == 0 {
            self.asm.mov(Dword, RAX, set);
        } else {
            self.gather_psw(RAX);
            self.asm.alu(Alu::And, Dword, RAX, i32::from(kept));
            self.asm.alu(Alu::Or, Dword, RAX, set);
        }
        self.asm.mov(Dword, RCX, RAX);
        self.asm.alu(Alu::Xor, Word, RCX, STATUS);
        self.asm.test(Dword, RCX, i32::from(Status::FIXED));
        self.asm.jump_if(Condition::NOT_EQUAL, declined);
        self.asm.mov(Dword, RCX, RAX);
        self.asm.alu(Alu::And, Dword, RCX, !0o17);
        self.asm.alu(Alu::Cmp, Word, RCX, LEAST_STATUS);
        self.asm.jump_if(Condition::BELOW, declined);
        self.asm.mov(Word, STATUS, RCX);
        for (bit, flag) in [(1, C), (2, V)] {
            self.asm.test(Byte, RAX, bit);
            self.asm.set(Condition::NOT_EQUAL, flag);
        }
        // N goes to the sign, and the opposite of Z to the low byte.
        self.asm.mov(Dword, RESULT, RAX);
        self.asm.shift(Shift::Shl, Dword, RESULT, 28);
        self.asm.test(Byte, RAX, 4);
        self.asm.set(Condition::EQUAL, RESULT);
        self.known = Known::default();
    }
}
