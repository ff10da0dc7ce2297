//! Disk packs, and the transfers between a pack and memory that both controllers make.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::device::Unibus;

/// A kind of disk drive, and so of pack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DriveType {
    /// 2.4 MB, on the RK11.
    Rk05,
    /// 5 MB, on the RL11.
    Rl01,
    /// 10 MB, on the RL11.
    Rl02,
}

impl DriveType {
    /// Every type, smallest first.
    pub const ALL: &[Self] = &[Self::Rk05, Self::Rl01, Self::Rl02];

    /// The size of a full pack in bytes.
    pub const fn capacity(self) -> usize {
        self.cylinders() as usize * 2 * self.sectors() as usize * self.sector_bytes()
    }

    pub(super) const fn cylinders(self) -> u16 {
        match self {
            Self::Rk05 => 203,
            Self::Rl01 => 256,
            Self::Rl02 => 512,
        }
    }

    /// Sectors on a track. Every type has two tracks to a cylinder.
    pub(super) const fn sectors(self) -> u16 {
        match self {
            Self::Rk05 => 12,
            Self::Rl01 | Self::Rl02 => 40,
        }
    }

    pub(super) const fn sector_bytes(self) -> usize {
        match self {
            Self::Rk05 => 512,
            Self::Rl01 | Self::Rl02 => 256,
        }
    }
}

impl fmt::Display for DriveType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_uppercase())
    }
}

/// Why a pack cannot be made or mounted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum MountError {
    #[error("the image has {bytes} bytes, and an {drive} pack holds only {}", drive.capacity())]
    TooLarge { drive: DriveType, bytes: usize },
    #[error("the controller has no {drive} drive number {unit}")]
    NoSuchUnit { drive: DriveType, unit: usize },
}

/// A disk pack: a private copy of an image. What lies beyond a short image reads as zeros.
#[derive(Clone, Serialize, Deserialize)]
pub struct Pack {
    drive: DriveType,
    image: Vec<u8>,
    pub(super) write_locked: bool,
    /// The writes that the host has not yet taken, if it wants them.
    #[serde(skip)]
    journal: Option<Vec<Range<usize>>>,
    #[serde(skip)]
    changed: bool,
}

impl Pack {
    /// A pack that starts with these bytes.
    pub fn new(drive: DriveType, image: Vec<u8>) -> Result<Self, MountError> {
        if image.len() > drive.capacity() {
            return Err(MountError::TooLarge {
                drive,
                bytes: image.len(),
            });
        }
        Ok(Self {
            drive,
            image,
            write_locked: false,
            journal: None,
            changed: false,
        })
    }

    /// The drive that it fits.
    pub fn drive(&self) -> DriveType {
        self.drive
    }

    /// Its contents, as far as they were given or have been written.
    pub fn image(&self) -> &[u8] {
        &self.image
    }

    /// Whether the drive refuses to write.
    pub fn is_write_locked(&self) -> bool {
        self.write_locked
    }

    /// Sets the drive's write-protect switch.
    pub fn set_write_locked(&mut self, locked: bool) {
        self.write_locked = locked;
    }

    /// From now on, each write stops the run with [`Stop::Device`](crate::Stop::Device) before the
    /// guest learns that it is complete, so that the host can store it.
    pub fn report_writes(&mut self) {
        self.journal.get_or_insert_default();
    }

    /// The parts of the image written since the last call, after [`Self::report_writes`].
    pub fn take_writes(&mut self) -> Vec<Range<usize>> {
        self.journal
            .as_mut()
            .map(std::mem::take)
            .unwrap_or_default()
    }

    /// Whether a write has altered the contents since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    fn word(&self, offset: usize) -> u16 {
        u16::from_le_bytes([0, 1].map(|byte| self.image.get(offset + byte).copied().unwrap_or(0)))
    }

    /// Writes whole sectors, the last filled out with zeros.
    fn write(&mut self, offset: usize, mut bytes: Vec<u8>, bus: &mut Unibus) {
        bytes.resize(bytes.len().next_multiple_of(self.drive.sector_bytes()), 0);
        let range = offset..offset + bytes.len();
        self.image.resize(self.image.len().max(range.end), 0);
        self.changed |= self.image[range.clone()] != bytes;
        self.image[range.clone()].copy_from_slice(&bytes);
        if let Some(journal) = &mut self.journal {
            journal.push(range);
            bus.call_host();
        }
    }
}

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
    /// The 18-bit bus address of the next word.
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
    /// Control bits 5-4 extend the bus address on both controllers.
    const EXTENSION: u16 = 0o60;

    pub(super) fn new(control: u16, bus_address: u16) -> Self {
        let address = u32::from(control & Self::EXTENSION) << 12 | u32::from(bus_address);
        Self {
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
        let start = sector * pack.drive.sector_bytes();
        let mut written = Vec::new();
        let sector_words = pack.drive.sector_bytes() / 2;
        while self.words < words {
            if self.stops_at_mismatch && self.mismatch && self.words.is_multiple_of(sector_words) {
                break;
            }
            let on_disk = pack.word(start + 2 * self.words);
            let moved = match direction {
                Direction::Read => bus.write_word(self.address, on_disk).map(|()| on_disk),
                Direction::Write | Direction::Check => bus.read_word(self.address),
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
            pack.write(start, written, bus);
            if !self.words.is_multiple_of(sector_words) {
                self.last_word = 0;
            }
        }
    }

    pub(super) fn advance(&mut self, word: u16) {
        self.last_word = word;
        self.words += 1;
        self.address = (self.address + self.step) & 0o777777;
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
