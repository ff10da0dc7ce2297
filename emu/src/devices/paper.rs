//! The devices that use paper: the PC11's reader and punch, and the LP11 line printer.

use std::collections::VecDeque;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::MICROSECOND;
use super::kind::{Place, Registration};
use super::status::{ERROR, GO, Status, bit};
use crate::device::{Device, Interrupt, Nanos, Unibus, Write};

pub(super) static READER: Registration =
    Registration::new("PC11 reader", "ptr", 0o177550, 0o70, Place::Standard(3));
pub(super) static PUNCH: Registration =
    Registration::new("PC11 punch", "ptp", 0o177554, 0o74, Place::Standard(4));
pub(super) static LP11: Registration =
    Registration::new("LP11", "lpt", 0o177514, 0o200, Place::Standard(6));

const CSR: u16 = 0;
const BUSY: u16 = 0o4000;

/// Much faster than paper can move, so that a polling guest wastes few instructions.
const CHARACTER_TIME: Nanos = 50 * MICROSECOND;
/// The host is called when this much output waits.
const OUTPUT_LIMIT: usize = 1 << 16;

/// The high-speed paper tape reader. Its error bit means no tape, or a read past the end.
#[derive(Clone, Serialize, Deserialize)]
pub struct TapeReader {
    status: Status,
    buffer: u8,
    tape: VecDeque<u8>,
    out_of_tape: bool,
    arrival: Option<Nanos>,
    character_time: Nanos,
}

impl Default for TapeReader {
    fn default() -> Self {
        Self {
            status: Status::default(),
            buffer: 0,
            tape: VecDeque::new(),
            out_of_tape: true,
            arrival: None,
            character_time: CHARACTER_TIME,
        }
    }
}

impl TapeReader {
    /// Replaces the tape.
    pub fn mount(&mut self, tape: Vec<u8>) {
        self.tape = tape.into();
        self.out_of_tape = false;
    }

    /// Splices more onto the end of the tape.
    pub fn append(&mut self, bytes: &[u8]) {
        self.tape.extend(bytes);
        self.out_of_tape = false;
    }

    /// How many bytes are still to be read.
    pub fn remaining(&self) -> usize {
        self.tape.len()
    }

    /// Sets the time that reading a byte takes, at first 50 µs. It may be zero.
    pub fn set_character_time(&mut self, time: Nanos) {
        self.character_time = time;
    }
}

impl Device for TapeReader {
    fn registers(&self) -> Range<u16> {
        0o177550..0o177554
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        if offset == CSR {
            self.status.bits() | bit(self.out_of_tape, ERROR) | bit(self.arrival.is_some(), BUSY)
        } else {
            self.buffer.into()
        }
    }

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        if offset != CSR {
            self.status.begin();
        }
        self.peek(offset, bus.now())
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        if offset != CSR {
            return;
        }
        self.status.write(write, self.out_of_tape);
        if write.onto(0) & GO != 0 {
            self.status.begin();
            self.arrival = Some(bus.now().saturating_add(self.character_time));
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.status = Status::default();
        self.arrival = None;
    }

    fn interrupt(&self) -> Option<Interrupt> {
        self.status.interrupt(4, 0o70)
    }

    fn acknowledge(&mut self) {
        self.status.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        self.arrival
    }

    fn service(&mut self, _bus: &mut Unibus) {
        self.arrival = None;
        if let Some(byte) = self.tape.pop_front() {
            self.buffer = byte;
            self.status.finish();
        } else {
            self.out_of_tape = true;
            self.status.request();
        }
    }
}

/// The punch or the line printer. Until it is attached it has no paper, and shows its error bit.
#[derive(Clone, Serialize, Deserialize)]
pub struct Printer {
    address: u16,
    vector: u16,
    data_bits: u8,
    status: Status,
    attached: bool,
    output: Vec<u8>,
    done_at: Nanos,
}

impl Printer {
    pub(super) fn punch() -> Self {
        Self {
            address: 0o177554,
            vector: 0o74,
            data_bits: 0o377,
            status: Status::READY,
            attached: false,
            output: Vec::new(),
            done_at: 0,
        }
    }

    pub(super) fn line_printer() -> Self {
        Self {
            address: 0o177514,
            vector: 0o200,
            data_bits: 0o177,
            ..Self::punch()
        }
    }

    /// Gives it paper. The run stops with [`Stop::Device`](crate::Stop::Device) when 64 KB wait.
    pub fn attach(&mut self) {
        self.attached = true;
    }

    /// Takes the paper out again.
    pub fn detach(&mut self) {
        self.attached = false;
    }

    /// What has been printed or punched, and not yet taken.
    pub fn output(&self) -> &[u8] {
        &self.output
    }

    /// Takes what has been printed or punched.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }
}

impl Device for Printer {
    fn registers(&self) -> Range<u16> {
        self.address..self.address.saturating_add(4)
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        bit(
            offset == CSR,
            self.status.bits() | bit(!self.attached, ERROR),
        )
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        if offset == CSR {
            self.status.write(write, !self.attached);
        } else if write.mask & 0o377 != 0 {
            if self.status.done {
                self.done_at = bus.now().saturating_add(CHARACTER_TIME);
            }
            self.status.begin();
            if self.attached {
                self.output.push(write.value as u8 & self.data_bits);
            }
            if self.output.len() >= OUTPUT_LIMIT {
                bus.call_host();
            }
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.status = Status::READY;
    }

    fn interrupt(&self) -> Option<Interrupt> {
        self.status.interrupt(4, self.vector)
    }

    fn acknowledge(&mut self) {
        self.status.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        (!self.status.done).then_some(self.done_at)
    }

    fn service(&mut self, _bus: &mut Unibus) {
        self.status.finish();
    }
}
