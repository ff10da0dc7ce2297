//! The commands that compute, and those that set the scale and the bases.

use core::cmp::Ordering;

use super::value::Item;
use super::{Complaint, Dc, Lineage, Step, Stop};
use crate::bc::streams::DialectRef;
use crate::dialect::Feature;
use crate::number::{Integer, Number, Precision, Rules};
use crate::{Buffer, Error, Port};

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    /// The dialect's rules for numbers. GNU's dc, unlike its bc, takes digits as they stand.
    #[inline(always)]
    pub(super) fn rules(&self) -> Rules {
        Rules::from_bits_retain(self.streams.dialect.numbers.bits() & !Rules::LOWERED_DIGITS.bits())
    }

    /// Pops two numbers and gives them in the order they were pushed, or leaves the stack alone.
    fn pop_pair(&mut self) -> Step<(Number<I>, Number<I>)> {
        self.make_room();
        self.expect_number(0)?;
        self.expect_number(1)?;
        let right = self.pop_number()?;
        Ok((self.pop_number()?, right))
    }

    pub(super) fn binary(&mut self, operator: u8) -> Step {
        if self.is_original() && matches!(operator, b'-' | b'^') {
            self.look_at_right_operand(operator)?;
        }
        let (mut left, right) = self.pop_pair()?;
        let precision = self.precision();
        let outcome = match operator {
            b'+' => left.add(&right),
            b'-' if self.is_original() => left.add(&right),
            b'-' => left.subtract(&right),
            b'*' => left.multiply(&right, precision),
            b'/' => left.divide(&right, precision),
            b'%' => left.remainder(&right, precision),
            _ => {
                if !self.is_original() && right.has_fraction()? {
                    self.complain(Complaint::FractionalExponent)?;
                }
                left.power(&right, precision, self.rules())
            }
        };
        match outcome {
            Ok(()) => self.push_number(left),
            Err(Error::DivideByZero) => {
                let keeps_divisor = self.is_original() && operator != b'^';
                if self.is(Lineage::Gnu) && operator != b'^' {
                    self.push_number(left)?;
                    self.push_number(right)?;
                } else {
                    self.push_number(if keeps_divisor {
                        right
                    } else {
                        Number::default()
                    })?;
                }
                Err(match operator {
                    b'%' => Complaint::RemainderByZero.into(),
                    _ => Complaint::DivideByZero.into(),
                })
            }
            Err(Error::ExponentTooBig) => Err(Complaint::ExponentTooBig.into()),
            Err(error) => Err(error.into()),
        }
    }

    /// Bell Labs' dc negates a subtrahend, and vets an exponent, before it looks for the other operand.
    fn look_at_right_operand(&mut self, operator: u8) -> Step {
        let mut right = self.pop_number()?;
        if operator == b'-' {
            right.negate()?;
        } else if right.scale() != 0 {
            return Err(Complaint::FractionalExponent.into());
        }
        self.push_number(right)
    }

    pub(super) fn quotient_and_remainder(&mut self) -> Step {
        let (mut remainder, divisor) = self.pop_pair()?;
        if divisor.is_zero() {
            if self.is(Lineage::Gnu) {
                return self.refuse(remainder, divisor, Complaint::DivideByZero);
            }
            self.push_count(0)?;
            self.push_count(0)?;
            return Err(Complaint::DivideByZero.into());
        }
        let mut quotient = remainder.try_clone()?;
        quotient.divide(&divisor, self.precision())?;
        remainder.remainder(&divisor, self.precision())?;
        self.push_number(quotient)?;
        self.push_number(remainder)
    }

    /// `|`: a power's remainder, found without the power. Each step is cut as `*` and `%` cut it.
    pub(super) fn modular_power(&mut self) -> Step {
        (0..3).try_for_each(|depth| self.expect_number(depth))?;
        let (mut exponent, modulus) = self.pop_pair()?;
        if modulus.is_zero() || exponent.is_negative() {
            let complaint = if modulus.is_zero() {
                Complaint::RemainderByZero
            } else {
                Complaint::NegativeExponent
            };
            return self.refuse(exponent, modulus, complaint);
        }
        exponent.truncate()?;
        let (mut square, mut result) = (self.pop_number()?, Number::small(1));
        let (mut exponent, mut bit) = (exponent.into_integer(), I::small(0));
        let precision = self.precision();
        let product = Precision {
            scale: precision.scale.max(square.scale()),
            ..precision
        };
        while !exponent.is_zero() {
            I::poll()?;
            exponent.div_rem(&I::small(2), &mut bit)?;
            if !bit.is_zero() {
                result.multiply(&square, product)?;
                result.remainder(&modulus, precision)?;
            }
            square.multiply(&square.try_clone()?, product)?;
            square.remainder(&modulus, precision)?;
        }
        self.push_number(result)
    }

    /// Puts two operands back, and complains.
    fn refuse(&mut self, left: Number<I>, right: Number<I>, complaint: Complaint) -> Step {
        self.push_number(left)?;
        self.push_number(right)?;
        Err(complaint.into())
    }

    pub(super) fn square_root(&mut self) -> Step {
        self.make_room();
        let mut number = self.pop_number()?;
        if number.is_negative() {
            return Err(Complaint::NegativeRoot.into());
        }
        number.sqrt(self.precision(), self.rules())?;
        self.push_number(number)
    }

    /// Pops two numbers, and tells how the upper compares with the lower.
    pub(super) fn compare(&mut self) -> Step<Ordering> {
        let (lower, upper) = self.pop_pair()?;
        Ok(upper.compare(&lower)?)
    }

    pub(super) fn push_comparison(&mut self, holds: fn(Ordering) -> bool) -> Step {
        let ordering = self.compare()?;
        self.push_count(holds(ordering).into())
    }

    /// `X`, the scale, and `Z`, the length.
    pub(super) fn measure(&mut self, command: u8) -> Step {
        let count = match self.expect_number(0) {
            Err(Stop::Complaint(Complaint::NotANumber)) => match self.pop()?.item {
                Item::Text(text) if command == b'Z' => text.len(),
                _ => 0,
            },
            _ => {
                let number = self.pop_number()?;
                if command == b'X' {
                    number.scale()
                } else if self.is_original() {
                    number.length(self.precision(), self.rules())?
                } else if self.is(Lineage::Gnu) {
                    number.integer().digits().max(1)
                } else {
                    number.integer().digits().max(number.scale())
                }
            }
        };
        self.push_count(count)
    }

    /// `a`: the first byte of a string, or the lowest of a number, as a string.
    pub(super) fn character(&mut self) -> Step {
        let mut text: Buffer<u8> = match self.pop()?.item {
            Item::Text(text) => text,
            Item::Number(mut number) => {
                number.truncate()?;
                let mut integer = number.into_integer();
                integer.remainder(&I::small(256))?;
                let mut byte = integer.magnitude().unwrap_or(0) as u8;
                let mut text = Buffer::new();
                if self.is(Lineage::Gnu) && integer.is_negative() {
                    byte = byte.wrapping_neg();
                }
                if self.is(Lineage::Gnu) || byte != 0 {
                    text.push(byte)?;
                }
                text
            }
        };
        text.truncate(1);
        self.push(Item::Text(text).into())
    }

    pub(super) fn set_scale(&mut self) -> Step {
        let mut scale = self.pop_number()?;
        if !self.is_original() && scale.is_negative() {
            return Err(Complaint::NegativeScale.into());
        }
        scale.truncate()?;
        let most = if self.is_original() { 99 } else { I::MAX_SCALE };
        let places = scale.integer().magnitude().filter(|&places| places <= most);
        self.scale = places
            .filter(|_| !scale.is_negative())
            .ok_or(Complaint::ScaleTooBig)?;
        Ok(())
    }

    pub(super) fn set_base(&mut self, command: u8) -> Step {
        let mut base = self.pop_integer()?;
        if self.streams.dialect.has(Feature::UNSIGNED_BASES) && base.is_negative() {
            base.negate()?;
        }
        let is_too_small = !self.is_original() && base.compare(&I::small(2)).is_lt();
        let is_too_large = !self.is_original() && base.compare(&I::small(16)).is_gt();
        match command {
            b'i' if is_too_small || is_too_large => return Err(Complaint::InputBase.into()),
            b'i' => self.ibase = base,
            _ if is_too_small => return Err(Complaint::OutputBase.into()),
            _ => self.obase = base,
        }
        Ok(())
    }
}
