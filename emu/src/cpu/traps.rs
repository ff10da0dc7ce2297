//! Entering traps and interrupts, and choosing among those that are due.

use serde::{Deserialize, Serialize};

use super::alu::Word;
use super::psw::PREVIOUS_MODE;
use super::registers::CpuError;
use super::{Cpu, Mode, Outcome, PC, SP};
use crate::mmu::{Space, Virtual};
use crate::model::Features;
use crate::stop::{Stop, Trap};

const PIRQ_VECTOR: u16 = 0o240;

/// What is waiting for the boundary between two instructions.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Due {
    pub(super) yellow: bool,
    pub(super) trace: bool,
    pub(crate) floating_point: bool,
    /// The instruction in progress is an RTT.
    pub(super) trace_put_off: bool,
    /// Nothing may come before the next instruction.
    pub(super) held: bool,
}

impl Cpu {
    /// Enters the most urgent trap or interrupt that is due, and gives its vector.
    #[inline]
    pub(super) fn serve_one(&mut self) -> Option<u16> {
        let due = self.due;
        let interrupted = self.bus.request_level.max(self.pirq_level()) > self.priority();
        let any = due.yellow | due.trace | due.floating_point | self.mmu.trap_due | interrupted;
        if !any || due.held {
            return None;
        }
        self.serve(interrupted)
    }

    fn serve(&mut self, interrupted: bool) -> Option<u16> {
        let trap = if std::mem::take(&mut self.mmu.trap_due) {
            Trap::Mmu
        } else if self.due.trace && !self.has(Features::TRACE_LAST) {
            Trap::Trace
        } else if std::mem::take(&mut self.due.yellow) {
            Trap::YellowStack
        } else if std::mem::take(&mut self.due.floating_point) {
            Trap::FloatingPoint
        } else if interrupted {
            let vector = if self.pirq_level() >= self.bus.request_level {
                PIRQ_VECTOR
            } else {
                self.bus.grant(self.now)?
            };
            self.enter(vector, None);
            return Some(vector);
        } else if self.waiting {
            return None;
        } else {
            Trap::Trace
        };
        self.take(trap);
        Some(trap.vector())
    }

    /// Enters a trap, or hands it to a host that stands in for the kernel.
    pub(super) fn take(&mut self, trap: Trap) {
        if self.catch_user_traps && self.mode() == Mode::User {
            self.spend(self.timing().trap_entry(self.mmu.enabled()));
            self.due.trace = false;
            self.stop = Some(Stop::UserTrap(trap));
        } else {
            self.enter(trap.vector(), Some(trap));
        }
    }

    /// Goes through a vector. If that faults, the fault is entered instead, as if it had struck
    /// the interrupted program.
    fn enter(&mut self, mut vector: u16, mut cause: Option<Trap>) {
        let (psw, pc) = (self.psw(), self.r[PC]);
        self.waiting = false;
        self.idle_reported = false;
        // A fault can lead to a second, and that to the emergency stack; nothing lies beyond.
        for attempts_left in (0..3).rev() {
            self.spend(self.timing().trap_entry(self.mmu.enabled()));
            let Err(fault) = self.push_frame(vector, cause, psw, pc) else {
                break;
            };
            let on_kernel_stack = self.mode() == Mode::Kernel;
            self.set_psw(psw);
            let recovers =
                cause != Some(Trap::RedStack) && (self.has(Features::RED_ZONE) || !on_kernel_stack);
            if !recovers || attempts_left == 0 {
                self.stop = Some(Stop::DoubleFault(fault));
                break;
            }
            let next = if on_kernel_stack {
                Trap::RedStack
            } else {
                fault
            };
            (vector, cause) = (next.vector(), Some(next));
        }
        self.due.trace = self.tracing() && !self.has(Features::EARLY_TRACE);
    }

    fn push_frame(&mut self, vector: u16, cause: Option<Trap>, psw: u16, pc: u16) -> Outcome {
        let by_instruction = matches!(cause, Some(Trap::Bpt | Trap::Iot | Trap::Emt | Trap::Trap));
        if self.has(Features::FULL_MMU) && !by_instruction {
            self.mmu.begin_service(vector);
        }
        let checked = match cause {
            Some(Trap::RedStack) => {
                self.set_stack_pointer(Mode::Kernel, 4);
                // The handler's first instruction gets its chance to find a better stack.
                (self.due.yellow, self.due.held) = (false, true);
                false
            }
            Some(Trap::YellowStack) => {
                self.note_error(CpuError::YELLOW_STACK);
                false
            }
            _ => true,
        };
        let slot = |address| Virtual::new(Mode::Kernel, Space::Data, address);
        let new_pc = self.read::<Word>(slot(vector))?;
        let new_psw = self.read::<Word>(slot(vector.wrapping_add(2)))?;
        self.set_psw(new_psw & !PREVIOUS_MODE | psw >> 2 & PREVIOUS_MODE);
        self.step_register(SP, -2);
        self.step_register(SP, -2);
        for (offset, value) in [(2, psw), (0, pc)] {
            let address = self.r[SP].wrapping_add(offset);
            if checked {
                self.check_stack(address)?;
            }
            self.write::<Word>(self.data(address), value)?;
        }
        self.r[PC] = new_pc;
        Ok(())
    }
}
