//! Memory management: relocation, protection, and the registers that let software restart an
//! aborted instruction.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::cpu::Mode;
use crate::memory::{IO_PAGE, UNIBUS_WINDOW};
use crate::model::Features;
use crate::stop::Trap;

/// One of a mode's two address spaces. They are the same unless MMR3 separates them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    /// Instructions, index words and immediate operands.
    Instruction,
    /// Everything else.
    Data,
}

/// The two registers that map 8 KB of virtual addresses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Page {
    /// The page address register: where the page starts, in 64-byte blocks.
    pub par: u16,
    /// The page descriptor register: its length, direction and access code.
    pub pdr: u16,
}

pub(crate) const PDR_TRAPPED: u16 = 0o200;
pub(crate) const PDR_WRITTEN: u16 = 0o100;
const PDR_DOWNWARD: u16 = 0o10;

const NON_RESIDENT: u16 = 0o100_000;
const LENGTH: u16 = 0o040_000;
const READ_ONLY: u16 = 0o020_000;
const ERRORS: u16 = NON_RESIDENT | LENGTH | READ_ONLY;
const TRAP_SEEN: u16 = 0o010_000;
const TRAP_ENABLE: u16 = 0o001_000;
pub(crate) const MAINTENANCE: u16 = 0o000_400;
const COMPLETED: u16 = 0o000_200;
const FAULT_PAGE: u16 = 0o000_176;
pub(crate) const ENABLE: u16 = 1;

pub(crate) const MMR3_CALLS: u16 = 0o10;
const MMR3_WIDE: u16 = 0o20;
pub(crate) const MMR3_UNIBUS_MAP: u16 = 0o40;

/// What a page's access code makes of an access.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Allow,
    /// Allowed, with a trap after the instruction.
    Report,
    /// Refused, with this bit of MMR0.
    Abort(u16),
}

impl Page {
    fn verdict(self, write: bool, features: Features) -> Verdict {
        match (self.pdr & 7, write) {
            (6, _) | (2 | 5, false) => Verdict::Allow,
            (1 | 2, true) => Verdict::Abort(READ_ONLY),
            (1 | 4 | 5, _) if features.contains(Features::MMU_TRAPS) => Verdict::Report,
            _ => Verdict::Abort(NON_RESIDENT),
        }
    }

    /// The 64-byte blocks that lie within its length.
    fn blocks(self) -> RangeInclusive<u16> {
        let length = self.pdr >> 8 & 0o177;
        if self.pdr & PDR_DOWNWARD == 0 {
            0..=length
        } else {
            length..=0o177
        }
    }
}

/// Where an access is going.
#[derive(Clone, Copy)]
// As eight bytes it is passed in a register.
#[repr(align(8))]
pub(crate) struct Virtual {
    pub(crate) mode: Mode,
    pub(crate) space: Space,
    pub(crate) address: u16,
    /// An instruction's destination operand, the only thing that maintenance mode relocates.
    pub(crate) destination: bool,
}

impl Virtual {
    pub(crate) fn new(mode: Mode, space: Space, address: u16) -> Self {
        Self {
            mode,
            space,
            address,
            destination: false,
        }
    }
}

fn is_own_register(address: u16) -> bool {
    matches!(address, 0o172_200..=0o172_377 | 0o172_516..=0o172_517 | 0o177_572..=0o177_677)
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Mmu {
    /// By mode: eight pages of I space, then eight of D space.
    pub(crate) pages: [[Page; 16]; 4],
    pub(crate) mmr0: u16,
    pub(crate) mmr1: u16,
    pub(crate) mmr2: u16,
    pub(crate) mmr3: u16,
    /// An access asked for a trap at the end of the instruction.
    pub(crate) trap_due: bool,
}

impl Mmu {
    pub(crate) fn enabled(&self) -> bool {
        self.mmr0 & ENABLE != 0
    }

    fn frozen(&self) -> bool {
        self.mmr0 & ERRORS != 0
    }

    pub(crate) fn address_bits(&self) -> u8 {
        match (self.enabled(), self.mmr3 & MMR3_WIDE != 0) {
            (false, _) => 16,
            (true, false) => 18,
            (true, true) => 22,
        }
    }

    /// Starts the record of an instruction at `address`.
    pub(crate) fn begin_instruction(&mut self, address: u16) {
        if !self.frozen() {
            self.mmr0 &= !COMPLETED;
            (self.mmr1, self.mmr2) = (0, address);
        }
    }

    /// Starts the record of a trap or interrupt that no instruction asked for.
    pub(crate) fn begin_service(&mut self, vector: u16) {
        if !self.frozen() {
            self.mmr0 |= COMPLETED;
            (self.mmr1, self.mmr2) = (0, vector);
        }
    }

    /// Drops the record of an abort, so that the next can be recorded.
    pub(crate) fn clear_record(&mut self) {
        self.mmr0 &= !ERRORS;
        self.mmr1 = 0;
    }

    /// Notes in MMR1 that a register was stepped.
    pub(crate) fn record_step(&mut self, register: usize, amount: i16) {
        if !self.frozen() {
            let entry = (amount as u16 & 0o37) << 3 | register as u16;
            self.mmr1 |= if self.mmr1 == 0 { entry } else { entry << 8 };
        }
    }

    /// Whether a mode has a data space of its own.
    pub(crate) fn is_split(&self, mode: Mode) -> bool {
        const BITS: &[u16; 4] = &[4, 2, 0, 1];
        self.mmr3 & BITS[mode as usize] != 0
    }

    /// The index, in its mode's `pages`, of the page that maps an address.
    fn page_index(&self, at: Virtual) -> usize {
        let data = at.space == Space::Data && self.is_split(at.mode);
        usize::from(at.address >> 13) + 8 * usize::from(data)
    }

    fn page(&self, at: Virtual) -> Page {
        self.pages[at.mode as usize][self.page_index(at)]
    }

    fn relocate(&self, page: Page, address: u16) -> u32 {
        let sum = (u32::from(page.par) << 6) + u32::from(address & 0o17_777);
        match sum & 0o777_777 {
            _ if self.mmr3 & MMR3_WIDE != 0 => sum & 0o17_777_777,
            io @ 0o760_000.. => io | UNIBUS_WINDOW,
            memory => memory,
        }
    }

    fn unmapped(address: u16) -> u32 {
        match address {
            0o160_000.. => IO_PAGE | u32::from(address),
            _ => address.into(),
        }
    }

    /// The physical address of an access, which leaves its marks in the registers.
    #[inline]
    pub(crate) fn translate(
        &mut self,
        at: Virtual,
        write: bool,
        features: Features,
    ) -> Result<u32, Trap> {
        if !(self.enabled() || at.destination && self.mmr0 & MAINTENANCE != 0) {
            return Ok(Self::unmapped(at.address));
        }
        let (mode, index) = (at.mode as usize, self.page_index(at));
        let page = self.pages[mode][index];
        let verdict = page.verdict(write, features);
        let address = self.relocate(page, at.address);
        let within = page.blocks().contains(&(at.address >> 6 & 0o177));
        let full = features.contains(Features::FULL_MMU);
        if !within || matches!(verdict, Verdict::Abort(_)) {
            return Err(self.abort(at, verdict, within, full));
        }
        // Using the MMU's own registers leaves no mark on a page, and on the larger MMU none at all.
        let own = address >= IO_PAGE && is_own_register(address as u16);
        if !(own && full) {
            self.note_page(at, 0);
        }
        if !own {
            self.pages[mode][index].pdr |= if write { PDR_WRITTEN } else { 0 };
            if verdict == Verdict::Report {
                self.pages[mode][index].pdr |= PDR_TRAPPED;
                self.trap_due |= self.mmr0 & (TRAP_ENABLE | TRAP_SEEN) == TRAP_ENABLE;
                self.mmr0 |= TRAP_SEEN;
            }
        }
        Ok(address)
    }

    /// Leaves the one mark that an access to a quiet block does.
    #[inline]
    pub(crate) fn note_access(&mut self, at: Virtual) {
        if self.enabled() {
            self.note_page(at, 0);
        }
    }

    /// MMR0 names the page of the latest access, until an error freezes it.
    fn note_page(&mut self, at: Virtual, errors: u16) {
        if !self.frozen() {
            let page = (at.mode as usize) << 5 | self.page_index(at) << 1;
            self.mmr0 = self.mmr0 & !FAULT_PAGE | page as u16 | errors;
        }
    }

    #[cold]
    fn abort(&mut self, at: Virtual, verdict: Verdict, within: bool, full: bool) -> Trap {
        // The smaller MMU has no pages in the other two modes, and so no length to check.
        let has_length = full || matches!(at.mode, Mode::Kernel | Mode::User);
        let mut errors = if has_length && !within { LENGTH } else { 0 };
        if let Verdict::Abort(error) = verdict {
            errors |= error;
        }
        self.note_page(at, errors);
        Trap::Mmu
    }

    /// The physical address that a read would reach, leaving no mark.
    pub(crate) fn probe(&self, at: Virtual, features: Features) -> Option<u32> {
        if !self.enabled() {
            return Some(Self::unmapped(at.address));
        }
        let page = self.page(at);
        let readable = !matches!(page.verdict(false, features), Verdict::Abort(_));
        (readable && page.blocks().contains(&(at.address >> 6 & 0o177)))
            .then(|| self.relocate(page, at.address))
    }

    /// The blocks of an address's page that can be accessed without changing any register here,
    /// and the physical address of the first.
    pub(crate) fn quiet_blocks(
        &self,
        at: Virtual,
        write: bool,
        features: Features,
    ) -> Option<(RangeInclusive<u16>, u32)> {
        let start = at.address & 0o160_000;
        if !self.enabled() {
            let plain = self.mmr0 & MAINTENANCE == 0;
            return plain.then(|| (0..=0o177, Self::unmapped(start)));
        }
        let page = self.page(at);
        let quiet = page.verdict(write, features) == Verdict::Allow
            && (!write || page.pdr & PDR_WRITTEN != 0);
        let first = page.blocks().start() << 6;
        quiet.then(|| (page.blocks(), self.relocate(page, first)))
    }
}
