//! Cached address translation.
//!
//! A translation is kept only where an access is plain: it reaches memory, cannot fault, changes no
//! MMU register, and interests no stack check, breakpoint or watchpoint.
//!
//! For data, an entry is what to add to a virtual address in one 64-byte block to get the physical
//! address. A missing entry gives an address beyond all memory, so that the bounds check is the only
//! test on the fast path. For instructions there are [`Window`]s, within which nothing is
//! translated.

use std::ops::Range;

use super::operand::YELLOW_ZONE;
use super::{Cpu, Mode};
use crate::mmu::{Space, Virtual};

const MISSING: u32 = 1 << 31;
const BLOCK: u16 = 64;
const PAGE: u32 = 0o20_000;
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

/// Virtual addresses that lie one after another in memory too.
#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    start: u32,
    end: u32,
    /// What to add for the physical address.
    offset: u32,
}

impl Window {
    pub(super) fn origin(self) -> u16 {
        self.start as u16
    }

    /// Its place among the words of memory.
    pub(super) fn words(self) -> Range<usize> {
        let index = |address: u32| address.wrapping_add(self.offset) as usize / 2;
        index(self.start)..index(self.end)
    }

    fn contains(self, address: u16) -> bool {
        (self.start..self.end).contains(&address.into())
    }

    /// Grows over a neighbour that continues it, and says whether it did.
    fn join(&mut self, other: Self) -> bool {
        let continues =
            other.offset == self.offset && (other.start == self.end || other.end == self.start);
        if continues {
            (self.start, self.end) = (self.start.min(other.start), self.end.max(other.end));
        }
        continues
    }

    /// Shrinks towards `kept` until it holds no word of `hole`, which may leave `kept` outside too.
    fn avoid(&mut self, hole: Range<u32>, kept: u16) {
        if hole.end <= kept.into() {
            self.start = self.start.max(hole.end.next_multiple_of(2));
        } else {
            self.end = self.end.min(hole.start & !1);
        }
    }
}

/// One mode's translations.
#[derive(Clone)]
pub(super) struct Map {
    offsets: [[u32; 8 * BLOCKS_IN_PAGE]; 2],
    /// For each direction, a bit for each page whose entries have been worked out.
    filled: [u8; 2],
    /// For each page, the window round the last instruction that the general path fetched from it.
    windows: [Window; 8],
}

impl Map {
    /// Beyond all memory unless the access is plain.
    #[inline(always)]
    pub(super) fn physical(&self, direction: Direction, address: u16) -> u32 {
        self.offsets[direction as usize][usize::from(address / BLOCK)].wrapping_add(address.into())
    }

    #[inline]
    pub(super) fn window(&self, pc: u16) -> Option<Window> {
        Some(self.windows[usize::from(pc >> 13)]).filter(|window| window.contains(pc))
    }

    fn forget_page(&mut self, page: usize) {
        let start = page as u32 * PAGE;
        for window in &mut self.windows {
            if window.start < start + PAGE && start < window.end {
                *window = Window::default();
            }
        }
        self.forget_data(page);
    }

    fn forget_data(&mut self, page: usize) {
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
pub(crate) struct Tlb([Box<Map>; 4]);

impl Default for Tlb {
    fn default() -> Self {
        Self(std::array::from_fn(|_| {
            Box::new(Map {
                offsets: [[MISSING; _]; _],
                filled: [0; _],
                windows: Default::default(),
            })
        }))
    }
}

impl Tlb {
    pub(super) fn map(&self, mode: Mode) -> &Map {
        &self.0[mode as usize]
    }

    pub(super) fn forget_page(&mut self, mode: Mode, page: usize) {
        self.0[mode as usize].forget_page(page);
    }

    pub(crate) fn forget_all(&mut self) {
        for map in &mut self.0 {
            map.windows = Default::default();
            (0..8).for_each(|page| map.forget_data(page));
        }
    }
}

impl Cpu {
    /// Lets the fast path make the accesses near one that the general path has just made.
    #[inline]
    pub(super) fn cache_page(&mut self, at: Virtual, purpose: Use) {
        let map = self.tlb.map(at.mode);
        match purpose {
            Use::Fetch if map.window(at.address).is_none() => self.open_window(at.mode, at.address),
            Use::Data(direction)
                if map.filled[direction as usize] & 1 << (at.address >> 13) == 0 =>
            {
                self.fill_page(at.mode, at.address, direction);
            }
            _ => {}
        }
    }

    /// The part of an address's page in which the MMU and memory have nothing to say to an access.
    fn quiet_part(&self, at: Virtual, direction: Direction) -> Option<Window> {
        let write = direction == Direction::Write;
        let (blocks, physical) = self.mmu.quiet_blocks(at, write, self.features)?;
        let start = u32::from((at.address & 0o160_000) + blocks.start() * BLOCK);
        // Stopping at the end of memory also stops short of the I/O page and of wrapping round.
        let top = match self.mmu.address_bits() {
            22 => self.bus.memory.size(),
            _ => self.bus.memory.size().min(0o760_000),
        };
        let length = blocks.len() as u32 * u32::from(BLOCK);
        Some(Window {
            start,
            end: start + length.min(top.saturating_sub(physical)),
            offset: physical.wrapping_sub(start),
        })
    }

    #[inline(never)]
    fn open_window(&mut self, mode: Mode, pc: u16) {
        let part = |address: u32| {
            let at = Virtual::new(mode, Space::Instruction, address.try_into().ok()?);
            self.quiet_part(at, Direction::Read)
        };
        let Some(mut window) = part(pc.into()) else {
            return;
        };
        for step in [PAGE, PAGE.wrapping_neg()] {
            let mut address = u32::from(pc).wrapping_add(step);
            while part(address).is_some_and(|neighbour| window.join(neighbour)) {
                address = address.wrapping_add(step);
            }
        }
        for hole in self
            .hooks
            .breakpoints_in(mode)
            .chain(self.hooks.watchpoints_in(mode))
        {
            window.avoid(hole, pc);
        }
        self.tlb.0[mode as usize].windows[usize::from(pc >> 13)] = window;
    }

    #[inline(never)]
    fn fill_page(&mut self, mode: Mode, address: u16, direction: Direction) {
        let Some(part) = self.quiet_part(Virtual::new(mode, Space::Data, address), direction)
        else {
            return;
        };
        let (map, block) = (&mut *self.tlb.0[mode as usize], u32::from(BLOCK));
        map.filled[direction as usize] |= 1 << (address >> 13);
        let entries = &mut map.offsets[direction as usize];
        entries[(part.start / block) as usize..(part.end / block) as usize].fill(part.offset);

        // A push is checked against the stack limit, and against wrapping round onto the PSW.
        let stack_floor = u32::from(self.stack_limit) + u32::from(YELLOW_ZONE);
        let checked = [0..stack_floor, 0o177_776..1 << 16]
            .into_iter()
            .filter(|_| mode == Mode::Kernel);
        for hole in checked.chain(self.hooks.watchpoints_in(mode)) {
            entries[(hole.start / block) as usize..hole.end.div_ceil(block) as usize].fill(MISSING);
        }
    }
}
