//! The whole machine, as a host sees it.

mod load;
mod memory;
mod panel;
mod registers;

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize};

pub use self::load::LoadError;
pub use self::memory::NoSuchAddress;
pub use self::panel::Lamps;
use crate::cpu::fast::{Execution, Shared};
use crate::cpu::{Cpu, Mode, PC};
use crate::device::Nanos;
use crate::devices::Devices;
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

    /// Changes what it is built from. The devices that stay keep their packs and their state, and
    /// memory keeps what fits. With another model, memory or floating point, the processor is as
    /// it is when switched on.
    pub fn refit(&mut self, config: Config) -> Result<(), ConfigError> {
        let old = self.config();
        if config != old.with_devices_of(config) {
            let mut new = Self::new(config)?;
            let kept = old.memory.min(config.memory) as usize;
            new.memory_mut()[..kept].copy_from_slice(&self.memory()[..kept]);
            std::mem::swap(new.devices_mut(), self.devices_mut());
            let (to, from) = (&mut new.cpu, &self.cpu);
            (to.now, to.switches) = (from.now, from.switches);
            (to.instructions, to.by_mode) = (from.instructions, from.by_mode);
            to.hooks = from.hooks.clone();
            to.fast = Shared::new(from.fast.execution);
            to.reset_bus();
            *self = new;
        }
        self.cpu.config = config;
        self.devices_mut().refit(config.devices);
        Ok(())
    }

    /// Chooses how it runs its instructions. Its clones follow it, but a snapshot does not.
    pub fn set_execution(&mut self, execution: Execution) {
        self.cpu.fast = Shared::new(execution);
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
