//! Standard input and output: passed straight through in a pipe, echoed and edited on a terminal.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::signals::Signal;
use crate::output::Outbox;
use crate::{Stream, Wiring};

// The keys are today's, since they come from today's keyboard.
const INTERRUPT: u8 = 0o3;
const END_OF_FILE: u8 = 0o4;
const BACKSPACE: u8 = 0o10;
const KILL: u8 = 0o25;
const QUIT: u8 = 0o34;
const DELETE: u8 = 0o177;

const B9600: u8 = 13;
const CBREAK: u8 = 0o2;
const ECHO: u8 = 0o10;
const CRMOD: u8 = 0o20;
const RAW: u8 = 0o40;
const ANY_PARITY: u8 = 0o300;

/// V7's `struct sgttyb`: two speeds, the erase and kill keys, and a word of flags.
type Modes = [u8; 6];

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Tty {
    pub(super) outbox: Outbox,
    modes: Modes,
    /// The line being typed.
    line: Vec<u8>,
    /// What can be read. One read takes from one piece only, and an empty piece is an end of file.
    pieces: VecDeque<VecDeque<u8>>,
    ended: bool,
}

impl Tty {
    pub(super) fn new(wiring: Wiring) -> Self {
        Self {
            outbox: Outbox::new(wiring),
            modes: [B9600, B9600, DELETE, KILL, ECHO | CRMOD | ANY_PARITY, 0],
            line: Vec::new(),
            pieces: VecDeque::new(),
            ended: false,
        }
    }

    /// The modes, if this is a terminal.
    pub(super) fn modes(&self) -> Option<Modes> {
        (self.outbox.wiring == Wiring::Terminal).then_some(self.modes)
    }

    pub(super) fn set_modes(&mut self, modes: Modes) {
        self.modes = modes;
        if !self.edits_lines() && !self.line.is_empty() {
            self.finish_line();
        }
    }

    fn has(&self, flags: u8) -> bool {
        let [.., low_flags, _] = self.modes;
        low_flags & flags != 0
    }

    fn is_raw(&self) -> bool {
        self.outbox.wiring == Wiring::Pipe || self.has(RAW)
    }

    pub(super) fn edits_lines(&self) -> bool {
        !self.is_raw() && !self.has(CBREAK)
    }

    pub(super) fn interrupt_key(&self) -> Option<u8> {
        (!self.is_raw()).then_some(INTERRUPT)
    }

    /// Takes a byte of input, which may be a key that sends a signal.
    pub(super) fn receive(&mut self, byte: u8) -> Option<Signal> {
        let byte = if byte == b'\r' && !self.is_raw() && self.has(CRMOD) {
            b'\n'
        } else {
            byte
        };
        let [_, _, erase, kill, ..] = self.modes;
        match byte {
            INTERRUPT | QUIT if !self.is_raw() => {
                self.discard_input();
                return Some(if byte == QUIT {
                    Signal::QUIT
                } else {
                    Signal::INTERRUPT
                });
            }
            _ if !self.edits_lines() => {
                self.echo(&[byte]);
                match self.pieces.back_mut() {
                    Some(piece) => piece.push_back(byte),
                    None => self.pieces.push_back([byte].into()),
                }
            }
            END_OF_FILE => self.finish_line(),
            _ if byte == erase || byte == BACKSPACE => self.erase(1),
            _ if byte == kill => self.erase(self.line.len()),
            _ => {
                self.echo(&[byte]);
                self.line.push(byte);
                if byte == b'\n' {
                    self.finish_line();
                }
            }
        }
        None
    }

    fn erase(&mut self, count: usize) {
        for _ in 0..count.min(self.line.len()) {
            self.line.pop();
            self.echo(b"\x08 \x08");
        }
    }

    fn echo(&mut self, bytes: &[u8]) {
        if self.outbox.wiring == Wiring::Terminal && self.has(ECHO) {
            self.write(Stream::Out, bytes);
        }
    }

    fn finish_line(&mut self) {
        self.pieces.push_back(std::mem::take(&mut self.line).into());
    }

    pub(super) fn end_input(&mut self) {
        if !self.line.is_empty() {
            self.finish_line();
        }
        self.ended = true;
    }

    pub(super) fn discard_input(&mut self) {
        self.line.clear();
        self.pieces.clear();
    }

    pub(super) fn pending_input(&self) -> usize {
        self.pieces.iter().map(VecDeque::len).sum()
    }

    pub(super) fn awaits_piped_input(&self) -> bool {
        self.outbox.wiring == Wiring::Pipe && !self.ended
    }

    pub(super) fn can_read(&self) -> bool {
        self.ended || !self.pieces.is_empty()
    }

    pub(super) fn read(&mut self, count: usize) -> Vec<u8> {
        let Some(piece) = self.pieces.front_mut() else {
            return Vec::new();
        };
        let bytes = piece.drain(..count.min(piece.len())).collect();
        if piece.is_empty() {
            self.pieces.pop_front();
        }
        bytes
    }

    pub(super) fn write(&mut self, stream: Stream, bytes: &[u8]) {
        if !self.is_raw() && self.has(CRMOD) {
            self.outbox.write_text(stream, bytes);
        } else {
            self.outbox.write(stream, bytes);
        }
    }
}
