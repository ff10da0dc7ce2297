//! The part of the machine that blocks work on.

use super::block::{Block, Processor};
use super::record::Trail;
use crate::cpu::psw::{Flags, PRIORITY};
use crate::cpu::tlb::{Map, Offsets};
use crate::mmu::Space;

/// All that a block may touch.
///
/// A block may start only if [`time`](Self::time) is more than its [longest](Block::longest), and
/// the [trail](Self::trail) has room for [the most](Block::MOST_INSTRUCTIONS) that any block runs.
pub struct Core<'a> {
    /// R0 to R5, SP and PC.
    pub registers: &'a mut [u16; 8],
    /// The condition codes.
    pub flags: &'a mut Flags,
    /// The rest of the PSW.
    pub status: Status,
    /// The nanoseconds that are left.
    pub time: i64,
    pub(super) memory: &'a mut [[u8; 2]],
    pub(super) map: &'a Map,
    /// By space. Only data is cached, which serves for both unless they differ.
    pub(super) previous_maps: [Option<&'a Map>; 2],
    pub(super) trail: &'a mut Trail,
    /// How long the trail may grow.
    pub(super) trail_limit: usize,
    pub(super) processor: Processor,
    pub(super) context: usize,
}

/// The PSW without its condition codes, and what a block may do with it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Status {
    /// Its bits. A block may change only the priority.
    pub bits: u16,
    /// The least that they may become, since a lower priority would let an interrupt in. It is
    /// [`UNREACHABLE`](Self::UNREACHABLE) unless the PSW's address leads to it with no other effect.
    pub least: u16,
}

impl Status {
    /// More than any status.
    pub const UNREACHABLE: u16 = u16::MAX;
    /// The bits of the PSW that a block may not change.
    pub const FIXED: u16 = !(PRIORITY | 0o17);
}

/// What the operands of MUL, DIV, ASH and ASHC add to their time, in nanoseconds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Costs {
    /// For each change between adjacent bits of the multiplier.
    pub multiply_change: u32,
    /// For a division that neither overflows nor is by zero.
    pub divide_loop: u32,
    /// For each place shifted.
    pub shift_place: u32,
}

impl Core<'_> {
    /// How many [contexts](Self::context) there are.
    pub const CONTEXTS: usize = 8;

    /// A number for the processor's mode and the costs in force. A block that has run in a context
    /// may run in it again.
    #[inline]
    pub fn context(&self) -> usize {
        self.context
    }

    /// Physical memory.
    #[inline]
    pub fn memory(&mut self) -> &mut [u8] {
        self.memory.as_flattened_mut()
    }

    /// The current mode's translations.
    #[inline]
    pub fn offsets(&self) -> &Offsets {
        self.map.offsets()
    }

    /// The previous mode's, if its data translations serve for `space`.
    #[inline]
    pub fn previous_offsets(&self, space: Space) -> Option<&Offsets> {
        self.previous_maps[space as usize].map(Map::offsets)
    }

    /// Where the address of each instruction that runs must be written, and how many may run. The
    /// slice is longer than that by at least [`Block::MOST_INSTRUCTIONS`], and may be scribbled on.
    #[inline]
    pub fn trail(&mut self) -> (&mut [u16], usize) {
        let length = self.trail.length;
        let room = self.trail_limit.saturating_sub(length);
        (&mut self.trail.addresses[length..], room)
    }

    /// Says that `count` instructions have run.
    #[inline]
    pub fn extend_trail(&mut self, count: usize) {
        assert!(count <= self.trail().1, "too many instructions have run");
        self.trail.length += count;
    }

    pub(super) fn trail_has_room(&self) -> bool {
        self.trail.length + Block::MOST_INSTRUCTIONS <= self.trail_limit
    }

    pub(super) fn costs(&self) -> Costs {
        let timing = self.processor.timing;
        Costs {
            multiply_change: timing.multiply_change,
            divide_loop: timing.divide_loop,
            shift_place: timing.shift_place,
        }
    }
}
