//! Cached address translation.
//!
//! A translation is kept only where an access is plain: it reaches memory, cannot fault, changes no
//! MMU register, and interests no stack check, breakpoint or watchpoint.
//!
//! An entry is what to add to a virtual address in one 64-byte block to get the physical address. A
//! missing entry gives an address beyond all memory, so that the bounds check is the only test on
//! the fast path.

use super::operand::{OnAbort, YELLOW_ZONE};
use super::{Cpu, Mode};
use crate::memory::IO_PAGE;
use crate::mmu::{Space, Virtual};

const MISSING: u32 = 1 << 31;
pub(super) const PSW: u16 = 0o177_776;
const BLOCK: u16 = 64;
const BLOCKS_IN_PAGE: usize = 128;

/// Why memory is being reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Fetch,
    Data(Direction),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Read,
    /// A write, or a read followed by one.
    Write,
}

impl Use {
    #[inline(always)]
    fn index(self) -> usize {
        match self {
            Self::Data(direction) => direction as usize,
            Self::Fetch => 2,
        }
    }
}

/// One mode's translations: for reads, for writes and for fetches, an entry for each 64 bytes of
/// virtual addresses. The wrapping sum of an address and its entry is either a physical address
/// within memory, or has its top bit set. Every entry is a multiple of 64.
pub type Offsets = [[u32; 8 * BLOCKS_IN_PAGE]; 3];

/// One mode's translations.
#[derive(Clone)]
pub(super) struct Map {
    offsets: Offsets,
    /// For each use, a bit for each page whose entries have been worked out.
    filled: [u8; 3],
    /// Whether [`PSW`] leads to the PSW, and reading or writing it there has no other effect.
    pub(super) reaches_psw: bool,
}

impl Map {
    #[inline]
    pub(super) fn offsets(&self) -> &Offsets {
        &self.offsets
    }

    #[inline(always)]
    fn entry(&self, purpose: Use, address: u16) -> u32 {
        self.offsets[purpose.index()][usize::from(address / BLOCK)]
    }

    /// Beyond all memory unless the access is plain.
    #[inline(always)]
    pub(super) fn physical(&self, purpose: Use, address: u16) -> u32 {
        self.entry(purpose, address).wrapping_add(address.into())
    }

    /// How many words from `pc` can be fetched and lie together, looking no further than two entries.
    #[inline]
    pub(super) fn fetchable(&self, pc: u16) -> usize {
        let entry = self.entry(Use::Fetch, pc);
        if entry == MISSING || pc & 1 != 0 {
            return 0;
        }
        let next = pc
            .checked_add(BLOCK)
            .map(|next| self.entry(Use::Fetch, next));
        let entries = 1 + u16::from(next == Some(entry));
        usize::from(entries * BLOCK - pc % BLOCK) / 2
    }

    fn forget_page(&mut self, page: usize) {
        self.reaches_psw &= page != 7;
        for (offsets, filled) in self.offsets.iter_mut().zip(&mut self.filled) {
            if *filled & 1 << page != 0 {
                *filled &= !(1 << page);
                offsets[page * BLOCKS_IN_PAGE..][..BLOCKS_IN_PAGE].fill(MISSING);
            }
        }
    }
}

/// A map for each mode.
#[derive(Clone)]
pub(crate) struct Tlb {
    maps: Box<[Map; 4]>,
}

impl Default for Tlb {
    fn default() -> Self {
        let empty = Map {
            offsets: [[MISSING; _]; _],
            filled: [0; _],
            reaches_psw: false,
        };
        let maps = vec![empty; 4].into_boxed_slice().try_into().ok();
        Self {
            maps: maps.expect("there are four modes"),
        }
    }
}

impl Tlb {
    pub(super) fn map(&self, mode: Mode) -> &Map {
        &self.maps[mode as usize]
    }

    pub(super) fn forget_page(&mut self, mode: Mode, page: usize) {
        self.maps[mode as usize].forget_page(page);
    }

    pub(crate) fn forget_all(&mut self) {
        for map in &mut *self.maps {
            (0..8).for_each(|page| map.forget_page(page));
        }
    }
}

impl Cpu {
    /// The physical address of an access that is known to be plain.
    #[inline(always)]
    pub(super) fn locate_plain(&mut self, at: Virtual, purpose: Use) -> Option<u32> {
        let table = match (at.space, purpose) {
            (Space::Data, _) => purpose,
            (Space::Instruction, Use::Data(Direction::Write)) => return None,
            (Space::Instruction, _) => Use::Fetch,
        };
        let physical = self.tlb.map(at.mode).physical(table, at.address);
        if physical >= MISSING {
            return None;
        }
        self.mmu.note_access(at);
        Some(physical)
    }

    /// The word at the PC, if fetching it is known to be plain.
    #[inline(always)]
    pub(super) fn fetch_plain(&mut self, pc: u16) -> Option<u16> {
        let at = Virtual::new(self.mode(), Space::Instruction, pc);
        let physical = self.tlb.map(at.mode).physical(Use::Fetch, pc);
        // Rotating, not shifting, puts an odd address out of range too.
        let word = *self
            .bus
            .memory
            .words
            .get(physical.rotate_right(1) as usize)?;
        self.mmu.note_access(at);
        self.on_abort = OnAbort::Nothing;
        Some(u16::from_le_bytes(word))
    }

    /// Lets the fast path make the accesses near one that the general path has just made.
    #[inline]
    pub(super) fn cache_page(&mut self, at: Virtual, purpose: Use) {
        if self.tlb.map(at.mode).filled[purpose.index()] & 1 << (at.address >> 13) == 0 {
            self.fill_page(at.mode, at.address, purpose);
        }
    }

    #[inline(never)]
    fn fill_page(&mut self, mode: Mode, address: u16, purpose: Use) {
        if self.fast.is_off() {
            return;
        }
        let (space, write) = match purpose {
            Use::Fetch => (Space::Instruction, false),
            Use::Data(direction) => (Space::Data, direction == Direction::Write),
        };
        let at = Virtual::new(mode, space, address);
        let Some((blocks, physical)) = self.mmu.quiet_blocks(at, write, self.features) else {
            return;
        };
        // Stopping at the end of memory also stops short of the I/O page and of wrapping round.
        let top = match self.mmu.address_bits() {
            22 => self.bus.memory.size(),
            _ => self.bus.memory.size().min(0o760_000),
        };
        let (map, block) = (&mut self.tlb.maps[mode as usize], u32::from(BLOCK));
        map.filled[purpose.index()] |= 1 << (address >> 13);
        if write && address >> 13 == 7 {
            let target = self
                .mmu
                .probe(Virtual { address: PSW, ..at }, self.features);
            let watched = [false, true].map(|write| self.hooks.watches(mode, PSW, 2, write));
            map.reaches_psw = target == Some(IO_PAGE | u32::from(PSW)) && watched == [false; 2];
        }
        let entries = &mut map.offsets[purpose.index()];
        let start = u32::from((address & 0o160_000) + blocks.start() * BLOCK);
        let count = blocks
            .len()
            .min((top.saturating_sub(physical) / block) as usize);
        entries[(start / block) as usize..][..count].fill(physical.wrapping_sub(start));

        let mut leave_out = |hole: std::ops::Range<u32>| {
            entries[(hole.start / block) as usize..hole.end.div_ceil(block) as usize].fill(MISSING);
        };
        self.hooks.watchpoints_in(mode).for_each(&mut leave_out);
        if purpose == Use::Fetch {
            self.hooks.breakpoints_in(mode).for_each(leave_out);
        } else if mode == Mode::Kernel {
            // A push is checked against the stack limit, and against wrapping round onto the PSW.
            leave_out(0..u32::from(self.stack_limit) + u32::from(YELLOW_ZONE));
            leave_out(PSW.into()..1 << 16);
        }
    }
}
