//! The fast path: blocks of instructions, decoded once and then interpreted or translated.
//!
//! It runs an instruction only if nothing unusual can come of it, which the maps in `tlb` vouch
//! for. Otherwise it declines, having changed nothing, and the general path in `execute` runs the
//! instruction. So nothing here knows of faults, devices or the debugger.
//!
//! A block is compared with memory each time that it is entered, and declines to write into itself.
//! So nothing need be told when code changes, whether by a store, by DMA, by the host or by a new
//! mapping, and the blocks hold no state of the machine's.

mod block;
mod cache;
mod core;
mod execution;
mod interpret;
mod lower;
mod op;
mod record;
mod runner;

use std::sync::{Arc, Mutex};

pub use self::block::Block;
use self::block::Processor;
pub use self::core::{Core, Costs, Status};
pub use self::execution::{Execution, NewTranslator, Translator};
pub(super) use self::lower::{
    Specialise, branch, change_flags, extended, jmp, jsr, operation, previous, rts, sob,
};
pub use self::op::{Action, Op, Slot};
pub(super) use self::record::Trail;
use self::runner::Runner;
use super::memo::{DeadEnds, Decoded};
use super::{Cpu, PC};
use crate::device::Nanos;

/// What is kept for speed from one run to the next.
pub(super) struct Workspace {
    runner: Runner,
    pub(super) trail: Trail,
    pub(super) decoded: Decoded,
    pub(super) dead_ends: DeadEnds,
}

/// A workspace that a machine shares with its clones, so that a clone costs nothing here, and going
/// back to one loses nothing.
#[derive(Clone)]
pub(crate) struct Shared {
    pub(crate) execution: Execution,
    workspace: Arc<Mutex<Workspace>>,
}

impl Shared {
    pub(crate) fn new(execution: Execution) -> Self {
        let workspace = Workspace {
            runner: Runner::new(execution),
            trail: Trail::default(),
            decoded: Decoded::default(),
            dead_ends: DeadEnds::default(),
        };
        Self {
            execution,
            workspace: Arc::new(Mutex::new(workspace)),
        }
    }

    /// Whether the general path is to run alone, with nothing cached.
    pub(super) fn is_off(&self) -> bool {
        matches!(self.execution, Execution::General)
    }
}

impl Default for Shared {
    fn default() -> Self {
        Self::new(Execution::for_new_machines())
    }
}

impl Cpu {
    /// Lends out the workspace. If a clone is using it on another thread, they part.
    pub(super) fn with_workspace<T>(
        &mut self,
        run: impl FnOnce(&mut Self, &mut Workspace) -> T,
    ) -> T {
        loop {
            let shared = Arc::clone(&self.fast.workspace);
            if let Ok(mut workspace) = shared.try_lock() {
                let result = run(self, &mut workspace);
                self.update_history(&mut workspace.trail);
                // The paths hold N and Z in different forms, which a snapshot would show.
                self.flags = super::psw::Flags::from_bits(self.flags.bits());
                return result;
            }
            self.fast = Shared::new(self.fast.execution);
        }
    }

    /// Runs fewer than `count` instructions in less than `time`, so that the general path always
    /// runs the next. Says whether that one needs it; if not, the limits are too near for a block.
    #[inline]
    pub(super) fn run_fast(&mut self, workspace: &mut Workspace, time: Nanos, count: u64) -> bool {
        let Workspace {
            runner,
            trail,
            dead_ends,
            ..
        } = workspace;
        if count <= Block::MOST_INSTRUCTIONS as u64 || self.fast.is_off() {
            return false;
        }
        let (end_time, end_count) = (
            self.now.saturating_add(time),
            self.instructions + (count - 1),
        );
        loop {
            let wanted = end_count - self.instructions;
            let (start, pc) = (trail.length, self.r[PC]);
            let limit = start + wanted.min((Trail::LONGEST - start) as u64) as usize;
            let (declined, had_room) = self.run_blocks(runner, trail, end_time - self.now, limit);
            if trail.length > start && self.tlb.map(self.mode()).fetchable(self.r[PC]) == 0 {
                self.retrace(trail.addresses[trail.length - 1]);
                return true;
            }
            // Translating all is for testing, which wants no instruction kept from the translator.
            let is_eager = matches!(self.fast.execution, Execution::TranslateAll(_));
            if declined && trail.length - start < 2 && !is_eager {
                dead_ends.note(pc);
            }
            if declined || had_room || limit < Trail::LONGEST {
                return declined;
            }
            self.update_history(trail);
        }
    }

    /// Says whether a block declined, and whether the trail had room for another.
    #[inline]
    fn run_blocks(
        &mut self,
        runner: &mut Runner,
        trail: &mut Trail,
        time: Nanos,
        trail_limit: usize,
    ) -> (bool, bool) {
        let (mode, previous, timing) = (self.mode(), self.previous_mode(), self.timing());
        let mapped = self.mmu.enabled() && timing.mapped_cycle != 0;
        let (start, time) = (trail.length, time.min(1 << 60) as i64);
        let previous_map = self.tlb.map(previous);
        let map = self.tlb.map(mode);
        let requested = self.bus.request_level.max(self.pirq_level());
        let status = Status {
            bits: self.status,
            least: match map.reaches_psw {
                true => self.status & Status::FIXED | u16::from(requested) << 5,
                false => Status::UNREACHABLE,
            },
        };
        let mut core = Core {
            status,
            registers: &mut self.r,
            flags: &mut self.flags,
            time,
            memory: &mut self.bus.memory.words,
            map,
            previous_maps: [
                (!self.mmu.is_split(previous)).then_some(previous_map),
                Some(previous_map),
            ],
            trail,
            trail_limit,
            processor: Processor {
                features: self.features,
                timing,
                mapped,
            },
            context: 2 * mode as usize + usize::from(mapped),
        };
        let declined = runner.run(&mut core);
        let count = (core.trail.length - start) as u64;
        self.now += (time - core.time) as Nanos;
        self.status = core.status.bits;
        self.instructions += count;
        self.by_mode[mode as usize] += count;
        (declined, core.trail_has_room())
    }
}
