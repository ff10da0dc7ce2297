//! The RP and RM disk drives.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{
    ATTENTION, CLEAR, CS1, CS2, Channel, Controller, DRIVE_CLEAR, DRIVE_ERROR, DRIVE_READY, DS, DT,
    Drives, ER1, ILLEGAL_FUNCTION, MR, NOTHING, ON_LINE, POSITIONING, PRESENT, PRESET, READ,
    REFUSED, SN, TRANSFER_ERROR, UNLOAD, UNSAFE, WC, WRITE_LOCKED, direction, drive_control,
};
use crate::device::{Nanos, Unibus};
use crate::devices::bootstrap::{Bootstrap, Code};
use crate::devices::kind::{Place, Registration};
use crate::devices::status::{DONE, GO, bit};
use crate::devices::transfer::Direction;
use crate::devices::{DriveType, MICROSECOND, MILLISECOND, Pack, SECOND};
use crate::isa::Operand::Register;

pub(in crate::devices) static RH: Registration = Registration {
    units: 8,
    drives: {
        use DriveType::*;
        &[Rm03, Rp04, Rp05, Rm80, Rp06, Rm05, Rp07]
    },
    bootstrap: Some(Bootstrap::new("DB", CS1, bootstrap)),
    ..Registration::new(
        "RH11 or RH70",
        "rp",
        Disks::REGISTERS.start,
        Disks::VECTOR,
        Place::of::<Controller<Disks>>(),
    )
};

const DA: u16 = 6;
const LA: u16 = 0o20;
const OF: u16 = 0o32;
const DC: u16 = 0o34;
const CC: u16 = 0o36;

// Status.
const LAST_SECTOR: u16 = 0o2000;
const VOLUME_VALID: u16 = 0o100;

// Errors.
const WRITE_LOCK_ERROR: u16 = 0o4000;
const NO_SUCH_SECTOR: u16 = 0o2000;
const PAST_THE_END: u16 = 0o1000;

/// In the offset register and in a header: the sectors have 16-bit words.
const WORDS_OF_16: u16 = 0o10000;

// Functions, with GO.
const SEEK: u16 = 5;
const RECALIBRATE: u16 = 7;
const RELEASE: u16 = 0o13;
const OFFSET: u16 = 0o15;
const CENTRE: u16 = 0o17;
const ACKNOWLEDGE: u16 = 0o23;
const SEARCH: u16 = 0o31;
/// Added to a function that moves data, to move each sector's header too.
const WITH_HEADERS: u16 = 2;

const TURN: Nanos = SECOND / 60;
const COMMAND_TIME: Nanos = 50 * MICROSECOND;
const SECTOR_WORDS: usize = 256;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Drive {
    pack: Option<Pack>,
    /// A drive is there once it has had a pack, and is of that pack's type.
    model: Option<DriveType>,
    function: u16,
    track_and_sector: u16,
    cylinder: u16,
    heads_at: u16,
    offset: u16,
    maintenance: u16,
    errors: u16,
    attention: bool,
    volume_valid: bool,
    passed_last_sector: bool,
    done_at: Option<Nanos>,
}

/// The RP04 to RP06 came first. The later drives have shorter headers.
fn is_early(model: DriveType) -> bool {
    matches!(model, DriveType::Rp04 | DriveType::Rp05 | DriveType::Rp06)
}

impl Drive {
    fn is_transferring(&self) -> bool {
        self.done_at.is_some() && direction(self.function).is_some()
    }

    /// The number of the sector that the registers name.
    fn target(&self, model: DriveType) -> Result<usize, u16> {
        let [sector, track] = self.track_and_sector.to_le_bytes().map(u16::from);
        if self.cylinder >= model.cylinders() || track >= model.heads() || sector >= model.sectors()
        {
            return Err(NO_SUCH_SECTOR);
        }
        let track = usize::from(self.cylinder) * usize::from(model.heads()) + usize::from(track);
        Ok(track * usize::from(model.sectors()) + usize::from(sector))
    }

    /// A sector's cylinder, and its track and sector as the register has them.
    fn address_of(number: usize, model: DriveType) -> (u16, u16) {
        let (sectors, heads) = (usize::from(model.sectors()), usize::from(model.heads()));
        let track = number / sectors;
        (
            (track / heads) as u16,
            ((track % heads) << 8 | (number % sectors)) as u16,
        )
    }

    fn status(&self) -> u16 {
        let is_busy = self.done_at.is_some();
        let pack = self.pack.as_ref().map_or(0, |pack| {
            ON_LINE | bit(pack.write_locked, WRITE_LOCKED) | bit(self.volume_valid, VOLUME_VALID)
        });
        (pack | PRESENT)
            | bit(self.attention, ATTENTION)
            | bit(self.errors != 0, DRIVE_ERROR)
            | bit(is_busy && !self.is_transferring(), POSITIONING)
            | bit(self.passed_last_sector, LAST_SECTOR)
            | bit(!is_busy, DRIVE_READY)
    }

    fn fail(&mut self, error: u16) {
        self.errors |= error;
        self.attention = true;
    }

    fn clear(&mut self) {
        (self.errors, self.maintenance, self.attention) = (0, 0, false);
    }

    /// Moves the heads, and gives the time that takes: 7 ms for a step, 53 ms across the pack.
    fn seek(&mut self, cylinder: u16, model: DriveType) -> Nanos {
        match std::mem::replace(&mut self.heads_at, cylinder).abs_diff(cylinder) {
            0 => COMMAND_TIME,
            distance => {
                7 * MILLISECOND
                    + 46 * MILLISECOND * Nanos::from(distance) / Nanos::from(model.cylinders())
            }
        }
    }

    /// Gives the time that the function takes, if any, or the error that prevents it.
    fn begin(&mut self, words: usize) -> Result<Option<Nanos>, u16> {
        match self.function {
            DRIVE_CLEAR => self.clear(),
            // A drive with an error does nothing more until it is cleared.
            _ if self.errors != 0 => return Err(0),
            NOTHING | RELEASE => {}
            PRESET => {
                (self.cylinder, self.track_and_sector, self.offset) = (0, 0, 0);
                self.volume_valid = true;
            }
            ACKNOWLEDGE => self.volume_valid = true,
            _ => return self.begin_motion(words).map(Some),
        }
        Ok(None)
    }

    fn begin_motion(&mut self, words: usize) -> Result<Nanos, u16> {
        let pack = self.pack.as_ref().ok_or(UNSAFE)?;
        let model = pack.drive();
        match (self.function, direction(self.function)) {
            (UNLOAD | RECALIBRATE, _) => Ok(self.seek(0, model)),
            (OFFSET | CENTRE, _) => Ok(COMMAND_TIME),
            (SEEK | SEARCH, _) => {
                self.target(model)?;
                Ok(self.seek(self.cylinder, model))
            }
            (_, Some(Direction::Write)) if pack.write_locked => Err(WRITE_LOCK_ERROR),
            (function, Some(_)) if function & 4 == 0 => {
                self.target(model)?;
                let sectors = words.div_ceil(SECTOR_WORDS) as Nanos;
                Ok(self.seek(self.cylinder, model) + sectors * TURN / Nanos::from(model.sectors()))
            }
            _ => Err(ILLEGAL_FUNCTION),
        }
    }

    fn go(&mut self, words: usize, bus: &Unibus) {
        self.attention &= self.errors != 0;
        let duration = self.begin(words).unwrap_or_else(|error| {
            self.fail(error);
            // The controller is waiting, and must hear that the transfer has ended.
            direction(self.function).map(|_| COMMAND_TIME)
        });
        self.done_at = duration.map(|time| bus.after(time));
    }

    fn transfer(
        &mut self,
        direction: Direction,
        channel: &mut Channel,
        bus: &mut Unibus,
    ) -> Result<(), u16> {
        let model = self.pack.as_ref().ok_or(UNSAFE)?.drive();
        let (mut number, end) = (self.target(model)?, model.capacity() / model.sector_bytes());
        let header_words = match self.function & WITH_HEADERS {
            0 => 0,
            _ if is_early(model) => 4,
            _ => 2,
        };
        let pack = self.pack.as_mut().ok_or(UNSAFE)?;
        let mut words_left = channel.words_wanted();
        while words_left > 0 && number < end && !channel.has_failed() {
            let (cylinder, track_and_sector) = Self::address_of(number, model);
            let good_sector = bit(!is_early(model), 0o140000);
            let header = [good_sector | WORDS_OF_16 | cylinder, track_and_sector, 0, 0];
            let mut words = header.map(u16::to_le_bytes)[..header_words].to_vec();
            let offset = number * model.sector_bytes();
            if direction == Direction::Write {
                words.resize(header_words + SECTOR_WORDS, [0; 2]);
            } else {
                words.extend(pack.read(offset, model.sector_bytes(), bus).as_chunks().0);
            }
            let moved = channel.exchange(direction, &mut words, 2, bus);
            if direction == Direction::Write && moved > 0 {
                pack.write(offset, words[header_words..].as_flattened(), bus);
            }
            words_left -= moved;
            number += 1;
        }
        (self.cylinder, self.track_and_sector) = Self::address_of(number, model);
        self.heads_at = self.cylinder.min(model.cylinders() - 1);
        self.passed_last_sector = number == end;
        if number == end && words_left > 0 {
            Err(PAST_THE_END)
        } else {
            Ok(())
        }
    }

    fn finish(&mut self, channel: &mut Channel, bus: &mut Unibus) {
        let Some(direction) = direction(self.function) else {
            self.attention = true;
            return;
        };
        if self.errors & !REFUSED == 0
            && let Err(error) = self.transfer(direction, channel, bus)
        {
            self.fail(error);
        }
        channel.exception |= self.errors != 0;
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Disks([Drive; 8]);

impl Drives for Disks {
    const REGISTERS: Range<u16> = 0o176700..0o176750;
    const VECTOR: u16 = 0o254;

    fn is_present(&self, unit: usize) -> bool {
        self.0[unit].model.is_some()
    }

    fn peek(&self, unit: usize, offset: u16, now: Nanos) -> u16 {
        let drive = &self.0[unit];
        let model = drive.model.unwrap_or(DriveType::Rp06);
        match offset {
            CS1 => drive_control(drive.function, drive.done_at.is_some()),
            DA => drive.track_and_sector,
            DS => drive.status(),
            ER1 => drive.errors,
            // The sector under the heads, and below it which quarter of that sector.
            LA => ((now % TURN * 4 * Nanos::from(model.sectors()) / TURN) as u16) << 4,
            MR => drive.maintenance,
            DT => match model {
                DriveType::Rp04 => 0o20020,
                DriveType::Rp05 => 0o20021,
                DriveType::Rm03 => 0o20024,
                DriveType::Rm80 => 0o20026,
                DriveType::Rm05 => 0o20027,
                DriveType::Rp07 => 0o20042,
                _ => 0o20022,
            },
            SN => 0o21 + unit as u16,
            OF => drive.offset,
            DC => drive.cylinder,
            CC => drive.heads_at,
            _ => 0,
        }
    }

    fn write(&mut self, unit: usize, offset: u16, value: u16, words: usize, bus: &Unibus) {
        let drive = &mut self.0[unit];
        match offset {
            MR => drive.maintenance = value,
            // Drivers set the interrupt enable through this register at any time.
            CS1 if value & GO == 0 && drive.done_at.is_some() => {}
            _ if drive.done_at.is_some() => drive.fail(REFUSED),
            CS1 => {
                drive.function = value;
                if value & GO != 0 {
                    drive.go(words, bus);
                }
            }
            DA => (drive.track_and_sector, drive.passed_last_sector) = (value & 0o37477, false),
            ER1 => (drive.errors, drive.attention) = (value, drive.attention || value != 0),
            OF => drive.offset = value & 0o16377,
            DC => drive.cylinder = value & 0o1777,
            _ => {}
        }
    }

    fn attention(&self) -> u16 {
        (0..8)
            .map(|unit| bit(self.0[unit].attention, 1 << unit))
            .sum()
    }

    fn clear_attention(&mut self, drives: u16) {
        for (unit, drive) in self.0.iter_mut().enumerate() {
            drive.attention &= drives & 1 << unit == 0;
        }
    }

    fn is_transferring(&self) -> bool {
        self.0.iter().any(Drive::is_transferring)
    }

    fn reset(&mut self) {
        for drive in &mut self.0 {
            drive.clear();
            (drive.function, drive.done_at) = (0, None);
        }
    }

    fn deadline(&self) -> Option<Nanos> {
        self.0.iter().filter_map(|drive| drive.done_at).min()
    }

    fn service(&mut self, channel: &mut Channel, bus: &mut Unibus) {
        for drive in &mut self.0 {
            if drive.done_at.take_if(|time| *time <= bus.now()).is_some() {
                drive.finish(channel, bus);
            }
        }
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        Some(&self.0.get(unit)?.pack)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        Some(&mut self.0.get_mut(unit)?.pack)
    }

    fn pack_changed(&mut self, unit: usize) {
        let drive = &mut self.0[unit];
        drive.model = drive.pack.as_ref().map(Pack::drive).or(drive.model);
        (drive.volume_valid, drive.attention) = (false, true);
    }
}

fn bootstrap(code: &mut Code) {
    code.set(CS2, CLEAR);
    code.store(Register(0), CS2);
    code.set(CS1, PRESET);
    code.set(OF, WORDS_OF_16);
    code.set(WC, (2 * SECTOR_WORDS as u16).wrapping_neg());
    code.set(CS1, READ);
    code.wait_for(CS1, DONE);
    code.give_up_if(CS1, TRANSFER_ERROR);
    code.clear_function();
}
