//! The done and interrupt-enable bits that DEC's devices share.

use serde::{Deserialize, Serialize};

use crate::device::{Interrupt, Write};

pub(super) const ERROR: u16 = 0o100000;
pub(super) const DONE: u16 = 0o200;
pub(super) const ENABLE: u16 = 0o100;
pub(super) const GO: u16 = 1;

/// An interrupt is requested when both bits become set, until it is granted or either is cleared.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Status {
    pub(super) done: bool,
    pub(super) enabled: bool,
    pub(super) requesting: bool,
}

impl Status {
    /// An output device or a disk after bus INIT.
    pub(super) const READY: Self = Self {
        done: true,
        enabled: false,
        requesting: false,
    };

    pub(super) fn bits(self) -> u16 {
        bit(self.done, DONE) | bit(self.enabled, ENABLE)
    }

    pub(super) fn begin(&mut self) {
        self.done = false;
        self.requesting = false;
    }

    pub(super) fn finish(&mut self) {
        self.done = true;
        self.request();
    }

    pub(super) fn request(&mut self) {
        self.requesting = self.enabled;
    }

    /// A write to the status register. `error` interrupts as done does.
    pub(super) fn write(&mut self, write: Write, error: bool) {
        let enabled = write.onto(self.bits()) & ENABLE != 0;
        let newly_due = !self.enabled && (self.done || error);
        self.requesting = enabled && (self.requesting || newly_due);
        self.enabled = enabled;
    }

    pub(super) fn interrupt(self, level: u8, vector: u16) -> Option<Interrupt> {
        self.requesting.then_some(Interrupt { level, vector })
    }
}

/// `mask` if the condition holds.
pub(super) fn bit(condition: bool, mask: u16) -> u16 {
    if condition { mask } else { 0 }
}
