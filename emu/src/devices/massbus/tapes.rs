//! The TM03 formatter, which is drive 0 on its Massbus, and its eight TE16 tape transports.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{
    ATTENTION, CLEAR, CS1, CS2, Channel, Controller, DRIVE_CLEAR, DRIVE_ERROR, DRIVE_READY, DS, DT,
    Drives, ER1, ILLEGAL_FUNCTION, MR, NOTHING, ON_LINE, POSITIONING, PRESENT, PRESET, READ,
    REFUSED, SN, UNLOAD, UNSAFE, WC, WRITE, WRITE_CHECK, WRITE_LOCKED, direction, drive_control,
};
use crate::device::{Nanos, Unibus};
use crate::devices::bootstrap::{Bootstrap, Code, SCRATCH};
use crate::devices::kind::{Place, Registration};
use crate::devices::magtape::{Found, Motion, Way, position};
use crate::devices::status::{GO, bit};
use crate::devices::transfer::{Direction, Transfer};
use crate::devices::{DriveType, Pack};
use crate::isa::Op;
use crate::isa::Operand::{Immediate, Register};

pub(in crate::devices) static TM03: Registration = Registration {
    units: 8,
    drives: &[DriveType::Magtape],
    bootstrap: Some(Bootstrap::new("MM", CS1, bootstrap)),
    ..Registration::new(
        "TM03",
        "tu",
        Formatter::REGISTERS.start,
        Formatter::VECTOR,
        Place::of::<Controller<Formatter>>(),
    )
};

const FC: u16 = 6;
const TC: u16 = 0o32;

// Status.
const END_OF_TAPE: u16 = 0o2000;
const TRANSPORT_CHANGED: u16 = 0o100;
const PHASE_ENCODED: u16 = 0o40;
const MARK: u16 = 4;
const LOAD_POINT: u16 = 2;

// Errors.
const INCOMPLETE: u16 = 0o20000;
const NOT_EXECUTABLE: u16 = 0o4000;
const FRAME_COUNT_ERROR: u16 = 0o1000;
const DATA_ERROR: u16 = 0o100;

// Tape control.
const AT_REST: u16 = 0o100000;
const DENSITY_1600: u16 = 0o2000;
const USUAL_FORMAT: u16 = 0o1300;

// Functions, with GO.
const REWIND: u16 = 7;
const ERASE: u16 = 0o25;
const WRITE_MARK: u16 = 0o27;
const SPACE_FORWARD: u16 = 0o31;
const SPACE_BACK: u16 = 0o33;
const CHECK_BACK: u16 = 0o57;
const READ_BACK: u16 = 0o77;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Formatter {
    transports: [Option<Pack>; 8],
    function: u16,
    frames: u16,
    control: u16,
    maintenance: u16,
    errors: u16,
    attention: bool,
    transport_changed: bool,
    passed_mark: bool,
    motion: Motion,
}

impl Formatter {
    fn selected(&self) -> usize {
        usize::from(self.control & 7)
    }

    fn status(&self) -> u16 {
        let is_still = self.motion.is_still();
        let tape = self.transports[self.selected()].as_ref().map_or(0, |tape| {
            ON_LINE
                | bit(tape.write_locked, WRITE_LOCKED)
                | bit(tape.is_at_load_point(), LOAD_POINT)
                | bit(tape.is_past_end_marker(), END_OF_TAPE)
        });
        (tape | PRESENT)
            | bit(self.attention, ATTENTION)
            | bit(is_still && self.errors != 0, DRIVE_ERROR)
            | bit(!is_still && !self.is_transferring(), POSITIONING)
            | bit(is_still, DRIVE_READY)
            | bit(self.transport_changed, TRANSPORT_CHANGED)
            | bit(self.control & DENSITY_1600 != 0, PHASE_ENCODED)
            | bit(self.passed_mark, MARK)
    }

    fn clear(&mut self) {
        (self.errors, self.attention, self.transport_changed) = (0, false, false);
    }

    fn go(&mut self, bus: &Unibus) {
        match self.function {
            DRIVE_CLEAR => {
                self.clear();
                self.passed_mark = false;
            }
            NOTHING => {}
            function => {
                if function == PRESET {
                    self.control = 0o1000;
                }
                (self.attention, self.passed_mark) = (false, false);
                self.motion = Motion::start(bus);
            }
        }
    }

    /// Carries out the function, and gives its error bits.
    fn perform(&mut self, channel: &mut Channel, bus: &mut Unibus) -> u16 {
        let Some(tape) = &mut self.transports[self.selected()] else {
            return UNSAFE;
        };
        let way = match self.function {
            SPACE_BACK | CHECK_BACK | READ_BACK => Way::Backward,
            _ => Way::Forward,
        };
        let frames = Transfer::wanted(self.frames);
        let stop = match self.function {
            WRITE | WRITE_MARK | ERASE if tape.write_locked => return NOT_EXECUTABLE,
            _ if way == Way::Backward && tape.is_at_load_point() => return NOT_EXECUTABLE,
            UNLOAD | REWIND | PRESET => {
                tape.rewind();
                return 0;
            }
            ERASE => return 0,
            WRITE_MARK => {
                tape.write_mark(bus);
                self.passed_mark = true;
                return 0;
            }
            WRITE => {
                let mut words = vec![[0; 2]; frames.div_ceil(2)];
                let moved = frames.min(2 * channel.exchange(Direction::Write, &mut words, 2, bus));
                tape.write_record(&words.as_flattened()[..moved], bus);
                self.frames = self.frames.wrapping_add(moved as u16);
                return bit(moved < frames, FRAME_COUNT_ERROR);
            }
            SPACE_FORWARD | SPACE_BACK => {
                let (records, stop) = tape.space(way, frames);
                let passed = records + usize::from(stop == Some(Found::Mark));
                self.frames = self.frames.wrapping_add(passed as u16);
                self.passed_mark = stop == Some(Found::Mark);
                return bit(passed < frames, FRAME_COUNT_ERROR)
                    | bit(stop == Some(Found::Nothing), INCOMPLETE);
            }
            READ | READ_BACK | WRITE_CHECK | CHECK_BACK => tape.step(way),
            _ => return ILLEGAL_FUNCTION,
        };
        self.frames = 0;
        let Found::Record(record) = stop else {
            // V7 looks for a mark only after an error.
            self.passed_mark = stop == Found::Mark;
            return if self.passed_mark {
                FRAME_COUNT_ERROR
            } else {
                INCOMPLETE
            };
        };
        let wanted = channel.words_wanted();
        let mut data = tape.data(record, way, 2 * wanted, bus);
        data.resize(data.len().next_multiple_of(2), 0);
        let words = data.as_chunks_mut().0;
        if way == Way::Backward {
            words.reverse();
        }
        let step = if way == Way::Backward { -2 } else { 2 };
        channel.exchange(
            direction(self.function).unwrap_or(Direction::Read),
            words,
            step,
            bus,
        );
        self.frames = record.length as u16;
        bit(words.len() < wanted, FRAME_COUNT_ERROR) | bit(record.is_bad, DATA_ERROR)
    }
}

impl Drives for Formatter {
    const REGISTERS: Range<u16> = 0o172440..0o172474;
    const VECTOR: u16 = 0o224;

    fn is_present(&self, unit: usize) -> bool {
        unit == 0
    }

    fn peek(&self, _unit: usize, offset: u16, _now: Nanos) -> u16 {
        match offset {
            CS1 => drive_control(self.function, !self.motion.is_still()),
            FC => self.frames,
            DS => self.status(),
            ER1 => self.errors,
            MR => self.maintenance,
            // A TM03, and a TE16 at the transport's number.
            DT => 0o142051,
            SN => 0o41 + self.selected() as u16,
            TC => self.control | bit(self.motion.is_still(), AT_REST),
            _ => 0,
        }
    }

    fn write(&mut self, _unit: usize, offset: u16, value: u16, _words: usize, bus: &Unibus) {
        let is_still = self.motion.is_still();
        match offset {
            MR => self.maintenance = value,
            CS1 if value & GO == 0 && !is_still => {}
            _ if !is_still => self.errors |= REFUSED,
            CS1 => {
                self.function = value;
                if value & GO != 0 {
                    self.go(bus);
                }
            }
            FC => self.frames = value,
            TC => self.control = value & 0o17777,
            _ => {}
        }
    }

    fn attention(&self) -> u16 {
        self.attention.into()
    }

    fn clear_attention(&mut self, drives: u16) {
        self.attention &= drives & 1 == 0;
    }

    fn is_transferring(&self) -> bool {
        !self.motion.is_still() && direction(self.function).is_some()
    }

    fn reset(&mut self) {
        self.clear();
        (self.function, self.passed_mark, self.motion) = (0, false, Motion::Still);
    }

    fn deadline(&self) -> Option<Nanos> {
        self.motion.deadline()
    }

    fn service(&mut self, channel: &mut Channel, bus: &mut Unibus) {
        if let Motion::Starting(_) = std::mem::take(&mut self.motion) {
            let from = position(&self.transports[self.selected()]);
            self.errors |= self.perform(channel, bus);
            self.motion = Motion::stop(from, position(&self.transports[self.selected()]), bus);
        } else {
            let moved_data = direction(self.function).is_some();
            channel.exception |= moved_data && self.errors != 0;
            self.attention |= !moved_data || self.errors != 0;
        }
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        self.transports.get(unit)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        self.transports.get_mut(unit)
    }

    fn pack_changed(&mut self, _unit: usize) {
        (self.transport_changed, self.attention) = (true, true);
    }
}

/// It runs the second record, as DEC's ROMs do, since the first is a label.
fn bootstrap(code: &mut Code) {
    let command = |code: &mut Code, function| {
        code.set(CS1, function);
        code.wait_for(DS, DRIVE_READY);
    };
    code.emit(Op::Mov, [Immediate(USUAL_FORMAT), Register(2)]);
    code.emit(Op::Bis, [Register(0), Register(2)]);
    code.store(Register(2), TC);
    command(code, REWIND);
    code.set(FC, !0);
    command(code, SPACE_FORWARD);
    code.set(WC, (SCRATCH / 2).wrapping_neg());
    command(code, READ);
    // The record is shorter than was asked for, which counts as an error.
    code.give_up_if(ER1, !FRAME_COUNT_ERROR);
    code.set(CS2, CLEAR);
}
