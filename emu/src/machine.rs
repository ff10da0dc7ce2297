//! The whole machine, as a host sees it.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize};

use crate::cpu::{Cpu, Mode, PC};
use crate::debug::{Breakpoint, Watchpoint};
use crate::device::{Nanos, Write};
use crate::devices::Devices;
use crate::fp11::Fp11;
use crate::memory::IO_PAGE;
use crate::mmu::{Page, Space, Virtual};
use crate::model::{Config, ConfigError};
use crate::stop::{Budget, Stop};

/// A PDP-11: processor, memory and devices.
///
/// It serialises whole, breakpoints and watchpoints aside, and a restored machine carries on
/// exactly as the original would have.
#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct Machine {
    cpu: Box<Cpu>,
}

/// Nothing answers at the address, or it is not mapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is nothing at address {0:06o}")]
pub struct NoSuchAddress(pub u32);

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

/// Building and running.
impl Machine {
    /// A machine just switched on: memory and registers zero, priority 7, the MMU off.
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        let mut cpu = Box::new(Cpu::new(config)?);
        cpu.reset_bus();
        Ok(Self { cpu })
    }

    /// What it was built from.
    pub fn config(&self) -> Config {
        self.cpu.config
    }

    /// Runs until the budget is spent or something needs the host.
    pub fn run(&mut self, budget: Budget) -> Stop {
        self.cpu.run(budget)
    }

    /// Runs one instruction, and enters any trap or interrupt that follows it.
    /// [`Stop::Budget`] is the ordinary result.
    pub fn step(&mut self) -> Stop {
        self.run(Budget::instructions(1))
    }

    /// Resets the devices and the MMU, sets the PSW to 340 and forgets whatever was pending.
    /// Memory and the general registers are kept.
    pub fn reset(&mut self) {
        self.cpu.reset_bus();
        self.cpu.set_psw(0o340);
        self.cpu.abandon_pending();
    }

    /// The START switch: a [`reset`](Self::reset), and the next run begins at `pc`.
    pub fn start(&mut self, pc: u16) {
        self.reset();
        self.set_pc(pc);
    }

    /// Lets time go by with no instruction run, as when the host has slept through a WAIT.
    pub fn pass_time(&mut self, time: Nanos) {
        self.cpu.pass_time(time);
    }

    /// The emulated time since power-up.
    pub fn now(&self) -> Nanos {
        self.cpu.now
    }

    /// How many instructions have begun since power-up.
    pub fn instructions(&self) -> u64 {
        self.cpu.instructions
    }

    /// How many of them began in `mode`.
    pub fn instructions_in(&self, mode: Mode) -> u64 {
        self.cpu.by_mode[mode as usize]
    }

    /// Whether the processor is in WAIT.
    pub fn is_waiting(&self) -> bool {
        self.cpu.waiting
    }

    /// The peripherals.
    pub fn devices(&self) -> &Devices {
        &self.cpu.bus.devices
    }

    /// The peripherals, to give them input or take their output.
    pub fn devices_mut(&mut self) -> &mut Devices {
        &mut self.cpu.bus.devices
    }
}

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

/// Memory. A word is named by the address of either of its bytes.
impl Machine {
    /// All of physical memory. Words are little-endian.
    pub fn memory(&self) -> &[u8] {
        self.cpu.bus.memory.bytes()
    }

    /// All of physical memory, to change it.
    pub fn memory_mut(&mut self) -> &mut [u8] {
        self.cpu.bus.memory.bytes_mut()
    }

    /// The register that a physical address names, if it is in the I/O page.
    fn io_address(&self, address: u32) -> Option<u16> {
        let page = address & !0o17_777;
        let is_io = page == IO_PAGE || page == self.config().model.io_page();
        is_io.then_some(address as u16 & !1)
    }

    /// The word at a physical address, with no side effect. The I/O page is at
    /// [`Model::io_page`](crate::Model::io_page), and on every model at 17760000.
    pub fn peek(&self, address: u32) -> Option<u16> {
        match self.io_address(address) {
            Some(register) => self.cpu.peek_io(register),
            None => self.cpu.bus.memory.word(address).ok(),
        }
    }

    /// Writes the word at a physical address. A register acts as if a program had written it.
    pub fn poke(&mut self, address: u32, value: u16) -> Result<(), NoSuchAddress> {
        let mut physical = address;
        if let Some(register) = self.io_address(address) {
            physical = IO_PAGE | u32::from(register);
            self.cpu.bus.survey();
        } else if address >= IO_PAGE {
            return Err(NoSuchAddress(address));
        }
        let written = self.cpu.write_physical(physical, Write::word(value));
        written.map_err(|_| NoSuchAddress(address))
    }

    /// The physical address that a read would reach, with no side effect.
    pub fn translate(&self, mode: Mode, space: Space, address: u16) -> Option<u32> {
        let at = Virtual::new(mode, space, address);
        let physical = self.cpu.mmu.probe(at, self.cpu.features)?;
        Some(match physical.checked_sub(IO_PAGE) {
            Some(offset) => self.config().model.io_page() + offset,
            None => physical,
        })
    }

    /// The word at a virtual address, with no side effect.
    pub fn peek_virtual(&self, mode: Mode, space: Space, address: u16) -> Option<u16> {
        self.peek(self.translate(mode, space, address)?)
    }

    /// Writes the word at a virtual address, even in a read-only page.
    pub fn poke_virtual(
        &mut self,
        mode: Mode,
        space: Space,
        address: u16,
        value: u16,
    ) -> Result<(), NoSuchAddress> {
        let physical = self.translate(mode, space, address);
        self.poke(physical.ok_or(NoSuchAddress(address.into()))?, value)
    }

    /// The registers of page `n`, modulo 8.
    pub fn page(&self, mode: Mode, space: Space, n: usize) -> Page {
        self.cpu.mmu.pages[mode as usize][space as usize * 8 + n % 8]
    }

    /// Loads the registers of page `n`, modulo 8, as a program would.
    pub fn set_page(&mut self, mode: Mode, space: Space, n: usize, page: Page) {
        self.cpu.set_page(mode, space as usize * 8 + n % 8, page);
    }

    /// MMR0 to MMR3.
    pub fn mmr(&self) -> [u16; 4] {
        self.cpu.mmr()
    }
}

/// For a host that stands in for the kernel.
impl Machine {
    /// Makes a trap or abort in user mode end the run with [`Stop::UserTrap`] instead of going
    /// through its vector. The registers are as the instruction left them.
    pub fn catch_user_traps(&mut self, catch: bool) {
        self.cpu.catch_user_traps = catch;
    }

    /// The address of the last instruction begun.
    pub fn last_instruction(&self) -> u16 {
        self.cpu.last_instruction()
    }

    /// Makes ready to run an aborted instruction again, as a kernel does once it has grown the
    /// stack: undoes its register steps, resets the PC and clears MMR0's errors.
    pub fn back_up(&mut self) {
        for entry in self.cpu.mmu.mmr1.to_le_bytes() {
            let register = &mut self.cpu.r[usize::from(entry & 7)];
            *register = register.wrapping_sub_signed((entry as i8 >> 3).into());
        }
        self.cpu.mmu.clear_record();
        self.cpu.r[PC] = self.last_instruction();
    }
}

/// The front panel and the debugger.
impl Machine {
    /// The console switches. A program sees the low 16.
    pub fn switches(&self) -> u32 {
        self.cpu.switches
    }

    /// Sets the 22 console switches.
    pub fn set_switches(&mut self, switches: u32) {
        self.cpu.switches = switches & 0o17_777_777;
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

impl<'de> Deserialize<'de> for Machine {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut cpu = Box::<Cpu>::deserialize(deserializer)?;
        cpu.revive().map_err(serde::de::Error::custom)?;
        Ok(Self { cpu })
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "PDP-{}", self.config().model)?;
        let names = ["R0", "R1", "R2", "R3", "R4", "R5", "SP", "PC"];
        for (name, value) in names.iter().zip(self.registers()) {
            write!(f, " {name}={value:06o}")?;
        }
        write!(f, " PSW={:06o}", self.psw())
    }
}
