//! Cached address translation.
//!
//! An entry is what to add to a virtual address in one 64-byte block to get the physical address.
//! It exists only where an access is plain: it reaches memory, cannot fault, changes no MMU
//! register, and interests no stack check, breakpoint or watchpoint. A missing entry gives an
//! address beyond all memory, so that the bounds check is the only test on the fast path.

use super::operand::YELLOW_ZONE;
use super::{Cpu, Mode};
use crate::mmu::{Space, Virtual};

const MISSING: u32 = 1 << 31;
const BLOCK: u16 = 64;
const BLOCKS_IN_PAGE: usize = 128;

/// Why memory is being reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Fetch,
    Read,
    /// A write, or a read followed by one.
    Write,
}

/// One mode's translations.
#[derive(Clone)]
struct Map {
    offsets: [[u32; 8 * BLOCKS_IN_PAGE]; 3],
    /// For each use, a bit for each page whose entries have been worked out.
    filled: [u8; 3],
}

impl Map {
    fn empty() -> Box<Self> {
        Box::new(Self {
            offsets: [[MISSING; _]; _],
            filled: [0; _],
        })
    }

    fn forget_page(&mut self, page: usize) {
        for (offsets, filled) in self.offsets.iter_mut().zip(&mut self.filled) {
            if *filled & 1 << page != 0 {
                *filled &= !(1 << page);
                offsets[page * BLOCKS_IN_PAGE..][..BLOCKS_IN_PAGE].fill(MISSING);
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct Tlb {
    current: Box<Map>,
    mode: Mode,
    /// The other modes' maps. The current mode's place holds an empty one.
    parked: [Box<Map>; 4],
}

impl Default for Tlb {
    fn default() -> Self {
        Self {
            current: Map::empty(),
            mode: Mode::Kernel,
            parked: std::array::from_fn(|_| Map::empty()),
        }
    }
}

impl Tlb {
    pub(super) fn switch_to(&mut self, mode: Mode) {
        std::mem::swap(&mut self.current, &mut self.parked[self.mode as usize]);
        std::mem::swap(&mut self.current, &mut self.parked[mode as usize]);
        self.mode = mode;
    }

    pub(super) fn forget_page(&mut self, mode: Mode, page: usize) {
        if mode == self.mode {
            self.current.forget_page(page);
        } else {
            self.parked[mode as usize].forget_page(page);
        }
    }

    pub(crate) fn forget_all(&mut self) {
        for map in self.parked.iter_mut().chain([&mut self.current]) {
            (0..8).for_each(|page| map.forget_page(page));
        }
    }

    /// The index in memory of the byte at `address`; out of range unless the access is plain.
    #[inline(always)]
    pub(super) fn byte_index(&self, purpose: Use, address: u16) -> usize {
        let offset = self.current.offsets[purpose as usize][usize::from(address / BLOCK)];
        offset.wrapping_add(address.into()) as usize
    }

    /// The same for a word. Rotating, not shifting, puts an odd address out of range too.
    #[inline(always)]
    pub(super) fn word_index(&self, purpose: Use, address: u16) -> usize {
        (self.byte_index(purpose, address) as u32).rotate_right(1) as usize
    }
}

impl Cpu {
    #[inline(always)]
    pub(super) fn cached_word(&self, purpose: Use, address: u16) -> Option<u16> {
        let index = self.tlb.word_index(purpose, address);
        Some(u16::from_le_bytes(*self.bus.memory.words.get(index)?))
    }

    /// Makes the entries of the page that the current mode has just used.
    #[inline]
    pub(super) fn cache_page(&mut self, at: Virtual, purpose: Use) {
        if self.tlb.current.filled[purpose as usize] & 1 << (at.address >> 13) == 0 {
            self.fill_page(at, purpose);
        }
    }

    fn fill_page(&mut self, at: Virtual, purpose: Use) {
        let space = match purpose {
            Use::Fetch => Space::Instruction,
            Use::Read | Use::Write => Space::Data,
        };
        let write = purpose == Use::Write;
        let at = Virtual { space, ..at };
        let Some((blocks, physical)) = self.mmu.quiet_blocks(at, write, self.features) else {
            return;
        };
        let page = at.address >> 13;
        let start = page << 13 | (blocks.start() * BLOCK);
        // Stopping at the end of memory also stops short of the I/O page and of wrapping round.
        let top = match self.mmu.address_bits() {
            22 => self.bus.memory.size(),
            _ => self.bus.memory.size().min(0o760_000),
        };
        let count = blocks
            .len()
            .min((top.saturating_sub(physical) / u32::from(BLOCK)) as usize);
        let map = &mut *self.tlb.current;
        map.filled[purpose as usize] |= 1 << page;
        let entries = &mut map.offsets[purpose as usize][usize::from(start / BLOCK)..][..count];
        entries.fill(physical.wrapping_sub(start.into()));

        let stack_floor = match at.mode {
            Mode::Kernel if purpose != Use::Fetch => {
                u32::from(self.stack_limit) + u32::from(YELLOW_ZONE)
            }
            _ => 0,
        };
        if u32::from(start) >= stack_floor && page != 7 && self.hooks.is_empty() {
            return;
        }
        for (entry, address) in entries.iter_mut().zip((start..=!0).step_by(BLOCK.into())) {
            let watched = |write| self.hooks.watches(at.mode, address, BLOCK, write);
            let checked = u32::from(address) < stack_floor
                || write && at.mode == Mode::Kernel && address == 0o177_700;
            let hooked = watched(false)
                || watched(true)
                || purpose == Use::Fetch && self.hooks.breaks(at.mode, address, BLOCK);
            if checked || hooked {
                *entry = MISSING;
            }
        }
    }
}
