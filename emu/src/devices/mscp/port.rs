//! The two registers, the start-up in four steps, and the rings.

use std::collections::VecDeque;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::message::{
    ABORT, BUFFER, BYTE_COUNT, FLAGS, GET_COMMAND_STATUS, IDENTIFIER, Message, SET_CONTROLLER,
    SUCCESS, invalid,
};
use super::{Server, UNITS};
use crate::device::{Backplane, BusTimeout, Device, Interrupt, Nanos, Unibus, Write};
use crate::devices::status::{ERROR, GO, bit};
use crate::devices::{MICROSECOND, MILLISECOND, Pack};

const IP: u16 = 0;
pub(super) const SA: u16 = 2;

pub(super) const STEP_1: u16 = 0o4000;
const HAS_WIDE_ADDRESSES: u16 = 0o1000;
const HAS_DIAGNOSTICS: u16 = 0o400;
// The host's first word, and its third.
const WRAP: u16 = 0o40000;
const STEPS_INTERRUPT: u16 = 0o200;
const TEST_PURGE: u16 = 0o100000;

// The high word of a ring's entry.
pub(super) const OURS: u16 = 0o100000;
const WANTS_INTERRUPT: u16 = 0o40000;

// The controller's flags.
const REPLACES_BAD_BLOCKS: u16 = 0x8000;
const ANNOUNCES: u16 = 0x80;

const FIRMWARE: u16 = 3;
const RING_ERROR: u16 = 6;
/// Drivers go on setting up after they have written a step or a command, so neither can be instant.
const STEP_TIME: Nanos = 500 * MICROSECOND;
const COMMAND_TIME: Nanos = 500 * MICROSECOND;
/// How many commands the host may have outstanding.
const CREDITS: u16 = 15;

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Stage {
    #[default]
    First,
    Second,
    Third,
    /// The host is testing the adapter: it will write SA, and then read IP.
    Purging,
    Fourth,
    Running,
    /// SA gives back what is written to it.
    Wrapping,
    Failed,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Ring {
    start: u32,
    size_log: u8,
    next: u32,
}

impl Ring {
    fn entries(self) -> u32 {
        1 << (self.size_log & 7)
    }

    /// The address of an entry, counted from the next.
    fn entry(self, ahead: u32) -> u32 {
        self.start
            .wrapping_add(4 * (self.next.wrapping_add(ahead) % self.entries()))
    }

    /// The address of the next entry's message, if the host has handed it over.
    fn message(self, bus: &Unibus) -> Result<Option<u32>, BusTimeout> {
        let [low, high] = bus.read_words(bus.backplane.path(), self.entry(0))?;
        Ok((high & OURS != 0).then_some(u32::from(high & 0o77) << 16 | u32::from(low & !1)))
    }

    /// Hands that entry back. If the host asked, and would otherwise not look at the ring again,
    /// this sets the word at `indicator` and calls for an interrupt.
    fn give_back(&mut self, indicator: u32, bus: &mut Unibus) -> Result<bool, BusTimeout> {
        let path = bus.backplane.path();
        let high_word = |ahead| self.entry(ahead).wrapping_add(2);
        let high = bus.read_word(path, high_word(0))?;
        let was_all_ours = bus.read_word(path, high_word(self.entries() - 1))? & OURS != 0;
        bus.write_word(path, high_word(0), high & !OURS | WANTS_INTERRUPT)?;
        self.next = self.next.wrapping_add(1);
        let interrupts = high & WANTS_INTERRUPT != 0 && was_all_ours;
        if interrupts {
            bus.write_word(path, indicator, 1)?;
        }
        Ok(interrupts)
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct State {
    stage: Stage,
    /// What the host last wrote to SA.
    written: u16,
    first_word: u16,
    answers: Ring,
    commands: Ring,
    has_given_credits: bool,
    host_flags: u16,
    /// What is waiting for its time to pass, or for room in the ring.
    outbox: VecDeque<Message>,
    wake_at: Option<Nanos>,
    requesting: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Port<S> {
    server: S,
    state: State,
    /// What SA reads.
    status: Option<u16>,
}

impl<S: Server> Port<S> {
    fn model(bus: &Unibus) -> u16 {
        S::MODELS[usize::from(bus.backplane == Backplane::Qbus)]
    }

    fn next_step(&mut self, bus: &mut Unibus) -> Result<(), BusTimeout> {
        let state = &mut self.state;
        let word = state.written;
        let (stage, status) = match state.stage {
            Stage::First if word & WRAP != 0 => (Stage::Wrapping, word),
            Stage::First => {
                state.first_word = word;
                state.commands.size_log = (word >> 11) as u8;
                state.answers.size_log = (word >> 8) as u8;
                (Stage::Second, STEP_1 << 1 | word >> 8)
            }
            Stage::Second => {
                state.answers.start = u32::from(word & !1);
                (Stage::Third, STEP_1 << 2 | state.first_word & 0o377)
            }
            Stage::Third if word & TEST_PURGE != 0 => {
                state.answers.start |= u32::from(word & 0o77) << 16;
                (Stage::Purging, 0)
            }
            Stage::Third | Stage::Purging => {
                state.answers.start |= u32::from(word & 0o77) << 16;
                state.commands.start = state
                    .answers
                    .start
                    .wrapping_add(4 * state.answers.entries());
                let words = 2 + 2 * (state.answers.entries() + state.commands.entries());
                let indicators = state.answers.start.wrapping_sub(4);
                bus.write_words(bus.backplane.path(), indicators, &vec![0; words as usize])?;
                (
                    Stage::Fourth,
                    STEP_1 << 3 | Self::model(bus) << 4 | FIRMWARE,
                )
            }
            Stage::Fourth | Stage::Running | Stage::Wrapping | Stage::Failed => return Ok(()),
        };
        (state.stage, self.status) = (stage, Some(status));
        let is_step = !matches!(stage, Stage::Wrapping | Stage::Purging);
        state.requesting |= is_step && state.first_word & STEPS_INTERRUPT != 0;
        Ok(())
    }

    /// Sends what is waiting, and then takes the next command.
    fn work(&mut self, bus: &mut Unibus) -> Result<(), BusTimeout> {
        let (state, path) = (&mut self.state, bus.backplane.path());
        let indicators = state.answers.start.wrapping_sub(4);
        while let Some(message) = state.outbox.front() {
            let Some(address) = state.answers.message(bus)? else {
                state.wake_at = Some(bus.after(MILLISECOND));
                return Ok(());
            };
            let mut credits = u16::from(message.is_answer());
            if credits > 0 && !std::mem::replace(&mut state.has_given_credits, true) {
                credits = CREDITS;
            }
            let header = [message.length, S::CONNECTION << 8 | credits];
            let length = usize::from(message.length / 2).min(message.words.len());
            bus.write_words(path, address.wrapping_sub(4), &header)?;
            bus.write_words(path, address, &message.words[..length])?;
            state.outbox.pop_front();
            state.requesting |= state.answers.give_back(indicators.wrapping_add(2), bus)?;
        }
        if let Some(address) = state.commands.message(bus)? {
            let mut message = Message::default();
            // No command is longer, and one may lie at the very end of memory.
            message.words[..18].copy_from_slice(&bus.read_words::<18>(path, address)?);
            state.requesting |= state.commands.give_back(indicators, bus)?;
            let time = self.obey(&mut message, bus);
            self.state.outbox.push_back(message);
            self.state.wake_at = Some(bus.after(COMMAND_TIME.saturating_add(time)));
        }
        Ok(())
    }

    fn obey(&mut self, message: &mut Message, bus: &mut Unibus) -> Nanos {
        match message.opcode() {
            SET_CONTROLLER if message.words[BYTE_COUNT] != 0 => {
                message.end(invalid(BYTE_COUNT), 32)
            }
            SET_CONTROLLER => {
                self.state.host_flags = message.words[FLAGS] & 0xf0;
                message.words[FLAGS..].fill(0);
                message.words[FLAGS] = self.state.host_flags | REPLACES_BAD_BLOCKS;
                // How many seconds the host should wait for an answer, and the versions.
                message.words[BUFFER..IDENTIFIER].copy_from_slice(&[120, 1 << 8 | FIRMWARE]);
                message.words[IDENTIFIER + 3] = 1 << 8 | Self::model(bus);
                message.end(SUCCESS, 32);
            }
            // Commands are taken one at a time, so the one that is meant has ended.
            ABORT => message.end(SUCCESS, 16),
            GET_COMMAND_STATUS => {
                message.set_long(BUFFER, 0);
                message.end(SUCCESS, 20);
            }
            _ => return self.server.obey(message, bus),
        }
        0
    }
}

impl<S: Server> Device for Port<S> {
    fn registers(&self) -> Range<u16> {
        S::ADDRESS..S::ADDRESS + 4
    }

    fn peek(&self, offset: u16, _now: Nanos) -> u16 {
        bit(offset == SA, self.status.unwrap_or(STEP_1))
    }

    /// Reading IP tells the controller to look at the ring.
    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        if offset == IP && matches!(self.state.stage, Stage::Running | Stage::Purging) {
            self.state.wake_at.get_or_insert(bus.after(COMMAND_TIME));
        }
        self.peek(offset, bus.now())
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        if offset == IP {
            return self.reset(bus);
        }
        let state = &mut self.state;
        state.written = write.value;
        match state.stage {
            Stage::First if write.value & ERROR == 0 => {}
            Stage::First | Stage::Second | Stage::Third => {
                state.wake_at = Some(bus.after(STEP_TIME))
            }
            Stage::Fourth if write.value & GO != 0 => {
                (state.stage, self.status) = (Stage::Running, Some(0))
            }
            Stage::Wrapping => self.status = Some(write.value),
            _ => {}
        }
    }

    fn reset(&mut self, bus: &mut Unibus) {
        let is_wide = bus.backplane == Backplane::Qbus;
        self.status = Some(STEP_1 | HAS_DIAGNOSTICS | bit(is_wide, HAS_WIDE_ADDRESSES));
        self.state = State::default();
        (0..UNITS).for_each(|unit| self.server.release(unit));
    }

    fn interrupt(&self) -> Option<Interrupt> {
        let vector = (self.state.first_word & 0o177) << 2;
        (self.state.requesting && vector != 0).then_some(Interrupt { level: 5, vector })
    }

    fn acknowledge(&mut self) {
        self.state.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        self.state.wake_at
    }

    fn service(&mut self, bus: &mut Unibus) {
        self.state.wake_at = None;
        let outcome = match self.state.stage {
            Stage::Running => self.work(bus),
            _ => self.next_step(bus),
        };
        if outcome.is_err() {
            (self.state.stage, self.status) = (Stage::Failed, Some(ERROR | RING_ERROR));
        }
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        self.server.bay(unit)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        self.server.bay_mut(unit)
    }

    fn pack_changed(&mut self, unit: usize) {
        self.server.release(unit);
        if self.state.host_flags & ANNOUNCES != 0 {
            self.state.outbox.extend(self.server.announce(unit));
            self.state.wake_at.get_or_insert(0);
        }
    }
}
