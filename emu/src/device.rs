//! What the bus asks of a peripheral, and what it offers in return.
//!
//! A device keeps all of its own state, its interrupt request and its next deadline included. The
//! bus asks for those two after each call into the device and whenever the machine starts to run,
//! so a host may change a device freely between runs.

use std::ops::Range;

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

/// The rest of the machine, as a device sees it.
pub(crate) struct Unibus<'a> {
    pub(crate) now: Nanos,
    pub(crate) memory: &'a mut Memory,
    pub(crate) host_wanted: &'a mut bool,
}

impl Unibus<'_> {
    pub(crate) fn now(&self) -> Nanos {
        self.now
    }

    /// Reads memory at an 18-bit bus address, through the 11/70's Unibus map if that is on.
    pub(crate) fn read_word(&self, address: u32) -> Result<u16, BusTimeout> {
        self.memory.word(self.memory.map_unibus(address)?)
    }

    /// Writes memory at an 18-bit bus address, through the 11/70's Unibus map if that is on.
    pub(crate) fn write_word(&mut self, address: u32, value: u16) -> Result<(), BusTimeout> {
        let address = self.memory.map_unibus(address)?;
        self.memory.write(address, Write::word(value))
    }

    /// Ends the run with [`Stop::Device`](crate::Stop::Device) after the current instruction.
    pub(crate) fn call_host(&mut self) {
        *self.host_wanted = true;
    }
}

/// A Unibus peripheral. Offsets are even, and count bytes from its first register.
pub(crate) trait Device {
    /// Where it answers, as 16-bit addresses such as `0o177560..0o177570`. Empty if not fitted.
    fn registers(&self) -> Range<u16>;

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
}
