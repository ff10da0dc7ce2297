//! What a front panel shows, and what a debugger needs.

use super::Machine;
use crate::cpu::Mode;
use crate::debug::{Breakpoint, Watchpoint};
use crate::mmu::Space;

/// What the front panel's lamps show at one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lamps {
    /// The physical address of the next instruction.
    pub address: u32,
    /// The PC.
    pub virtual_address: u16,
    /// R0 during a WAIT, which is how systems drew their idle patterns; otherwise the word at the PC.
    pub data: u16,
    /// The current mode.
    pub mode: Mode,
    /// The space of the address.
    pub space: Space,
    /// Whether the processor is in WAIT.
    pub waiting: bool,
    /// The mapping in force: 16, 18 or 22.
    pub address_bits: u8,
    /// Whether fetching the next instruction would fail.
    pub address_error: bool,
}

/// The front panel and the debugger.
impl Machine {
    /// What [`Self::set_breakpoints`] was last given.
    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.cpu.hooks.breakpoints
    }

    /// The console switches. A program sees the low 16.
    pub fn switches(&self) -> u32 {
        self.cpu.switches
    }

    /// Sets the 22 console switches.
    pub fn set_switches(&mut self, switches: u32) {
        self.cpu.switches = switches & 0o17_777_777;
    }

    /// Sets the switches for a program that has been loaded. On a model that has none for it to
    /// read, they go to the word at 176 too, where DEC's programs and ours then look.
    pub fn set_program_switches(&mut self, switches: u32) {
        self.set_switches(switches);
        if self.config().model.has_qbus() {
            self.poke(0o176, switches as u16)
                .expect("there is at least 1 KB");
        }
    }

    /// The display register: what a program last wrote to 177570.
    pub fn display(&self) -> u16 {
        self.cpu.display
    }

    /// The lamps now. Sampling them between short runs gives their duty cycles.
    pub fn lamps(&self) -> Lamps {
        let (mode, space, pc) = (self.mode(), Space::Instruction, self.pc());
        let address = self.translate(mode, space, pc);
        let word = address.and_then(|address| self.peek(address));
        Lamps {
            address: address.unwrap_or(pc.into()),
            virtual_address: pc,
            data: word.filter(|_| !self.is_waiting()).unwrap_or(self.cpu.r[0]),
            mode,
            space,
            waiting: self.is_waiting(),
            address_bits: self.cpu.mmu.address_bits(),
            address_error: word.is_none() || pc % 2 != 0,
        }
    }

    /// Replaces the breakpoints. Running on from a stop at one steps over it.
    pub fn set_breakpoints(&mut self, breakpoints: &[Breakpoint]) {
        self.cpu.hooks.breakpoints = breakpoints.to_vec();
        self.cpu.tlb.forget_all();
    }

    /// Replaces the watchpoints.
    pub fn set_watchpoints(&mut self, watchpoints: &[Watchpoint]) {
        self.cpu.hooks.watchpoints = watchpoints.to_vec();
        self.cpu.tlb.forget_all();
    }

    /// The virtual addresses of the last 16 instructions begun, oldest first.
    pub fn history(&self) -> Vec<u16> {
        self.cpu.history()
    }
}
