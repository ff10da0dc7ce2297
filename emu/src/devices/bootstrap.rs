//! Bootstraps: the few instructions that read a drive's first block, and jump to it.
//!
//! Each runs with the unit in R0 and the address of the control register in R1, and must leave both.

use super::DeviceKind;
use super::status::ERROR;
use crate::isa::Operand::{Absolute, Deferred, Immediate, Index, Register, Relative};
use crate::isa::{Instruction, Op, Operand};

/// Clear of one block, and within the smallest memory.
const LOW_ORIGIN: u16 = 0o2000;
const HIGH_ORIGIN: u16 = 0o16000;
/// Memory for a controller's packets, below which a tape's first record may lie.
pub(super) const SCRATCH: u16 = 0o15000;

#[derive(Clone, Copy)]
pub(crate) struct Bootstrap {
    /// The two letters by which DEC's systems know the drive.
    pub(super) dec_name: &'static str,
    /// The offset of the register that R1 points at.
    pub(super) control: u16,
    /// Where it is deposited, when it does not run from the ROM.
    origin: u16,
    body: fn(&mut Code),
}

impl Bootstrap {
    pub(super) const fn new(dec_name: &'static str, control: u16, body: fn(&mut Code)) -> Self {
        let origin = HIGH_ORIGIN;
        Self {
            dec_name,
            control,
            origin,
            body,
        }
    }

    /// One that reads a single block, and needs no other memory.
    pub(super) const fn low(dec_name: &'static str, control: u16, body: fn(&mut Code)) -> Self {
        Self {
            origin: LOW_ORIGIN,
            ..Self::new(dec_name, control, body)
        }
    }

    /// Adds all of it but the setting of R0.
    pub(super) fn write(self, code: &mut Code, address: u16) {
        code.emit(Op::Mov, [Immediate(self.origin), Register(6)]);
        let control = address.wrapping_add(self.control);
        code.emit(Op::Mov, [Immediate(control), Register(1)]);
        (self.body)(code);
        code.emit(Op::Clr, [Register(2)]);
        code.emit(Op::Clr, [Register(3)]);
        code.emit(Op::Clr, [Register(7)]);
    }

    /// Its bytes for one drive of a controller at `address`, and where they belong.
    pub(crate) fn assemble(self, address: u16, unit: u8) -> (u16, Vec<u8>) {
        let mut code = Code::new(self.origin);
        code.emit(Op::Mov, [Immediate((unit & 7).into()), Register(0)]);
        self.write(&mut code, address);
        let bytes = code.words.iter().flat_map(|word| word.to_le_bytes());
        (self.origin, bytes.collect())
    }
}

impl DeviceKind {
    /// Whether its drives can be booted.
    pub fn has_bootstrap(self) -> bool {
        self.0.bootstrap.is_some()
    }

    pub(crate) fn bootstrap(self) -> Option<Bootstrap> {
        self.0.bootstrap
    }
}

/// Instructions being assembled, for any model. Offsets are from R1.
pub(super) struct Code {
    origin: u16,
    pub(super) words: Vec<u16>,
}

impl Code {
    pub(super) fn new(origin: u16) -> Self {
        let words = Vec::new();
        Self { origin, words }
    }

    pub(super) fn here(&self) -> u16 {
        self.origin + 2 * self.words.len() as u16
    }

    pub(super) fn emit(&mut self, op: Op, operands: impl Into<Vec<Operand>>) {
        let encoded = Instruction::new(op, operands).encode(self.here(), &mut self.words);
        encoded.expect("the bootstraps are valid code");
    }

    /// Adds instructions that the branch `op` jumps over.
    pub(super) fn unless(&mut self, op: Op, skipped: impl FnOnce(&mut Self)) {
        let branch = self.words.len();
        self.emit(op, [Relative(self.here() + 2)]);
        skipped(self);
        self.words[branch] |= (self.words.len() - branch - 1) as u16;
    }

    pub(super) fn register(offset: u16) -> Operand {
        if offset == 0 {
            Deferred(1)
        } else {
            Index(1, offset)
        }
    }

    pub(super) fn store(&mut self, source: Operand, offset: u16) {
        self.emit(Op::Mov, [source, Self::register(offset)]);
    }

    pub(super) fn set(&mut self, offset: u16, value: u16) {
        self.store(Immediate(value), offset);
    }

    /// Waits until a register has one of these bits.
    pub(super) fn wait_for(&mut self, offset: u16, bits: u16) {
        let again = Relative(self.here());
        self.emit(Op::Bit, [Immediate(bits), Self::register(offset)]);
        self.emit(Op::Beq, [again]);
    }

    pub(super) fn give_up_if(&mut self, offset: u16, bits: u16) {
        self.emit(Op::Bit, [Immediate(bits), Self::register(offset)]);
        self.unless(Op::Beq, Self::give_up);
    }

    /// A deposited bootstrap halts, and the ROM asks for another drive.
    pub(super) fn give_up(&mut self) {
        match self.origin {
            ..=HIGH_ORIGIN => self.emit(Op::Halt, []),
            _ => self.emit(Op::Jmp, [Absolute(DeviceKind::BOOT_ROM.address())]),
        }
    }

    pub(super) fn give_up_on_error(&mut self) {
        self.give_up_if(0, ERROR);
    }

    /// Boot blocks take the unit from the controller, and expect no function left in it.
    pub(super) fn clear_function(&mut self) {
        self.emit(Op::Bic, [Immediate(0o177), Deferred(1)]);
    }

    /// Leaves the unit in R2, shifted left.
    pub(super) fn unit_to_r2(&mut self, places: u32) {
        self.emit(Op::Mov, [Register(0), Register(2)]);
        if places >= 8 {
            self.emit(Op::Swab, [Register(2)]);
        }
        for _ in 0..places % 8 {
            self.emit(Op::Asl, [Register(2)]);
        }
    }
}
