//! The KL11 serial line, with a DL11's framing error for BREAK.

use std::collections::VecDeque;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::kind::{Place, Registration};
use super::status::{ERROR, Status};
use super::{MICROSECOND, SECOND};
use crate::device::{Device, Interrupt, Nanos, Unibus, Write};

pub(super) static SECOND_LINE: Registration = Registration::new(
    "KL11 second line",
    "kl",
    0o176500,
    0o300,
    Place::Standard(7),
);

const RCSR: u16 = 0;
const RBUF: u16 = 2;
const XCSR: u16 = 4;
const XBUF: u16 = 6;

const FRAMING_ERROR: u16 = 0o20000;
const BREAK: u16 = ERROR | FRAMING_ERROR;

/// Far faster than any terminal, yet long enough for programs that expect to see done clear.
const FAST_CHARACTER: Nanos = 50 * MICROSECOND;
/// A guest that finds the receiver empty this many times, this close together, is only waiting.
const POLLS_WHEN_WAITING: u8 = 50;
const LONGEST_POLLING_LOOP: Nanos = 60 * MICROSECOND;
/// More than a guest makes between two characters that it prints, to see whether it is to stop.
const POLLS_WHEN_READING: u8 = 16;

/// A serial line. Unlike a real one it never overruns: input waits in a queue until the guest has
/// read the byte before, and the transmitter stays busy while the host is behind.
#[derive(Clone, Serialize, Deserialize)]
pub struct SerialLine {
    address: u16,
    vector: u16,
    character_time: Nanos,

    receiver: Status,
    received: u16,
    input: VecDeque<u16>,
    interrupt_spacing: Nanos,
    next_arrival: Nanos,
    empty_polls: u8,
    last_poll: Nanos,
    #[serde(default)]
    polling_hold: Nanos,
    /// The next byte is kept from a guest that polls until then, or until it has polled enough.
    #[serde(default)]
    held_until: Nanos,
    #[serde(default)]
    held_polls: u8,

    transmitter: Status,
    output: Vec<u8>,
    output_limit: usize,
    sent_at: Nanos,
}

impl SerialLine {
    pub(super) fn new(address: u16, vector: u16) -> Self {
        Self {
            address,
            vector,
            character_time: FAST_CHARACTER,
            receiver: Status::default(),
            received: 0,
            input: VecDeque::new(),
            interrupt_spacing: 0,
            next_arrival: 0,
            empty_polls: 0,
            last_poll: 0,
            polling_hold: 0,
            held_until: 0,
            held_polls: 0,
            transmitter: Status::READY,
            output: Vec::new(),
            output_limit: 1 << 16,
            sent_at: 0,
        }
    }

    /// Queues bytes for the guest.
    pub fn send(&mut self, bytes: &[u8]) {
        self.input.extend(bytes.iter().map(|&byte| u16::from(byte)));
    }

    /// Sends a BREAK ahead of whatever is queued. The receiver buffer reads 120000 for it.
    pub fn send_break(&mut self) {
        self.input.push_front(BREAK);
    }

    /// How many bytes the guest has yet to read.
    pub fn pending_input(&self) -> usize {
        self.input.len() + usize::from(self.receiver.done)
    }

    /// Drops the input that has not reached the receiver.
    pub fn discard_input(&mut self) {
        self.input.clear();
    }

    /// Takes what the guest has written, all eight bits of it.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    /// Sets how many bytes of output may wait (at first 64 KB). With that many, the run stops with
    /// [`Stop::Device`](crate::Stop::Device), and the transmitter is busy until they are taken.
    pub fn set_output_limit(&mut self, bytes: usize) {
        self.output_limit = bytes.max(1);
    }

    /// Sets the time that a character takes in either direction. It may be zero.
    pub fn set_character_time(&mut self, time: Nanos) {
        self.character_time = time;
    }

    /// Leaves at least this long between reading a byte and the interrupt for the next. RT-11 lowers
    /// its priority before it has stored a byte, so on a line faster than DEC's it reverses its input.
    pub fn set_interrupt_spacing(&mut self, time: Nanos) {
        self.interrupt_spacing = time;
    }

    /// Keeps each byte from a guest that does not take interrupts until it is clearly looking for
    /// one, but for no longer than this after it read the last. XXDP looks for Ctrl-C while it echoes
    /// a key, and if it finds the next key there already, echoes that for ever.
    pub fn set_polling_hold(&mut self, time: Nanos) {
        self.polling_hold = time;
    }

    /// Sets the character time from a line speed, or back to its first 50 µs.
    pub fn set_baud(&mut self, baud: Option<u32>) {
        self.character_time = baud.map_or(FAST_CHARACTER, |baud| {
            // A Teletype needs a second stop bit.
            let bits = if baud <= 110 { 11 } else { 10 };
            bits * SECOND / Nanos::from(baud.max(1))
        });
    }

    /// Whether the guest is in a loop that does little but look for input.
    pub fn is_polled(&self, now: Nanos) -> bool {
        self.empty_polls >= POLLS_WHEN_WAITING && self.was_just_polled(now)
    }

    /// Whether the guest would notice input: it can be interrupted, or has looked within a second.
    pub fn is_listening(&self, now: Nanos) -> bool {
        self.receiver.enabled || self.last_poll != 0 && now.saturating_sub(self.last_poll) < SECOND
    }

    fn was_just_polled(&self, now: Nanos) -> bool {
        now.saturating_sub(self.last_poll) <= LONGEST_POLLING_LOOP
    }

    fn is_backed_up(&self) -> bool {
        self.output.len() >= self.output_limit
    }

    fn receiver_deadline(&self) -> Option<Nanos> {
        let is_held = !self.receiver.enabled && self.held_polls < POLLS_WHEN_READING;
        let release = if is_held { self.held_until } else { 0 };
        (!self.receiver.done && !self.input.is_empty()).then_some(self.next_arrival.max(release))
    }

    fn transmitter_deadline(&self) -> Option<Nanos> {
        (!self.transmitter.done && !self.is_backed_up()).then_some(self.sent_at)
    }
}

impl Device for SerialLine {
    fn registers(&self) -> Range<u16> {
        self.address..self.address.saturating_add(8)
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        match offset {
            RCSR => self.receiver.bits(),
            RBUF => self.received,
            XCSR => self.transmitter.bits(),
            _ => 0,
        }
    }

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        let now = bus.now();
        match offset {
            RCSR => {
                let in_vain = self.pending_input() == 0 && self.was_just_polled(now);
                self.empty_polls = if in_vain {
                    self.empty_polls.saturating_add(1)
                } else {
                    0
                };
                self.last_poll = now;
                self.held_polls = self.held_polls.saturating_add(self.transmitter.done.into());
            }
            RBUF if self.receiver.done => {
                self.receiver.begin();
                let spacing = if self.receiver.enabled {
                    self.interrupt_spacing
                } else {
                    0
                };
                self.next_arrival = now.saturating_add(self.character_time.max(spacing));
                self.held_until = self.next_arrival.saturating_add(self.polling_hold);
                self.held_polls = 0;
            }
            _ => {}
        }
        self.peek(offset, now)
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        match offset {
            RCSR => self.receiver.write(write, false),
            XCSR => self.transmitter.write(write, false),
            XBUF if write.mask & 0o377 != 0 => {
                self.output.push(write.value as u8);
                // Writing while busy does not put off the end of the character under way.
                if self.transmitter.done {
                    self.sent_at = bus.now().saturating_add(self.character_time);
                }
                self.transmitter.begin();
                (self.empty_polls, self.held_polls) = (0, 0);
                if self.is_backed_up() {
                    bus.call_host();
                }
            }
            _ => {}
        }
    }

    fn reset(&mut self, bus: &mut Unibus) {
        if self.receiver.done {
            // The unread byte arrives again.
            self.input.push_front(self.received);
            self.next_arrival = bus.now().saturating_add(self.character_time);
        }
        self.receiver = Status::default();
        self.transmitter = Status::READY;
    }

    fn interrupt(&self) -> Option<Interrupt> {
        let transmitter = self.transmitter.interrupt(4, self.vector | 4);
        self.receiver.interrupt(4, self.vector).or(transmitter)
    }

    fn acknowledge(&mut self) {
        if !std::mem::take(&mut self.receiver.requesting) {
            self.transmitter.requesting = false;
        }
    }

    fn deadline(&self) -> Option<Nanos> {
        self.receiver_deadline()
            .into_iter()
            .chain(self.transmitter_deadline())
            .min()
    }

    fn service(&mut self, bus: &mut Unibus) {
        let has_come = |deadline: Option<Nanos>| deadline.is_some_and(|time| time <= bus.now());
        if has_come(self.receiver_deadline()) {
            self.received = self.input.pop_front().unwrap_or_default();
            self.receiver.finish();
        }
        if has_come(self.transmitter_deadline()) {
            self.transmitter.finish();
        }
    }
}
