//! The peripherals. They run on emulated time; the host reaches them between runs, through
//! [`Machine::devices_mut`](crate::Machine::devices_mut).
//!
//! A [`Config`](crate::Config) says which [kinds](DeviceKind) are fitted.

mod bootstrap;
mod clock;
mod drive_type;
mod dz11;
mod floppy;
mod image;
mod kind;
mod kw11p;
mod line;
mod magtape;
mod massbus;
mod mscp;
mod options;
mod pack;
mod paper;
mod rk11;
mod rl11;
mod rom;
mod serial;
mod single_lines;
mod status;
#[cfg(test)]
mod tests;
pub(crate) mod tm11;
mod transfer;
mod ts11;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::device::{Device, Interrupt, Nanos};
pub use clock::LineClock;
pub use drive_type::DriveType;
pub use image::{Image, Source};
pub use kind::DeviceKind;
pub(crate) use kind::DeviceSet;
pub use line::Line;
use options::Options;
pub use pack::{MountError, Pack};
pub use paper::{Printer, TapeReader};
use rk11::Rk11;
use rl11::Rl11;
pub use serial::SerialLine;

const MICROSECOND: Nanos = 1_000;
const MILLISECOND: Nanos = 1_000_000;
const SECOND: Nanos = 1_000_000_000;

/// The slots of the devices that have fields of their own.
const STANDARD_SLOTS: usize = 8;

/// Every peripheral of a machine. One that has a field here keeps it when it is not fitted, but
/// does not answer.
#[derive(Clone, Serialize, Deserialize)]
pub struct Devices {
    /// The console's KL11, at 177560 with vector 60.
    pub console: SerialLine,
    /// Another KL11, at 176500 with vector 300.
    pub second_line: SerialLine,
    /// The KW11-L, at 177546 with vector 100.
    pub clock: LineClock,
    /// The PC11's reader, at 177550 with vector 70.
    pub reader: TapeReader,
    /// The PC11's punch, at 177554 with vector 74.
    pub punch: Printer,
    /// The LP11, at 177514 with vector 200.
    pub printer: Printer,
    rk: Rk11,
    rl: Rl11,
    /// A bit for each standard slot that is empty.
    #[serde(default)]
    removed: u8,
    #[serde(default)]
    options: Options,
}

impl Default for Devices {
    fn default() -> Self {
        Self {
            console: SerialLine::new(0o177560, 0o60),
            second_line: SerialLine::new(0o176500, 0o300),
            clock: LineClock::default(),
            reader: TapeReader::default(),
            punch: Printer::punch(),
            printer: Printer::line_printer(),
            rk: Rk11::default(),
            rl: Rl11::default(),
            removed: 0,
            options: Options::default(),
        }
    }
}

/// Drives.
impl Devices {
    /// [`insert`](Self::insert)s a pack on the [controller](DriveType::controller) that usually
    /// takes its type.
    pub fn mount(&mut self, unit: usize, pack: Pack) -> Result<(), MountError> {
        self.insert(pack.drive().controller(), unit, pack).map(drop)
    }

    /// The pack in a drive of the controller that usually takes this type, whatever its own type.
    pub fn pack_mut(&mut self, drive: DriveType, unit: usize) -> Option<&mut Pack> {
        self.pack_in_mut(drive.controller(), unit)
    }

    /// Puts a pack in a drive, as an operator may at any time, and gives back the one that was there.
    pub fn insert(
        &mut self,
        kind: DeviceKind,
        unit: usize,
        pack: Pack,
    ) -> Result<Option<Pack>, MountError> {
        let drive = pack.drive();
        if !kind.drive_types().contains(&drive) {
            return Err(MountError::WrongType { kind, drive });
        }
        let device = self.device_mut(kind).ok_or(MountError::NotFitted(kind))?;
        let bay = device.bay_mut(unit);
        let old = bay
            .ok_or(MountError::NoSuchUnit { drive, unit })?
            .replace(pack);
        device.pack_changed(unit);
        Ok(old)
    }

    /// Takes the pack out of a drive.
    pub fn eject(&mut self, kind: DeviceKind, unit: usize) -> Option<Pack> {
        let device = self.device_mut(kind)?;
        let pack = device.bay_mut(unit)?.take()?;
        device.pack_changed(unit);
        Some(pack)
    }

    /// The pack in a drive.
    pub fn pack_in(&self, kind: DeviceKind, unit: usize) -> Option<&Pack> {
        self.slot(self.slot_of(kind)?).bay(unit)?.as_ref()
    }

    /// The pack in a drive, to lock it, rewind it or take its writes.
    pub fn pack_in_mut(&mut self, kind: DeviceKind, unit: usize) -> Option<&mut Pack> {
        self.device_mut(kind)?.bay_mut(unit)?.as_mut()
    }
}

/// Terminal lines, and places on the bus.
impl Devices {
    /// The lines of a DZ11, DC11 or DL11. There are none unless it is fitted.
    pub fn lines(&self, kind: DeviceKind) -> &[Line] {
        self.slot_of(kind)
            .map_or(&[], |slot| self.slot(slot).lines())
    }

    /// The same, to give them input or take their output.
    pub fn lines_mut(&mut self, kind: DeviceKind) -> &mut [Line] {
        self.device_mut(kind).map_or(&mut [], Device::lines_mut)
    }

    /// Fits as near to `count` lines as the boards allow: 8 to 32 in eights for the DZ11, and 1 to 16
    /// for the DC11 and the DL11.
    pub fn set_line_count(&mut self, kind: DeviceKind, count: usize) {
        if let Some(device) = self.device_mut(kind) {
            device.set_line_count(count);
            self.float_vectors();
        }
    }

    /// The address of a device's first register.
    pub fn address(&self, kind: DeviceKind) -> u16 {
        let option = self.options.get(kind);
        option.map_or(kind.address(), |option| option.place.address)
    }

    /// A device's first vector, or 0 if it has none or its driver chooses.
    pub fn vector(&self, kind: DeviceKind) -> u16 {
        let option = self.options.get(kind);
        option.map_or(kind.vector(), |option| option.place.vector)
    }

    /// Moves a device that is fitted and not standard, and says whether it could.
    pub fn set_address(&mut self, kind: DeviceKind, address: u16) -> bool {
        let option = self.options.get_mut(kind);
        let movable = option.filter(|_| address >= 0o160000 && address.is_multiple_of(2));
        movable
            .map(|option| option.place.address = address)
            .is_some()
    }

    /// Sets the vector of such a device, and says whether it could. Until then those of the terminal
    /// lines follow one another from 300, by DEC's rule: DC11, then KL11 or DL11, then DZ11.
    pub fn set_vector(&mut self, kind: DeviceKind, vector: u16) -> bool {
        let is_possible = kind.vector() != 0 && vector < 0o1000 && vector.is_multiple_of(4);
        let option = self.options.get_mut(kind).filter(|_| is_possible);
        option
            .map(|option| option.place.fix_vector(vector))
            .is_some()
    }

    /// Whether no device will finish anything or interrupt until the host gives it something.
    pub fn are_at_rest(&self) -> bool {
        (0..self.slots()).all(|slot| self.deadline(slot).is_none())
    }

    /// Whether a device other than a clock has something under way.
    pub fn are_busy(&self) -> bool {
        (0..self.slots()).any(|slot| self.deadline(slot).is_some() && !self.slot(slot).is_clock())
    }

    /// When a device next finishes something, or a clock that can interrupt ticks.
    pub fn next_event(&self) -> Option<Nanos> {
        (0..self.slots())
            .filter_map(|slot| self.deadline(slot))
            .min()
    }
}

/// What the bus needs.
impl Devices {
    pub(crate) fn refit(&mut self, set: DeviceSet) {
        self.removed = set.removed();
        self.options.refit(set.options());
        self.float_vectors();
    }

    pub(crate) fn fitted(&self) -> DeviceSet {
        DeviceSet::new(self.removed, self.options.kinds())
    }

    fn float_vectors(&mut self) {
        let has_second_line = self.is_fitted(STANDARD_SLOTS - 1);
        self.options.float_vectors(has_second_line);
    }

    fn is_fitted(&self, slot: usize) -> bool {
        slot >= STANDARD_SLOTS || self.removed & 1 << slot == 0
    }

    fn slot_of(&self, kind: DeviceKind) -> Option<usize> {
        match kind.standard_slot() {
            Some(slot) => self.is_fitted(slot).then_some(slot),
            None => Some(STANDARD_SLOTS + self.options.kinds().position(|it| it == kind)?),
        }
    }

    fn device_mut(&mut self, kind: DeviceKind) -> Option<&mut (dyn Device + 'static)> {
        Some(self.slot_mut(self.slot_of(kind)?))
    }

    pub(crate) fn slots(&self) -> usize {
        STANDARD_SLOTS + self.options.0.len()
    }

    pub(crate) fn registers(&self, slot: usize) -> Range<u16> {
        match slot.checked_sub(STANDARD_SLOTS) {
            Some(index) => self.options.0[index].registers(),
            None if self.is_fitted(slot) => self.slot(slot).registers(),
            None => 0..0,
        }
    }

    pub(crate) fn interrupt(&self, slot: usize) -> Option<Interrupt> {
        match slot.checked_sub(STANDARD_SLOTS) {
            Some(index) => self.options.0[index].interrupt(),
            None => self.slot(slot).interrupt().filter(|_| self.is_fitted(slot)),
        }
    }

    pub(crate) fn deadline(&self, slot: usize) -> Option<Nanos> {
        self.slot(slot).deadline().filter(|_| self.is_fitted(slot))
    }

    /// The devices in their order on the bus, nearest to the processor first.
    pub(crate) fn slot(&self, slot: usize) -> &dyn Device {
        match slot {
            0 => &self.clock,
            1 => &self.rk,
            2 => &self.rl,
            3 => &self.reader,
            4 => &self.punch,
            5 => &self.console,
            6 => &self.printer,
            7 => &self.second_line,
            _ => &*self.options.0[slot - STANDARD_SLOTS].device,
        }
    }

    pub(crate) fn slot_mut(&mut self, slot: usize) -> &mut (dyn Device + 'static) {
        match slot {
            0 => &mut self.clock,
            1 => &mut self.rk,
            2 => &mut self.rl,
            3 => &mut self.reader,
            4 => &mut self.punch,
            5 => &mut self.console,
            6 => &mut self.printer,
            7 => &mut self.second_line,
            _ => &mut *self.options.0[slot - STANDARD_SLOTS].device,
        }
    }
}
