//! Templates for MUL, DIV, ASH and ASHC.

use bc11_emu::translation::Action;

use super::assembler::Size::{self, Dword, Qword, Word};
use super::assembler::{Alu, Condition, Operand, Plain, RAX, RCX, RDX, Register, Shift, Unary};
use super::block::Emitter;
use super::flags::{C, NZ, V};
use super::frame::{RESULT, TIME};

/// R|1. The host's registers for the machine's start at an even number.
fn odd(register: Register) -> Register {
    Register(register.0 | 1)
}

impl Emitter<'_> {
    /// Gives nothing if the action is of another kind.
    pub(super) fn extended(&mut self, action: Action, to: Register, source: Operand) -> Option<()> {
        match action {
            Action::Mul => self.multiply(to, source),
            Action::Div => self.divide(to, source),
            Action::Ash => {
                self.asm.sign_extend_wide(Word, RAX, to);
                self.shift(Word, source);
                self.asm.zero_extend(Word, to, RAX);
                self.set_result(Word, RAX.into());
            }
            Action::Ashc => {
                self.load_pair(to);
                self.asm.sign_extend_wide(Dword, RAX, RAX);
                self.shift(Dword, source);
                self.store_pair(to);
            }
            _ => return None,
        }
        self.known.in_host = 0;
        Some(())
    }

    fn load_pair(&mut self, high: Register) {
        self.asm.mov(Dword, RAX, high);
        self.asm.shift(Shift::Shl, Dword, RAX, 16);
        self.asm.alu(Alu::Or, Dword, RAX, odd(high));
    }

    /// Stores EAX, whose 32 bits N and Z then describe. An odd register keeps the low half.
    fn store_pair(&mut self, high: Register) {
        self.asm.mov(Dword, high, RAX);
        self.asm.shift(Shift::Shr, Dword, high, 16);
        if self.live & NZ != 0 {
            self.asm.mov(Dword, RESULT, RAX);
            self.asm.alu(Alu::Or, Dword, RESULT, high);
        }
        self.asm.zero_extend(Word, odd(high), RAX);
    }

    /// Spends `each` nanoseconds as many times as a register says, and spoils that.
    fn spend(&mut self, times: Register, each: u32) {
        self.asm.imul(times, each as i32);
        self.asm.alu(Alu::Sub, Qword, TIME, times);
    }

    fn multiply(&mut self, to: Register, source: Operand) {
        self.asm.sign_extend(Word, RCX, source);
        self.asm.sign_extend(Word, RAX, to.into());
        self.asm.imul(RAX, RCX);
        self.store_pair(to);
        self.clear(V);
        if self.live & C != 0 {
            self.asm.sign_extend(Word, RDX, RAX.into());
            self.asm.alu(Alu::Cmp, Dword, RDX, RAX);
            self.set_flag(C, Condition::NOT_EQUAL);
        }
        if self.costs.multiply_change != 0 {
            self.asm.mov(Dword, RAX, RCX);
            self.asm.shift(Shift::Sar, Dword, RAX, 1);
            self.asm.alu(Alu::Xor, Dword, RAX, RCX);
            self.asm.popcnt(RAX);
            self.spend(RAX, self.costs.multiply_change);
        }
    }

    /// A zero divisor and an overflow are left to the general path.
    fn divide(&mut self, to: Register, source: Operand) {
        let declined = self.declined();
        self.asm.sign_extend(Word, RCX, source);
        self.load_pair(to);
        // The host would trap on either of these.
        for (register, value) in [(RCX, 0), (RAX, i32::MIN)] {
            self.asm.alu(Alu::Cmp, Dword, register, value);
            self.asm.jump_if(Condition::EQUAL, declined);
        }
        self.asm.plain(Plain::Cdq);
        self.asm.unary(Unary::Idiv, Dword, RCX);
        self.asm.sign_extend(Word, RCX, RAX.into());
        self.asm.alu(Alu::Cmp, Dword, RCX, RAX);
        self.asm.jump_if(Condition::NOT_EQUAL, declined);
        self.asm.zero_extend(Word, to, RAX);
        self.asm.zero_extend(Word, odd(to), RDX);
        self.set_result(Word, RAX.into());
        self.clear(V | C);
        self.asm
            .alu(Alu::Sub, Qword, TIME, self.costs.divide_loop as i32);
    }

    /// Shifts RAX, which holds a value of this size and its sign, by the low six bits of `source`.
    fn shift(&mut self, size: Size, source: Operand) {
        if let Operand::Immediate(source) = source {
            let count = source << 26 >> 26;
            if count < 0 {
                self.shift_wide_right((-count).into());
            } else {
                self.shift_wide_left(size, count.into());
            }
            let time = count.abs() * self.costs.shift_place as i32;
            return self.asm.alu(Alu::Sub, Qword, TIME, time);
        }
        let (left, done) = (self.asm.label(), self.asm.label());
        self.asm.mov(Dword, RCX, source);
        self.asm.shift(Shift::Shl, Dword, RCX, 26);
        self.asm.shift(Shift::Sar, Dword, RCX, 26);
        self.asm.jump_if(Condition::SIGN.opposite(), left);
        self.asm.unary(Unary::Neg, Dword, RCX);
        self.shift_wide_right(RCX.into());
        self.asm.jump(done);
        self.asm.bind(left);
        self.shift_wide_left(size, RCX.into());
        self.asm.bind(done);
        self.spend(RCX, self.costs.shift_place);
    }

    fn shift_wide_right(&mut self, places: Operand) {
        self.asm.shift(Shift::Sar, Qword, RAX, places);
        self.set_flag(C, Condition::BELOW);
        self.clear(V);
    }

    /// C is the last bit out, and V says that the sign changed on the way.
    fn shift_wide_left(&mut self, size: Size, places: Operand) {
        if self.live & C != 0 {
            self.asm.mov(Dword, RDX, RAX);
            self.asm
                .shift(Shift::Shl, Qword, RDX, if size == Word { 48 } else { 32 });
            // A shift by no places keeps the host's carry.
            self.asm.plain(Plain::Clc);
            self.asm.shift(Shift::Shl, Qword, RDX, places);
            self.set_flag(C, Condition::BELOW);
        }
        self.asm.shift(Shift::Shl, Qword, RAX, places);
        if self.live & V != 0 {
            self.asm.sign_extend_wide(size, RDX, RAX);
            self.asm.alu(Alu::Cmp, Qword, RDX, RAX);
            self.set_flag(V, Condition::NOT_EQUAL);
        }
    }
}
