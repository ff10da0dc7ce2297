//! Rows of DC11s and of DL11s: boards of one terminal line each, whose registers are like the
//! console's.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::kind::{Place, Registration};
use super::line::{Line, RECEIVING_TIME, SENDING_TIME};
use super::options::SECOND_LINE_RANK;
use super::status::{ERROR, Status, bit};
use crate::device::{Device, Interrupt, Nanos, Unibus, Write};

pub(super) static DC11: Registration = Registration {
    floating_rank: Some(SECOND_LINE_RANK - 1),
    most_lines: MOST_LINES,
    ..Registration::new("DC11", "dci", Dc11::ADDRESS, VECTOR, Place::of::<Dc11>())
};
pub(super) static DL11: Registration = Registration {
    floating_rank: Some(SECOND_LINE_RANK),
    most_lines: MOST_LINES,
    ..Registration::new("DL11", "dli", Dl11::ADDRESS, VECTOR, Place::of::<Dl11>())
};

type Dc11 = Row<true>;
type Dl11 = Row<false>;

const VECTOR: u16 = 0o300;
const MOST_LINES: usize = 16;

const RCSR: u16 = 0;
const RBUF: u16 = 2;
const XCSR: u16 = 4;

// The DC11's modem.
const CARRIER_CHANGED: u16 = 0o40000;
const ODD_PARITY: u16 = 0o40;
const CARRIER: u16 = 4;
const CLEAR_TO_SEND: u16 = 2;
const TERMINAL_READY: u16 = 1;
const RECEIVER_SETTINGS: u16 = 0o3433;
const TRANSMITTER_SETTINGS: u16 = 0o435;

#[derive(Clone, Serialize, Deserialize)]
struct Board {
    receiver: Status,
    received: u8,
    next_arrival: Nanos,
    transmitter: Status,
    sent_at: Nanos,
    /// The bits for speed, framing and the modem in the two status registers.
    settings: [u16; 2],
    carrier: bool,
    carrier_changed: bool,
}

impl Default for Board {
    fn default() -> Self {
        Self {
            receiver: Status::default(),
            received: 0,
            next_arrival: 0,
            transmitter: Status::READY,
            sent_at: 0,
            settings: [0; 2],
            carrier: false,
            carrier_changed: false,
        }
    }
}

impl Board {
    fn receiver_deadline(&self, line: &Line) -> Option<Nanos> {
        (!self.receiver.done && !line.input.is_empty()).then_some(self.next_arrival)
    }

    fn transmitter_deadline(&self, line: &Line) -> Option<Nanos> {
        (!self.transmitter.done && !line.is_backed_up()).then_some(self.sent_at)
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Row<const HAS_MODEM: bool> {
    boards: [Board; MOST_LINES],
    /// One for each board that is fitted.
    lines: Vec<Line>,
}

impl<const HAS_MODEM: bool> Default for Row<HAS_MODEM> {
    fn default() -> Self {
        Self {
            boards: Default::default(),
            lines: vec![Line::default(); 4],
        }
    }
}

impl<const HAS_MODEM: bool> Row<HAS_MODEM> {
    const ADDRESS: u16 = if HAS_MODEM { 0o174000 } else { 0o176500 };
    const LEVEL: u8 = if HAS_MODEM { 5 } else { 4 };

    fn fitted(&self) -> impl Iterator<Item = (&Board, &Line)> {
        self.boards.iter().zip(&self.lines)
    }

    fn fitted_mut(&mut self) -> impl Iterator<Item = (&mut Board, &mut Line)> {
        self.boards.iter_mut().zip(&mut self.lines)
    }
}

impl<const HAS_MODEM: bool> Device for Row<HAS_MODEM> {
    fn registers(&self) -> Range<u16> {
        Self::ADDRESS..Self::ADDRESS + 8 * self.fitted().count() as u16
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        let Some((board, _)) = self.fitted().nth(usize::from(offset / 8)) else {
            return 0;
        };
        match offset % 8 {
            RCSR => {
                let modem = board.settings[0]
                    | bit(board.carrier, CARRIER)
                    | bit(board.carrier_changed, ERROR | CARRIER_CHANGED)
                    | bit(board.received.count_ones() % 2 == 1, ODD_PARITY);
                board.receiver.bits() | bit(HAS_MODEM, modem)
            }
            RBUF => board.received.into(),
            XCSR => {
                let modem = board.settings[1] | bit(board.carrier, CLEAR_TO_SEND);
                board.transmitter.bits() | bit(HAS_MODEM, modem)
            }
            _ => 0,
        }
    }

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        let value = self.peek(offset, bus.now());
        if let Some((board, _)) = self.fitted_mut().nth(usize::from(offset / 8)) {
            match offset % 8 {
                RCSR => board.carrier_changed = false,
                RBUF if board.receiver.done => {
                    board.receiver.begin();
                    board.next_arrival = bus.after(RECEIVING_TIME);
                }
                _ => {}
            }
        }
        value
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        let Some((board, line)) = self.fitted_mut().nth(usize::from(offset / 8)) else {
            return;
        };
        match offset % 8 {
            RCSR => {
                board.receiver.write(write, board.carrier_changed);
                board.settings[0] = write.onto(board.settings[0]) & RECEIVER_SETTINGS;
                line.open = match HAS_MODEM {
                    true => board.settings[0] & TERMINAL_READY != 0,
                    false => board.receiver.enabled,
                };
            }
            XCSR => {
                board.transmitter.write(write, false);
                board.settings[1] = write.onto(board.settings[1]) & TRANSMITTER_SETTINGS;
            }
            RBUF => {}
            _ if write.mask & 0o377 == 0 => {}
            _ => {
                if board.transmitter.done {
                    board.sent_at = bus.after(SENDING_TIME);
                }
                board.transmitter.begin();
                line.transmit(write.value as u8, bus);
            }
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.boards = Default::default();
        self.lines.iter_mut().for_each(|line| line.open = false);
    }

    fn interrupt(&self) -> Option<Interrupt> {
        let mut boards = self.fitted().zip((VECTOR..).step_by(8));
        boards.find_map(|((board, _), vector)| {
            let transmitter = board.transmitter.interrupt(Self::LEVEL, vector | 4);
            board
                .receiver
                .interrupt(Self::LEVEL, vector)
                .or(transmitter)
        })
    }

    fn acknowledge(&mut self) {
        self.fitted_mut().any(|(board, _)| {
            std::mem::take(&mut board.receiver.requesting)
                || std::mem::take(&mut board.transmitter.requesting)
        });
    }

    fn deadline(&self) -> Option<Nanos> {
        let deadlines = self.fitted().flat_map(|(board, line)| {
            let modem = (HAS_MODEM && board.carrier != line.connected).then_some(0);
            [
                modem,
                board.receiver_deadline(line),
                board.transmitter_deadline(line),
            ]
        });
        deadlines.flatten().min()
    }

    fn service(&mut self, bus: &mut Unibus) {
        let has_come = |deadline: Option<Nanos>| deadline.is_some_and(|time| time <= bus.now());
        for (board, line) in self.fitted_mut() {
            if HAS_MODEM && board.carrier != line.connected {
                (board.carrier, board.carrier_changed) = (line.connected, true);
                board.receiver.request();
                // The driver throws away what it reads at this interrupt.
                board.next_arrival = bus.after(RECEIVING_TIME);
            }
            if has_come(board.receiver_deadline(line)) {
                board.received = line.input.pop_front().unwrap_or(0);
                board.receiver.finish();
            }
            if has_come(board.transmitter_deadline(line)) {
                board.transmitter.finish();
            }
        }
    }

    fn lines(&self) -> &[Line] {
        &self.lines
    }

    fn lines_mut(&mut self) -> &mut [Line] {
        &mut self.lines
    }

    fn set_line_count(&mut self, count: usize) {
        self.lines
            .resize(count.clamp(1, MOST_LINES), Line::default());
    }
}
