//! The peripherals. They run on emulated time and hold their media in memory; the host reaches them
//! between runs, through [`Machine::devices_mut`](crate::Machine::devices_mut).

mod clock;
mod disk;
mod paper;
mod rk11;
mod rl11;
mod serial;
mod status;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::device::{Device, Nanos};
pub use clock::LineClock;
pub use disk::{DriveType, MountError, Pack};
pub use paper::{Printer, TapeReader};
use rk11::Rk11;
use rl11::Rl11;
pub use serial::SerialLine;

const MICROSECOND: Nanos = 1_000;
const MILLISECOND: Nanos = 1_000_000;
const SECOND: Nanos = 1_000_000_000;

/// Every peripheral of a machine.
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
        }
    }
}

impl Devices {
    /// Puts a pack in a drive of the controller that takes its type: the RK11 at 177400 with vector
    /// 220, or the RL11 at 174400 with vector 160.
    pub fn mount(&mut self, unit: usize, pack: Pack) -> Result<(), MountError> {
        let drive = pack.drive();
        *self
            .bay(drive, unit)
            .ok_or(MountError::NoSuchUnit { drive, unit })? = Some(pack);
        Ok(())
    }

    /// The pack in a drive. RL01 and RL02 drives share their unit numbers.
    pub fn pack_mut(&mut self, drive: DriveType, unit: usize) -> Option<&mut Pack> {
        self.bay(drive, unit)?.as_mut()
    }

    fn bay(&mut self, drive: DriveType, unit: usize) -> Option<&mut Option<Pack>> {
        match drive {
            DriveType::Rk05 => self.rk.bay(unit),
            DriveType::Rl01 | DriveType::Rl02 => self.rl.bay(unit),
        }
    }

    /// Whether no device will finish anything or interrupt until the host gives it something.
    pub fn are_at_rest(&self) -> bool {
        (0..Self::SLOTS).all(|slot| self.slot(slot).deadline().is_none())
    }

    pub(crate) const SLOTS: usize = 8;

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
            _ => &self.second_line,
        }
    }

    pub(crate) fn slot_mut(&mut self, slot: usize) -> &mut dyn Device {
        match slot {
            0 => &mut self.clock,
            1 => &mut self.rk,
            2 => &mut self.rl,
            3 => &mut self.reader,
            4 => &mut self.punch,
            5 => &mut self.console,
            6 => &mut self.printer,
            _ => &mut self.second_line,
        }
    }
}
