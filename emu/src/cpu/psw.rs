//! The processor status word.

use serde::{Deserialize, Serialize};

use super::Cpu;

pub(super) const TRACE: u16 = 0o20;
pub(super) const PRIORITY: u16 = 0o340;
pub(super) const REGISTER_SET: u16 = 0o4000;
pub(super) const PREVIOUS_MODE: u16 = 0o30_000;

/// A processor mode, numbered as in the PSW.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// May do anything.
    Kernel,
    /// A second unprivileged mode, on the 11/45 and 11/70.
    Supervisor,
    /// The code that DEC left unassigned. Every mapped access in it aborts.
    Unassigned,
    /// Where programs run.
    User,
}

impl Mode {
    fn from_field(field: u16) -> Self {
        match field & 3 {
            0 => Self::Kernel,
            1 => Self::Supervisor,
            2 => Self::Unassigned,
            _ => Self::User,
        }
    }
}

/// The condition codes, in the form that is cheapest to set.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flags {
    /// The last result, sign-extended. N is its sign, and Z says that its low half is zero, so
    /// that both can be set at once.
    pub result: i32,
    /// Overflow.
    pub v: bool,
    /// Carry.
    pub c: bool,
}

impl Flags {
    pub(crate) fn new(n: bool, z: bool, v: bool, c: bool) -> Self {
        let result = i32::from(n) << 31 | i32::from(!z);
        Self { result, v, c }
    }

    pub(crate) fn from_bits(bits: u16) -> Self {
        Self::new(bits & 8 != 0, bits & 4 != 0, bits & 2 != 0, bits & 1 != 0)
    }

    pub(crate) fn bits(self) -> u16 {
        u16::from(self.n()) << 3
            | u16::from(self.z()) << 2
            | u16::from(self.v) << 1
            | u16::from(self.c)
    }

    pub(super) fn n(self) -> bool {
        self.result < 0
    }

    pub(super) fn z(self) -> bool {
        self.result as u16 == 0
    }
}

impl Cpu {
    pub(crate) fn psw(&self) -> u16 {
        self.status & !0o17 | self.flags.bits()
    }

    pub(crate) fn mode(&self) -> Mode {
        Mode::from_field(self.status >> 14)
    }

    pub(super) fn previous_mode(&self) -> Mode {
        Mode::from_field(self.status >> 12)
    }

    pub(super) fn priority(&self) -> u8 {
        (self.status >> 5 & 7) as u8
    }

    pub(super) fn tracing(&self) -> bool {
        self.status & TRACE != 0
    }

    /// Loads the whole PSW, and brings in the registers that it selects.
    pub(crate) fn set_psw(&mut self, psw: u16) {
        let psw = psw & self.config.model.psw_mask;
        if (psw ^ self.status) & REGISTER_SET != 0 {
            self.r[..6].swap_with_slice(&mut self.other_set);
        }
        let old_mode = self.mode();
        self.status = psw & !0o17;
        self.flags = Flags::from_bits(psw);
        let mode = self.mode();
        if mode != old_mode {
            self.stack_pointers[old_mode as usize] = self.r[6];
            self.r[6] = self.stack_pointers[mode as usize];
        }
    }

    /// The same from outside, between instructions: clearing T withdraws a trace trap.
    pub(crate) fn load_psw(&mut self, psw: u16) {
        self.set_psw(psw);
        self.due.trace &= self.tracing();
    }

    pub(crate) fn stack_pointer(&self, mode: Mode) -> u16 {
        if mode == self.mode() {
            self.r[6]
        } else {
            self.stack_pointers[mode as usize]
        }
    }

    pub(crate) fn set_stack_pointer(&mut self, mode: Mode, value: u16) {
        if mode == self.mode() {
            self.r[6] = value;
        } else {
            self.stack_pointers[mode as usize] = value;
        }
    }

    /// Which of the two sets of R0 to R5 is in use.
    pub(crate) fn register_set(&self) -> usize {
        usize::from(self.status & REGISTER_SET != 0)
    }
}
