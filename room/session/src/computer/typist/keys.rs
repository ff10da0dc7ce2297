//! Makes a person's keys do what they are expected to: Backspace erases, and a program that knows
//! only capitals is given capitals.

use bc11_emu::{Budget, Machine, Mode, Nanos, Stop};
use serde::{Deserialize, Serialize};

use super::{DELETE, runs_processes};
use crate::computer::lines::hardware;
use crate::{LineId, SECOND};

const ESCAPE: u8 = 0o33;
const BACKSPACE: u8 = 0o10;
/// The erase character of a printing terminal, which is echoed as it is.
const HASH: u8 = b'#';
/// Backspace that is held down runs past the start of the line. Repeats this close are dropped.
const KEY_REPEAT: Nanos = SECOND;
/// How long a copy of the machine is given to take keys in, and again to answer them.
const TRIAL_TIME: Nanos = SECOND;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(in crate::computer) struct Keys {
    /// Whether each key is sent as it is.
    pub(super) untouched: bool,
    /// How many characters of the line there are to erase.
    line_length: usize,
    /// What erases in this line, once that has been found out.
    eraser: Option<u8>,
    /// When something else was last sent in place of DEL, if no other key has come since.
    erased_at: Option<Nanos>,
    unechoed_hashes: usize,
    typed_letters: bool,
    /// The guest printed some before any letter was typed, so they were no echo.
    printed_capitals: bool,
    printed_small_letters: bool,
}

impl Keys {
    pub(in crate::computer) fn new(untouched: bool) -> Self {
        Self {
            untouched,
            ..Self::default()
        }
    }

    /// Types keys on a line.
    pub(in crate::computer) fn strike(&mut self, machine: &mut Machine, line: LineId, keys: &[u8]) {
        let knows_only_capitals =
            self.printed_capitals && !self.printed_small_letters && !runs_processes(machine);
        // The letters of an escape sequence are codes.
        let capitalises = knows_only_capitals && keys.first() != Some(&ESCAPE);
        for &key in keys {
            let key = match key {
                _ if self.untouched => Some(key),
                DELETE => self.erase(machine, line),
                _ if capitalises => Some(self.note(key.to_ascii_uppercase())),
                _ => Some(self.note(key)),
            };
            send(machine, line, key.as_slice());
        }
    }

    pub(in crate::computer) fn abandon_line(&mut self) {
        (self.line_length, self.eraser, self.erased_at) = (0, None, None);
    }

    fn note(&mut self, key: u8) -> u8 {
        self.typed_letters |= key.is_ascii_alphabetic();
        self.erased_at = None;
        if key == b'\t' || !key.is_ascii_control() {
            self.line_length = self.line_length.saturating_add(1);
        } else {
            self.abandon_line();
        }
        key
    }

    /// What to send for DEL. With nothing to erase it is itself, and so can interrupt.
    fn erase(&mut self, machine: &Machine, line: LineId) -> Option<u8> {
        let now = machine.now();
        if self.line_length == 0 {
            let is_repeat = |&time: &Nanos| now.saturating_sub(time) < KEY_REPEAT;
            self.erased_at = self.erased_at.filter(is_repeat).map(|_| now);
            return self.erased_at.is_none().then_some(DELETE);
        }
        self.line_length -= 1;
        let eraser = *self
            .eraser
            .get_or_insert_with(|| find_eraser(machine, line));
        self.erased_at = (eraser != DELETE).then_some(now);
        self.unechoed_hashes = (self.unechoed_hashes).saturating_add(usize::from(eraser == HASH));
        Some(eraser)
    }

    /// Takes in the line's output, and shows the echo of each `#` of ours as an erasure.
    pub(in crate::computer) fn read(&mut self, bytes: &mut Vec<u8>) {
        let has = |test: fn(&u8) -> bool| bytes.iter().any(|byte| test(&(byte & 0o177)));
        self.printed_capitals |= !self.typed_letters && has(u8::is_ascii_uppercase);
        self.printed_small_letters = self.printed_small_letters || has(u8::is_ascii_lowercase);
        if self.unechoed_hashes == 0 {
            return;
        }
        for byte in std::mem::take(bytes) {
            if byte == HASH && self.unechoed_hashes > 0 {
                self.unechoed_hashes -= 1;
                bytes.extend([BACKSPACE, b' ', BACKSPACE]);
            } else {
                bytes.push(byte);
            }
            if byte == b'\n' {
                self.unechoed_hashes = 0;
            }
        }
    }
}

fn send(machine: &mut Machine, line: LineId, keys: &[u8]) {
    match hardware(machine, line) {
        Some(further) => further.send(keys),
        None => machine.devices_mut().console.send(keys),
    }
}

/// Asks the guest which key erases, by trying each on a copy of the machine: it is the one after
/// which two letters have the effect of one. Software without processes is all of DEC's school.
fn find_eraser(machine: &Machine, line: LineId) -> u8 {
    if !runs_processes(machine) {
        return DELETE;
    }
    let (wanted_output, wanted_work) = effect_of(machine, line, b"x");
    let mut best = (u64::MAX, DELETE);
    for key in [DELETE, HASH, BACKSPACE] {
        let (output, work) = effect_of(machine, line, &[b'x', b'x', key]);
        let difference = work.abs_diff(wanted_work);
        if output == wanted_output && difference < best.0 {
            best = (difference, key);
        }
        if best.0 == 0 {
            break;
        }
    }
    best.1
}

/// What the guest would print, and how many instructions its processes would run, if its line were
/// ended with these keys and Return. What the copy writes reaches no file.
fn effect_of(machine: &Machine, line: LineId, keys: &[u8]) -> (Vec<u8>, u64) {
    let mut copy = machine.clone();
    copy.set_breakpoints(&[]);
    copy.set_watchpoints(&[]);
    let mut strike = |keys| {
        let before = copy.instructions_in(Mode::User);
        let end = copy.now().saturating_add(TRIAL_TIME);
        send(&mut copy, line, keys);
        while copy.now() < end {
            if !matches!(
                copy.run(Budget::time(end - copy.now())),
                Stop::Idle { until: Some(_) }
            ) {
                break;
            }
        }
        let work = copy.instructions_in(Mode::User) - before;
        let output = match hardware(&mut copy, line) {
            Some(further) => further.take_output(),
            None => copy.devices_mut().console.take_output(),
        };
        (output, work)
    };
    strike(keys);
    strike(b"\r")
}
