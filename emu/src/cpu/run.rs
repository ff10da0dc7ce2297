//! The run loop: devices, then traps and interrupts, then instructions until the next event.

use super::decode::decode;
use super::fast::Workspace;
use super::memo::Decoded;
use super::operand::OnAbort;
use super::{Cpu, Outcome, PC};
use crate::device::Nanos;
use crate::model::Features;
use crate::stop::{Budget, Stop};

/// More traps in a row than a stack could hold.
const ENDLESS_TRAPS: u32 = 1 << 16;

impl Cpu {
    pub(crate) fn run(&mut self, budget: Budget) -> Stop {
        self.with_workspace(|cpu, workspace| cpu.run_in(workspace, budget))
    }

    fn run_in(&mut self, workspace: &mut Workspace, budget: Budget) -> Stop {
        let end_time = self.now.saturating_add(budget.time);
        let end_count = self.instructions.saturating_add(budget.instructions);
        let mut traps_in_a_row = 0;
        // An event so near that the general path runs all the instructions before it.
        let mut too_near = None;
        self.bus.survey();
        loop {
            if let Some(stop) = self.stop.take() {
                return stop;
            }
            if self.bus.next_event <= self.now {
                self.bus.service(self.now);
            }
            if std::mem::take(&mut self.bus.host_wanted) {
                return Stop::Device;
            }
            if let Some(vector) = self.serve_one() {
                traps_in_a_row += 1;
                if traps_in_a_row == ENDLESS_TRAPS {
                    return Stop::TrapLoop { vector };
                }
                continue;
            }
            traps_in_a_row = 0;
            if self.now >= end_time || self.instructions >= end_count {
                return Stop::Budget;
            }
            let until = end_time.min(self.bus.next_event);
            if self.waiting {
                self.idle(until);
                continue;
            }
            let one_only = self.tracing() || self.due.held || self.due.request_in_transit;
            if !one_only && too_near != Some(until) && !workspace.dead_ends.avoids(self.r[PC]) {
                let (time, count) = (
                    until.saturating_sub(self.now),
                    end_count - self.instructions,
                );
                too_near = (!self.run_fast(workspace, time, count)).then_some(until);
            }
            self.step(workspace);
        }
    }

    /// Lets time pass in WAIT. When only the clock can end it, the host hears of that first.
    fn idle(&mut self, until: Nanos) {
        let next = self.bus.next_deadline();
        if !self.bus.is_busy() && (next.is_none() || !self.idle_reported) {
            self.idle_reported = next.is_some();
            self.stop = Some(Stop::Idle { until: next });
        } else {
            self.idle_reported &= next != Some(until);
            self.pass_time(until.saturating_sub(self.now));
        }
    }

    /// Runs one instruction on the general path, and enters the trap that it raises, if any.
    fn step(&mut self, workspace: &mut Workspace) {
        let pc = self.r[PC];
        if self.hooks.breaks(self.mode(), pc) {
            let visit = Some((pc, self.instructions));
            if std::mem::replace(&mut self.hooks.reported, visit) != visit {
                self.stop = Some(Stop::Breakpoint);
                return;
            }
        }
        self.note_instruction(&mut workspace.trail, pc);
        self.instructions += 1;
        self.by_mode[self.mode() as usize] += 1;
        (self.due.held, self.due.request_in_transit) = (false, false);
        self.on_abort = OnAbort::Nothing;
        let began_traced = self.tracing();
        let outcome = self.fetch_and_execute(&mut workspace.decoded);
        let put_off = std::mem::take(&mut self.due.trace_put_off);
        self.due.trace = if self.has(Features::EARLY_TRACE) {
            began_traced
        } else {
            self.tracing() && !put_off
        };
        if let Err(trap) = outcome {
            let trap = self.aborted(trap);
            self.mmu.trap_due &= trap != crate::Trap::Mmu;
            self.take(trap);
        }
    }

    fn fetch_and_execute(&mut self, decoded: &mut Decoded) -> Outcome {
        // The smaller MMUs go on pointing at the last instruction if the next cannot be fetched.
        let pc = self.r[PC];
        if self.has(Features::FULL_MMU) {
            self.mmu.begin_instruction(pc);
        }
        let opcode = self.fetch().inspect_err(|_| {
            if self.has(Features::EAGER_PC) {
                self.r[PC] = pc.wrapping_add(2);
            }
        })?;
        self.mmu.begin_instruction(pc);
        let mapped = self.mmu.enabled();
        let (cost, execute) = decoded.get_or(opcode, mapped, || {
            let instruction = decode(opcode, self.features);
            let cost = self.timing().cost(instruction.class, opcode, mapped);
            (cost, instruction.execute)
        });
        self.spend(cost);
        execute(self, opcode)
    }
}
