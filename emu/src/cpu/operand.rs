//! Addressing modes and memory accesses, with every way in which they can fail.

use super::alu::{Access, Width, Word};
use super::registers::CpuError;
use super::tlb::{Direction, Use};
use super::{Cpu, Mode, Outcome, PC, SP};
use crate::device::{BusTimeout, Write};
use crate::memory::{IO_PAGE, UNIBUS_WINDOW};
use crate::mmu::{Space, Virtual};
use crate::model::Features;
use crate::stop::{Stop, Trap};

/// How far the yellow and red zones reach above the stack limit register's value.
pub(super) const YELLOW_ZONE: u16 = 0o400;
const RED_ZONE: u16 = 0o340;

/// Where an operand is, once its addressing mode has been worked through.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Register(usize),
    Memory(Virtual),
}

/// What else follows if the next memory access aborts.
#[derive(Clone, Copy, Default)]
pub(super) enum OnAbort {
    #[default]
    Nothing,
    /// This register goes back to this value.
    Step(usize, u16),
    /// The kernel's stack is given up for lost.
    KernelStack,
}

/// How far an operand of width `W` steps a register: SP and PC stay even.
#[inline(always)]
pub(super) fn step_of<W: Width>(register: usize) -> u16 {
    if W::BYTE && register < SP { 1 } else { 2 }
}

impl Cpu {
    pub(crate) fn data(&self, address: u16) -> Virtual {
        Virtual::new(self.mode(), Space::Data, address)
    }

    /// An address held in a register. Those in the PC are in instruction space.
    fn through(&self, register: usize, address: u16) -> Virtual {
        match register {
            PC => Virtual::new(self.mode(), Space::Instruction, address),
            _ => self.data(address),
        }
    }

    /// The next word of the instruction stream.
    #[inline]
    pub(super) fn fetch(&mut self) -> Outcome<u16> {
        let pc = self.r[PC];
        let word = match self.fetch_plain(pc) {
            Some(word) => word,
            None => self.read_as::<Word>(self.through(PC, pc), Use::Fetch)?,
        };
        self.r[PC] = pc.wrapping_add(2);
        Ok(word)
    }

    pub(super) fn step_register(&mut self, register: usize, amount: i16) {
        self.r[register] = self.r[register].wrapping_add_signed(amount);
        self.mmu.record_step(register, amount);
    }

    /// Works through the six-bit mode and register in `field`, for an operand of `size` bytes.
    pub(crate) fn resolve_sized(&mut self, field: u16, size: u16) -> Outcome<Place> {
        let (mode, n) = (field >> 3 & 7, usize::from(field & 7));
        let deferred = mode & 1 != 0 && mode != 1;
        let step = if deferred { 2 } else { size as i16 };
        let at = match mode {
            0 => return Ok(Place::Register(n)),
            1 => self.through(n, self.r[n]),
            2 | 3 => {
                let at = self.through(n, self.r[n]);
                self.step_register(n, step);
                if self.has(Features::STEP_AFTER_ACCESS) && n != PC {
                    self.on_abort = OnAbort::Step(n, at.address);
                }
                at
            }
            4 | 5 => {
                self.step_register(n, -step);
                if n == SP && !self.has(Features::RED_ZONE) {
                    self.check_stack(self.r[SP])?;
                }
                self.through(n, self.r[n])
            }
            _ => {
                let index = self.fetch()?;
                self.data(index.wrapping_add(self.r[n]))
            }
        };
        if deferred {
            let address = self.read::<Word>(at)?;
            return Ok(Place::Memory(self.data(address)));
        }
        Ok(Place::Memory(at))
    }

    pub(super) fn resolve<W: Width>(&mut self, field: u16) -> Outcome<Place> {
        self.resolve_sized(field, step_of::<W>(usize::from(field & 7)))
    }

    /// Resolves the operand in an opcode's low six bits.
    pub(crate) fn destination_sized(
        &mut self,
        opcode: u16,
        size: u16,
        access: Access,
    ) -> Outcome<Place> {
        let mut place = self.resolve_sized(opcode, size)?;
        if let Place::Memory(at) = &mut place {
            at.destination = true;
            let on_stack = matches!(opcode & 0o77, 0o16 | 0o26 | 0o46 | 0o66);
            if on_stack && access != Access::Read && self.has(Features::RED_ZONE) {
                self.check_stack(at.address)?;
            }
        }
        Ok(place)
    }

    pub(crate) fn destination<W: Width>(&mut self, opcode: u16, access: Access) -> Outcome<Place> {
        self.destination_sized(opcode, step_of::<W>(usize::from(opcode & 7)), access)
    }

    /// Applies the kernel's stack limit to a stack address.
    pub(super) fn check_stack(&mut self, address: u16) -> Outcome {
        if self.mode() != Mode::Kernel {
            return Ok(());
        }
        let below = |zone| u32::from(address) < u32::from(self.stack_limit) + u32::from(zone);
        // A stack that has wrapped round must not overwrite the PSW.
        if self.has(Features::RED_ZONE) {
            if below(RED_ZONE) || address >= 0o177_776 {
                self.note_error(CpuError::RED_STACK);
                return Err(Trap::RedStack);
            }
            self.on_abort = OnAbort::KernelStack;
        }
        self.due.yellow |= below(YELLOW_ZONE);
        Ok(())
    }

    /// Draws the consequences of an abort, and gives the trap to take for it.
    pub(super) fn aborted(&mut self, trap: Trap) -> Trap {
        match std::mem::take(&mut self.on_abort) {
            OnAbort::Nothing => {}
            OnAbort::Step(register, value) => self.r[register] = value,
            OnAbort::KernelStack => return Trap::RedStack,
        }
        trap
    }

    pub(crate) fn load<W: Width>(&mut self, place: Place) -> Outcome<u16> {
        match place {
            Place::Register(n) => Ok(self.r[n] & W::MASK),
            Place::Memory(at) => self.read::<W>(at),
        }
    }

    pub(super) fn push(&mut self, value: u16) -> Outcome {
        self.step_register(SP, -2);
        self.check_stack(self.r[SP])?;
        self.write::<Word>(self.data(self.r[SP]), value)
    }

    pub(super) fn pop(&mut self) -> Outcome<u16> {
        let top = self.resolve::<Word>(0o26)?;
        self.load::<Word>(top)
    }

    pub(crate) fn read<W: Width>(&mut self, at: Virtual) -> Outcome<u16> {
        self.read_as::<W>(at, Use::Data(Direction::Read))
    }

    /// With [`Direction::Write`], this is the read that begins a read-modify-write cycle.
    pub(super) fn read_as<W: Width>(&mut self, at: Virtual, purpose: Use) -> Outcome<u16> {
        let address = self.locate(at, W::BYTE, purpose)?;
        let word = if address < IO_PAGE {
            self.bus.memory.word(address)
        } else {
            self.read_io(address as u16 & !1)
        };
        let word = word.map_err(|BusTimeout| self.time_out(address))?;
        self.on_abort = OnAbort::Nothing;
        if purpose != Use::Fetch {
            self.watch(at, W::BYTE, false);
        }
        Ok(word >> (8 * (address & 1)) & W::MASK)
    }

    pub(crate) fn write<W: Width>(&mut self, at: Virtual, value: u16) -> Outcome {
        let address = self.locate(at, W::BYTE, Use::Data(Direction::Write))?;
        let write = if W::BYTE {
            Write::byte(address, value as u8)
        } else {
            Write::word(value)
        };
        self.write_physical(address, write)
            .map_err(|BusTimeout| self.time_out(address))?;
        self.on_abort = OnAbort::Nothing;
        self.watch(at, W::BYTE, true);
        Ok(())
    }

    pub(crate) fn write_physical(&mut self, address: u32, write: Write) -> Result<(), BusTimeout> {
        if address < IO_PAGE {
            self.bus.memory.write(address, write)
        } else {
            self.write_io(address as u16 & !1, write)
        }
    }

    /// Translates an access, and lets the fast path make the next one like it.
    #[inline(always)]
    fn locate(&mut self, mut at: Virtual, byte: bool, purpose: Use) -> Outcome<u32> {
        if !byte && at.address & 1 != 0 {
            if !self.has(Features::IGNORES_ODD) {
                self.note_error(CpuError::ODD_ADDRESS);
                return Err(Trap::OddAddress);
            }
            at.address &= !1;
        }
        if let Some(address) = self.locate_plain(at, purpose) {
            return Ok(address);
        }
        let address =
            self.mmu
                .translate(at, purpose == Use::Data(Direction::Write), self.features)?;
        let address = self.bus.memory.through_window(address);
        self.cache_page(at, purpose);
        Ok(address)
    }

    #[cold]
    fn time_out(&mut self, address: u32) -> Trap {
        let has_window = self.has(Features::UNIBUS_MAP);
        let bus_start = if has_window { UNIBUS_WINDOW } else { IO_PAGE };
        self.note_error(if address < bus_start {
            CpuError::NO_MEMORY
        } else {
            CpuError::UNIBUS_TIMEOUT
        });
        Trap::Timeout
    }

    #[inline]
    fn watch(&mut self, at: Virtual, byte: bool, write: bool) {
        let (address, length) = (at.address, 2 - u16::from(byte));
        if self.hooks.watches(at.mode, address, length, write) {
            self.stop = Some(Stop::Watchpoint { address, write });
        }
    }
}
