//! The FP11 floating point processor: its registers, and in [`arithmetic`] its number format.

pub(crate) mod arithmetic;

use serde::{Deserialize, Serialize};

use self::arithmetic::{Float, Precision};

/// The FP11's registers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fp11 {
    /// AC0 to AC5, with the sign in bit 63.
    pub accumulators: [u64; 6],
    /// FPS: modes, trap enables and condition codes.
    pub status: u16,
    /// FEC: the cause of the last exception.
    pub error_code: u16,
    /// FEA: the address of the instruction that raised it.
    pub error_address: u16,
}

pub(crate) const ERROR: u16 = 0o100_000;
pub(crate) const NO_INTERRUPTS: u16 = 0o040_000;
pub(crate) const DOUBLE: u16 = 0o200;
pub(crate) const LONG: u16 = 0o100;
pub(crate) const TRUNCATE: u16 = 0o040;
/// The bits of FPS that exist. Bit 4, which lets the microcode be stepped, is left out.
pub(crate) const STATUS_BITS: u16 = 0o147_757;

/// An exception, numbered as in FEC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exception {
    Opcode = 0o2,
    DivideByZero = 0o4,
    Conversion = 0o6,
    Overflow = 0o10,
    Underflow = 0o12,
    MinusZero = 0o14,
}

impl Fp11 {
    pub(crate) fn is_set(&self, bit: u16) -> bool {
        self.status & bit != 0
    }

    pub(crate) fn enabled(&self, exception: Exception) -> bool {
        match exception {
            Exception::Opcode | Exception::DivideByZero => true,
            Exception::Conversion => self.is_set(0o400),
            Exception::Overflow => self.is_set(0o1000),
            Exception::Underflow => self.is_set(0o2000),
            Exception::MinusZero => self.is_set(0o4000),
        }
    }

    pub(crate) fn precision(&self) -> Precision {
        if self.is_set(DOUBLE) {
            Precision::Double
        } else {
            Precision::Single
        }
    }

    pub(crate) fn get(&self, n: usize, precision: Precision) -> Float {
        Float(self.accumulators[n] & precision.mask())
    }

    /// A single-precision value leaves the accumulator's low half alone.
    pub(crate) fn set(&mut self, n: usize, precision: Precision, value: Float) {
        let mask = precision.mask();
        self.accumulators[n] = self.accumulators[n] & !mask | value.0 & mask;
    }

    pub(crate) fn set_flags(&mut self, flags: u16) {
        self.status = self.status & !0o17 | flags;
    }
}
