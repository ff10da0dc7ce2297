//! The I/O page: the processor's own registers, and behind them the devices'.

use bitflags::bitflags;
use serde::{Deserialize, Serialize};

use super::psw::TRACE;
use super::{Cpu, Mode};
use crate::device::{BusTimeout, Write};
use crate::mmu::{self, Page};
use crate::model::Features;

bitflags! {
    /// The CPU error register, which tells the causes of a trap to 4 apart.
    pub(super) struct CpuError: u16 {
        const ILLEGAL_HALT = 0o200;
        const ODD_ADDRESS = 0o100;
        const NO_MEMORY = 0o040;
        const UNIBUS_TIMEOUT = 0o020;
        const YELLOW_STACK = 0o010;
        const RED_STACK = 0o004;
    }
}

/// Registers that programs can see, but that have no effect on the emulated processor.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Maintenance {
    cpu_error: u16,
    microbreak: u16,
    cache_control: u16,
    cache_maintenance: u16,
}

#[derive(Clone, Copy)]
enum Register {
    Psw,
    StackLimit,
    Pirq,
    Microbreak,
    CpuError,
    CacheControl,
    CacheMaintenance,
    /// One that ignores writes, with its value.
    Fixed(u16),
    Switches,
    Mmr0,
    Mmr3,
    Par(Mode, usize),
    Pdr(Mode, usize),
    /// A Unibus map register's low or high word, by its shift.
    Map(usize, u32),
}

impl Cpu {
    fn register_at(&self, address: u16) -> Option<Register> {
        use Features as F;
        let page = |mode, needs| {
            let index = usize::from(address >> 1 & 0o17);
            let needs = if index < 8 { needs } else { F::FULL_MMU };
            match address & 0o40 {
                0 => (Register::Pdr(mode, index), needs),
                _ => (Register::Par(mode, index), needs),
            }
        };
        let (register, needs) = match address {
            0o177_776 => (Register::Psw, F::empty()),
            0o177_774 => (Register::StackLimit, F::RED_ZONE),
            0o177_772 => (Register::Pirq, F::SYSTEM),
            0o177_770 => (Register::Microbreak, F::MMU_TRAPS),
            0o177_766 => (Register::CpuError, F::CACHE),
            // The serial number.
            0o177_764 => (Register::Fixed(1), F::UNIBUS_MAP),
            // The last 64-byte block of memory.
            0o177_760 => {
                let last = self.bus.memory.size() / 64 - 1;
                (Register::Fixed(last as u16), F::UNIBUS_MAP)
            }
            // The module: a KDJ11-A with good power, set to start in its console.
            0o177_750 if self.has(F::MICROPROCESSOR) => (Register::Fixed(0o23), F::CACHE),
            0o177_750 => (Register::CacheMaintenance, F::UNIBUS_MAP),
            0o177_746 => (Register::CacheControl, F::CACHE),
            // The hit record, and memory errors, which never happen.
            0o177_752 | 0o177_744 => (Register::Fixed(0), F::CACHE),
            // The size's high word, and the address of such an error.
            0o177_762 | 0o177_740 | 0o177_742 => (Register::Fixed(0), F::UNIBUS_MAP),
            0o177_600..=0o177_676 => page(Mode::User, F::MMU),
            0o177_576 => (Register::Fixed(self.mmu.mmr2), F::MMU),
            0o177_574 => (Register::Fixed(self.mmr()[1]), F::MMU),
            0o177_572 => (Register::Mmr0, F::MMU),
            0o177_570 if !self.has(F::MICROPROCESSOR) => (Register::Switches, F::empty()),
            0o172_516 if self.has(F::WIDE_MEMORY) => (Register::Mmr3, F::empty()),
            0o172_516 => (Register::Mmr3, F::FULL_MMU),
            0o172_300..=0o172_376 => page(Mode::Kernel, F::MMU),
            0o172_200..=0o172_276 => page(Mode::Supervisor, F::FULL_MMU),
            0o170_200..=0o170_376 => {
                let (index, shift) = (address >> 2 & 0o37, (address & 2) * 8);
                (Register::Map(index.into(), shift.into()), F::UNIBUS_MAP)
            }
            _ => return None,
        };
        self.has(needs).then_some(register)
    }

    fn value_of(&self, register: Register) -> u16 {
        match register {
            Register::Psw => self.psw(),
            Register::StackLimit => self.stack_limit,
            // The highest level requested appears twice, ready for use as an index and a priority.
            Register::Pirq => self.pirq | (u16::from(self.pirq_level()) * 0o42),
            Register::Microbreak => self.maintenance.microbreak,
            Register::CpuError => self.maintenance.cpu_error,
            Register::CacheControl => self.maintenance.cache_control,
            Register::CacheMaintenance => self.maintenance.cache_maintenance,
            Register::Fixed(value) => value,
            Register::Switches => self.switches as u16,
            Register::Mmr0 => self.mmu.mmr0,
            Register::Mmr3 => self.mmu.mmr3,
            Register::Par(mode, index) => self.mmu.pages[mode as usize][index].par,
            Register::Pdr(mode, index) => self.mmu.pages[mode as usize][index].pdr,
            Register::Map(index, shift) => (self.bus.memory.unibus_map[index] >> shift) as u16,
        }
    }

    pub(crate) fn peek_io(&self, address: u16) -> Option<u16> {
        match self.register_at(address) {
            Some(register) => Some(self.value_of(register)),
            None => self.bus.peek(address, self.now),
        }
    }

    pub(super) fn read_io(&mut self, address: u16) -> Result<u16, BusTimeout> {
        match self.register_at(address) {
            Some(register) => Ok(self.value_of(register)),
            None => self.bus.read(address, self.now),
        }
    }

    pub(super) fn write_io(&mut self, address: u16, write: Write) -> Result<(), BusTimeout> {
        let Some(register) = self.register_at(address) else {
            let level = self.bus.request_level;
            self.bus.write(address, write, self.now)?;
            self.due.request_in_transit = self.has(Features::LATE_GRANT)
                && !self.waiting
                && (level..self.bus.request_level).contains(&self.priority());
            return Ok(());
        };
        let value = write.onto(self.value_of(register));
        match register {
            Register::Psw if self.has(Features::EARLY_TRACE) => self.set_psw(value),
            Register::Psw => self.set_psw(value & !TRACE | self.status & TRACE),
            Register::StackLimit => self.set_stack_limit(value & 0o177_400),
            Register::Pirq => self.pirq = value & 0o177_000,
            Register::Microbreak => self.maintenance.microbreak = value & 0o377,
            Register::CpuError => self.maintenance.cpu_error = 0,
            Register::CacheControl => {
                let writable =
                    self.bits_for(&[(Features::CACHE, 0o77), (Features::MICROPROCESSOR, 0o3300)]);
                self.maintenance.cache_control = value & writable;
            }
            Register::CacheMaintenance => self.maintenance.cache_maintenance = value,
            Register::Fixed(_) => {}
            Register::Switches => self.display = write.onto(self.display),
            Register::Mmr0 => {
                let mut writable = 0o160_401 | self.bits_for(&[(Features::MMU_TRAPS, 0o11_000)]);
                writable &= !self.bits_for(&[(Features::MICROPROCESSOR, mmu::MAINTENANCE)]);
                self.set_mmr0(self.mmu.mmr0 & !writable | value & writable);
            }
            Register::Mmr3 => {
                let writable = self.bits_for(&[
                    (Features::FULL_MMU, 0o7),
                    (Features::INTERLOCKS, mmu::MMR3_CALLS),
                    (Features::WIDE_MEMORY, 0o60),
                ]);
                self.set_mmr3(value & writable);
            }
            Register::Par(mode, index) => {
                let page = self.mmu.pages[mode as usize][index];
                self.set_page(mode, index, Page { par: value, ..page });
            }
            Register::Pdr(mode, index) => {
                let page = self.mmu.pages[mode as usize][index];
                self.set_page(mode, index, Page { pdr: value, ..page });
            }
            Register::Map(index, shift) => {
                let entry = &mut self.bus.memory.unibus_map[index];
                *entry = (*entry & !(0xffff << shift) | u32::from(value) << shift) & 0o17_777_776;
            }
        }
        Ok(())
    }

    /// The bits of a register that this model has, from the features that bring them.
    fn bits_for(&self, table: &[(Features, u16)]) -> u16 {
        let present = table.iter().filter(|&&(feature, _)| self.has(feature));
        present.fold(0, |all, (_, bits)| all | bits)
    }

    /// Loads a page's registers, which clears its A and W bits.
    pub(crate) fn set_page(&mut self, mode: Mode, index: usize, page: Page) {
        let wide = self.has(Features::WIDE_MEMORY);
        let extras = self.bits_for(&[(Features::MMU_TRAPS, 1), (Features::INTERLOCKS, 0o100_000)]);
        self.mmu.pages[mode as usize][index] = Page {
            par: page.par & if wide { 0o177_777 } else { 0o7777 },
            pdr: page.pdr & (0o77_416 | extras),
        };
        if self.mmu.enabled() {
            self.tlb.forget_page(mode, index % 8);
        }
    }

    pub(crate) fn mmr(&self) -> [u16; 4] {
        let mmu = &self.mmu;
        let full = self.has(Features::FULL_MMU);
        [
            mmu.mmr0,
            if full { mmu.mmr1 } else { 0 },
            mmu.mmr2,
            mmu.mmr3,
        ]
    }

    fn set_mmr0(&mut self, value: u16) {
        if (value ^ self.mmu.mmr0) & (mmu::ENABLE | mmu::MAINTENANCE) != 0 {
            self.tlb.forget_all();
        }
        self.mmu.mmr0 = value;
    }

    fn set_mmr3(&mut self, value: u16) {
        if value != self.mmu.mmr3 {
            self.tlb.forget_all();
        }
        self.mmu.mmr3 = value;
        self.bus.memory.unibus_map_on =
            value & mmu::MMR3_UNIBUS_MAP != 0 && self.has(Features::UNIBUS_MAP);
    }

    fn set_stack_limit(&mut self, value: u16) {
        if value != self.stack_limit {
            self.tlb.forget_all();
        }
        self.stack_limit = value;
    }

    /// The highest level that PIRQ requests, or 0.
    pub(super) fn pirq_level(&self) -> u8 {
        (self.pirq >> 8 | 1).ilog2() as u8
    }

    pub(super) fn note_error(&mut self, error: CpuError) {
        self.maintenance.cpu_error |= error.bits();
    }

    /// Bus INIT.
    pub(crate) fn reset_bus(&mut self) {
        self.set_mmr0(0);
        self.set_mmr3(0);
        self.set_stack_limit(0);
        self.pirq = 0;
        self.mmu.trap_due = false;
        self.bus.reset(self.now);
    }
}
