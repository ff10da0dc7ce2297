//! Types queued input on the console as a patient person would.
//!
//! The serial line loses nothing, but the software behind it may: Unix throws away its input when
//! 256 characters are unread, and `login` discards whatever was typed before its prompt. So a line
//! is typed only once the guest has fallen silent and is waiting, and has taken the line before.

use std::collections::VecDeque;

use bc11_emu::{Machine, Mode, Nanos};
use serde::{Deserialize, Serialize};

use super::Setup;
use super::activity::Activity;
use crate::{MILLISECOND, SECOND, Wiring};

pub(super) const CONTROL_C: u8 = 0o3;
const DELETE: u8 = 0o177;

/// Longer than the pauses that Unix leaves for a Teletype's carriage.
const SETTLING_TIME: Nanos = 250 * MILLISECOND;
/// The most that is typed at once.
const LONGEST_PIECE: usize = 200;
/// How much a person may type ahead of a guest that is not reading.
const TYPE_AHEAD: usize = 80;
/// A queue this short holds keystrokes, and no paste.
const FEW_KEYS: usize = 8;
/// How long to wait for a guest that never shows that it is waiting.
const PATIENCE: Nanos = 30 * SECOND;
/// How long to wait for one that runs processes, and whose input may be piling up.
const LONG_PATIENCE: Nanos = 3600 * SECOND;

/// A guest that has been counting clock ticks for this long is taken to be idle after all.
const LONGEST_TIMED_WAIT: Nanos = 600 * SECOND;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Typist {
    interactive: bool,
    types_return_for_newline: bool,
    linger: Nanos,
    queue: VecDeque<u8>,
    after_return: bool,
    ended: bool,
    /// The bytes typed since the guest was last known to have read everything.
    unread: usize,
    /// The count of user-mode instructions when a line was last ended. A process that is waiting
    /// for the line runs as soon as it has it; until one runs, the line is still in the kernel.
    line_ended_at: Option<u64>,
    last_look: Nanos,
    /// The time since anything was typed or printed, and how much of it the guest spent waiting.
    silence: Nanos,
    idle_silence: Nanos,
}

impl Typist {
    pub(super) fn new(setup: &Setup) -> Self {
        Self {
            interactive: setup.wiring == Wiring::Terminal,
            types_return_for_newline: setup.wiring == Wiring::Pipe && !setup.eight_bit,
            linger: setup.linger,
            queue: VecDeque::new(),
            after_return: false,
            ended: false,
            unread: 0,
            line_ended_at: None,
            last_look: 0,
            silence: 0,
            idle_silence: 0,
        }
    }

    pub(super) fn send(&mut self, machine: &mut Machine, bytes: &[u8]) {
        if let (true, &[key @ (CONTROL_C | DELETE)]) =
            (self.interactive && !self.queue.is_empty(), bytes)
        {
            return self.interrupt(machine, key);
        }
        let nothing_queued = self.queue.is_empty();
        for &byte in bytes {
            let after_return = std::mem::replace(&mut self.after_return, byte == b'\r');
            match byte {
                b'\n' if self.types_return_for_newline && after_return => {}
                b'\n' if self.types_return_for_newline => self.queue.push_back(b'\r'),
                _ => self.queue.push_back(byte),
            }
        }
        let keystroke = (1..=FEW_KEYS).contains(&bytes.len());
        if self.interactive && nothing_queued && keystroke && self.unread < TYPE_AHEAD {
            self.type_bytes(machine, bytes.len());
        }
    }

    pub(super) fn interrupt(&mut self, machine: &mut Machine, key: u8) {
        machine.devices_mut().console.discard_input();
        self.queue = [key].into();
        self.unread = 0;
        self.type_bytes(machine, 1);
    }

    pub(super) fn end_input(&mut self) {
        self.ended = true;
    }

    pub(super) fn awaits_piped_input(&self) -> bool {
        !self.interactive && !self.ended
    }

    pub(super) fn pending(&self) -> usize {
        self.queue.len()
    }

    pub(super) fn saw_output(&mut self) {
        (self.silence, self.idle_silence) = (0, 0);
    }

    /// Whether the guest's waiting can be skipped, since it is not a person that it waits for.
    pub(super) fn can_hurry(&self, activity: Activity) -> bool {
        let timing = activity == Activity::Timing && self.idle_silence < LONGEST_TIMED_WAIT;
        timing || self.ended || !self.queue.is_empty()
    }

    /// Whether the input is over, and the guest has nothing more to say about it.
    pub(super) fn has_finished(&self, activity: Activity) -> bool {
        let linger = match activity {
            Activity::Busy => return false,
            Activity::Asleep => return self.ended,
            Activity::Timing => return self.ended && self.idle_silence >= LONGEST_TIMED_WAIT,
            // A guest that polls is costly to wait for.
            Activity::Polling => self.linger.min(PATIENCE),
            Activity::Idle => self.linger,
        };
        self.ended && self.queue.is_empty() && self.idle_silence >= linger
    }

    /// Types the next line if the guest is ready for it, and says whether it did.
    pub(super) fn look(&mut self, machine: &mut Machine, activity: Activity) -> bool {
        let elapsed = machine
            .now()
            .saturating_sub(std::mem::replace(&mut self.last_look, machine.now()));
        self.silence = self.silence.saturating_add(elapsed);
        if activity != Activity::Busy {
            self.idle_silence = self.idle_silence.saturating_add(elapsed);
        }
        if machine.devices().console.pending_input() > 0 {
            // A guest that has ignored the console for so long is not going to read it.
            if self.ended && self.idle_silence >= LONGEST_TIMED_WAIT {
                self.queue.clear();
            }
            return false;
        }
        if !self.guest_is_ready(machine.instructions_in(Mode::User), activity) {
            return false;
        }
        self.unread = 0;
        let line = self
            .queue
            .iter()
            .take(LONGEST_PIECE)
            .position(|&byte| is_line_end(byte));
        let length = line.map_or(self.queue.len().min(LONGEST_PIECE), |end| end + 1);
        if length > 0 {
            self.type_bytes(machine, length);
        }
        length > 0
    }

    fn guest_is_ready(&self, user_instructions: u64, activity: Activity) -> bool {
        let runs_processes = user_instructions > 0;
        let line_taken = !runs_processes || self.line_ended_at != Some(user_instructions);
        let few_keys = self.interactive && (1..=FEW_KEYS).contains(&self.queue.len());
        match activity {
            Activity::Asleep => true,
            Activity::Polling => self.idle_silence >= SETTLING_TIME,
            Activity::Idle if line_taken => self.idle_silence >= SETTLING_TIME,
            _ if few_keys => self.silence >= SETTLING_TIME,
            _ if runs_processes => self.silence >= LONG_PATIENCE,
            _ => self.silence >= PATIENCE,
        }
    }

    fn type_bytes(&mut self, machine: &mut Machine, length: usize) {
        let bytes: Vec<u8> = self.queue.drain(..length).collect();
        machine.devices_mut().console.send(&bytes);
        self.unread = self.unread.saturating_add(length);
        let ends_line = bytes.last().is_some_and(|&byte| is_line_end(byte));
        self.line_ended_at = ends_line.then(|| machine.instructions_in(Mode::User));
        self.saw_output();
    }
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}
