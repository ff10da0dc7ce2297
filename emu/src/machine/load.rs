//! Getting a program into memory: from a paper tape, or from a drive by a bootstrap.

use crate::Machine;
use crate::devices::{DeviceKind, DriveType, tm11};
use crate::formats::Tape;

/// A program needs memory that the machine does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the program reaches address {end:06o}, but memory ends at {memory:06o}")]
pub struct LoadError {
    end: usize,
    memory: usize,
}

impl Machine {
    /// Copies a tape's blocks to physical memory, and sets the PC if the tape has a start address.
    pub fn load_tape(&mut self, tape: &Tape) -> Result<(), LoadError> {
        for block in &tape.blocks {
            self.load_bytes(block.address, &block.data)?;
        }
        if let Some(start) = tape.start {
            self.set_pc(start);
        }
        Ok(())
    }

    /// [`boot_from`](Self::boot_from) the controller that usually takes this type of drive.
    pub fn boot(&mut self, drive: DriveType, unit: u8) -> Result<(), LoadError> {
        self.boot_from(drive.controller(), unit)
    }

    /// Deposits a bootstrap for a drive, and starts the machine at it.
    ///
    /// It reads the first block to address 0 and jumps there with the unit in R0 and the address
    /// of the control register in R1, as DEC's ROMs do. It halts if the drive reports an error.
    /// A device that has no drives starts at its own address, as the boot ROM does.
    pub fn boot_from(&mut self, kind: DeviceKind, unit: u8) -> Result<(), LoadError> {
        let address = self.devices().address(kind);
        let Some(bootstrap) = kind.bootstrap() else {
            self.start(address);
            return Ok(());
        };
        self.deposit_and_start(bootstrap.assemble(address, unit))
    }

    /// Boots a tape on the TM11 from its first record, where [`boot_from`](Self::boot_from) takes
    /// that for a label. The early Unix tapes need this.
    pub fn boot_first_record(&mut self, unit: u8) -> Result<(), LoadError> {
        let address = self.devices().address(DeviceKind::TM11);
        self.deposit_and_start(tm11::FIRST_RECORD.assemble(address, unit))
    }

    fn deposit_and_start(&mut self, (origin, bytes): (u16, Vec<u8>)) -> Result<(), LoadError> {
        self.load_bytes(origin, &bytes)?;
        self.start(origin);
        Ok(())
    }

    fn load_bytes(&mut self, address: u16, bytes: &[u8]) -> Result<(), LoadError> {
        let start = usize::from(address);
        let (end, memory) = (start + bytes.len(), self.memory().len());
        let place = self
            .memory_mut()
            .get_mut(start..end)
            .ok_or(LoadError { end, memory })?;
        place.copy_from_slice(bytes);
        Ok(())
    }
}
