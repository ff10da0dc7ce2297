//! The DZ11 multiplexer: up to four boards, one after another, of eight terminal lines each.

use std::collections::VecDeque;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::kind::{Place, Registration};
use super::line::{Line, RECEIVING_TIME, SENDING_TIME};
use super::options::SECOND_LINE_RANK;
use super::status::bit;
use crate::device::{Device, Interrupt, Nanos, Unibus, Write};

pub(super) static DZ11: Registration = Registration {
    floating_rank: Some(SECOND_LINE_RANK + 1),
    most_lines: MOST_BOARDS * LINES,
    ..Registration::new("DZ11", "dz", ADDRESS, VECTOR, Place::of::<Dz11>())
};

const ADDRESS: u16 = 0o160100;
const VECTOR: u16 = 0o300;
const LINES: usize = 8;
const MOST_BOARDS: usize = 4;

const CSR: u16 = 0;
/// The receiver's buffer to read, and a line's parameters to write.
const RBUF: u16 = 2;
const TCR: u16 = 4;

// Control and status.
const TRANSMIT_READY: u16 = 0o100000;
const TRANSMIT_ENABLE: u16 = 0o40000;
const ALARM: u16 = 0o20000;
const ALARM_ENABLE: u16 = 0o10000;
const RECEIVED: u16 = 0o200;
const RECEIVE_ENABLE: u16 = 0o100;
const SCAN: u16 = 0o40;
const CLEAR: u16 = 0o20;
const LOOP_BACK: u16 = 0o10;
const WRITABLE: u16 = TRANSMIT_ENABLE | ALARM_ENABLE | RECEIVE_ENABLE | SCAN | LOOP_BACK;

const VALID: u16 = 0o100000;
const OVERRUN: u16 = 0o40000;
const FRAMING_ERROR: u16 = 0o20000;
const RECEIVER_ON: u16 = 0o10000;
const SILO: usize = 64;
const ALARM_LEVEL: u8 = 16;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Board {
    control: u16,
    parameters: [u16; LINES],
    /// The lines that have something to send, and above them those with DTR.
    transmit_control: u16,
    breaks: u8,
    silo: VecDeque<u16>,
    /// Characters that have come since the silo was last read.
    arrivals: u8,
    /// The line that the transmitter's scanner is at, and whether it has stopped there.
    scanned: u8,
    is_ready: bool,
    next_scan: Nanos,
    /// The line that was last heard.
    heard: u8,
    next_arrival: Nanos,
    receive_request: bool,
    transmit_request: bool,
}

/// The lines in the order of a scan that has just left `last`.
fn in_turn(last: u8) -> impl Iterator<Item = usize> {
    (1..=LINES).map(move |step| (usize::from(last) + step) % LINES)
}

impl Board {
    fn has(&self, bits: u16) -> bool {
        self.control & bits != 0
    }

    fn is_alarmed(&self) -> bool {
        self.has(ALARM_ENABLE) && self.arrivals >= ALARM_LEVEL
    }

    fn wants_reading(&self) -> bool {
        self.has(RECEIVE_ENABLE)
            && (self.is_alarmed() || !self.has(ALARM_ENABLE) && !self.silo.is_empty())
    }

    fn is_receiving(&self, line: usize) -> bool {
        self.has(SCAN) && self.parameters[line] & RECEIVER_ON != 0
    }

    fn next_to_send(&self, lines: &[Line]) -> Option<usize> {
        let is_due = |&n: &usize| self.transmit_control & 1 << n != 0 && !lines[n].is_backed_up();
        in_turn(self.scanned)
            .find(is_due)
            .filter(|_| self.has(SCAN) && !self.is_ready)
    }

    /// Lines wait for the silo to be emptied, unless the driver is waiting for it to fill.
    fn next_to_hear(&self, lines: &[Line]) -> Option<usize> {
        let room = if self.has(ALARM_ENABLE) {
            ALARM_LEVEL.into()
        } else {
            1
        };
        let is_due = |&n: &usize| self.is_receiving(n) && !lines[n].input.is_empty();
        in_turn(self.heard)
            .find(is_due)
            .filter(|_| self.silo.len() < room)
    }

    fn receive(&mut self, line: usize, data: u16) {
        let wanted = self.wants_reading();
        if self.silo.len() < SILO {
            self.silo.push_back(VALID | (line as u16) << 8 | data);
        } else if let Some(last) = self.silo.back_mut() {
            *last |= OVERRUN;
        }
        self.arrivals = self.arrivals.saturating_add(1);
        self.receive_request |= !wanted && self.wants_reading();
    }

    fn peek(&self, offset: u16, lines: &[Line]) -> u16 {
        match offset {
            CSR => {
                self.control
                    | bit(
                        self.is_ready,
                        TRANSMIT_READY | u16::from(self.scanned & 7) << 8,
                    )
                    | bit(self.is_alarmed(), ALARM)
                    | bit(!self.silo.is_empty(), RECEIVED)
            }
            RBUF => self.silo.front().copied().unwrap_or(0),
            TCR => self.transmit_control,
            // The carriers, and below them a ring on each line that has not been answered.
            _ => {
                let connected = (0..LINES)
                    .map(|n| bit(lines[n].connected, 1 << n))
                    .sum::<u16>();
                connected << 8 | connected & !(self.transmit_control >> 8)
            }
        }
    }

    fn write(&mut self, offset: u16, write: Write, lines: &mut [Line], bus: &mut Unibus) {
        match offset {
            CSR if write.onto(0) & CLEAR != 0 => {
                *self = Self {
                    transmit_control: self.transmit_control & 0o177400,
                    ..Self::default()
                };
            }
            CSR => {
                let (wanted, enabled) = (self.wants_reading(), self.has(TRANSMIT_ENABLE));
                self.control = write.onto(self.control) & WRITABLE;
                if !self.has(SCAN) {
                    self.silo.clear();
                    (self.arrivals, self.is_ready) = (0, false);
                }
                self.receive_request = self.wants_reading() && (self.receive_request || !wanted);
                self.transmit_request |= !enabled;
            }
            RBUF => self.parameters[usize::from(write.value & 7)] = write.value,
            TCR => {
                self.transmit_control = write.onto(self.transmit_control);
                self.is_ready &= self.transmit_control & 1 << (self.scanned & 7) != 0;
            }
            _ => {
                self.breaks = (write.onto(u16::from(self.breaks) << 8) >> 8) as u8;
                if write.mask & 0o377 != 0 && std::mem::take(&mut self.is_ready) {
                    self.transmit(write.value as u8, lines, bus);
                }
            }
        }
        self.transmit_request &= self.is_ready && self.has(TRANSMIT_ENABLE);
        for (n, line) in lines.iter_mut().enumerate() {
            line.open = self.is_receiving(n) || self.transmit_control & 0o400 << n != 0;
        }
    }

    fn transmit(&mut self, byte: u8, lines: &mut [Line], bus: &mut Unibus) {
        let line = usize::from(self.scanned & 7);
        let is_break = self.breaks & 1 << line != 0;
        self.next_scan = bus.after(SENDING_TIME);
        if self.has(LOOP_BACK) && self.is_receiving(line) {
            let bits = 5 + (self.parameters[line] >> 3 & 3);
            let data = u16::from(byte) & !(!0 << bits);
            self.receive(line, if is_break { FRAMING_ERROR } else { data });
        } else if !self.has(LOOP_BACK) && !is_break {
            lines[line].transmit(byte, bus);
        }
    }

    fn deadline(&self, lines: &[Line]) -> Option<Nanos> {
        let sending = self.next_to_send(lines).map(|_| self.next_scan);
        let hearing = self.next_to_hear(lines).map(|_| self.next_arrival);
        sending.into_iter().chain(hearing).min()
    }

    fn service(&mut self, lines: &mut [Line], bus: &Unibus) {
        if let Some(line) = self
            .next_to_send(lines)
            .filter(|_| self.next_scan <= bus.now())
        {
            (self.scanned, self.is_ready) = (line as u8, true);
            self.transmit_request = self.has(TRANSMIT_ENABLE);
        }
        if let Some(line) = self
            .next_to_hear(lines)
            .filter(|_| self.next_arrival <= bus.now())
        {
            (self.heard, self.next_arrival) = (line as u8, bus.after(RECEIVING_TIME));
            self.receive(line, lines[line].input.pop_front().unwrap_or(0).into());
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Dz11 {
    boards: [Board; MOST_BOARDS],
    /// Eight for each board that is fitted.
    lines: Vec<Line>,
}

impl Default for Dz11 {
    fn default() -> Self {
        Self {
            boards: Default::default(),
            lines: vec![Line::default(); LINES],
        }
    }
}

impl Dz11 {
    fn fitted(&self) -> impl Iterator<Item = (&Board, &[Line])> {
        self.boards.iter().zip(self.lines.chunks_exact(LINES))
    }

    fn fitted_mut(&mut self) -> impl Iterator<Item = (&mut Board, &mut [Line])> {
        self.boards
            .iter_mut()
            .zip(self.lines.chunks_exact_mut(LINES))
    }
}

impl Device for Dz11 {
    fn registers(&self) -> Range<u16> {
        ADDRESS..ADDRESS + 8 * self.fitted().count() as u16
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        let board = self.fitted().nth(usize::from(offset / 8));
        board.map_or(0, |(board, lines)| board.peek(offset % 8, lines))
    }

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        let value = self.peek(offset, bus.now());
        if offset % 8 == RBUF
            && let Some((board, _)) = self.fitted_mut().nth(usize::from(offset / 8))
        {
            board.silo.pop_front();
            board.arrivals = 0;
            board.receive_request = board.wants_reading();
        }
        value
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        if let Some((board, lines)) = self.fitted_mut().nth(usize::from(offset / 8)) {
            board.write(offset % 8, write, lines, bus);
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.boards = Default::default();
        self.lines.iter_mut().for_each(|line| line.open = false);
    }

    fn interrupt(&self) -> Option<Interrupt> {
        let mut boards = self.fitted().zip((VECTOR..).step_by(8));
        boards.find_map(|((board, _), vector)| {
            let vector = vector | bit(!board.receive_request, 4);
            (board.receive_request || board.transmit_request)
                .then_some(Interrupt { level: 5, vector })
        })
    }

    fn acknowledge(&mut self) {
        self.fitted_mut().any(|(board, _)| {
            std::mem::take(&mut board.receive_request)
                || std::mem::take(&mut board.transmit_request)
        });
    }

    fn deadline(&self) -> Option<Nanos> {
        self.fitted()
            .filter_map(|(board, lines)| board.deadline(lines))
            .min()
    }

    fn service(&mut self, bus: &mut Unibus) {
        self.fitted_mut()
            .for_each(|(board, lines)| board.service(lines, bus));
    }

    fn lines(&self) -> &[Line] {
        &self.lines
    }

    fn lines_mut(&mut self) -> &mut [Line] {
        &mut self.lines
    }

    fn set_line_count(&mut self, count: usize) {
        let boards = count.div_ceil(LINES).clamp(1, MOST_BOARDS);
        self.lines.resize(boards * LINES, Line::default());
    }
}
