//! The floating point instructions: the FP11's, and the 11/40's FIS.

use std::cmp::Ordering;

use super::alu::{Access, Word};
use super::operand::Place;
use super::psw::Flags;
use super::{Cpu, Outcome, PC, SP};
use crate::fp11::arithmetic::{Float, Precision, Unrounded};
use crate::fp11::{self, Exception};
use crate::mmu::Virtual;
use crate::model::Features;
use crate::stop::Trap;

const N: u16 = 0o10;
const Z: u16 = 0o4;
const V: u16 = 0o2;
const C: u16 = 0o1;

/// What ends a floating point instruction early.
enum Abort {
    Trap(Trap),
    Exception(Exception),
}

impl From<Trap> for Abort {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}

type Attempt<T = ()> = Result<T, Abort>;

/// An operand of up to four words, held with the first in the top bits.
#[derive(Clone, Copy)]
struct Operand {
    place: Place,
    /// An immediate operand has one, whatever its type.
    words: u16,
}

fn word_at(at: Virtual, index: u16) -> Virtual {
    let address = at.address.wrapping_add(2 * index);
    Virtual { address, ..at }
}

impl Cpu {
    /// 170000-177777.
    pub(super) fn floating_point(&mut self, opcode: u16) -> Outcome {
        match self.attempt(opcode) {
            Ok(()) => {}
            Err(Abort::Trap(trap)) => return Err(trap),
            Err(Abort::Exception(exception)) => self.raise(exception),
        }
        Ok(())
    }

    fn attempt(&mut self, opcode: u16) -> Attempt {
        let precision = self.fp11.precision();
        let n = usize::from(opcode >> 6 & 3);
        let ac = self.fp11.get(n, precision);
        match opcode >> 8 & 0o17 {
            0o00 => self.control(opcode)?,
            0o01 => self.single_operand(opcode)?,
            // MULF
            0o02 => {
                let source = self.float_source(opcode, precision)?;
                self.deliver(n, ac.unpack().times(source.unpack()), 2);
            }
            // MODF: the product's whole part goes to AC|1, and then its fraction to AC.
            0o03 => {
                let source = self.float_source(opcode, precision)?;
                let (whole, fraction) = ac.unpack().times(source.unpack()).split(precision);
                let (whole, overflow) = self.check_range(whole.pack(precision, false));
                self.fp11.set(n | 1, precision, whole);
                self.deliver(n, fraction, 3);
                self.fp11.status |= overflow;
            }
            // ADDF
            0o04 => {
                let source = self.float_source(opcode, precision)?;
                self.deliver(n, ac.unpack().plus(source.unpack()), 1);
            }
            // LDF
            0o05 => {
                let source = self.float_source(opcode, precision)?;
                self.fp11.set(n, precision, source);
                self.fp11.set_flags(source.flags());
            }
            // SUBF
            0o06 => {
                let source = self.float_source(opcode, precision)?;
                self.deliver(n, ac.unpack().plus(source.negated().unpack()), 1);
            }
            // CMPF: the flags of source minus AC. Comparing two zeros cleans the one in AC.
            0o07 => {
                let source = self.float_source(opcode, precision)?;
                self.fp11.set_flags(match source.compare(ac) {
                    Ordering::Less => N,
                    Ordering::Equal => Z,
                    Ordering::Greater => 0,
                });
                if source.is_zero() && ac.is_zero() {
                    self.fp11.set(n, precision, Float::ZERO);
                }
            }
            // STF
            0o10 => {
                let operand = self.wide_operand(opcode, precision.words(), Access::Write)?;
                self.store_float(operand, precision, ac)?;
            }
            // DIVF
            0o11 => {
                let source = self.float_source(opcode, precision)?;
                let quotient = ac.unpack().over(source.unpack());
                self.deliver(
                    n,
                    quotient.ok_or(Abort::Exception(Exception::DivideByZero))?,
                    3,
                );
            }
            // STEXP
            0o12 => {
                let operand = self.wide_operand(opcode, 1, Access::Write)?;
                self.store_converted(operand, ac.exponent() << 16, 0)?;
            }
            0o13 => self.store_as_integer(opcode, ac)?,
            // STCFD and STCDF
            0o14 => {
                let precision = precision.other();
                let operand = self.wide_operand(opcode, precision.words(), Access::Write)?;
                let (value, overflow) = self.round(ac.unpack(), precision);
                self.store_float(operand, precision, value)?;
                self.fp11.set_flags(value.flags() | overflow);
            }
            // LDEXP
            0o15 => {
                let exponent = self.integer_source(opcode, 1)? >> 16;
                self.deliver(n, ac.with_exponent(exponent), 0);
            }
            // LDCIF and its kin
            0o16 => {
                let words = self.integer_words();
                let value = self.integer_source(opcode, words)? >> (32 - 16 * words);
                self.deliver(n, Unrounded::from_integer(value), 1);
            }
            // LDCDF and LDCFD
            _ => {
                let source = self.float_source(opcode, precision.other())?;
                self.deliver(n, source.unpack(), 0);
            }
        }
        Ok(())
    }

    /// 170000-170377.
    fn control(&mut self, opcode: u16) -> Attempt {
        match opcode & 0o377 {
            0o000 => self.flags = Flags::from_bits(self.fp11.status), // CFCC
            0o001 => self.fp11.status &= !fp11::DOUBLE,               // SETF
            0o002 => self.fp11.status &= !fp11::LONG,                 // SETI
            // LDUB sets a breakpoint in the FP11's microcode, of which there is none here.
            0o003 if self.has(Features::SYSTEM) => {}
            0o011 => self.fp11.status |= fp11::DOUBLE, // SETD
            0o012 => self.fp11.status |= fp11::LONG,   // SETL
            // LDFPS
            0o100..=0o177 => {
                let status = (self.integer_source(opcode, 1)? >> 16) as u16;
                self.fp11.status = status & fp11::STATUS_BITS;
            }
            // STFPS
            0o200..=0o277 => {
                let operand = self.wide_operand(opcode, 1, Access::Write)?;
                self.store_integer(operand, u32::from(self.fp11.status) << 16)?;
            }
            // STST
            0o300..=0o377 => {
                let operand = self.wide_operand(opcode, 2, Access::Write)?;
                let (code, address) = (self.fp11.error_code, self.fp11.error_address);
                self.store_integer(operand, u32::from(code) << 16 | u32::from(address))?;
            }
            _ => return Err(Abort::Exception(Exception::Opcode)),
        }
        Ok(())
    }

    /// CLRF, TSTF, ABSF and NEGF: 170400-170777. A minus zero traps after the operation.
    fn single_operand(&mut self, opcode: u16) -> Attempt {
        let (precision, operation) = (self.fp11.precision(), opcode >> 6 & 3);
        let access = match operation {
            0 => Access::Write,
            1 => Access::Read,
            _ => Access::Modify,
        };
        let operand = self.wide_operand(opcode, precision.words(), access)?;
        let old = match access {
            Access::Write => Float::ZERO,
            _ => self.load_float(operand, precision)?,
        };
        let new = match operation {
            2 => old.magnitude(),
            3 => old.negated(),
            _ => old,
        };
        if access != Access::Read {
            self.store_float(operand, precision, new)?;
        }
        self.fp11.set_flags(new.flags());
        self.check_defined(operand, old)
    }

    /// STCFI and its kin. A value that does not fit stores zero and sets C.
    fn store_as_integer(&mut self, opcode: u16, ac: Float) -> Attempt {
        let words = self.integer_words();
        let operand = self.wide_operand(opcode, words, Access::Write)?;
        self.spend(self.timing().float_add);
        match ac.to_integer(16 * i32::from(words)) {
            Some(value) => self.store_converted(operand, value << (32 - 16 * words), 0),
            None => {
                self.store_converted(operand, 0, C)?;
                Err(Abort::Exception(Exception::Conversion))
            }
        }
    }

    /// Stores an integer, and sets both the FP11's flags and the processor's from it.
    fn store_converted(&mut self, operand: Operand, value: i32, carry: u16) -> Attempt {
        self.store_integer(operand, value as u32)?;
        let flags = Flags::new(value < 0, value == 0, false, carry != 0);
        self.fp11.set_flags(flags.bits());
        self.flags = flags;
        Ok(())
    }

    /// Records an exception, if it is enabled.
    fn raise(&mut self, exception: Exception) {
        if self.fp11.enabled(exception) {
            self.fp11.status |= fp11::ERROR;
            self.fp11.error_code = exception as u16;
            self.fp11.error_address = self.last_instruction();
            self.due.floating_point |= !self.fp11.is_set(fp11::NO_INTERRUPTS);
        }
    }

    /// Gives the value to store and its V flag. Out of range, the value is zero, unless a handler
    /// is going to see the wrapped exponent.
    fn check_range(&mut self, (value, exception): (Float, Option<Exception>)) -> (Float, u16) {
        let Some(exception) = exception else {
            return (value, 0);
        };
        self.raise(exception);
        let kept = self.fp11.enabled(exception);
        let overflow = if exception == Exception::Overflow {
            V
        } else {
            0
        };
        (if kept { value } else { Float::ZERO }, overflow)
    }

    fn round(&mut self, result: Unrounded, precision: Precision) -> (Float, u16) {
        self.check_range(result.pack(precision, !self.fp11.is_set(fp11::TRUNCATE)))
    }

    /// Puts a result in an accumulator, having taken as long as `additions` would.
    fn deliver(&mut self, n: usize, result: Unrounded, additions: u32) {
        let precision = self.fp11.precision();
        self.spend(self.timing().float_add * additions * u32::from(precision.words() / 2));
        let (value, overflow) = self.round(result, precision);
        self.fp11.set(n, precision, value);
        self.fp11.set_flags(value.flags() | overflow);
    }

    fn integer_words(&self) -> u16 {
        1 + u16::from(self.fp11.is_set(fp11::LONG))
    }

    fn wide_operand(&mut self, opcode: u16, words: u16, access: Access) -> Outcome<Operand> {
        let words = if opcode & 0o77 == 0o27 { 1 } else { words };
        let place = self.destination_sized(opcode, 2 * words, access)?;
        Ok(Operand { place, words })
    }

    fn read_words(&mut self, at: Virtual, words: u16) -> Outcome<u64> {
        (0..words).try_fold(0, |bits, index| {
            let word = self.read::<Word>(word_at(at, index))?;
            Ok(bits | u64::from(word) << (48 - 16 * index))
        })
    }

    fn write_words(&mut self, at: Virtual, words: u16, bits: u64) -> Outcome {
        (0..words).try_for_each(|index| {
            self.write::<Word>(word_at(at, index), (bits >> (48 - 16 * index)) as u16)
        })
    }

    /// An integer of one or two words, with the first in the high half. A register holds the first.
    fn integer_source(&mut self, opcode: u16, words: u16) -> Outcome<i32> {
        let operand = self.wide_operand(opcode, words, Access::Read)?;
        Ok(match operand.place {
            Place::Register(n) => i32::from(self.r[n]) << 16,
            Place::Memory(at) => (self.read_words(at, operand.words)? >> 32) as i32,
        })
    }

    fn store_integer(&mut self, operand: Operand, value: u32) -> Outcome {
        match operand.place {
            Place::Register(n) => self.r[n] = (value >> 16) as u16,
            Place::Memory(at) => self.write_words(at, operand.words, u64::from(value) << 32)?,
        }
        Ok(())
    }

    fn load_float(&mut self, operand: Operand, precision: Precision) -> Attempt<Float> {
        match operand.place {
            Place::Register(n @ 0..6) => Ok(self.fp11.get(n, precision)),
            Place::Register(_) => Err(Abort::Exception(Exception::Opcode)),
            Place::Memory(at) => Ok(Float(self.read_words(at, operand.words)?)),
        }
    }

    fn store_float(&mut self, operand: Operand, precision: Precision, value: Float) -> Attempt {
        match operand.place {
            Place::Register(n @ 0..6) => self.fp11.set(n, precision, value),
            Place::Register(_) => return Err(Abort::Exception(Exception::Opcode)),
            Place::Memory(at) => self.write_words(at, operand.words, value.0)?,
        }
        Ok(())
    }

    /// A minus zero from memory marks an undefined variable.
    fn check_defined(&self, operand: Operand, value: Float) -> Attempt {
        let undefined = matches!(operand.place, Place::Memory(_)) && value.flags() == N | Z;
        if undefined && self.fp11.enabled(Exception::MinusZero) {
            return Err(Abort::Exception(Exception::MinusZero));
        }
        Ok(())
    }

    fn float_source(&mut self, opcode: u16, precision: Precision) -> Attempt<Float> {
        let operand = self.wide_operand(opcode, precision.words(), Access::Read)?;
        let value = self.load_float(operand, precision)?;
        self.check_defined(operand, value)?;
        Ok(value)
    }

    /// FADD, FSUB, FMUL and FDIV, 0750xR: R points to B and then A; B is popped, and A becomes
    /// A op B. An error leaves both, and names itself in the flags.
    pub(super) fn fis(&mut self, opcode: u16) -> Outcome {
        let n = usize::from(opcode & 7);
        let top = self.data(self.r[n]);
        let operands = self.read_words(top, 4)?;
        let b = Float(operands & Precision::Single.mask());
        let a = Float(operands << 32).unpack();
        let (result, additions) = match opcode >> 3 & 3 {
            0 => (Some(a.plus(b.unpack())), 3),
            1 => (Some(a.plus(b.negated().unpack())), 3),
            2 => (Some(a.times(b.unpack())), 5),
            _ => (a.over(b.unpack()), 8),
        };
        self.spend(self.timing().float_add * additions);
        // It is too slow to be waited for: an interrupt abandons it, to be run again afterwards.
        self.bus.service(self.now);
        if self.bus.request_level > self.priority() {
            self.r[PC] = self.last_instruction();
            return Ok(());
        }
        let flags = match result.map(|result| result.pack(Precision::Single, true)) {
            Some((value, None)) => {
                if n == SP {
                    self.check_stack(word_at(top, 2).address)?;
                }
                self.write_words(word_at(top, 2), 2, value.0)?;
                self.r[n] = self.r[n].wrapping_add(4);
                value.flags()
            }
            Some((_, Some(Exception::Overflow))) => V,
            Some(_) => N | V,
            None => N | V | C,
        };
        self.flags = Flags::from_bits(flags);
        self.due.floating_point |= flags & V != 0;
        Ok(())
    }
}
