//! The fast path: a handler for each operation and pair of addressing modes.
//!
//! A handler runs its instruction only if nothing unusual can come of it, which the translation
//! cache vouches for. Otherwise it declines, having changed nothing, and the general path in
//! `execute` runs the instruction. So no handler knows of faults, devices, models or the debugger.
//!
//! Each handler ends by fetching the next opcode and calling its handler, with its place in the
//! code, the time left and the instruction count in the host's registers. The optimiser makes those
//! calls jumps; where it does not, [`LONGEST_CHAIN`] bounds the depth of the stack.
//! WebAssembly has no such jumps in every browser, so there a loop calls the handlers.
//!
//! Opcodes are fetched from memory each time, so code that changes itself needs no care.

#[cfg(not(target_family = "wasm"))]
mod chained;
mod compute;
mod dispatch;
mod flow;
#[cfg(target_family = "wasm")]
mod looped;
mod operand;
mod previous;

use std::cell::Cell;

#[cfg(not(target_family = "wasm"))]
use self::chained::{Handler, decline, handler, run_chain};
pub(super) use self::compute::{change_flags, extended, operation};
pub(super) use self::dispatch::Dispatch;
use self::dispatch::Table;
pub(super) use self::flow::{branch, jmp, jsr, rts, sob};
#[cfg(target_family = "wasm")]
use self::looped::{Handler, decline, handler, run_chain};
pub(super) use self::previous::previous;
use super::psw::Flags;
use super::tlb::Map;
use super::{Cpu, HISTORY, PC, REPORTED_HISTORY};
use crate::device::Nanos;
use crate::timing::Timing;

/// The most emulated time that one chain of handlers may cover.
const LONGEST_CHAIN: Nanos = if cfg!(debug_assertions) {
    300_000
} else {
    1_200_000
};

/// Picks the handler for an opcode's addressing modes, if there is one.
pub(super) type Specialise = fn(u16) -> Option<Handler>;

type Words<'a> = &'a [[Cell<u8>; 2]];

/// All that the fast path may touch.
pub(super) struct Core<'a> {
    /// The PC among them is stale: handlers pass on a place in `code` instead.
    r: [u16; 8],
    flags: Flags,
    /// Two views of all memory.
    bytes: &'a [Cell<u8>],
    words: Words<'a>,
    /// The part of memory that instructions are coming from, and its virtual address.
    code: Words<'a>,
    origin: u16,
    map: &'a Map,
    /// The previous mode's, by space. Only data is cached, which serves for both unless they differ.
    previous_maps: [Option<&'a Map>; 2],
    table: Table<'a>,
    timing: &'a Timing,
    /// The places of the last instructions, indexed by the count before each.
    trail: [u16; HISTORY],
    /// Where the last chain ended, and how many instructions it ran.
    reached: usize,
    count: usize,
}

impl Core<'_> {
    /// The virtual address of a place, which need not lie within the code.
    #[inline(always)]
    fn address(&self, place: usize) -> u16 {
        self.origin.wrapping_add((place as u16).wrapping_mul(2))
    }

    /// The reverse. An odd address has no place.
    #[inline(always)]
    fn place(&self, address: u16) -> Option<usize> {
        address
            .is_multiple_of(2)
            .then(|| usize::from(address.wrapping_sub(self.origin) / 2))
    }
}

impl Cpu {
    /// Brings in the costs that fit the MMU's being on or off, on a model where it takes time.
    pub(super) fn select_costs(&mut self) {
        let mapped = self.mmu.enabled() && self.timing().mapped_cycle != 0;
        if mapped != std::mem::replace(&mut self.costs_are_mapped, mapped) {
            let other = self.other_dispatch.get_or_insert_default();
            std::mem::swap(&mut self.dispatch, other);
        }
    }

    /// Runs until `time` has passed, or up to an instruction that needs the general path.
    /// Says whether it was the second.
    #[inline]
    pub(super) fn run_fast(&mut self, time: Nanos) -> bool {
        let (mode, timing, before) = (self.mode(), self.timing(), self.instructions);
        let (previous, split) = (
            self.tlb.map(self.previous_mode()),
            self.mmu.is_split(self.previous_mode()),
        );
        let bytes = Cell::from_mut(self.bus.memory.bytes_mut()).as_slice_of_cells();
        let mut core = Core {
            r: self.r,
            flags: self.flags,
            timing,
            bytes,
            words: bytes.as_chunks().0,
            code: &[],
            origin: 0,
            map: self.tlb.map(mode),
            previous_maps: [(!split).then_some(previous), Some(previous)],
            table: self.dispatch.table(),
            trail: [0; _],
            reached: 0,
            count: 0,
        };
        let allowed = time.min(LONGEST_CHAIN) as i32;
        let (mut pc, mut left) = (self.r[PC], allowed);
        while let Some(window) = core.map.window(pc) {
            (core.code, core.origin) = (&core.words[window.words()], window.origin());
            let Some(place) = core.place(pc) else { break };
            left = run_chain(&mut core, place, left);
            for n in core.count.saturating_sub(REPORTED_HISTORY)..core.count {
                let slot = (self.instructions as usize).wrapping_add(n) % HISTORY;
                self.history[slot] = core.address(core.trail[n % HISTORY].into());
            }
            self.instructions += core.count as u64;
            pc = core.address(core.reached);
            if left <= 0 || core.reached < core.code.len() {
                break;
            }
        }
        (self.r, self.flags) = (core.r, core.flags);
        self.r[PC] = pc;
        self.now += (allowed - left) as Nanos;
        if self.instructions != before {
            self.by_mode[mode as usize] += self.instructions - before;
            self.mmu.begin_instruction(self.last_instruction());
        }
        left > 0
    }
}

#[inline(always)]
fn word([low, high]: &[Cell<u8>; 2]) -> u16 {
    u16::from_le_bytes([low.get(), high.get()])
}

/// An instruction, specialised.
trait Fast {
    /// Moves `place` on and gives the time that the operands add, or declines.
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32>;
}
