//! The instructions that came last, with the F-11 and J-11 chips.

use super::alu::{Access, Word};
use super::operand::Place;
use super::psw::{PREVIOUS_MODE, TRACE};
use super::tlb::{Direction, Use};
use super::{Cpu, Mode, Outcome, PC, SP};
use crate::mmu::{MMR3_CALLS, Space, Virtual};
use crate::model::Features;
use crate::stop::Trap;

const CURRENT_MODE: u16 = 0o140_000;

impl Cpu {
    /// MFPT, 000007: the processor's type to R0, 3 for the F-11 and 5 for the J-11.
    pub(super) fn mfpt(&mut self, _: u16) -> Outcome {
        self.r[0] = if self.has(Features::INTERLOCKS) { 5 } else { 3 };
        Ok(())
    }

    /// CSM, 0070DD: calls supervisor mode through its address 10, on the caller's stack. It pushes
    /// the PSW without its flags, the PC and the operand.
    pub(super) fn csm(&mut self, opcode: u16) -> Outcome {
        if self.mmu.mmr3 & MMR3_CALLS == 0 || self.mode() == Mode::Kernel {
            return Err(Trap::Reserved);
        }
        let place = self.destination::<Word>(opcode, Access::Read)?;
        let operand = self.load::<Word>(place)?;
        let supervisor = |space, address| Virtual::new(Mode::Supervisor, space, address);
        let (psw, mut top) = (self.psw(), self.r[SP]);
        for word in [psw & !0o17, self.r[PC], operand] {
            top = top.wrapping_sub(2);
            self.write::<Word>(supervisor(Space::Data, top), word)?;
        }
        let modes = (Mode::Supervisor as u16) << 14 | psw >> 2 & PREVIOUS_MODE;
        self.set_psw(psw & !(CURRENT_MODE | PREVIOUS_MODE | TRACE) | modes);
        self.r[SP] = top;
        self.r[PC] = self.read::<Word>(supervisor(Space::Instruction, 0o10))?;
        Ok(())
    }

    /// The operand of an interlocked instruction, which cannot be a register.
    fn interlocked(&mut self, opcode: u16, access: Access) -> Outcome<Virtual> {
        match self.destination::<Word>(opcode, access)? {
            Place::Memory(at) => Ok(at),
            Place::Register(_) => Err(Trap::Reserved),
        }
    }

    /// TSTSET, 0072DD: a word to R0, and its low bit is set. C is that bit as it was.
    pub(super) fn tstset(&mut self, opcode: u16) -> Outcome {
        let at = self.interlocked(opcode, Access::Modify)?;
        let old = self.read_as::<Word>(at, Use::Data(Direction::Write))?;
        self.r[0] = old;
        self.flags.logical::<Word>(old);
        self.flags.c = old & 1 != 0;
        self.write::<Word>(at, old | 1)
    }

    /// WRTLCK, 0073DD: a MOV of R0 that locks the bus.
    pub(super) fn wrtlck(&mut self, opcode: u16) -> Outcome {
        let value = self.r[0];
        let at = self.interlocked(opcode, Access::Write)?;
        self.flags.logical::<Word>(value);
        self.write::<Word>(at, self.r[0])
    }
}
