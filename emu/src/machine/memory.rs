//! The host's access to memory, by physical and by virtual address.

use super::Machine;
use crate::cpu::Mode;
use crate::device::Write;
use crate::memory::IO_PAGE;
use crate::mmu::{Page, Space, Virtual};

/// Nothing answers at the address, or it is not mapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is nothing at address {0:06o}")]
pub struct NoSuchAddress(pub u32);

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
