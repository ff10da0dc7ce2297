//! The TM11 controller and its eight magtape drives.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::bootstrap::{Bootstrap, Code, SCRATCH};
use super::kind::{Place, Registration};
use super::magtape::{Found, Motion, Way, position};
use super::status::{DONE, ERROR, GO, Status, bit};
use super::transfer::Transfer;
use super::{DriveType, MICROSECOND, Pack};
use crate::device::{Device, Interrupt, Nanos, Path, Unibus, Write};
use crate::isa::Op;
use crate::isa::Operand::{Deferred, Immediate, Register};

pub(super) static TM11: Registration = Registration {
    units: 8,
    drives: &[DriveType::Magtape],
    bootstrap: Some(Bootstrap::new("MT", MTC, bootstrap)),
    ..Registration::new("TM11", "tm", 0o172520, 0o224, Place::of::<Tm11>())
};

const MTS: u16 = 0;
const MTC: u16 = 2;
const MTBRC: u16 = 4;
const MTCMA: u16 = 6;
const MTD: u16 = 0o10;

// Status.
const ILLEGAL: u16 = 0o100000;
const MARK: u16 = 0o40000;
const PARITY_ERROR: u16 = 0o10000;
const END_OF_TAPE: u16 = 0o2000;
const TOO_LONG: u16 = 0o1000;
const BAD_TAPE: u16 = 0o400;
const NO_MEMORY: u16 = 0o200;
const ON_LINE: u16 = 0o100;
const LOAD_POINT: u16 = 0o40;
const WRITE_LOCKED: u16 = 4;
const UNIT_READY: u16 = 1;

// Command.
const NINE_TRACKS: u16 = 0o60000;
const POWER_CLEAR: u16 = 0o10000;
const EXTENSION: u16 = 0o60;
const WRITABLE: u16 = 0o67476;

// Functions.
const UNLOAD: u16 = 0;
const READ: u16 = 1;
const WRITE: u16 = 2;
const WRITE_MARK: u16 = 3;
const SPACE_FORWARD: u16 = 4;
const SPACE_BACK: u16 = 5;
const WRITE_WITH_GAP: u16 = 6;
const REWIND: u16 = 7;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Registers {
    errors: u16,
    command: u16,
    count: u16,
    address: u16,
    data: u16,
}

#[derive(Clone, Serialize, Deserialize)]
struct Tm11 {
    drives: [Option<Pack>; 8],
    registers: Registers,
    status: Status,
    motion: Motion,
}

impl Default for Tm11 {
    fn default() -> Self {
        Self {
            drives: Default::default(),
            registers: Registers::default(),
            status: Status::READY,
            motion: Motion::Still,
        }
    }
}

impl Tm11 {
    fn unit(&self) -> usize {
        usize::from(self.registers.command >> 8 & 7)
    }

    fn drive_status(&self) -> u16 {
        self.drives[self.unit()].as_ref().map_or(0, |tape| {
            ON_LINE
                | bit(self.motion.is_still(), UNIT_READY)
                | bit(tape.write_locked, WRITE_LOCKED)
                | bit(tape.is_at_load_point(), LOAD_POINT)
                | bit(tape.is_past_end_marker(), END_OF_TAPE)
        })
    }

    /// Carries out the function, and gives its error bits.
    fn perform(&mut self, bus: &mut Unibus) -> u16 {
        let Some(tape) = &mut self.drives[self.unit()] else {
            return ILLEGAL;
        };
        let registers = &mut self.registers;
        let address = u32::from(registers.command & EXTENSION) << 12 | u32::from(registers.address);
        let wanted = Transfer::wanted(registers.count);
        match registers.command >> 1 & 7 {
            WRITE | WRITE_WITH_GAP | WRITE_MARK if tape.write_locked => ILLEGAL,
            READ => match tape.step(Way::Forward) {
                Found::Record(record) => {
                    let data = tape.data(record, Way::Forward, wanted, bus);
                    let moved = bus.write_bytes(Path::Narrow, address, &data);
                    registers.advance(address, moved);
                    bit(moved < data.len(), NO_MEMORY)
                        | bit(record.length > wanted, TOO_LONG)
                        | bit(record.is_bad, PARITY_ERROR)
                }
                other => error_for(other),
            },
            WRITE | WRITE_WITH_GAP => {
                let data = bus.read_bytes(Path::Narrow, address, wanted);
                tape.write_record(&data, bus);
                registers.advance(address, data.len());
                bit(data.len() < wanted, NO_MEMORY) | bit(tape.is_past_end_marker(), END_OF_TAPE)
            }
            WRITE_MARK => {
                tape.write_mark(bus);
                0
            }
            function @ (SPACE_FORWARD | SPACE_BACK) => {
                let way = if function == SPACE_BACK {
                    Way::Backward
                } else {
                    Way::Forward
                };
                let (records, stop) = tape.space(way, wanted);
                let passed = records + usize::from(stop == Some(Found::Mark));
                registers.count = registers.count.wrapping_add(passed as u16);
                stop.map_or(0, error_for)
            }
            // Only the operator takes a reel off.
            function => {
                debug_assert!(matches!(function, UNLOAD | REWIND));
                tape.rewind();
                0
            }
        }
    }
}

impl Registers {
    fn advance(&mut self, address: u32, bytes: usize) {
        let address = address + bytes as u32;
        self.address = address as u16;
        self.command = self.command & !EXTENSION | (address >> 12) as u16 & EXTENSION;
        self.count = self.count.wrapping_add(bytes as u16);
    }
}

fn error_for(found: Found) -> u16 {
    match found {
        Found::Mark => MARK,
        Found::Nothing => BAD_TAPE,
        Found::Record(_) | Found::Start => 0,
    }
}

impl Device for Tm11 {
    fn registers(&self) -> Range<u16> {
        0o172520..0o172534
    }

    fn peek(&self, offset: u16, now: Nanos) -> u16 {
        let registers = &self.registers;
        // Drivers take the error bit for the end of the command.
        let errors = bit(self.status.done, registers.errors);
        match offset {
            MTS => errors | self.drive_status(),
            MTC => registers.command | self.status.bits() | bit(errors != 0, ERROR),
            MTBRC => registers.count,
            MTCMA => registers.address,
            MTD => registers.data,
            // The read lines, whose top bit is a 10 kHz clock.
            _ => bit((now / (50 * MICROSECOND)).is_multiple_of(2), 0o100000),
        }
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        let registers = &mut self.registers;
        match offset {
            MTC if write.onto(0) & POWER_CLEAR != 0 => self.reset(bus),
            MTC if !self.status.done => {
                self.status.write(write, false);
                registers.errors |= bit(write.onto(0) & GO != 0, ILLEGAL);
            }
            MTC => {
                registers.command = write.onto(registers.command) & WRITABLE;
                self.status.write(write, false);
                if write.onto(0) & GO != 0 {
                    registers.errors = 0;
                    self.status.begin();
                    self.motion = Motion::start(bus);
                }
            }
            MTBRC => registers.count = write.onto(registers.count),
            MTCMA => registers.address = write.onto(registers.address),
            MTD => registers.data = write.onto(registers.data) & 0o377,
            _ => {}
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.registers = Registers::default();
        (self.status, self.motion) = (Status::READY, Motion::Still);
    }

    fn interrupt(&self) -> Option<Interrupt> {
        self.status.interrupt(5, 0o224)
    }

    fn acknowledge(&mut self) {
        self.status.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        self.motion.deadline()
    }

    fn service(&mut self, bus: &mut Unibus) {
        if let Motion::Starting(_) = std::mem::take(&mut self.motion) {
            let from = position(&self.drives[self.unit()]);
            self.registers.errors |= self.perform(bus);
            self.motion = Motion::stop(from, position(&self.drives[self.unit()]), bus);
        } else {
            self.status.finish();
        }
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        self.drives.get(unit)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        self.drives.get_mut(unit)
    }
}

/// For a tape without a label.
pub(crate) const FIRST_RECORD: Bootstrap = Bootstrap::new("MT", MTC, |code| read_after(code, 0));

/// It runs the second record, as DEC's ROMs do, since the first is a label.
fn bootstrap(code: &mut Code) {
    read_after(code, 1);
}

fn read_after(code: &mut Code, records: u16) {
    let command = |code: &mut Code, function: u16, count: u16| {
        code.set(MTBRC - MTC, count.wrapping_neg());
        code.emit(
            Op::Mov,
            [Immediate(NINE_TRACKS | function << 1 | GO), Register(3)],
        );
        code.emit(Op::Bis, [Register(2), Register(3)]);
        code.emit(Op::Mov, [Register(3), Deferred(1)]);
        code.wait_for(0, DONE);
    };
    code.unit_to_r2(8);
    command(code, REWIND, 0);
    if records > 0 {
        command(code, SPACE_FORWARD, records);
    }
    command(code, READ, SCRATCH);
    code.give_up_on_error();
}
