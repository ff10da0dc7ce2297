//! Types queued input on the console as a patient person would.
//!
//! The serial line loses nothing, but the software behind it may: Unix throws away its input when
//! 256 characters are unread, and `login` discards whatever was typed before its prompt. So a line
//! is typed only once the guest has fallen silent and is waiting, and has taken the line before.

pub(super) mod keys;
pub(super) mod printout;

use std::collections::VecDeque;

use bc11_emu::{Machine, Mode, Nanos};
use serde::{Deserialize, Serialize};

use super::Setup;
use super::activity::Activity;
use crate::{LineId, MILLISECOND, SECOND, Stream, Wiring};
use keys::Keys;
use printout::{Printout, Prompt};

pub(super) const CONTROL_C: u8 = 0o3;
const CONTROL_D: u8 = 0o4;
const CONTROL_Z: u8 = 0o32;
const DELETE: u8 = 0o177;

/// Longer than the pauses that Unix leaves for a Teletype's carriage.
pub(super) const SETTLING_TIME: Nanos = 250 * MILLISECOND;
/// Longer than a system sleeps between the stages of its start-up, at what looks like a prompt.
const FIRST_SETTLING_TIME: Nanos = 2 * SECOND;
/// The same, after it has printed messages and no prompt.
const UNPROMPTED_SETTLING_TIME: Nanos = 8 * SECOND;
/// A guest that polls gets its next key when it looks for one, or else at a Teletype's pace.
const LONGEST_KEY_HOLD: Nanos = 100 * MILLISECOND;
/// The most that is typed at once.
pub(super) const LONGEST_PIECE: usize = 200;
/// How much a person may type ahead of a guest that is not reading.
pub(super) const TYPE_AHEAD: usize = 80;
/// A queue this short holds keystrokes, and no paste.
pub(super) const FEW_KEYS: usize = 8;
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
    /// The time that the guest has spent waiting since anything was typed.
    #[serde(default)]
    idle_time: Nanos,
    #[serde(default)]
    printout: Printout,
    /// The prompt at which the last line was begun.
    #[serde(default)]
    answered: Option<Prompt>,
    /// The last thing typed left its line unfinished.
    #[serde(default)]
    is_in_line: bool,
    /// The head of the queue was pasted by a person, who saw the guest ready for it.
    #[serde(default)]
    is_awaited: bool,
    #[serde(default)]
    keys: Keys,
    /// Whether the guest is told where the input ends: see [`Self::serve_runtime`].
    #[serde(default)]
    marks_end: bool,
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
            idle_time: 0,
            printout: Printout::default(),
            answered: None,
            is_in_line: false,
            is_awaited: false,
            keys: Keys::new(setup.raw_keys || setup.eight_bit),
            marks_end: false,
        }
    }

    /// From now on bytes go as they are. From a pipe, Ctrl-D is doubled, and Ctrl-D and 0 follow the last.
    pub(super) fn serve_runtime(&mut self) {
        (self.marks_end, self.types_return_for_newline) = (!self.interactive, false);
        self.keys = Keys::new(true);
    }

    /// Queues input, and says whether it was typed at once.
    pub(super) fn send(&mut self, machine: &mut Machine, bytes: &[u8]) -> bool {
        if let (true, &[key @ (CONTROL_C | DELETE)]) =
            (self.interactive && !self.queue.is_empty(), bytes)
        {
            self.interrupt(machine, key);
            return true;
        }
        let nothing_queued = self.queue.is_empty();
        for &byte in bytes {
            let after_return = std::mem::replace(&mut self.after_return, byte == b'\r');
            match byte {
                b'\n' if self.types_return_for_newline && after_return => {}
                b'\n' if self.types_return_for_newline => self.queue.push_back(b'\r'),
                CONTROL_D if self.marks_end => self.queue.extend([byte; 2]),
                _ => self.queue.push_back(byte),
            }
        }
        self.is_awaited |= self.interactive && nothing_queued;
        let keystroke = (1..=FEW_KEYS).contains(&bytes.len());
        let at_once = self.interactive && nothing_queued && keystroke && self.unread < TYPE_AHEAD;
        if at_once {
            self.type_bytes(machine, bytes.len());
        }
        at_once
    }

    pub(super) fn interrupt(&mut self, machine: &mut Machine, key: u8) {
        machine.devices_mut().console.discard_input();
        self.queue = [key].into();
        self.unread = 0;
        self.keys.abandon_line();
        self.type_bytes(machine, 1);
    }

    pub(super) fn end_input(&mut self) {
        if !std::mem::replace(&mut self.ended, true) && self.marks_end {
            self.queue.extend([CONTROL_D, 0]);
        }
    }

    pub(super) fn reopen_input(&mut self) {
        self.ended = false;
    }

    /// The keys for another terminal, treated as the user has asked for these to be.
    pub(super) fn fresh_keys(&self) -> Keys {
        Keys::new(self.keys.untouched)
    }

    pub(super) fn awaits_piped_input(&self) -> bool {
        !self.interactive && !self.ended
    }

    pub(super) fn pending(&self) -> usize {
        self.queue.len()
    }

    /// Takes in what the guest has printed, and may change how an erasure in it looks.
    pub(super) fn read(&mut self, stream: Stream, bytes: &mut Vec<u8>) {
        if bytes.is_empty() {
            return;
        }
        if stream == Stream::Out {
            self.printout.read(bytes, self.idle_silence);
            self.keys.read(bytes);
        }
        self.break_silence();
    }

    pub(super) fn break_silence(&mut self) {
        (self.silence, self.idle_silence) = (0, 0);
    }

    /// Whether the guest's waiting can be skipped, since it is not a person that it waits for.
    pub(super) fn can_hurry(&self, machine: &Machine, activity: Activity) -> bool {
        let is_deaf = matches!(activity, Activity::Timing | Activity::Spinning);
        let timing = is_deaf && self.idle_silence < LONGEST_TIMED_WAIT;
        let printing =
            runs_processes(machine) && self.printout.may_wait_for_carriage(self.idle_silence);
        timing || printing || self.ended || !self.queue.is_empty()
    }

    /// Whether the input is over, and the guest has nothing more to say about it.
    pub(super) fn has_finished(&self, activity: Activity) -> bool {
        let linger = match activity {
            Activity::Busy => return false,
            Activity::Asleep => return self.ended,
            Activity::Timing => return self.ended && self.idle_silence >= LONGEST_TIMED_WAIT,
            Activity::Spinning => return self.ended && self.idle_silence >= LONG_PATIENCE,
            // A guest that does nothing but look for a key has no other plans.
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
            self.idle_time = self.idle_time.saturating_add(elapsed);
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
            .position(|&byte| ends_piece(byte));
        let length = line.map_or(self.queue.len().min(LONGEST_PIECE), |end| end + 1);
        if length > 0 {
            self.type_bytes(machine, length);
        }
        length > 0
    }

    fn guest_is_ready(&self, user_instructions: u64, activity: Activity) -> bool {
        let runs_processes = user_instructions > 0;
        let prompt = self.printout.prompt;
        let line_taken =
            !runs_processes || self.line_ended_at != Some(user_instructions) || !prompt.is_blank();
        let few_keys = self.interactive && (1..=FEW_KEYS).contains(&self.queue.len());
        let has_settled = self.idle_silence >= self.settling_time(activity, few_keys);
        match activity {
            Activity::Asleep => true,
            Activity::Polling => has_settled,
            Activity::Idle if line_taken => has_settled,
            _ if few_keys => self.silence >= SETTLING_TIME,
            _ if runs_processes => self.silence >= LONG_PATIENCE,
            _ => self.silence >= PATIENCE,
        }
    }

    /// How long a guest must be quiet to show that it waits for a line, and not for a timer.
    fn settling_time(&self, activity: Activity, few_keys: bool) -> Nanos {
        let Printout { prompt, lines, .. } = self.printout;
        let is_expected =
            few_keys || self.is_awaited || self.is_in_line || self.answered == Some(prompt);
        // A guest that never rests for long is not waited for without end.
        if is_expected || self.idle_time >= PATIENCE {
            return SETTLING_TIME;
        }
        match (activity, prompt.is_blank(), lines) {
            (_, true, 2..) if !self.interactive => UNPROMPTED_SETTLING_TIME,
            (Activity::Polling, false, _) | (Activity::Polling, _, 0) => SETTLING_TIME,
            _ => FIRST_SETTLING_TIME,
        }
    }

    fn type_bytes(&mut self, machine: &mut Machine, length: usize) {
        let bytes: Vec<u8> = self.queue.drain(..length).collect();
        let console = &mut machine.devices_mut().console;
        console.set_polling_hold(LONGEST_KEY_HOLD);
        if self.interactive {
            self.keys.strike(machine, LineId::Console, &bytes);
        } else {
            console.send(&bytes);
        }
        if !self.is_in_line {
            self.answered = Some(self.printout.prompt);
        }
        self.is_in_line = bytes.last().is_some_and(|&byte| !ends_piece(byte));
        self.unread = self.unread.saturating_add(length);
        let ends_line = bytes.last().is_some_and(|&byte| is_line_end(byte));
        self.line_ended_at = ends_line.then(|| machine.instructions_in(Mode::User));
        (self.silence, self.idle_silence, self.idle_time) = (0, 0, 0);
        (self.is_awaited, self.printout.lines) = (false, 0);
    }
}

pub(super) fn runs_processes(machine: &Machine) -> bool {
    machine.instructions_in(Mode::User) > 0
}

/// Whether the guest may go off to do something after this key.
pub(super) fn ends_piece(byte: u8) -> bool {
    is_line_end(byte) || matches!(byte, CONTROL_C | CONTROL_D | CONTROL_Z)
}

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}
