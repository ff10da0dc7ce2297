//! The serial lines: output, type-ahead and Ctrl-C.

use crate::hardware::{
    INTERRUPT_ENABLE, KEYBOARD, Register, SCREEN, SECOND_SCREEN, Switch, wait_for_interrupt,
};

const CONTROL_C: u8 = 3;
const TYPE_AHEAD: usize = 128;

#[repr(C)]
pub(crate) struct Console {
    switches: u16,
    /// Ctrl-C was typed, and the process has not heard of it yet.
    pub(crate) interrupted: bool,
    /// Keys ever typed and ever taken; those between wait in `typed`.
    received: usize,
    taken: usize,
    typed: [u8; TYPE_AHEAD],
}

impl Console {
    pub(crate) fn start(&mut self, switches: u16) {
        self.switches = switches;
        KEYBOARD.write(INTERRUPT_ENABLE);
    }

    #[inline(always)]
    pub(crate) fn is_set(&self, switch: Switch) -> bool {
        self.switches & switch as u16 != 0
    }

    /// Takes a key from the keyboard's register, if there is one.
    #[inline(never)]
    pub(crate) fn poll(&mut self) {
        if !KEYBOARD.is_done() {
            return;
        }
        let mut key = KEYBOARD.buffer().read() as u8;
        // A terminal of the period sends parity in the top bit; only a host sends UTF-8.
        if !self.is_set(Switch::JobTape) {
            key &= 0o177;
        }
        if key == CONTROL_C {
            self.interrupted = true;
            self.taken = self.received;
        } else if self.received.wrapping_sub(self.taken) < TYPE_AHEAD {
            self.typed[self.received % TYPE_AHEAD] = key;
            self.received = self.received.wrapping_add(1);
        }
    }

    /// Waits for the next key. Ctrl-C gives `None`.
    pub(crate) fn key(&mut self) -> Option<u8> {
        while !self.interrupted {
            if self.taken != self.received {
                let key = self.typed[self.taken % TYPE_AHEAD];
                self.taken = self.taken.wrapping_add(1);
                return Some(key);
            }
            wait_for_interrupt();
            self.poll();
        }
        None
    }

    /// Waits until the last character has left, so that a HALT cannot cut it off.
    #[inline(never)]
    pub(crate) fn drain(&mut self) {
        self.poll();
        while !SCREEN.is_done() {
            SCREEN.write(INTERRUPT_ENABLE);
            wait_for_interrupt();
            SCREEN.write(0);
            self.poll();
        }
    }

    /// Shows a byte on the terminal, where a newline needs a carriage return.
    #[inline(never)]
    pub(crate) fn show(&mut self, byte: u8) {
        if byte == b'\n' {
            self.show(b'\r');
        }
        self.drain();
        SCREEN.buffer().write(byte.into());
    }

    #[inline(never)]
    pub(crate) fn show_all(&mut self, text: &[u8]) {
        for &byte in text {
            self.show(byte);
        }
    }

    /// Writes a byte of standard output or standard error.
    #[inline(never)]
    pub(crate) fn write(&mut self, is_error: bool, byte: u8) {
        if !self.is_set(Switch::Batch) {
            return self.show(byte);
        }
        let line: Register = if is_error { SECOND_SCREEN } else { SCREEN };
        while !line.is_done() {}
        line.buffer().write(byte.into());
    }

    pub(crate) fn complain(&mut self, text: &[u8]) {
        for &byte in text {
            self.write(true, byte);
        }
    }
}
