//! The TS11 magtape, which takes its commands and leaves its reports as packets in memory. On a
//! Q-bus it is a TSV05, with 22 address bits.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::bootstrap::{Bootstrap, Code, SCRATCH};
use super::kind::{Place, Registration};
use super::magtape::{Found, Motion, Way, position};
use super::status::{DONE, ERROR, bit};
use super::{DriveType, Pack};
use crate::device::{Backplane, Device, Interrupt, Nanos, Unibus, Write};
use crate::isa::Op;
use crate::isa::Operand::{Immediate, Increment, Register};

pub(super) static TS11: Registration = Registration {
    units: 1,
    drives: &[DriveType::Magtape],
    bootstrap: Some(Bootstrap::new("MS", TSSR, bootstrap)),
    ..Registration::new("TS11", "ts", 0o172520, 0o224, Place::of::<Ts11>())
};

const TSDB: u16 = 0;
const TSSR: u16 = 2;

// The status register.
const REFUSED: u16 = 0o10000;
const NO_MEMORY: u16 = 0o4000;
const NEEDS_BUFFER: u16 = 0o2000;
const OFF_LINE: u16 = 0o100;

// A command's header.
const ACKNOWLEDGE: u16 = 0o100000;
const CLEAR_VOLUME_CHECK: u16 = 0o40000;
const OPPOSITE: u16 = 0o20000;
const SWAP_BYTES: u16 = 0o10000;
const ENABLE: u16 = 0o200;

// Functions.
const READ: u16 = 1;
const SET_CHARACTERISTICS: u16 = 4;
const WRITE: u16 = 5;
const WRITE_OWN_MEMORY: u16 = 6;
const POSITION: u16 = 0o10;
const FORMAT: u16 = 0o11;
const CONTROL: u16 = 0o12;
const INITIALISE: u16 = 0o13;
const GET_STATUS: u16 = 0o17;
/// The mode of `POSITION`, and of `CONTROL`, that rewinds.
const REWIND: u16 = 4;

// Characteristics.
const STOP_AT_TWO_MARKS: u16 = 0o200;
const INTERRUPT_ON_RELEASE: u16 = 0o20;

// The first word of extended status.
const MARK: u16 = 0o100000;
const SHORT: u16 = 0o40000;
const LOGICAL_END: u16 = 0o20000;
const LONG: u16 = 0o10000;
const WRITE_LOCK_ERROR: u16 = 0o4000;
const NOT_EXECUTABLE: u16 = 0o2000;
const ILLEGAL: u16 = 0o1000;
const MOVED: u16 = 0o200;
const ON_LINE: u16 = 0o100;
const ENABLED: u16 = 0o40;
const VOLUME_CHECK: u16 = 0o20;
const PHASE_ENCODED: u16 = 0o10;
const WRITE_LOCKED: u16 = 4;
const LOAD_POINT: u16 = 2;
const END_OF_TAPE: u16 = 1;

/// How a command ended, numbered as in the status register.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Termination {
    #[default]
    Normal = 0,
    Alert = 2,
    Rejected = 3,
    Recoverable = 4,
    PositionLost = 6,
}

#[derive(Clone, Copy, Default)]
struct Report {
    termination: Termination,
    status: u16,
    residue: u16,
    missing_memory: bool,
}

impl Report {
    fn new(termination: Termination, status: u16, residue: usize) -> Self {
        Self {
            termination,
            status,
            residue: residue as u16,
            missing_memory: false,
        }
    }

    fn rejected(status: u16) -> Self {
        Self::new(Termination::Rejected, status, 0)
    }

    fn missing_memory() -> Self {
        Self {
            missing_memory: true,
            ..Self::new(Termination::Recoverable, 0, 0)
        }
    }

    fn stopped_by(found: Found, residue: usize) -> Self {
        match found {
            Found::Record(_) => Self::default(),
            Found::Mark => Self::new(Termination::Alert, MARK | SHORT, residue),
            Found::Start => Self::new(Termination::Alert, SHORT, residue),
            Found::Nothing => Self::new(Termination::PositionLost, SHORT, residue),
        }
    }

    fn after_writing(tape: &Pack, status: u16) -> Self {
        match tape.is_past_end_marker() {
            true => Self::new(Termination::Alert, status, 0),
            false => Self::new(Termination::Normal, status, 0),
        }
    }
}

/// Where reports go, and how the host wants the drive to behave.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Characteristics {
    address: u32,
    bytes: u16,
    options: u16,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Ts11 {
    tape: Option<Pack>,
    /// The command packet's address.
    packet: u32,
    /// Its bits 21-18, which are written first.
    far_address: u8,
    /// The status register's bits for how the last command ended.
    outcome: u16,
    characteristics: Option<Characteristics>,
    volume_checked: bool,
    will_interrupt: bool,
    requesting: bool,
    motion: Motion,
}

/// A command packet.
#[derive(Clone, Copy)]
struct Command([u16; 4]);

impl Command {
    fn has(self, bits: u16) -> bool {
        self.0[0] & bits != 0
    }

    fn function(self) -> (u16, u16) {
        (self.0[0] & 0o177, self.0[0] >> 8 & 0o17)
    }

    fn address(self) -> u32 {
        u32::from(self.0[2]) << 16 | u32::from(self.0[1])
    }

    /// Zero stands for the largest count.
    fn count(self, word: usize) -> usize {
        usize::from(self.0[word].wrapping_sub(1)) + 1
    }

    fn arrange(self, bytes: &mut [u8]) {
        if self.has(SWAP_BYTES) {
            bytes.chunks_exact_mut(2).for_each(<[u8]>::reverse);
        }
    }
}

impl Ts11 {
    fn obey(&mut self, bus: &mut Unibus) {
        let Ok(words) = bus.read_words(bus.backplane.path(), self.packet) else {
            self.outcome = ERROR | NO_MEMORY | (Termination::Recoverable as u16) << 1;
            return;
        };
        let command = Command(words);
        self.will_interrupt = command.has(ENABLE);
        if !command.has(ACKNOWLEDGE) {
            return;
        }
        if let (Some(characteristics), (CONTROL, 0)) = (self.characteristics, command.function()) {
            // The host gives the message buffer back, and wants no report in it.
            self.will_interrupt = characteristics.options & INTERRUPT_ON_RELEASE != 0;
            return;
        }
        self.volume_checked |= command.has(CLEAR_VOLUME_CHECK);
        let from = position(&self.tape);
        let mut report = self.perform(command, bus);
        report.status |= bit(from != position(&self.tape), MOVED);
        self.send(report, bus);
    }

    fn perform(&mut self, command: Command, bus: &mut Unibus) -> Report {
        let (function, mode) = command.function();
        if function == SET_CHARACTERISTICS {
            let Ok([low, high, bytes, options]) =
                bus.read_words(bus.backplane.path(), command.address())
            else {
                return Report::missing_memory();
            };
            let address = u32::from(high) << 16 | u32::from(low);
            self.characteristics = Some(Characteristics {
                address,
                bytes,
                options,
            });
            return Report::default();
        }
        let Some(Characteristics { options, .. }) = self.characteristics else {
            return Report::rejected(0);
        };
        if matches!(function, GET_STATUS | WRITE_OWN_MEMORY | INITIALISE) {
            return Report::default();
        }
        let Some(tape) = self.tape.as_mut().filter(|_| self.volume_checked) else {
            return Report::rejected(NOT_EXECUTABLE);
        };
        let way = |backward| {
            if backward {
                Way::Backward
            } else {
                Way::Forward
            }
        };
        match (function, mode) {
            (WRITE | FORMAT, _) if tape.write_locked => {
                Report::rejected(WRITE_LOCK_ERROR | NOT_EXECUTABLE)
            }
            (READ, 1) | (POSITION, 1 | 3) if tape.is_at_load_point() => {
                Report::rejected(NOT_EXECUTABLE)
            }
            (READ, 0 | 1) => read(tape, way(mode == 1), command, bus),
            // A second try at the record before the head, or at the one after it.
            (READ, 2 | 3) if command.has(OPPOSITE) => {
                let report = read(tape, way(mode == 2), command, bus);
                tape.step(way(mode == 3));
                report
            }
            (READ, 2 | 3) => {
                tape.step(way(mode == 2));
                read(tape, way(mode == 3), command, bus)
            }
            (WRITE, 0..=2) => {
                if mode != 0 {
                    tape.step(Way::Backward);
                }
                write(tape, command, bus)
            }
            (FORMAT, 0 | 2) => {
                if mode != 0 {
                    tape.step(Way::Backward);
                }
                tape.write_mark(bus);
                Report::after_writing(tape, MARK)
            }
            (POSITION, 0 | 1) => {
                let (passed, stop) = tape.space(way(mode == 1), command.count(1));
                let left = command.count(1) - passed - usize::from(stop == Some(Found::Mark));
                stop.map_or(Report::default(), |found| Report::stopped_by(found, left))
            }
            (POSITION, 2 | 3) => skip_marks(tape, way(mode == 3), command.count(1), options),
            (POSITION, REWIND) | (CONTROL, 1 | REWIND) => {
                tape.rewind();
                Report::default()
            }
            // Erasing a gap, and cleaning the tape.
            (FORMAT, 1) | (CONTROL, 2) => Report::default(),
            _ => Report::rejected(ILLEGAL),
        }
    }

    fn send(&mut self, report: Report, bus: &mut Unibus) {
        let is_special = report.termination != Termination::Normal;
        self.outcome = (report.termination as u16) << 1
            | bit(is_special, ERROR)
            | bit(report.missing_memory, NO_MEMORY);
        let Some(Characteristics { address, bytes, .. }) = self.characteristics else {
            return;
        };
        let drive = self.tape.as_ref().map_or(0, |tape| {
            ON_LINE
                | bit(tape.write_locked, WRITE_LOCKED)
                | bit(tape.is_at_load_point(), LOAD_POINT)
                | bit(tape.is_past_end_marker(), END_OF_TAPE)
        });
        let status = (report.status | drive | PHASE_ENCODED)
            | bit(self.will_interrupt, ENABLED)
            | bit(!self.volume_checked, VOLUME_CHECK);
        let header = match report.termination {
            Termination::Normal | Termination::Alert => 0o20,
            Termination::Rejected if status & ILLEGAL != 0 => 0o421,
            Termination::Rejected => 0o1021,
            _ => 0o22,
        };
        let has_wide_addresses = bit(bus.backplane == Backplane::Qbus, 0o200);
        let ran_out = bit(report.termination == Termination::PositionLost, 0o100);
        let length = usize::from(bytes / 2).clamp(2, 8);
        let message = [
            ACKNOWLEDGE | header,
            2 * length as u16 - 4,
            report.residue,
            status,
            0,
            has_wide_addresses,
            ran_out,
            0,
        ];
        let sent = bus.write_words(bus.backplane.path(), address, &message[..length]);
        self.outcome |= bit(sent.is_err(), ERROR | NO_MEMORY);
    }
}

fn read(tape: &mut Pack, way: Way, command: Command, bus: &mut Unibus) -> Report {
    let wanted = command.count(3);
    let record = match tape.step(way) {
        Found::Record(record) => record,
        other => return Report::stopped_by(other, wanted),
    };
    let mut data = tape.data(record, way, wanted, bus);
    command.arrange(&mut data);
    // Going backwards, it fills the buffer from the end.
    let residue = wanted - data.len();
    let skipped = if way == Way::Backward {
        residue as u32
    } else {
        0
    };
    let address = command.address().wrapping_add(skipped);
    if bus.write_bytes(bus.backplane.path(), address, &data) < data.len() {
        return Report::missing_memory();
    }
    let status = bit(residue > 0, SHORT) | bit(record.length > wanted, LONG);
    match (record.is_bad, status) {
        (true, _) => Report::new(Termination::Recoverable, status, residue),
        (false, 0) => Report::default(),
        (false, _) => Report::new(Termination::Alert, status, residue),
    }
}

fn write(tape: &mut Pack, command: Command, bus: &mut Unibus) -> Report {
    let mut data = bus.read_bytes(bus.backplane.path(), command.address(), command.count(3));
    if data.len() < command.count(3) {
        return Report::missing_memory();
    }
    command.arrange(&mut data);
    tape.write_record(&data, bus);
    Report::after_writing(tape, 0)
}

fn skip_marks(tape: &mut Pack, way: Way, count: usize, options: u16) -> Report {
    for left in (0..count).rev() {
        match tape.space(way, usize::MAX) {
            (0, Some(Found::Mark)) if left + 1 < count && options & STOP_AT_TWO_MARKS != 0 => {
                let status = MARK | LOGICAL_END | bit(left > 0, SHORT);
                return Report::new(Termination::Alert, status, left);
            }
            (_, Some(Found::Mark) | None) => {}
            (_, Some(other)) => return Report::stopped_by(other, left + 1),
        }
    }
    Report::default()
}

impl Device for Ts11 {
    fn registers(&self) -> Range<u16> {
        0o172520..0o172524
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        if offset == TSDB {
            return self.packet as u16;
        }
        bit(self.motion.is_still(), DONE | self.outcome)
            | bit(self.characteristics.is_none(), NEEDS_BUFFER)
            | bit(self.tape.is_none(), OFF_LINE)
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        match (offset, write.mask) {
            (TSDB, _) if !self.motion.is_still() => self.outcome |= REFUSED,
            (TSDB, _) => {
                let high = std::mem::take(&mut self.far_address) << 2 | write.value as u8 & 3;
                self.packet = u32::from(high) << 16 | u32::from(write.value & !3);
                (self.outcome, self.requesting) = (0, false);
                self.motion = Motion::start(bus);
            }
            (_, 0o177400) => self.far_address = (write.value >> 8) as u8 & 0o17,
            _ => self.reset(bus),
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        let mut tape = self.tape.take();
        tape.iter_mut().for_each(Pack::rewind);
        *self = Self {
            tape,
            ..Self::default()
        };
    }

    fn interrupt(&self) -> Option<Interrupt> {
        self.requesting.then_some(Interrupt {
            level: 5,
            vector: 0o224,
        })
    }

    fn acknowledge(&mut self) {
        self.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        self.motion.deadline()
    }

    fn service(&mut self, bus: &mut Unibus) {
        if let Motion::Starting(_) = std::mem::take(&mut self.motion) {
            let from = position(&self.tape);
            self.obey(bus);
            self.motion = Motion::stop(from, position(&self.tape), bus);
        } else {
            self.requesting = std::mem::take(&mut self.will_interrupt);
        }
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        (unit == 0).then_some(&self.tape)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        (unit == 0).then_some(&mut self.tape)
    }

    fn pack_changed(&mut self, _unit: usize) {
        self.volume_checked = false;
    }
}

/// It runs the second record, as DEC's ROMs do. The reset before it has rewound the tape.
fn bootstrap(code: &mut Code) {
    let (characteristics, message) = (SCRATCH + 8, SCRATCH + 16);
    let command = |code: &mut Code, function: u16, rest: &[u16]| {
        code.emit(Op::Mov, [Immediate(SCRATCH), Register(2)]);
        for &word in [ACKNOWLEDGE | CLEAR_VOLUME_CHECK | function]
            .iter()
            .chain(rest)
        {
            code.emit(Op::Mov, [Immediate(word), Increment(2)]);
        }
        code.set(TSDB.wrapping_sub(TSSR), SCRATCH);
        code.wait_for(0, DONE);
    };
    command(
        code,
        SET_CHARACTERISTICS,
        &[characteristics, 0, 8, message, 0, 14, 0],
    );
    command(code, POSITION, &[1]);
    command(code, READ, &[0, 0, SCRATCH]);
    // A short record is only an alert.
    code.give_up_if(0, OFF_LINE | (Termination::Recoverable as u16 | 1) << 1);
}
