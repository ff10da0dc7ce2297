//! The transfers between a disk and memory that controllers make a word at a time.

use super::{DriveType, Pack};
use crate::device::{Path, Unibus};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Read,
    Write,
    /// Compare the pack with memory.
    Check,
    /// Pass over the sectors and leave memory alone.
    Skip,
}

/// A transfer in progress.
pub(super) struct Transfer {
    pub(super) path: Path,
    /// The bus address of the next word.
    pub(super) address: u32,
    /// What each word adds to it.
    pub(super) step: u32,
    /// How many words have moved.
    pub(super) words: usize,
    /// Whether a check ends with the first sector that differs.
    pub(super) stops_at_mismatch: bool,
    pub(super) last_word: u16,
    pub(super) missing_memory: bool,
    pub(super) mismatch: bool,
}

impl Transfer {
    /// Control bits 5-4 extend the bus address on the RK11 and the RL11.
    const EXTENSION: u16 = 0o60;

    pub(super) fn new(control: u16, bus_address: u16) -> Self {
        let address = u32::from(control & Self::EXTENSION) << 12 | u32::from(bus_address);
        Self {
            path: Path::Narrow,
            address,
            step: 2,
            words: 0,
            stops_at_mismatch: false,
            last_word: 0,
            missing_memory: false,
            mismatch: false,
        }
    }

    /// The number of words that a negative count register asks for.
    pub(super) fn wanted(count: u16) -> usize {
        0x10000 - usize::from(count)
    }

    /// Moves up to `words` words, starting at a sector. It stops early where memory is missing.
    pub(super) fn run(
        &mut self,
        direction: Direction,
        pack: &mut Pack,
        sector: usize,
        words: usize,
        bus: &mut Unibus,
    ) {
        let start = sector * pack.drive().sector_bytes();
        let stored = match direction {
            Direction::Write => vec![0; 2 * words],
            _ => pack.read(start, 2 * words, bus),
        };
        let mut written = Vec::new();
        let sector_words = pack.drive().sector_bytes() / 2;
        while self.words < words {
            if self.stops_at_mismatch && self.mismatch && self.words.is_multiple_of(sector_words) {
                break;
            }
            let on_disk = u16::from_le_bytes(stored.as_chunks().0[self.words]);
            let moved = match direction {
                Direction::Read => bus
                    .write_word(self.path, self.address, on_disk)
                    .map(|()| on_disk),
                Direction::Write | Direction::Check => bus.read_word(self.path, self.address),
                Direction::Skip => Ok(on_disk),
            };
            let Ok(word) = moved else {
                self.missing_memory = true;
                self.advance(0);
                break;
            };
            match direction {
                Direction::Write => written.extend(word.to_le_bytes()),
                _ => self.mismatch |= word != on_disk,
            }
            self.advance(word);
        }
        if !written.is_empty() {
            pack.write_sectors(start, written, bus);
            if !self.words.is_multiple_of(sector_words) {
                self.last_word = 0;
            }
        }
    }

    pub(super) fn advance(&mut self, word: u16) {
        self.last_word = word;
        self.words += 1;
        self.address = self.address.wrapping_add(self.step) & self.path.mask();
    }

    /// How many sectors it has touched.
    pub(super) fn sectors(&self, drive: DriveType) -> usize {
        (2 * self.words).div_ceil(drive.sector_bytes())
    }

    /// Leaves the controller's registers pointing past what has moved.
    pub(super) fn update(&self, control: &mut u16, bus_address: &mut u16, count: &mut u16) {
        *control = *control & !Self::EXTENSION | (self.address >> 12) as u16 & Self::EXTENSION;
        *bus_address = self.address as u16;
        *count = count.wrapping_add(self.words as u16);
    }
}
