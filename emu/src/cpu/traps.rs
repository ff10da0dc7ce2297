//! Entering traps and interrupts, and choosing among those that are due.

use serde::{Deserialize, Serialize};

use super::alu::Word;
use super::operand::OnAbort;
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
    /// The last instruction made a device request an interrupt, which the bus has yet to pass on.
    pub(super) request_in_transit: bool,
    /// Nothing may come before the next instruction.
    pub(super) held: bool,
}

impl Cpu {
    /// Enters the most urgent trap or interrupt that is due, and gives its vector.
    #[inline]
    pub(super) fn serve_one(&mut self) -> Option<u16> {
        let due = self.due;
        let level = if due.request_in_transit {
            0
        } else {
            self.bus.request_level
        };
        let interrupted = level.max(self.pirq_level()) > self.priority();
        let any = due.yellow | due.trace | due.floating_point | self.mmu.trap_due | interrupted;
        if !any || due.held {
            return None;
        }
        self.serve(interrupted)
    }

    fn serve(&mut self, interrupted: bool) -> Option<u16> {
        let trap = if std::mem::take(&mut self.mmu.trap_due) {
            Trap::Mmu
        } else if self.due.trace && !self.due.floating_point && !self.has(Features::TRACE_LAST) {
            Trap::Trace
        } else if std::mem::take(&mut self.due.yellow) {
            self.note_error(CpuError::YELLOW_STACK);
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

    /// Goes through a vector. If that faults, the fault is entered instead.
    fn enter(&mut self, mut vector: u16, mut cause: Option<Trap>) {
        self.waiting = false;
        self.idle_reported = false;
        // A fault can lead to a second, and that to the emergency stack; nothing lies beyond.
        for attempts_left in (0..3).rev() {
            self.spend(self.timing().trap_entry(self.mmu.enabled()));
            let (psw, pc) = (self.psw(), self.r[PC]);
            self.on_abort = OnAbort::Nothing;
            let fault = match self.read_vector(vector, cause) {
                Err(fault) => fault,
                Ok(handler) => match self.push_frame(handler, cause) {
                    Ok(()) => break,
                    Err(fault) => fault,
                },
            };
            let next = self.aborted(fault);
            if !self.has(Features::LOSES_PSW) {
                self.set_psw(psw);
            }
            if !self.has(Features::EAGER_PC) {
                self.r[PC] = pc;
            }
            let hopeless = next == Trap::RedStack && !self.has(Features::EMERGENCY_STACK);
            if hopeless || cause == Some(Trap::RedStack) || attempts_left == 0 {
                self.stop = Some(Stop::DoubleFault(fault));
                break;
            }
            (vector, cause) = (next.vector(), Some(next));
        }
        self.due.trace = self.tracing() && !self.has(Features::EARLY_TRACE);
    }

    /// The handler's PC and PSW.
    fn read_vector(&mut self, vector: u16, cause: Option<Trap>) -> Outcome<(u16, u16)> {
        let by_instruction = matches!(cause, Some(Trap::Bpt | Trap::Iot | Trap::Emt | Trap::Trap));
        if self.has(Features::MMU_TRAPS) && !by_instruction {
            self.mmu.begin_service(vector);
        }
        let slot = |address| Virtual::new(Mode::Kernel, Space::Data, address);
        let new_pc = self.read::<Word>(slot(vector))?;
        let new_psw = self.read::<Word>(slot(vector.wrapping_add(2)))?;
        Ok((new_pc, new_psw))
    }

    fn push_frame(&mut self, (new_pc, new_psw): (u16, u16), cause: Option<Trap>) -> Outcome {
        let (psw, pc) = (self.psw(), self.r[PC]);
        if cause == Some(Trap::RedStack) {
            if !self.has(Features::RED_ZONE) {
                self.note_error(CpuError::RED_STACK);
            }
            self.set_stack_pointer(Mode::Kernel, 4);
            // The handler's first instruction gets its chance to find a better stack.
            self.due.held = true;
        }
        self.set_psw(new_psw & !PREVIOUS_MODE | psw >> 2 & PREVIOUS_MODE);
        self.r[PC] = new_pc;
        // The larger processors make room for both words before they write either.
        let (top, ahead) = (self.r[SP], self.has(Features::FULL_MMU));
        let frame = [(2, psw, 1 + u8::from(ahead)), (4, pc, u8::from(!ahead))];
        for (depth, value, steps) in frame {
            (0..steps).for_each(|_| self.step_register(SP, -2));
            let address = top.wrapping_sub(depth);
            if cause != Some(Trap::RedStack) {
                self.check_stack(address)?;
            }
            if self.mode() == Mode::Kernel {
                self.on_abort = OnAbort::KernelStack;
            }
            self.write::<Word>(self.data(address), value)?;
        }
        // A stack trap's own frame raises no second warning.
        self.due.yellow &= !matches!(cause, Some(Trap::YellowStack | Trap::RedStack));
        Ok(())
    }
}
