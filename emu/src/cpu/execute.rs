//! The integer instructions in full: every addressing mode, fault and difference between models.

use super::alu::{self, Access, Byte, Operation, Source, Width, Word};
use super::eis::Extended;
use super::operand::Place;
use super::psw::{Flags, PRIORITY, TRACE};
use super::registers::CpuError;
use super::tlb::{Direction, Use};
use super::{Cpu, Mode, Outcome, PC, SP};
use crate::mmu::{Space, Virtual};
use crate::model::Features;
use crate::stop::{Stop, Trap};
use crate::timing::Class;

/// The register in an opcode's bits 8-6.
#[inline(always)]
pub(super) fn register_field(opcode: u16) -> usize {
    usize::from(opcode >> 6 & 7)
}

impl Cpu {
    /// Any instruction with a general destination.
    pub(super) fn operate<O: Operation>(&mut self, opcode: u16) -> Outcome {
        let from = match O::SOURCE {
            Source::None => None,
            Source::Register => Some(Place::Register(register_field(opcode))),
            Source::General => Some(self.resolve::<O::Width>(opcode >> 6)?),
        };
        let mut source = from.map_or(Ok(0), |from| self.load::<O::Width>(from))?;
        let place = self.destination::<O::Width>(opcode, O::ACCESS)?;
        if let Some(register @ Place::Register(_)) = from
            && self.has(Features::LATE_SOURCE)
        {
            source = self.load::<O::Width>(register)?;
        }
        self.finish::<O>(source, place)
    }

    /// Applies an operation to a destination that has been resolved.
    fn finish<O: Operation>(&mut self, source: u16, place: Place) -> Outcome {
        let old = match (O::ACCESS, place) {
            (Access::Write, _) => 0,
            (Access::Modify, Place::Memory(at)) => {
                self.read_as::<O::Width>(at, Use::Data(Direction::Write))?
            }
            _ => self.load::<O::Width>(place)?,
        };
        // The flags change first so that a store to the PSW overrides them; an abort restores them.
        let before = self.flags;
        let result = O::apply(source, old, &mut self.flags);
        match place {
            _ if O::ACCESS == Access::Read => {}
            Place::Register(n) => self.r[n] = O::into_register(self.r[n], result),
            Place::Memory(at) => self
                .write::<O::Width>(at, result)
                .inspect_err(|_| self.flags = before)?,
        }
        Ok(())
    }

    /// MUL, DIV, ASH and ASHC.
    pub(super) fn extended<E: Extended>(&mut self, opcode: u16) -> Outcome {
        let place = self.destination::<Word>(opcode, Access::Read)?;
        let operand = self.load::<Word>(place)?;
        let (n, timing) = (register_field(opcode), self.timing());
        let time = E::apply(&mut self.r, n, operand, &mut self.flags, timing);
        self.spend(time);
        Ok(())
    }

    pub(super) fn branch(&mut self, opcode: u16) -> Outcome {
        if alu::branches((opcode >> 12 | opcode >> 8 & 7) as u8, &self.flags) {
            self.r[PC] = self.r[PC].wrapping_add_signed(i16::from(opcode as i8) * 2);
            self.spend(self.timing().branch_taken);
        }
        Ok(())
    }

    /// SOB, 077RNN: decrements R, and branches back unless that gave zero.
    pub(super) fn sob(&mut self, opcode: u16) -> Outcome {
        let n = register_field(opcode);
        self.r[n] = self.r[n].wrapping_sub(1);
        if self.r[n] == 0 {
            self.spend(self.timing().sob_not_taken);
        } else {
            self.r[PC] = self.r[PC].wrapping_sub(2 * (opcode & 0o77));
            self.spend(self.timing().sob_taken);
        }
        Ok(())
    }

    fn jump_target(&mut self, opcode: u16) -> Outcome<u16> {
        match self.resolve::<Word>(opcode)? {
            Place::Register(_) if self.has(Features::JUMP_TO_REGISTER_RESERVED) => {
                Err(Trap::Reserved)
            }
            Place::Register(_) => Err(Trap::Illegal),
            Place::Memory(_) if opcode & 0o70 == 0o20 && self.has(Features::JUMP_AFTER_STEP) => {
                Ok(self.r[usize::from(opcode & 7)])
            }
            Place::Memory(at) => Ok(at.address),
        }
    }

    /// JMP, 0001DD.
    pub(super) fn jmp(&mut self, opcode: u16) -> Outcome {
        self.r[PC] = self.jump_target(opcode)?;
        Ok(())
    }

    /// JSR, 004RDD: pushes R, and leaves the return address in it.
    pub(super) fn jsr(&mut self, opcode: u16) -> Outcome {
        let target = self.jump_target(opcode)?;
        let link = register_field(opcode);
        self.push(self.r[link])?;
        self.r[link] = self.r[PC];
        self.r[PC] = target;
        Ok(())
    }

    /// RTS, 00020R.
    pub(super) fn rts(&mut self, opcode: u16) -> Outcome {
        let link = usize::from(opcode & 7);
        self.r[PC] = self.r[link];
        self.r[link] = self.pop()?;
        Ok(())
    }

    /// MARK, 0064NN: run from the stack, it drops NN arguments and returns through R5.
    pub(super) fn mark(&mut self, opcode: u16) -> Outcome {
        self.r[SP] = self.r[PC].wrapping_add(2 * (opcode & 0o77));
        self.r[PC] = self.r[5];
        self.r[5] = self.pop()?;
        Ok(())
    }

    /// RTI, 000002, and RTT, 000006, which puts off a trace trap for one instruction.
    pub(super) fn return_from_trap(&mut self, opcode: u16) -> Outcome {
        let pc = self.pop()?;
        let mut psw = self.pop()?;
        self.r[PC] = pc;
        if self.mode() != Mode::Kernel {
            // Outside the kernel, privilege can only be given up.
            psw = psw & !PRIORITY | self.status & (0o174_000 | PRIORITY);
        }
        self.set_psw(psw);
        self.due.trace_put_off = opcode == 6;
        Ok(())
    }

    pub(super) fn change_flags(&mut self, opcode: u16) -> Outcome {
        alu::change_flags(opcode, &mut self.flags);
        Ok(())
    }

    /// SPL, 00023N. The next instruction is fetched without a look at what is pending.
    pub(super) fn spl(&mut self, opcode: u16) -> Outcome {
        if self.mode() == Mode::Kernel {
            self.status = self.status & !PRIORITY | (opcode & 7) << 5;
        }
        self.due.held = true;
        Ok(())
    }

    pub(super) fn halt(&mut self, _: u16) -> Outcome {
        if self.mode() == Mode::Kernel {
            self.stop = Some(Stop::Halt);
            self.due.held = true;
            Ok(())
        } else if self.has(Features::JUMP_TO_REGISTER_RESERVED) {
            self.note_error(CpuError::ILLEGAL_HALT);
            Err(Trap::Illegal)
        } else {
            Err(Trap::Reserved)
        }
    }

    pub(super) fn wait(&mut self, _: u16) -> Outcome {
        self.waiting = true;
        Ok(())
    }

    /// RESET, 000005. Outside the kernel it does nothing, as slowly as a NOP.
    pub(super) fn reset_instruction(&mut self, _: u16) -> Outcome {
        if self.mode() == Mode::Kernel {
            self.spend(self.timing().reset());
            self.reset_bus();
        } else {
            let nop = self.timing().cost(Class::Flags, 0o240, self.mmu.enabled());
            self.spend(nop);
        }
        Ok(())
    }

    /// MTPS, 1064SS: loads the PSW's low byte, but never T, and the priority only in the kernel.
    pub(super) fn mtps(&mut self, opcode: u16) -> Outcome {
        let place = self.destination::<Byte>(opcode, Access::Read)?;
        let value = self.load::<Byte>(place)?;
        if self.mode() == Mode::Kernel {
            self.status = self.status & (!Byte::MASK | TRACE) | value & PRIORITY;
        }
        self.flags = Flags::from_bits(value);
        Ok(())
    }

    /// MFPS, 1067DD: a MOVB of the PSW's low byte.
    pub(super) fn mfps(&mut self, opcode: u16) -> Outcome {
        let place = self.destination::<Byte>(opcode, Access::Write)?;
        self.finish::<alu::Mov<Byte>>(self.psw() & Byte::MASK, place)
    }

    /// An address formed in the current mode, in the previous mode's space that the opcode names.
    fn in_previous(&self, opcode: u16, at: Virtual) -> Virtual {
        let (mode, data) = (self.previous_mode(), opcode & 0o100_000 != 0);
        let space = if data {
            Space::Data
        } else {
            Space::Instruction
        };
        Virtual { mode, space, ..at }
    }

    /// MFPI, 0065SS, and MFPD, 1065SS: pushes a word from the previous mode.
    pub(super) fn move_from_previous(&mut self, opcode: u16) -> Outcome {
        let value = match self.destination::<Word>(opcode, Access::Read)? {
            Place::Register(SP) => self.stack_pointer(self.previous_mode()),
            Place::Register(n) => self.r[n],
            // A user may not read its own instruction space, so that code can be execute-only.
            Place::Memory(at) if self.status >> 12 == 0o17 => self.read::<Word>(Virtual {
                space: Space::Data,
                ..at
            })?,
            Place::Memory(at) => self.read::<Word>(self.in_previous(opcode, at))?,
        };
        let before = self.flags;
        self.flags.logical::<Word>(value);
        let pushed = self.push(value);
        if pushed.is_err() && !self.has(Features::FLAGS_BEFORE_PUSH) {
            self.flags = before;
        }
        pushed
    }

    /// MTPI, 0066DD, and MTPD, 1066DD: pops a word into the previous mode.
    pub(super) fn move_to_previous(&mut self, opcode: u16) -> Outcome {
        let value = self.pop()?;
        let place = match self.destination::<Word>(opcode, Access::Write)? {
            Place::Register(SP) => {
                self.flags.logical::<Word>(value);
                self.set_stack_pointer(self.previous_mode(), value);
                return Ok(());
            }
            Place::Memory(at) => Place::Memory(self.in_previous(opcode, at)),
            register => register,
        };
        self.finish::<alu::Mov<Word>>(value, place)
    }
}
