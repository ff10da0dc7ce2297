//! The commands for tapes.

use serde::{Deserialize, Serialize};

use super::message::{
    ACCESS, BRING_ON_LINE, BUFFER, BYTE_COUNT, COMPARE, DIFFERENT, ERASE, FIND_PATHS, FLUSH,
    GET_UNIT_STATUS, MAKE_AVAILABLE, Message, NO_MEMORY, OPCODE, PLACE, READ, SET_UNIT, SUCCESS,
    UNKNOWN_UNIT, Unit, WRITE, invalid, media_type,
};
use super::port::Port;
use super::{Server, UNITS, bootstrap};
use crate::device::{Nanos, Unibus};
use crate::devices::bootstrap::{Bootstrap, SCRATCH};
use crate::devices::kind::{Place, Registration};
use crate::devices::magtape::{Found, Way, position, travel_time};
use crate::devices::status::bit;
use crate::devices::{DriveType, Pack};

pub(in crate::devices) static TMSCP: Registration = Registration {
    units: UNITS,
    drives: &[DriveType::Magtape],
    bootstrap: Some(Bootstrap::new("MU", 0, |code| {
        bootstrap::write(code, Tapes::CONNECTION, SCRATCH)
    })),
    ..Registration::new(
        "TMSCP controller",
        "tq",
        Tapes::ADDRESS,
        0,
        Place::of::<Port<Tapes>>(),
    )
};

const ERASE_GAP: u8 = 22;
const WRITE_MARK: u8 = 36;
const REPOSITION: u8 = 37;

// Modifiers.
const CLEAR_EXCEPTION: u16 = 0x2000;
const STOP_AT_TWO_MARKS: u16 = 0x80;
const REVERSE: u16 = 8;
const COUNT_OBJECTS: u16 = 4;
const REWIND: u16 = 2;

// Flags beside the answer's opcode.
const IN_EXCEPTION: u16 = 0x1000;
const END_OF_TAPE: u16 = 0x800;

// Status.
const DATA_ERROR: u16 = 8 | 7 << 5;
const BLANK_TAPE: u16 = 8;
const LOAD_POINT: u16 = 13;
const MARK: u16 = 14;
const TRUNCATED: u16 = 16;
const EXCEPTION: u16 = 18;
const LOGICAL_END: u16 = 19;

const RECORD_SIZE: usize = 16;
const CLASS_AND_MODEL: [u8; 2] = [3, 3];
/// A cartridge, at its only density.
const FORMAT: u16 = 0x201;
const LONGEST_RECORD: usize = 1 << 16;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Drive {
    unit: Unit,
    /// The records and marks before the head.
    objects: u32,
    /// After an error, nothing moves the tape until the host shows that it has heard.
    in_exception: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Tapes([Drive; UNITS]);

/// A tape that is being moved, with its count of objects.
struct Transport<'a>(&'a mut Pack, &'a mut u32);

impl Transport<'_> {
    fn step(&mut self, way: Way) -> Found {
        let found = self.0.step(way);
        *self.1 = match (found, way) {
            (Found::Start, _) => 0,
            (Found::Nothing, _) => *self.1,
            (_, Way::Forward) => self.1.wrapping_add(1),
            (_, Way::Backward) => self.1.saturating_sub(1),
        };
        found
    }

    fn read(&mut self, way: Way, message: &mut Message, bus: &mut Unibus) -> u16 {
        let wanted = message.long(BYTE_COUNT) as usize;
        message.set_long(BYTE_COUNT, 0);
        let record = match self.step(way) {
            Found::Record(record) => record,
            other => return status_for(other),
        };
        let data = self.0.data(record, way, wanted, bus);
        let (path, address) = (bus.backplane.path(), message.long(BUFFER));
        message.set_long(BYTE_COUNT, data.len() as u32);
        message.set_long(RECORD_SIZE, record.length as u32);
        match message.opcode() {
            READ if bus.write_bytes(path, address, &data) < data.len() => NO_MEMORY,
            COMPARE if bus.read_bytes(path, address, data.len()) != data => DIFFERENT,
            _ if record.is_bad => DATA_ERROR,
            _ if record.length > wanted => TRUNCATED,
            _ => SUCCESS,
        }
    }

    fn write(&mut self, message: &mut Message, bus: &mut Unibus) -> u16 {
        let count = message.long(BYTE_COUNT) as usize;
        if !(1..=LONGEST_RECORD).contains(&count) {
            return invalid(BYTE_COUNT);
        }
        let data = bus.read_bytes(bus.backplane.path(), message.long(BUFFER), count);
        if data.len() < count {
            return NO_MEMORY;
        }
        self.0.write_record(&data, bus);
        *self.1 = self.1.wrapping_add(1);
        message.set_long(RECORD_SIZE, count as u32);
        SUCCESS
    }

    /// Passes the marks that are asked for, and then the records. The answer has how many it did.
    fn reposition(&mut self, way: Way, message: &mut Message) -> u16 {
        if message.has_modifier(REWIND) {
            self.0.rewind();
            *self.1 = 0;
        }
        let counts_objects = message.has_modifier(COUNT_OBJECTS);
        let wanted_records = message.long(BYTE_COUNT);
        let wanted_marks = if counts_objects {
            0
        } else {
            message.long(BUFFER)
        };
        let stops = message.has_modifier(STOP_AT_TWO_MARKS) && way == Way::Forward;
        let mut is_after_mark = stops && {
            let here = self.0.position();
            let found = self.0.step(Way::Backward);
            self.0.position = here;
            found == Found::Mark
        };
        let (mut records, mut marks, mut status) = (0, 0, SUCCESS);
        while status == SUCCESS && (marks < wanted_marks || records < wanted_records) {
            let found = self.step(way);
            match found {
                Found::Mark if is_after_mark => {
                    self.step(Way::Backward);
                    status = LOGICAL_END;
                }
                Found::Mark if marks < wanted_marks => marks += 1,
                Found::Mark if counts_objects => records += 1,
                Found::Record(_) => records += u32::from(marks == wanted_marks),
                other => status = status_for(other),
            }
            is_after_mark = stops && found == Found::Mark;
        }
        message.set_long(BYTE_COUNT, records);
        message.set_long(BUFFER, marks);
        status
    }
}

fn status_for(found: Found) -> u16 {
    match found {
        Found::Record(_) => SUCCESS,
        Found::Mark => MARK,
        Found::Start => LOAD_POINT,
        Found::Nothing => BLANK_TAPE,
    }
}

impl Drive {
    fn describe(&self, message: &mut Message) {
        message.describe_unit(self.unit.flags(), CLASS_AND_MODEL, media_type("MU", "TK50"));
        message.words[16] = FORMAT;
    }

    fn rewind(&mut self) {
        self.unit.pack.iter_mut().for_each(Pack::rewind);
        (self.objects, self.in_exception) = (0, false);
    }

    fn move_tape(&mut self, message: &mut Message, bus: &mut Unibus) -> Result<u16, u16> {
        let opcode = message.opcode();
        let tape = self
            .unit
            .pack_for(matches!(opcode, WRITE | WRITE_MARK | ERASE | ERASE_GAP))?;
        if self.in_exception {
            return Err(EXCEPTION);
        }
        let way = if message.has_modifier(REVERSE) {
            Way::Backward
        } else {
            Way::Forward
        };
        let mut transport = Transport(tape, &mut self.objects);
        Ok(match opcode {
            READ | COMPARE | ACCESS => transport.read(way, message, bus),
            WRITE => transport.write(message, bus),
            WRITE_MARK => {
                transport.0.write_mark(bus);
                self.objects = self.objects.wrapping_add(1);
                SUCCESS
            }
            REPOSITION => transport.reposition(way, message),
            _ => SUCCESS,
        })
    }
}

impl Server for Tapes {
    const ADDRESS: u16 = 0o174500;
    const CONNECTION: u16 = 1;
    const MODELS: [u16; 2] = [3, 3];

    fn obey(&mut self, message: &mut Message, bus: &mut Unibus) -> Nanos {
        message.find_unit(|_| true);
        let length = match message.opcode() {
            GET_UNIT_STATUS | BRING_ON_LINE | SET_UNIT => 44,
            ACCESS | COMPARE | READ | WRITE => 36,
            WRITE_MARK | REPOSITION | FLUSH => 32,
            MAKE_AVAILABLE | FIND_PATHS | ERASE | ERASE_GAP => 12,
            _ => {
                message.refuse();
                return 0;
            }
        };
        let Some(drive) = self.0.get_mut(message.unit()) else {
            message.words[BYTE_COUNT..].fill(0);
            message.end(UNKNOWN_UNIT, length);
            return 0;
        };
        drive.in_exception &= !message.has_modifier(CLEAR_EXCEPTION);
        let from = position(&drive.unit.pack);
        let status = match message.opcode() {
            GET_UNIT_STATUS => {
                drive.describe(message);
                // The formats that it has.
                message.words[18] = FORMAT;
                drive.unit.status()
            }
            BRING_ON_LINE | SET_UNIT => {
                if !drive.unit.is_on_line {
                    drive.rewind();
                }
                let status = drive.unit.set_up(message);
                drive.describe(message);
                message.set_long(18, LONGEST_RECORD as u32 - 1);
                status
            }
            MAKE_AVAILABLE => {
                drive.rewind();
                drive.unit.release();
                SUCCESS
            }
            FIND_PATHS => SUCCESS,
            _ => {
                let status = drive.move_tape(message, bus).unwrap_or_else(|status| {
                    message.set_long(BYTE_COUNT, 0);
                    status
                });
                drive.in_exception |=
                    drive.unit.is_on_line && !matches!(status, SUCCESS | LOGICAL_END);
                message.set_long(PLACE, drive.objects);
                status
            }
        };
        message.end(status, length);
        let is_past_end = drive
            .unit
            .pack
            .as_ref()
            .is_some_and(Pack::is_past_end_marker);
        message.words[OPCODE] |=
            bit(drive.in_exception, IN_EXCEPTION) | bit(is_past_end, END_OF_TAPE);
        travel_time(from, position(&drive.unit.pack))
    }

    fn announce(&self, unit: usize) -> Option<Message> {
        let mut message = Message::announcement(unit);
        self.0[unit].describe(&mut message);
        self.0[unit].unit.pack.is_some().then_some(message)
    }

    fn release(&mut self, unit: usize) {
        self.0[unit].unit.release();
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        Some(&self.0.get(unit)?.unit.pack)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        Some(&mut self.0.get_mut(unit)?.unit.pack)
    }
}
