//! What the bus asks of a peripheral, and what it offers in return.
//!
//! A device keeps all of its own state, its interrupt request and its next deadline included. The
//! bus asks for those two after each call into the device and whenever the machine starts to run,
//! so a host may change a device freely between runs.

use std::ops::Range;

use crate::devices::{Line, Pack};
use crate::memory::Memory;

/// Emulated time in nanoseconds, counted from power-up.
pub type Nanos = u64;

/// A request for the processor's attention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interrupt {
    /// The bus request level, 4 to 7.
    pub(crate) level: u8,
    pub(crate) vector: u16,
}

/// A word or a byte on its way into a register, already shifted into place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Write {
    pub(crate) value: u16,
    /// The bits being written: 177777, 000377 or 177400.
    pub(crate) mask: u16,
}

impl Write {
    pub(crate) fn word(value: u16) -> Self {
        Self { value, mask: !0 }
    }

    pub(crate) fn byte(address: u32, value: u8) -> Self {
        let shift = (address & 1) * 8;
        Self {
            value: u16::from(value) << shift,
            mask: 0o377 << shift,
        }
    }

    /// What a register that held `old` holds afterwards.
    pub(crate) fn onto(self, old: u16) -> u16 {
        old & !self.mask | self.value & self.mask
    }
}

/// Nothing answered at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BusTimeout;

/// How a model connects its devices to memory.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Backplane {
    #[default]
    Unibus,
    /// The 11/70's: a Unibus with a map, and beside it a direct way for its RH70s.
    MappedUnibus,
    Qbus,
}

/// The way that a transfer takes to memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Path {
    /// 18-bit addresses, through the 11/70's Unibus map if that is on.
    Narrow,
    /// 22-bit physical addresses.
    Wide,
}

impl Path {
    pub(crate) fn mask(self) -> u32 {
        match self {
            Self::Narrow => 0o777_777,
            Self::Wide => 0o17_777_777,
        }
    }
}

impl Backplane {
    /// The path of a controller whose Q-bus version has 22 address bits.
    pub(crate) fn path(self) -> Path {
        if self == Self::Qbus {
            Path::Wide
        } else {
            Path::Narrow
        }
    }
}

/// The rest of the machine, as a device sees it.
pub(crate) struct Unibus<'a> {
    pub(crate) now: Nanos,
    pub(crate) backplane: Backplane,
    pub(crate) memory: &'a mut Memory,
    pub(crate) host_wanted: &'a mut bool,
}

impl Unibus<'_> {
    pub(crate) fn now(&self) -> Nanos {
        self.now
    }

    /// The time when `delay` has passed.
    pub(crate) fn after(&self, delay: Nanos) -> Nanos {
        self.now.saturating_add(delay)
    }

    fn physical(&self, path: Path, address: u32) -> Result<u32, BusTimeout> {
        match path {
            Path::Narrow => self.memory.map_unibus(address),
            Path::Wide => Ok(address & path.mask()),
        }
    }

    pub(crate) fn read_word(&self, path: Path, address: u32) -> Result<u16, BusTimeout> {
        self.memory.word(self.physical(path, address)?)
    }

    pub(crate) fn write_word(
        &mut self,
        path: Path,
        address: u32,
        value: u16,
    ) -> Result<(), BusTimeout> {
        let address = self.physical(path, address)?;
        self.memory.write(address, Write::word(value))
    }

    pub(crate) fn read_words<const N: usize>(
        &self,
        path: Path,
        address: u32,
    ) -> Result<[u16; N], BusTimeout> {
        let mut words = [0; N];
        for (word, offset) in words.iter_mut().zip((0..).step_by(2)) {
            *word = self.read_word(path, address.wrapping_add(offset))?;
        }
        Ok(words)
    }

    pub(crate) fn write_words(
        &mut self,
        path: Path,
        address: u32,
        words: &[u16],
    ) -> Result<(), BusTimeout> {
        let mut places = words.iter().zip((0..).step_by(2));
        places.try_for_each(|(&word, offset)| {
            self.write_word(path, address.wrapping_add(offset), word)
        })
    }

    /// Reads `count` bytes, or fewer where memory ends.
    pub(crate) fn read_bytes(&self, path: Path, address: u32, count: usize) -> Vec<u8> {
        let addresses = (0..count as u32).map(|offset| address.wrapping_add(offset));
        let byte = |at: u32| Some(self.read_word(path, at).ok()?.to_le_bytes()[at as usize & 1]);
        addresses.map_while(byte).collect()
    }

    /// Gives how many of the bytes were written before memory ended.
    pub(crate) fn write_bytes(&mut self, path: Path, address: u32, bytes: &[u8]) -> usize {
        let store = |&(&byte, offset): &(&u8, u32)| {
            let physical = self.physical(path, address.wrapping_add(offset));
            physical.is_ok_and(|at| self.memory.write(at, Write::byte(at, byte)).is_ok())
        };
        bytes.iter().zip(0..).take_while(store).count()
    }

    /// Ends the run with [`Stop::Device`](crate::Stop::Device) after the current instruction.
    pub(crate) fn call_host(&mut self) {
        *self.host_wanted = true;
    }
}

/// A Unibus peripheral. Offsets are even, and count bytes from its first register.
pub(crate) trait Device {
    /// Where it answers, as 16-bit addresses such as `0o177560..0o177570`.
    fn registers(&self) -> Range<u16>;

    /// Whether there is a register at this offset, for a device whose range has gaps.
    fn answers(&self, _offset: u16, _backplane: Backplane) -> bool {
        true
    }

    /// A register's value, with no side effect.
    fn peek(&self, offset: u16, now: Nanos) -> u16;

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        self.peek(offset, bus.now())
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus);

    /// Bus INIT: the RESET instruction or the START switch.
    fn reset(&mut self, bus: &mut Unibus);

    /// The request that it is making now.
    fn interrupt(&self) -> Option<Interrupt>;

    /// The processor has granted the request that `interrupt` gave.
    fn acknowledge(&mut self);

    /// When `service` is next due. A time in the past means before the next instruction.
    fn deadline(&self) -> Option<Nanos>;

    /// The deadline has come. This must move or clear it.
    fn service(&mut self, bus: &mut Unibus);

    /// Whether its deadlines only mark time, so that a machine waiting for nothing else is idle.
    fn is_clock(&self) -> bool {
        false
    }

    /// The place for a drive's pack, if there is such a drive.
    fn bay(&self, _unit: usize) -> Option<&Option<Pack>> {
        None
    }

    fn bay_mut(&mut self, _unit: usize) -> Option<&mut Option<Pack>> {
        None
    }

    /// The operator has put a pack in a drive, or taken one out.
    fn pack_changed(&mut self, _unit: usize) {}

    /// Its terminal lines.
    fn lines(&self) -> &[Line] {
        &[]
    }

    fn lines_mut(&mut self) -> &mut [Line] {
        &mut []
    }

    /// Adds or removes boards, to come as near as it can to this many lines.
    fn set_line_count(&mut self, _count: usize) {}
}
