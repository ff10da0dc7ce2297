//! The RK11 controller and its eight RK05 drives.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::bootstrap::{Bootstrap, Code};
use super::kind::{Place, Registration};
use super::status::{ERROR, GO, Status, bit};
use super::transfer::{Direction, Transfer};
use super::{DriveType, Pack};
use super::{MICROSECOND, MILLISECOND};
use crate::device::{Device, Interrupt, Nanos, Path, Unibus, Write};
use crate::isa::Operand::Register;

pub(super) static RK11: Registration = Registration {
    units: 8,
    drives: &[DriveType::Rk05],
    bootstrap: Some(Bootstrap::low("DK", RKCS, bootstrap)),
    ..Registration::new("RK11", "rk", 0o177400, 0o220, Place::Standard(1))
};

const RKDS: u16 = 0;
const RKER: u16 = 2;
const RKCS: u16 = 4;
const RKWC: u16 = 6;
const RKBA: u16 = 0o10;
const RKDA: u16 = 0o12;
const RKDB: u16 = 0o16;

// Drive status.
const IS_RK05: u16 = 0o4000;
const SECTOR_COUNTER_OK: u16 = 0o400;
const DRIVE_READY: u16 = 0o200;
const HEADS_READY: u16 = 0o100;
const WRITE_PROTECTED: u16 = 0o40;
const ON_SECTOR: u16 = 0o20;

// Errors.
const DRIVE_ERROR: u16 = 0o100000;
const OVERRUN: u16 = 0o40000;
const WRITE_LOCKOUT: u16 = 0o20000;
const PROGRAMMING_ERROR: u16 = 0o4000;
const NO_MEMORY: u16 = 0o2000;
const NO_DISK: u16 = 0o200;
const NO_CYLINDER: u16 = 0o100;
const NO_SECTOR: u16 = 0o40;
const WRITE_CHECK_ERROR: u16 = 1;
const SOFT_ERRORS: u16 = 3;

// Control.
const HARD_ERROR: u16 = 0o40000;
const SEARCH_COMPLETE: u16 = 0o20000;
const INHIBIT_INCREMENT: u16 = 0o4000;
const FORMAT: u16 = 0o2000;
const STOP_ON_SOFT_ERROR: u16 = 0o400;
const WRITABLE: u16 = 0o7476;

// Functions.
const CONTROL_RESET: u16 = 0;
const WRITE: u16 = 1;
const READ: u16 = 2;
const WRITE_CHECK: u16 = 3;
const SEEK: u16 = 4;
const DRIVE_RESET: u16 = 6;
const WRITE_LOCK: u16 = 7;

const RK05: DriveType = DriveType::Rk05;
const SECTORS: u16 = RK05.sectors();
const SECTORS_ON_PACK: usize = RK05.capacity() / RK05.sector_bytes();
const SECTOR_TIME: Nanos = 40 * MILLISECOND / SECTORS as Nanos;
const COMMAND_TIME: Nanos = 20 * MICROSECOND;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Drive {
    pack: Option<Pack>,
    cylinder: u16,
    /// When a seek function will end.
    arrival: Option<Nanos>,
    /// It has ended, and the drive has not yet interrupted to say so.
    arrived: bool,
}

impl Drive {
    /// Moves the heads, and gives the time that takes: 10 ms for a step, 85 ms across the pack.
    fn seek(&mut self, cylinder: u16) -> Nanos {
        match std::mem::replace(&mut self.cylinder, cylinder).abs_diff(cylinder) {
            0 => COMMAND_TIME,
            distance => 10 * MILLISECOND + Nanos::from(distance) * 370 * MICROSECOND,
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Registers {
    errors: u16,
    control: u16,
    count: u16,
    bus_address: u16,
    disk_address: u16,
    last_word: u16,
    /// The drive whose seek caused the last interrupt.
    interrupter: u16,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Rk11 {
    drives: [Drive; 8],
    registers: Registers,
    status: Status,
    done_at: Nanos,
}

impl Default for Rk11 {
    fn default() -> Self {
        Self {
            drives: Default::default(),
            registers: Registers::default(),
            status: Status::READY,
            done_at: 0,
        }
    }
}

impl Rk11 {
    fn function(&self) -> u16 {
        self.registers.control >> 1 & 7
    }

    /// The disk address as drive, track and sector.
    fn target(&self) -> (usize, u16, u16) {
        let address = self.registers.disk_address;
        (
            usize::from(address >> 13),
            address >> 4 & 0o777,
            address & 0o17,
        )
    }

    fn drive_status(&self, now: Nanos) -> u16 {
        let (unit, _, sector) = self.target();
        let drive = &self.drives[unit];
        let passing = (now / SECTOR_TIME % Nanos::from(SECTORS)) as u16;
        let bits = drive.pack.as_ref().map_or(0, |pack| {
            (IS_RK05 | SECTOR_COUNTER_OK | DRIVE_READY | passing)
                | bit(drive.arrival.is_none(), HEADS_READY)
                | bit(pack.write_locked, WRITE_PROTECTED)
                | bit(passing == sector, ON_SECTOR)
        });
        self.registers.interrupter << 13 | bits
    }

    fn go(&mut self, bus: &mut Unibus) {
        if self.function() == CONTROL_RESET {
            return self.reset(bus);
        }
        self.registers.errors &= !SOFT_ERRORS;
        self.registers.control &= !SEARCH_COMPLETE;
        self.status.begin();
        let duration = self.begin_function(bus.now());
        self.done_at = bus.now().saturating_add(duration.unwrap_or(COMMAND_TIME));
        self.registers.errors |= duration.err().unwrap_or(0);
    }

    /// Gives the time for which the controller is busy, or the error that prevents the function.
    fn begin_function(&mut self, now: Nanos) -> Result<Nanos, u16> {
        let function = self.function();
        let (unit, track, sector) = self.target();
        let drive = &mut self.drives[unit];
        let pack = drive.pack.as_mut().ok_or(NO_DISK)?;
        let cylinder = if function == DRIVE_RESET {
            0
        } else {
            track / 2
        };
        match function {
            WRITE_CHECK.. if self.registers.control & FORMAT != 0 => Err(PROGRAMMING_ERROR),
            WRITE if pack.write_locked => Err(WRITE_LOCKOUT),
            WRITE_LOCK => {
                pack.write_locked = true;
                Ok(COMMAND_TIME)
            }
            _ if cylinder >= RK05.cylinders() => Err(NO_CYLINDER),
            _ if sector >= SECTORS && function != DRIVE_RESET => Err(NO_SECTOR),
            SEEK | DRIVE_RESET => {
                let travel = drive.seek(cylinder) + MILLISECOND;
                drive.arrival = Some(now.saturating_add(travel));
                Ok(COMMAND_TIME)
            }
            _ => {
                let sectors = Transfer::wanted(self.registers.count).div_ceil(256) as Nanos;
                let earlier_seek = drive.arrival.map_or(0, |time| time.saturating_sub(now));
                Ok(earlier_seek.saturating_add(drive.seek(cylinder) + sectors * SECTOR_TIME))
            }
        }
    }

    fn transfer(&mut self, bus: &mut Unibus) {
        let direction = match self.function() {
            WRITE => Direction::Write,
            READ => Direction::Read,
            WRITE_CHECK => Direction::Check,
            SEEK | DRIVE_RESET | WRITE_LOCK => return,
            _ => Direction::Skip,
        };
        let (unit, track, sector) = self.target();
        let registers = &mut self.registers;
        let Some(pack) = &mut self.drives[unit].pack else {
            registers.errors |= DRIVE_ERROR;
            return;
        };
        let first = usize::from(track * SECTORS + sector);
        let sectors_left = SECTORS_ON_PACK.saturating_sub(first);
        let wanted = Transfer::wanted(registers.count);
        let mut transfer = Transfer::new(registers.control, registers.bus_address);
        if registers.control & INHIBIT_INCREMENT != 0 || direction == Direction::Skip {
            transfer.step = 0;
        }
        transfer.stops_at_mismatch = registers.control & STOP_ON_SOFT_ERROR != 0;
        let passed = if direction == Direction::Read && registers.control & FORMAT != 0 {
            read_headers(&mut transfer, first..first + wanted.min(sectors_left), bus);
            transfer.words
        } else {
            transfer.run(direction, pack, first, wanted.min(sectors_left * 256), bus);
            transfer.sectors(RK05)
        };
        transfer.update(
            &mut registers.control,
            &mut registers.bus_address,
            &mut registers.count,
        );
        registers.last_word = transfer.last_word;
        let next = (first + passed) as u16;
        registers.disk_address = (unit as u16) << 13 | (next / SECTORS) << 4 | (next % SECTORS);
        registers.errors |= bit(transfer.missing_memory, NO_MEMORY)
            | bit(transfer.mismatch, WRITE_CHECK_ERROR)
            | bit(
                transfer.words < wanted && first + passed == SECTORS_ON_PACK,
                OVERRUN,
            );
    }
}

/// A read in format mode yields one word a sector: its cylinder.
fn read_headers(transfer: &mut Transfer, sectors: Range<usize>, bus: &mut Unibus) {
    for sector in sectors {
        let cylinder = sector as u16 / (2 * SECTORS);
        if bus
            .write_word(Path::Narrow, transfer.address, cylinder << 5)
            .is_err()
        {
            transfer.missing_memory = true;
            return;
        }
        transfer.advance(cylinder << 5);
    }
}

impl Device for Rk11 {
    fn registers(&self) -> Range<u16> {
        0o177400..0o177420
    }

    fn peek(&self, offset: u16, now: Nanos) -> u16 {
        let Registers {
            errors, control, ..
        } = self.registers;
        match offset {
            RKDS => self.drive_status(now),
            RKER => errors,
            RKCS => {
                let summary = bit(errors != 0, ERROR) | bit(errors & !SOFT_ERRORS != 0, HARD_ERROR);
                control | self.status.bits() | summary
            }
            RKWC => self.registers.count,
            RKBA => self.registers.bus_address,
            RKDA => self.registers.disk_address,
            RKDB => self.registers.last_word,
            _ => 0,
        }
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        let registers = &mut self.registers;
        match offset {
            RKCS => {
                self.status.write(write, false);
                if self.status.done {
                    let control = registers.control;
                    registers.control = control & !WRITABLE | write.onto(control) & WRITABLE;
                    if write.onto(0) & GO != 0 {
                        self.go(bus);
                    }
                }
            }
            RKWC => registers.count = write.onto(registers.count),
            RKBA => registers.bus_address = write.onto(registers.bus_address),
            RKDA if self.status.done => registers.disk_address = write.onto(registers.disk_address),
            _ => {}
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.registers = Registers::default();
        self.status = Status::READY;
        for drive in &mut self.drives {
            (drive.arrival, drive.arrived) = (None, false);
        }
    }

    fn interrupt(&self) -> Option<Interrupt> {
        let polling = self.status.enabled && self.status.done;
        let arrived = polling && self.drives.iter().any(|drive| drive.arrived);
        (self.status.requesting || arrived).then_some(Interrupt {
            level: 5,
            vector: 0o220,
        })
    }

    fn acknowledge(&mut self) {
        if !std::mem::take(&mut self.status.requesting)
            && let Some(unit) = self.drives.iter().position(|drive| drive.arrived)
        {
            self.drives[unit].arrived = false;
            self.registers.interrupter = unit as u16;
            self.registers.control |= SEARCH_COMPLETE;
        }
    }

    fn deadline(&self) -> Option<Nanos> {
        let arrivals = self.drives.iter().filter_map(|drive| drive.arrival);
        arrivals
            .chain((!self.status.done).then_some(self.done_at))
            .min()
    }

    fn service(&mut self, bus: &mut Unibus) {
        let now = bus.now();
        if !self.status.done && self.done_at <= now {
            // A hard error stops every function until the controller is reset.
            if self.registers.errors & !SOFT_ERRORS == 0 {
                self.transfer(bus);
            }
            self.status.finish();
        }
        for drive in &mut self.drives {
            if drive.arrival.take_if(|time| *time <= now).is_some() {
                drive.arrived = self.status.enabled;
                self.registers.control |= bit(drive.arrived, SEARCH_COMPLETE);
            }
        }
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        Some(&self.drives.get(unit)?.pack)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        Some(&mut self.drives.get_mut(unit)?.pack)
    }
}

fn bootstrap(code: &mut Code) {
    code.unit_to_r2(13);
    code.store(Register(2), RKDA - RKCS);
    code.set(RKWC - RKCS, 256u16.wrapping_neg());
    code.set(0, READ << 1 | GO);
    code.wait_for(0, super::status::DONE);
    code.give_up_on_error();
    code.clear_function();
}
