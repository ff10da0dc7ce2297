//! The RX11 with two RX01 floppy drives, and the RX211 with two RX02s.
//!
//! Both move a sector between the floppy and a buffer. The RX11's program fills and empties that
//! buffer a byte at a time, and the RX211 does so itself, in memory.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::bootstrap::{Bootstrap, Code};
use super::kind::{Place, Registration};
use super::status::{ENABLE, ERROR, GO, Status, bit};
use super::{DriveType, MICROSECOND, MILLISECOND, Pack};
use crate::device::{Device, Interrupt, Nanos, Path, Unibus, Write};
use crate::isa::Operand::{Decrement, Deferred, Immediate, Increment, Index, Register, Relative};
use crate::isa::{Op, Operand};

pub(super) static RX11: Registration = Registration {
    units: 2,
    drives: &[DriveType::Rx01],
    bootstrap: Some(Bootstrap::new("DX", RXCS, bootstrap_rx11)),
    ..Registration::new(
        "RX11",
        "rx",
        0o177170,
        0o264,
        Place::of::<Floppies<false>>(),
    )
};
pub(super) static RX211: Registration = Registration {
    units: 2,
    drives: &[DriveType::Rx01, DriveType::Rx02],
    bootstrap: Some(Bootstrap::new("DY", RXCS, bootstrap_rx211)),
    ..Registration::new(
        "RX211",
        "ry",
        0o177170,
        0o264,
        Place::of::<Floppies<true>>(),
    )
};

const RXCS: u16 = 0;
const RXDB: u16 = 2;

// Control.
const INITIALISE: u16 = 0o40000;
const IS_RX211: u16 = 0o4000;
const DOUBLE: u16 = 0o400;
const WANTS_TRANSFER: u16 = 0o200;
const DONE: u16 = 0o40;
const UNIT: u16 = 0o20;

// Functions.
const FILL: u16 = 0;
const EMPTY: u16 = 1;
const WRITE: u16 = 2;
const READ: u16 = 3;
const SET_DENSITY: u16 = 4;
const WRITE_DELETED: u16 = 6;
const READ_ERROR: u16 = 7;

// The status that a function leaves in the data register.
const NO_MEMORY: u16 = 0o4000;
const COUNT_OVERFLOW: u16 = 0o2000;
const UNIT_SELECTED: u16 = 0o400;
const DRIVE_READY: u16 = 0o200;
const DELETED: u16 = 0o100;
const DRIVE_IS_DOUBLE: u16 = 0o40;
const WRONG_DENSITY: u16 = 0o20;
const WRITE_LOCKED: u16 = 0o10;
const INITIALISED: u16 = 4;

/// An error's code, and its bits in the status.
type Failure = (u8, u16);
const NO_SUCH_TRACK: Failure = (0o40, 0);
const NO_SUCH_SECTOR: Failure = (0o70, 0);
const NO_FLOPPY: Failure = (0o110, 0);
const WRONG_KEY: Failure = (0o250, 0);

const SECTORS: u16 = DriveType::Rx01.sectors();
const COMMAND_TIME: Nanos = 20 * MICROSECOND;
const STEP_TIME: Nanos = 6 * MILLISECOND;
const SECTOR_TIME: Nanos = 6400 * MICROSECOND;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Drive {
    pack: Option<Pack>,
    track: u8,
    /// The sectors with a deleted-data mark, which an image has no place for.
    deleted: Vec<u16>,
}

impl Drive {
    fn is_double(&self) -> bool {
        self.pack
            .as_ref()
            .is_some_and(|pack| pack.drive() == DriveType::Rx02)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Stage {
    #[default]
    Idle,
    /// Waiting for the program to pass a parameter or a byte, of which this many have gone.
    Transferring(u8),
    Working(Nanos),
    Initialising(Nanos),
}

#[derive(Clone, Serialize, Deserialize)]
struct Floppies<const RX211: bool> {
    drives: [Drive; 2],
    command: u16,
    data: u16,
    /// The sector and the track, or the word count and the address.
    parameters: [u16; 2],
    buffer: [[u8; 32]; 8],
    error_code: u8,
    has_failed: bool,
    status: Status,
    stage: Stage,
}

impl<const RX211: bool> Default for Floppies<RX211> {
    fn default() -> Self {
        Self {
            drives: Default::default(),
            command: 0,
            data: 0,
            parameters: [0; 2],
            buffer: Default::default(),
            error_code: 0,
            has_failed: false,
            status: Status::READY,
            stage: Stage::Idle,
        }
    }
}

impl<const RX211: bool> Floppies<RX211> {
    fn function(&self) -> u16 {
        self.command >> 1 & 7
    }

    fn unit(&self) -> usize {
        usize::from(self.command & UNIT != 0)
    }

    fn density(&self) -> DriveType {
        match RX211 && self.command & DOUBLE != 0 {
            true => DriveType::Rx02,
            false => DriveType::Rx01,
        }
    }

    /// How often the function uses the data register before it starts.
    fn transfers(&self) -> u8 {
        match self.function() {
            FILL | EMPTY if !RX211 => 128,
            FILL | EMPTY | READ | WRITE | WRITE_DELETED => 2,
            SET_DENSITY | READ_ERROR => RX211.into(),
            _ => 0,
        }
    }

    fn is_emptying(&self) -> bool {
        !RX211 && self.function() == EMPTY
    }

    /// Asks for the next transfer, or starts the work.
    fn proceed(&mut self, gone: u8, bus: &Unibus) {
        if gone < self.transfers() {
            self.stage = Stage::Transferring(gone);
            if self.is_emptying() {
                self.data = self.buffer.as_flattened()[usize::from(gone)].into();
            }
            return;
        }
        let steps = self.drives[self.unit()]
            .track
            .abs_diff(self.parameters[1] as u8);
        self.stage = Stage::Working(bus.after(match self.function() {
            READ | WRITE | WRITE_DELETED => Nanos::from(steps) * STEP_TIME + SECTOR_TIME,
            SET_DENSITY if RX211 => 77 * STEP_TIME,
            _ => COMMAND_TIME,
        }));
    }

    /// Carries out the function, and gives its bits for the status.
    fn perform(&mut self, bus: &mut Unibus) -> Result<u16, Failure> {
        let [first, second] = self.parameters;
        let extension = u32::from(self.command >> 12 & 3) << 16;
        let density = self.density();
        match self.function() {
            READ | WRITE | WRITE_DELETED => self.move_sector(first & 0o177, second & 0o377, bus),
            function @ (FILL | EMPTY) if RX211 => {
                let (count, address) =
                    (2 * usize::from(first as u8), extension | u32::from(second));
                if count > density.sector_bytes() {
                    return Err((0o230, COUNT_OVERFLOW));
                }
                let buffer = self.buffer.as_flattened_mut();
                let moved = if function == FILL {
                    let bytes = bus.read_bytes(Path::Narrow, address & !1, count);
                    buffer.fill(0);
                    buffer[..bytes.len()].copy_from_slice(&bytes);
                    bytes.len()
                } else {
                    bus.write_bytes(Path::Narrow, address & !1, &buffer[..count])
                };
                if moved < count {
                    Err((0, NO_MEMORY))
                } else {
                    Ok(0)
                }
            }
            SET_DENSITY if RX211 => {
                let drive = &mut self.drives[self.unit()];
                if first as u8 != b'I' {
                    return Err(WRONG_KEY);
                }
                Self::writable(&mut drive.pack)?.format(density, bus);
                drive.deleted.clear();
                Ok(0)
            }
            READ_ERROR if RX211 => {
                let ([zero, one], selected) = (&self.drives, &self.drives[self.unit()]);
                let flags = bit(self.unit() == 1, 0o200)
                    | bit(one.is_double(), 0o100)
                    | bit(selected.pack.is_some(), 0o40)
                    | bit(zero.is_double(), 0o20)
                    | bit(density == DriveType::Rx02, 1);
                let report = [
                    self.error_code,
                    0,
                    zero.track,
                    one.track,
                    selected.track,
                    0,
                    flags as u8,
                    selected.track,
                ];
                let moved =
                    bus.write_bytes(Path::Narrow, extension | u32::from(first & !1), &report);
                if moved < report.len() {
                    Err((0, NO_MEMORY))
                } else {
                    Ok(0)
                }
            }
            _ => Ok(0),
        }
    }

    fn writable(bay: &mut Option<Pack>) -> Result<&mut Pack, Failure> {
        let pack = bay.as_mut().ok_or(NO_FLOPPY)?;
        match pack.write_locked {
            true => Err((0o100, bit(!RX211, WRITE_LOCKED))),
            false => Ok(pack),
        }
    }

    fn move_sector(&mut self, sector: u16, track: u16, bus: &mut Unibus) -> Result<u16, Failure> {
        let (function, density) = (self.function(), self.density());
        let drive = &mut self.drives[self.unit()];
        let pack = drive.pack.as_mut().ok_or(NO_FLOPPY)?;
        if track >= density.cylinders() {
            return Err(NO_SUCH_TRACK);
        }
        drive.track = track as u8;
        if !(1..=SECTORS).contains(&sector) {
            return Err(NO_SUCH_SECTOR);
        }
        if pack.drive() != density {
            return Err((0o240, WRONG_DENSITY));
        }
        let (number, size) = (track * SECTORS + sector - 1, density.sector_bytes());
        let (offset, buffer) = (
            usize::from(number) * size,
            &mut self.buffer.as_flattened_mut()[..size],
        );
        if function == READ {
            buffer.copy_from_slice(&pack.read(offset, size, bus));
        } else {
            Self::writable(&mut drive.pack)?.write(offset, buffer, bus);
            drive.deleted.retain(|&marked| marked != number);
            drive
                .deleted
                .extend((function == WRITE_DELETED).then_some(number));
        }
        Ok(bit(drive.deleted.contains(&number), DELETED))
    }

    fn finish(&mut self, outcome: Result<u16, Failure>) {
        let drive = &self.drives[self.unit()];
        let extras = bit(self.unit() == 1, UNIT_SELECTED) | bit(drive.is_double(), DRIVE_IS_DOUBLE);
        self.data = outcome.unwrap_or_else(|(_, bits)| bits)
            | bit(drive.pack.is_some(), DRIVE_READY)
            | bit(RX211, extras);
        if let Err((code, _)) = outcome {
            (self.error_code, self.has_failed) = (code, true);
        } else if !RX211 && self.function() == READ_ERROR {
            self.data = self.error_code.into();
        }
        self.status.finish();
    }

    /// Both drives find track 0, and the first sector of drive 0's track 1 is read.
    fn initialise(&mut self, bus: &mut Unibus) {
        self.drives.iter_mut().for_each(|drive| drive.track = 0);
        self.command = READ << 1 | bit(self.drives[0].is_double(), DOUBLE);
        let read = self.move_sector(1, 1, bus).unwrap_or(0);
        self.command = 0;
        self.finish(Ok(read | INITIALISED));
    }
}

impl<const RX211: bool> Device for Floppies<RX211> {
    fn registers(&self) -> Range<u16> {
        0o177170..0o177174
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        if offset == RXDB {
            return self.data;
        }
        bit(RX211, IS_RX211 | self.command & (DOUBLE | UNIT))
            | bit(self.has_failed, ERROR)
            | bit(matches!(self.stage, Stage::Transferring(_)), WANTS_TRANSFER)
            | bit(self.status.enabled, ENABLE)
            | bit(self.status.done, DONE)
    }

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        let value = self.peek(offset, bus.now());
        if let (RXDB, Stage::Transferring(gone), true) = (offset, self.stage, self.is_emptying()) {
            self.proceed(gone.saturating_add(1), bus);
        }
        value
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        match (offset, self.stage) {
            (RXCS, _) if write.onto(0) & INITIALISE != 0 => self.reset(bus),
            (RXCS, Stage::Idle) => {
                self.status.write(write, false);
                self.command = write.onto(self.command) & !(GO | ENABLE);
                if write.onto(0) & GO != 0 {
                    self.status.begin();
                    self.has_failed = false;
                    self.proceed(0, bus);
                }
            }
            (RXCS, _) => self.status.write(write, false),
            (_, Stage::Idle) => self.data = write.onto(self.data) & if RX211 { !0 } else { 0o377 },
            (_, Stage::Transferring(gone)) if !self.is_emptying() => {
                self.data = write.value;
                if !RX211 && self.function() == FILL {
                    self.buffer.as_flattened_mut()[usize::from(gone)] = write.value as u8;
                } else {
                    self.parameters[usize::from(gone & 1)] = write.value;
                }
                self.proceed(gone.saturating_add(1), bus);
            }
            _ => {}
        }
    }

    fn reset(&mut self, bus: &mut Unibus) {
        *self = Self {
            drives: std::mem::take(&mut self.drives),
            status: Status::default(),
            stage: Stage::Initialising(bus.after(MILLISECOND)),
            ..Self::default()
        };
    }

    fn interrupt(&self) -> Option<Interrupt> {
        self.status.interrupt(5, 0o264)
    }

    fn acknowledge(&mut self) {
        self.status.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        match self.stage {
            Stage::Working(time) | Stage::Initialising(time) => Some(time),
            Stage::Idle | Stage::Transferring(_) => None,
        }
    }

    fn service(&mut self, bus: &mut Unibus) {
        if let Stage::Initialising(_) = std::mem::take(&mut self.stage) {
            self.initialise(bus);
        } else {
            let outcome = self.perform(bus);
            self.finish(outcome);
        }
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        Some(&self.drives.get(unit)?.pack)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        Some(&mut self.drives.get_mut(unit)?.pack)
    }

    fn pack_changed(&mut self, unit: usize) {
        self.drives[unit].deleted.clear();
    }
}

/// Gives a function the bits in R2, and the two parameters that it asks for.
fn command(code: &mut Code, function: u16, parameters: &[Operand]) {
    code.emit(Op::Mov, [Register(2), Register(5)]);
    code.emit(Op::Bis, [Immediate(function << 1 | GO), Register(5)]);
    code.emit(Op::Mov, [Register(5), Deferred(1)]);
    for &parameter in parameters {
        code.wait_for(RXCS, WANTS_TRANSFER);
        code.store(parameter, RXDB);
    }
}

/// It runs the first sector of track 1.
fn bootstrap_rx11(code: &mut Code) {
    code.unit_to_r2(4);
    code.wait_for(RXCS, DONE);
    command(code, READ, &[Immediate(1), Immediate(1)]);
    code.wait_for(RXCS, DONE);
    code.give_up_on_error();
    command(code, EMPTY, &[]);
    code.emit(Op::Clr, [Register(3)]);
    let next = Relative(code.here());
    code.wait_for(RXCS, WANTS_TRANSFER);
    code.emit(Op::Movb, [Index(1, RXDB), Increment(3)]);
    code.emit(Op::Tstb, [Register(3)]);
    code.emit(Op::Bpl, [next]);
    code.wait_for(RXCS, DONE);
}

/// It runs sectors 1, 3, 5 and 7 of track 1, at the density that the status gives. R3 is the sector,
/// R4 the address, and the stack has the word count.
fn bootstrap_rx211(code: &mut Code) {
    const READ_STATUS: u16 = 5;
    code.unit_to_r2(4);
    code.wait_for(RXCS, DONE);
    command(code, READ_STATUS, &[]);
    code.wait_for(RXCS, DONE);
    code.emit(Op::Mov, [Immediate(64), Decrement(6)]);
    code.emit(Op::Bit, [Immediate(DRIVE_IS_DOUBLE), Index(1, RXDB)]);
    code.unless(Op::Beq, |code| {
        code.emit(Op::Bis, [Immediate(DOUBLE), Register(2)]);
        code.emit(Op::Asl, [Deferred(6)]);
    });
    code.emit(Op::Mov, [Immediate(1), Register(3)]);
    code.emit(Op::Clr, [Register(4)]);
    let next = Relative(code.here());
    command(code, READ, &[Register(3), Immediate(1)]);
    code.wait_for(RXCS, DONE);
    code.give_up_on_error();
    command(code, EMPTY, &[Deferred(6), Register(4)]);
    code.wait_for(RXCS, DONE);
    code.emit(Op::Add, [Deferred(6), Register(4)]);
    code.emit(Op::Add, [Deferred(6), Register(4)]);
    code.emit(Op::Add, [Immediate(2), Register(3)]);
    code.emit(Op::Cmp, [Register(3), Immediate(7)]);
    code.emit(Op::Blos, [next]);
}
