//! Getting a program into memory: from a tape, or from a disk by a bootstrap.

use crate::Machine;
use crate::devices::DriveType;
use crate::formats::Tape;
use crate::isa::Operand::{Deferred, Immediate, Index, Register, Relative};
use crate::isa::{Instruction, Op, Operand};

/// Clear of the block that the bootstrap reads, and within the smallest memory.
const BOOTSTRAP: u16 = 0o2000;
const BOOT_BLOCK_WORDS: u16 = 256;
const DONE: u16 = 0o200;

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

    /// Deposits a bootstrap for a drive, and starts the machine at it.
    ///
    /// It reads the first block to address 0 and jumps there with the unit in R0 and the address
    /// of the control register in R1, as DEC's ROMs do. It halts if the drive reports an error.
    pub fn boot(&mut self, drive: DriveType, unit: u8) -> Result<(), LoadError> {
        let unit = u16::from(unit & 7);
        let mut code = Bootstrap::default();
        code.emit(Op::Mov, [Immediate(BOOTSTRAP), Register(6)]);
        code.emit(Op::Mov, [Immediate(unit), Register(0)]);
        match drive {
            DriveType::Rk05 => code.read_rk(unit),
            DriveType::Rl01 | DriveType::Rl02 => code.read_rl(unit),
        }
        code.emit(Op::Tst, [Deferred(1)]);
        code.emit(Op::Bpl, [Relative(code.here() + 4)]);
        code.emit(Op::Halt, []);
        // Boot blocks take the unit from the controller, and expect no function left in it.
        code.emit(Op::Bic, [Immediate(0o177), Deferred(1)]);
        code.emit(Op::Clr, [Register(2)]);
        code.emit(Op::Clr, [Register(7)]);
        let bytes: Vec<u8> = code
            .words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect();
        self.load_bytes(BOOTSTRAP, &bytes)?;
        self.start(BOOTSTRAP);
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

/// A bootstrap being assembled. R1 points at the controller's control register.
#[derive(Default)]
struct Bootstrap {
    words: Vec<u16>,
}

impl Bootstrap {
    fn here(&self) -> u16 {
        BOOTSTRAP + 2 * self.words.len() as u16
    }

    fn emit(&mut self, op: Op, operands: impl Into<Vec<Operand>>) {
        let encoded = Instruction::new(op, operands).encode(self.here(), &mut self.words);
        encoded.expect("the bootstraps are valid code");
    }

    fn set(&mut self, offset: u16, value: u16) {
        self.emit(Op::Mov, [Immediate(value), Index(1, offset)]);
    }

    /// Starts a function, and waits until it is done.
    fn command(&mut self, control: u16) {
        self.set(0, control);
        let wait = self.here();
        self.emit(Op::Bit, [Immediate(DONE), Deferred(1)]);
        self.emit(Op::Beq, [Relative(wait)]);
    }

    fn read_rk(&mut self, unit: u16) {
        let (count, disk_address, read) = (2, 6, 5);
        self.emit(Op::Mov, [Immediate(0o177404), Register(1)]);
        self.set(count, BOOT_BLOCK_WORDS.wrapping_neg());
        self.set(disk_address, unit << 13);
        self.command(read);
    }

    fn read_rl(&mut self, unit: u16) {
        let (disk_address, multipurpose) = (4, 6);
        let [get_status, seek, read_header, read] =
            [2, 3, 4, 6].map(|function| unit << 8 | function << 1);
        self.emit(Op::Mov, [Immediate(0o174400), Register(1)]);
        self.set(disk_address, 0o13);
        self.command(get_status);
        // The heads may be anywhere: seek outwards by as much as they have to go.
        self.command(read_header);
        self.emit(Op::Mov, [Index(1, multipurpose), Register(2)]);
        self.emit(Op::Bic, [Immediate(0o177), Register(2)]);
        self.emit(Op::Inc, [Register(2)]);
        self.emit(Op::Mov, [Register(2), Index(1, disk_address)]);
        self.command(seek);
        self.set(disk_address, 0);
        self.set(multipurpose, BOOT_BLOCK_WORDS.wrapping_neg());
        self.command(read);
    }
}
