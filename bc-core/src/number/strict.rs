//! The arithmetic of the modern dialect, which bc and dc share. It moves the point, refuses a
//! fraction where a whole number belongs, and has its own scales for results that involve zero.

use super::{Integer, Number, Precision, Rules, portable};
use crate::{Buffer, Error, Result};

// The dialect words these errors more widely than their names do.
pub(crate) const NOT_WHOLE: Error = Error::FractionalExponent;
pub(crate) const NEGATIVE: Error = Error::NegativeRoot;
const OVERFLOW: Error = Error::ExponentTooBig;

/// No count or exponent may reach 2^64, whatever the engine.
pub(crate) const LARGEST_WORD: &[u8] = b"18446744073709551615";
pub(crate) const LARGEST_SCALE: &[u8] = b"18446744073709551614";
pub(crate) const LARGEST_OBASE: &[u8] = b"1000000000";

impl<I: Integer> Number<I> {
    /// Takes the value of some decimal digits.
    #[inline(never)]
    pub(crate) fn set_decimal(&mut self, digits: &[u8]) -> Result<()> {
        self.scale = 0;
        self.integer.read_digits(digits, &I::small(10), 9)
    }

    /// Takes the value of some digits in base 256.
    #[inline(never)]
    pub(crate) fn set_bytes(&mut self, lowest_first: &[u8]) -> Result<()> {
        self.set(0)?;
        for &byte in lowest_first.iter().rev() {
            self.integer.multiply(&I::small(256))?;
            self.integer.add(&I::small(byte.into()))?;
        }
        Ok(())
    }

    /// Drops the sign.
    pub(crate) fn make_absolute(&mut self) -> Result<()> {
        if self.is_negative() {
            self.negate()?;
        }
        Ok(())
    }

    /// Drops a fraction that is zero, and refuses any other.
    #[inline(never)]
    pub(crate) fn make_whole(&mut self) -> Result<()> {
        if self.scale != 0 && self.has_fraction()? {
            return Err(NOT_WHOLE);
        }
        self.truncate()
    }

    /// Whether a whole number is above these decimal digits.
    #[inline(never)]
    pub(crate) fn exceeds(&self, digits: &[u8]) -> Result<bool> {
        if self.integer.digits() < digits.len() {
            return Ok(false);
        }
        let mut limit = Self::default();
        limit.set_decimal(digits)?;
        Ok(self.integer.compare(&limit.integer).is_gt())
    }

    /// Drops the fraction of a number that may not be negative, and gives what is left as a count.
    /// That is `usize::MAX` if it is more.
    #[inline(never)]
    pub(crate) fn make_count(&mut self) -> Result<usize> {
        if self.is_negative() {
            return Err(NEGATIVE);
        }
        self.truncate()?;
        if self.exceeds(LARGEST_WORD)? {
            return Err(OVERFLOW);
        }
        Ok(self.integer.magnitude().unwrap_or(usize::MAX))
    }

    /// A whole number as a count of places.
    pub(crate) fn make_places(&mut self) -> Result<usize> {
        self.make_whole()?;
        self.make_count()
    }

    /// `@`
    pub(crate) fn set_places(&mut self, places: usize) -> Result<()> {
        if places > I::MAX_SCALE {
            return Err(Error::TooLarge);
        }
        self.rescale(places)
    }

    /// Multiplies by a power of ten, or divides if the digits go `rightward`.
    #[inline(never)]
    pub(crate) fn shift(&mut self, places: usize, rightward: bool) -> Result<()> {
        if !rightward {
            let lacking = places.saturating_sub(self.scale);
            self.scale = self.scale.saturating_sub(places);
            if lacking > I::MAX_SCALE && !self.is_zero() {
                return Err(Error::TooLarge);
            }
            return self.integer.shift_up(lacking.min(I::MAX_SCALE));
        }
        if !self.is_zero() {
            if places > I::MAX_SCALE - self.scale {
                return Err(Error::TooLarge);
            }
            self.scale += places;
        }
        Ok(())
    }

    /// Readies a sum or a difference. A zero lends it no places, unless both are zero.
    #[inline]
    pub(crate) fn drop_places_of_zero(&mut self, other: &mut Self) {
        if other.is_zero() {
            other.scale = 0;
        } else if self.is_zero() {
            self.scale = 0;
        }
    }

    /// Readies a product. A zero lends it no places if the other factor is a short counting number.
    #[inline]
    pub(crate) fn drop_places_of_zero_factor(&mut self, other: &mut Self) {
        let (zero, factor) = if self.is_zero() {
            (self, other)
        } else {
            (other, self)
        };
        let counts = factor.scale == 0 && factor.integer.sign().is_gt();
        if zero.is_zero() && counts && factor.integer.digits() <= 9 {
            zero.scale = 0;
        }
    }

    /// Becomes the quotient, and gives the remainder. Both results of a zero have the same places.
    pub(crate) fn divide_with_remainder(
        &mut self,
        divisor: &Self,
        remainder: &mut Self,
        precision: Precision,
    ) -> Result<()> {
        *remainder = self.try_clone()?;
        remainder.remainder(divisor, precision)?;
        if self.is_zero() {
            self.scale = remainder.scale;
            return Ok(());
        }
        self.divide(divisor, precision)
    }

    /// Raises to a power that must be whole.
    pub(crate) fn strict_power(&mut self, exponent: &mut Self, precision: Precision) -> Result<()> {
        exponent.make_whole()?;
        let mut size = exponent.try_clone()?;
        size.make_absolute()?;
        size.make_count()?;
        if self.is_zero() && exponent.integer.sign().is_gt() {
            self.scale = precision.scale;
            return Ok(());
        }
        self.power(exponent, precision, Rules::MODERN)
    }

    /// Becomes the square root, which has max(scale, a) places even if it is zero.
    pub(crate) fn strict_sqrt(&mut self, precision: Precision) -> Result<()> {
        if self.is_zero() {
            self.scale = self.scale.max(precision.scale);
        }
        self.sqrt(precision, Rules::MODERN)
    }

    /// The count of digits from the first that is not zero. Zero has its places, or one.
    pub(crate) fn significant_digits(&self) -> usize {
        match self.integer.digits() {
            0 => self.scale.max(1),
            digits => digits,
        }
    }

    /// Becomes the remainder of its power, found without the power. All three must be whole.
    pub(crate) fn modular_power(&mut self, exponent: &mut Self, modulus: &mut Self) -> Result<()> {
        if modulus.is_zero() {
            return Err(Error::DivideByZero);
        }
        if exponent.is_negative() {
            return Err(NEGATIVE);
        }
        self.make_whole()?;
        exponent.make_whole()?;
        modulus.make_whole()?;
        let mut square = core::mem::replace(&mut self.integer, I::small(1));
        let mut bit = I::small(0);
        while !exponent.is_zero() {
            I::poll()?;
            square.remainder(&modulus.integer)?;
            exponent.integer.div_rem(&I::small(2), &mut bit)?;
            if !bit.is_zero() {
                self.integer.multiply(&square)?;
                self.integer.remainder(&modulus.integer)?;
            }
            square.multiply(&square.try_clone()?)?;
        }
        Ok(())
    }

    /// Takes the value of a constant that may end in `e`, an optional `-` and an exponent of ten.
    /// Both parts are in `ibase`. If it `clamps`, a digit too large for that is lowered, unless alone.
    pub(crate) fn read_scientific(&mut self, text: &[u8], ibase: u8, clamps: bool) -> Result<()> {
        let at = text.iter().position(|&byte| byte == b'e');
        let (mantissa, exponent) =
            (text.split_at_checked(at.unwrap_or(text.len()))).unwrap_or_default();
        self.read_part(mantissa, ibase, clamps)?;
        let (digits, is_negative) = match exponent {
            [] => return Ok(()),
            [_, b'-', digits @ ..] => (digits, true),
            [_, digits @ ..] => (digits, false),
        };
        let mut exponent = Self::default();
        exponent.read_part(digits, ibase, clamps)?;
        self.shift(exponent.make_count()?, is_negative)
    }

    #[inline(never)]
    fn read_part(&mut self, text: &[u8], ibase: u8, clamps: bool) -> Result<()> {
        let mut lowered = Buffer::new();
        let mut text = text;
        if clamps && text.len() > 1 {
            let highest = ibase - 1 + if ibase > 10 { b'A' - 10 } else { b'0' };
            lowered.extend_from_slice(text)?;
            (lowered.iter_mut()).for_each(|digit| *digit = highest.min(*digit));
            text = &lowered;
        }
        self.read(text, &I::small(ibase.into()), Rules::MODERN)
    }

    /// The lowest byte of the magnitude's whole part, which the number is left as.
    #[inline(never)]
    pub(crate) fn make_byte(&mut self) -> Result<u8> {
        self.truncate()?;
        self.integer.remainder(&I::small(256))?;
        Ok(self.integer.magnitude().unwrap_or(0) as u8)
    }

    /// Appends the magnitude's whole part in base 256, highest digit first. Zero has one digit.
    pub(crate) fn write_bytes(&mut self, bytes: &mut Buffer<u8>) -> Result<()> {
        self.truncate()?;
        self.make_absolute()?;
        let mut nibbles = Buffer::new();
        let mut keep = |digits: &[u8]| nibbles.extend_from_slice(digits);
        self.integer.write_radix(&I::small(16), 0, &mut keep)?;
        let (mut byte, mut left) = (0_u8, nibbles.len());
        for &nibble in nibbles.iter() {
            (byte, left) = (byte << 4 | portable::digit_value(nibble), left - 1);
            if left % 2 == 0 {
                bytes.push(byte)?;
            }
        }
        if nibbles.is_empty() {
            bytes.push(0)?;
        }
        Ok(())
    }
}
