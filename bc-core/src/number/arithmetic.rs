//! A number is an integer and a count of decimal places; these are the rules for the count.

use core::cmp::Ordering;
use core::mem;

use super::{Integer, Rules};
use crate::{Error, Result};

/// How results are cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Precision {
    /// The value of `scale`, at most [`Integer::MAX_SCALE`].
    pub scale: usize,
    /// Whether negative numbers are cut, and their length counted, as the Seventh Edition did.
    pub v7_rounding: bool,
}

/// A decimal number: `integer / 10^scale`.
#[derive(Debug)]
pub struct Number<I> {
    pub(super) integer: I,
    pub(super) scale: usize,
}

impl<I: Integer> Default for Number<I> {
    #[inline]
    fn default() -> Self {
        Self::small(0)
    }
}

impl<I: Integer> From<I> for Number<I> {
    #[inline]
    fn from(integer: I) -> Self {
        Self::new(integer, 0)
    }
}

impl<I: Integer> Number<I> {
    /// The number `integer / 10^scale`.
    #[inline(always)]
    pub const fn new(integer: I, scale: usize) -> Self {
        Self { integer, scale }
    }

    /// A whole number within ±9999.
    #[inline(always)]
    pub fn small(value: i16) -> Self {
        Self::new(I::small(value), 0)
    }

    #[inline(always)]
    pub(crate) fn integer_mut(&mut self) -> &mut I {
        &mut self.integer
    }

    /// Takes the value of a count.
    #[inline]
    pub fn set(&mut self, value: usize) -> Result<()> {
        self.scale = 0;
        self.integer.set(value)
    }

    /// Another handle on the same value.
    #[inline(always)]
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self::new(self.integer.try_clone()?, self.scale))
    }

    /// Whether a plain move copies many words that most values do not use.
    pub(crate) const IS_BULKY: bool = size_of::<I>() > 2 * size_of::<usize>();

    /// [`Integer::copy_from`], with the scale.
    #[inline(always)]
    pub(crate) fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.scale = other.scale;
        self.integer.copy_from(&other.integer)
    }

    /// [`Integer::take_from`], with the scale.
    #[inline(always)]
    pub(crate) fn take_from(&mut self, other: &mut Self) {
        self.scale = other.scale;
        self.integer.take_from(&mut other.integer);
    }

    /// Swaps two values.
    #[inline(always)]
    pub(crate) fn exchange(&mut self, other: &mut Self) {
        if !Self::IS_BULKY {
            return mem::swap(self, other);
        }
        let mut aside = Self::default();
        aside.take_from(self);
        self.take_from(other);
        other.take_from(&mut aside);
        mem::forget(aside);
    }

    /// The digits, without the point.
    #[inline(always)]
    pub const fn integer(&self) -> &I {
        &self.integer
    }

    /// The digits, without the point.
    #[inline(always)]
    pub fn into_integer(self) -> I {
        self.integer
    }

    /// How many places follow the point.
    #[inline(always)]
    pub const fn scale(&self) -> usize {
        self.scale
    }

    /// Whether the value is zero, at any scale.
    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.integer.is_zero()
    }

    /// Whether the value is below zero.
    #[inline(always)]
    pub fn is_negative(&self) -> bool {
        self.integer.is_negative()
    }

    /// Pads with zeros or truncates toward zero, to exactly `scale` places.
    pub fn rescale(&mut self, scale: usize) -> Result<()> {
        let old = mem::replace(&mut self.scale, scale);
        match scale.cmp(&old) {
            Ordering::Equal => Ok(()),
            Ordering::Greater => self.integer.shift_up(scale - old),
            Ordering::Less => self.integer.shift_down(old - scale),
        }
    }

    /// Drops the fraction. A subscript is then `integer().magnitude()`, unless it is negative.
    #[inline]
    pub fn truncate(&mut self) -> Result<()> {
        if self.scale == 0 {
            return Ok(());
        }
        self.rescale(0)
    }

    /// Whether any digit after the point is not zero.
    pub fn has_fraction(&self) -> Result<bool> {
        let mut whole = self.try_clone()?;
        whole.truncate()?;
        Ok(whole.compare(self)?.is_ne())
    }

    /// Compares values, whatever their scales.
    #[inline(always)]
    pub fn compare(&self, other: &Self) -> Result<Ordering> {
        if self.scale == other.scale {
            return Ok(self.integer.compare(&other.integer));
        }
        self.compare_unaligned(other)
    }

    #[cfg_attr(target_pointer_width = "16", inline(never))]
    fn compare_unaligned(&self, other: &Self) -> Result<Ordering> {
        let (sign, other_sign) = (self.integer.sign(), other.integer.sign());
        if sign != other_sign {
            return Ok(sign.cmp(&other_sign));
        }
        let is_shorter = self.scale < other.scale;
        let (shorter, longer) = if is_shorter {
            (self, other)
        } else {
            (other, self)
        };
        let mut padded = I::small(0);
        padded.copy_from(&shorter.integer)?;
        padded.shift_up(longer.scale - shorter.scale)?;
        let order = padded.compare(&longer.integer);
        Ok(if is_shorter { order } else { order.reverse() })
    }

    /// Changes the sign.
    #[inline]
    pub fn negate(&mut self) -> Result<()> {
        self.integer.negate()
    }

    /// Adds, at the larger of the two scales.
    #[inline]
    pub fn add(&mut self, other: &Self) -> Result<()> {
        if self.scale == other.scale {
            return self.integer.add(&other.integer);
        }
        self.aligned(other.scale, &other.integer, I::add)
    }

    /// Subtracts, at the larger of the two scales.
    #[inline]
    pub fn subtract(&mut self, other: &Self) -> Result<()> {
        if self.scale == other.scale {
            return self.integer.subtract(&other.integer);
        }
        self.aligned(other.scale, &other.integer, I::subtract)
    }

    /// Pads whichever operand has fewer places, and applies `operation`.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline)]
    fn aligned(
        &mut self,
        scale: usize,
        other: &I,
        operation: fn(&mut I, &I) -> Result<()>,
    ) -> Result<()> {
        if let Some(lacking) = scale.checked_sub(self.scale) {
            self.integer.shift_up(lacking)?;
            self.scale = scale;
            return operation(&mut self.integer, other);
        }
        let mut padded = I::small(0);
        padded.copy_from(other)?;
        padded.shift_up(self.scale - scale)?;
        operation(&mut self.integer, &padded)
    }

    /// Multiplies, keeping min(a + b, max(scale, a, b)) places.
    #[inline(never)]
    pub fn multiply(&mut self, other: &Self, precision: Precision) -> Result<()> {
        if other.scale == 0 {
            return self.integer.multiply(&other.integer);
        }
        let keep = precision.scale.max(self.scale).max(other.scale);
        self.scale += other.scale;
        let Some(surplus @ 1..) = self.scale.checked_sub(keep) else {
            return self.integer.multiply(&other.integer);
        };
        let truncates = !precision.v7_rounding || self.is_negative() == other.is_negative();
        if truncates && self.integer.multiply_and_shift(&other.integer, surplus) {
            self.scale = keep;
            return Ok(());
        }
        self.integer.multiply(&other.integer)?;
        self.cut(keep, precision.v7_rounding)
    }

    /// Divides, to `scale` places. Division by zero leaves the dividend as it was.
    #[inline(never)]
    pub fn divide(&mut self, divisor: &Self, precision: Precision) -> Result<()> {
        if divisor.is_zero() {
            return Err(Error::DivideByZero);
        }
        let places = precision.scale + divisor.scale;
        if let Some(lacking @ 1..) = places.checked_sub(self.scale)
            && self.integer.shift_and_divide(lacking, &divisor.integer)
        {
            self.scale = precision.scale;
            return Ok(());
        }
        if self.scale != places {
            self.cut(places, precision.v7_rounding)?;
            self.rescale(places)?;
        }
        self.scale = precision.scale;
        self.integer.divide(&divisor.integer)
    }

    /// Becomes what [`divide`](Self::divide) leaves over, with max(scale + b, a) places.
    /// Division by zero leaves the dividend as it was.
    #[inline(never)]
    pub fn remainder(&mut self, divisor: &Self, precision: Precision) -> Result<()> {
        if divisor.is_zero() {
            return Err(Error::DivideByZero);
        }
        let places = precision.scale + divisor.scale;
        if self.scale == places {
            return self.integer.remainder(&divisor.integer);
        }
        if places > I::MAX_SCALE {
            return Err(Error::TooLarge);
        }
        self.aligned(places, &divisor.integer, I::remainder)
    }

    /// Becomes the square root, to max(scale, a) places.
    pub fn sqrt(&mut self, precision: Precision, rules: Rules) -> Result<()> {
        match self.integer.sign() {
            Ordering::Less => return Err(Error::NegativeRoot),
            Ordering::Equal if rules.has(Rules::ROOT_OF_ZERO_KEEPS_SCALE) => return Ok(()),
            Ordering::Equal => return self.truncate(),
            Ordering::Greater => {}
        }
        if rules.has(Rules::BARE_ROOT_OF_ONE) && self.compare(&Self::small(1))?.is_eq() {
            return self.truncate();
        }
        self.root(precision.scale)
    }

    /// The square root of a positive number.
    pub(super) fn root(&mut self, scale: usize) -> Result<()> {
        let places = scale.max(self.scale);
        self.rescale(2 * places)?;
        self.scale = places;
        self.integer.root()
    }

    /// The value of `length`.
    pub fn length(&self, precision: Precision, rules: Rules) -> Result<usize> {
        let digits = self.integer.digits();
        if !rules.has(Rules::SIGNIFICANT_LENGTH) {
            return Ok(digits.max(self.scale).max(1));
        }
        if !(precision.v7_rounding && self.is_negative()) {
            return Ok(digits);
        }
        // dc held negative numbers in hundreds' complement, and miscounted one whose top pair was 9 or 99.
        let (nines, width) = if digits % 2 == 1 { (9, 1) } else { (99, 2) };
        let mut top = self.integer.try_clone()?;
        top.add(&I::small(1))?;
        top.shift_down(digits - width)?;
        Ok(digits + usize::from(top.magnitude() == Some(nines)))
    }

    /// Drops any places beyond `keep`.
    #[inline(never)]
    pub(super) fn cut(&mut self, keep: usize, v7_rounding: bool) -> Result<()> {
        if self.scale <= keep {
            return Ok(());
        }
        let paired = (self.scale - keep) & !1;
        if v7_rounding && paired != 0 && self.is_negative() {
            // Dropping pairs of a hundreds' complement rounds down, unless no pair is left at all.
            self.integer.add(&I::small(1))?;
            let vanishes = self.integer.digits() <= paired - 2;
            self.rescale(self.scale - paired)?;
            self.integer.subtract(&I::small(i16::from(!vanishes)))?;
        }
        self.rescale(keep)
    }
}
