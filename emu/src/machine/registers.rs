//! The host's access to the processor's registers.

use super::Machine;
use crate::cpu::{Mode, PC};
use crate::fp11::Fp11;

/// Registers. Their numbers are taken modulo 8, and those of sets modulo 2.
impl Machine {
    /// R0 to R5, SP and PC, as the PSW selects them.
    pub fn registers(&self) -> [u16; 8] {
        self.cpu.r
    }

    /// One of [`registers`](Self::registers).
    pub fn register(&self, n: usize) -> u16 {
        self.cpu.r[n % 8]
    }

    /// Sets one of [`registers`](Self::registers).
    pub fn set_register(&mut self, n: usize, value: u16) {
        match n % 8 {
            PC => self.set_pc(value),
            n => self.cpu.r[n] = value,
        }
    }

    /// The address of the next instruction.
    pub fn pc(&self) -> u16 {
        self.cpu.r[PC]
    }

    /// Sets the PC. Moving it ends a WAIT and forgets any trap that was due.
    pub fn set_pc(&mut self, value: u16) {
        if std::mem::replace(&mut self.cpu.r[PC], value) != value {
            self.cpu.abandon_pending();
        }
    }

    /// The processor status word.
    pub fn psw(&self) -> u16 {
        self.cpu.psw()
    }

    /// Sets every bit of the PSW that the model has, T included, and so selects the registers.
    pub fn set_psw(&mut self, value: u16) {
        self.cpu.load_psw(value);
    }

    /// The current mode.
    pub fn mode(&self) -> Mode {
        self.cpu.mode()
    }

    /// The stack pointer of any mode.
    pub fn stack_pointer(&self, mode: Mode) -> u16 {
        self.cpu.stack_pointer(mode)
    }

    /// Sets the stack pointer of any mode.
    pub fn set_stack_pointer(&mut self, mode: Mode, value: u16) {
        self.cpu.set_stack_pointer(mode, value);
    }

    /// A register of either set, whichever is in use. The sets share SP and PC.
    pub fn banked_register(&self, set: usize, n: usize) -> u16 {
        match self.cpu.other_set.get(n % 8) {
            Some(&value) if set % 2 != self.cpu.register_set() => value,
            _ => self.register(n),
        }
    }

    /// Sets a register of either set.
    pub fn set_banked_register(&mut self, set: usize, n: usize, value: u16) {
        let in_use = set % 2 == self.cpu.register_set();
        match self.cpu.other_set.get_mut(n % 8) {
            Some(register) if !in_use => *register = value,
            _ => self.set_register(n, value),
        }
    }

    /// The FP11's registers.
    pub fn floating_point(&self) -> &Fp11 {
        &self.cpu.fp11
    }

    /// The FP11's registers, to change them.
    pub fn floating_point_mut(&mut self) -> &mut Fp11 {
        &mut self.cpu.fp11
    }
}
