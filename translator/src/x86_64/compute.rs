//! Templates for the ops that compute. They keep RAX, which a `StoreBack` may need.

use bc11_emu::translation::{Action, Op};

use super::access::{size, value};
use super::assembler::Size::{self, Byte, Dword, Word};
use super::assembler::{Alu, Condition, Operand, RCX, RDX, Register, Shift, Unary};
use super::block::Emitter;
use super::flags::{ALL, C, NZ, V};
use super::frame::{RESULT, register};

impl Emitter<'_> {
    /// Gives nothing if there is no template for the op.
    pub(super) fn compute(&mut self, op: &Op) -> Option<()> {
        let (size, source) = (size(op), value(op.base, op.offset));
        let destination = value(op.register, op.constant);
        match op.action {
            Action::ChangeFlags => self.change_flags(op.constant),
            Action::Cmp => {
                self.copy(RDX, source);
                self.asm.alu(Alu::Sub, size, RDX, destination);
                self.take_from_host(size, RDX, ALL);
            }
            Action::Bit => {
                self.copy(RDX, source);
                self.asm.alu(Alu::And, size, RDX, destination);
                self.logical(size, RDX);
            }
            Action::Tst => {
                let tested = register(op.register).unwrap_or(RCX);
                self.copy(tested, destination);
                self.asm.test(size, tested, tested);
                self.logical(size, tested);
                self.clear(C);
                self.known.in_host = ALL;
            }
            Action::LoadPsw => self.load_psw(register(op.register)?),
            Action::ChangePsw => self.change_psw(op.constant, source),
            Action::Copy => self.operand_into(register(op.register)?, op),
            action => self.change(action, size, register(op.register)?, source)?,
        }
        Some(())
    }

    /// An operation that changes its register.
    fn change(&mut self, action: Action, size: Size, to: Register, source: Operand) -> Option<()> {
        match action {
            Action::Mov => {
                self.moved(size, source);
                self.move_to_register(size, to, source);
            }
            Action::Add => self.arithmetic(Alu::Add, size, to, source),
            Action::Sub => self.arithmetic(Alu::Sub, size, to, source),
            // The host's overflow after a doubling is N xor C too.
            Action::Asl => self.arithmetic(Alu::Add, size, to, to.into()),
            Action::Rol => self.with_carry(Alu::Adc, size, to, to.into()),
            Action::Adc => self.with_carry(Alu::Adc, size, to, 0.into()),
            Action::Sbc => self.with_carry(Alu::Sbb, size, to, 0.into()),
            Action::Bis => self.combine(Alu::Or, size, to, source),
            Action::Xor => self.combine(Alu::Xor, size, to, source),
            Action::Bic => {
                let kept = if let Operand::Immediate(mask) = source {
                    Operand::Immediate(!mask)
                } else {
                    self.copy(RDX, source);
                    self.asm.unary(Unary::Not, Dword, RDX);
                    RDX.into()
                };
                self.combine(Alu::And, size, to, kept);
            }
            Action::Clr => {
                if size == Byte {
                    self.asm.mov(Byte, to, 0);
                } else {
                    self.asm.mov(Dword, to, 0);
                }
                self.set_result(size, 0.into());
                self.clear(V | C);
                self.known.in_host = 0;
            }
            Action::Com => {
                self.combine(Alu::Xor, size, to, (-1).into());
                self.raise(C);
            }
            Action::Inc => self.count(Unary::Inc, size, to),
            Action::Dec => self.count(Unary::Dec, size, to),
            Action::Neg => {
                self.asm.unary(Unary::Neg, size, to);
                self.take_from_host(size, to, ALL);
            }
            Action::Ror => {
                self.load_carry();
                self.shift_right(Shift::Rcr, size, to);
            }
            Action::Asr => self.shift_right(Shift::Sar, size, to),
            Action::Swab | Action::SwabKeepingV => {
                self.asm.shift(Shift::Rol, Word, to, 8);
                self.set_result(Byte, to.into());
                self.clear(if action == Action::Swab { V | C } else { C });
                self.known.in_host = 0;
            }
            Action::Sxt => {
                self.asm.shift(Shift::Sar, Dword, RESULT, 31);
                self.asm.zero_extend(Word, to, RESULT);
                self.clear(V);
                self.known.in_host = NZ;
            }
            _ => self.extended(action, to, source)?,
        }
        Some(())
    }

    fn copy(&mut self, to: Register, from: Operand) {
        if !matches!(from, Operand::Register(same) if same == to) {
            self.asm.mov(Dword, to, from);
        }
    }

    fn arithmetic(&mut self, alu: Alu, size: Size, to: Register, source: Operand) {
        self.asm.alu(alu, size, to, source);
        self.take_from_host(size, to, ALL);
    }

    fn with_carry(&mut self, alu: Alu, size: Size, to: Register, source: Operand) {
        self.load_carry();
        self.arithmetic(alu, size, to, source);
    }

    fn combine(&mut self, alu: Alu, size: Size, to: Register, source: Operand) {
        self.asm.alu(alu, size, to, source);
        self.logical(size, to);
    }

    /// INC and DEC, which keep the carry on the host too.
    fn count(&mut self, unary: Unary, size: Size, to: Register) {
        let carry = self.known.in_host & C;
        self.asm.unary(unary, size, to);
        self.take_from_host(size, to, NZ | V);
        self.known.in_host |= carry;
    }

    /// C takes the bit shifted out, and V is N xor C.
    fn shift_right(&mut self, shift: Shift, size: Size, to: Register) {
        self.asm.shift(shift, size, to, 1);
        self.take_from_host(size, to, C);
        if self.live & V != 0 {
            self.asm.alu(Alu::Sbb, Dword, RDX, RDX);
            self.asm.alu(Alu::Xor, size, RDX, to);
            self.set_flag(V, Condition::SIGN);
            self.known.in_host = 0;
        }
    }
}
