//! DEC's floating point format, in integer arithmetic.
//!
//! A number is a sign, an exponent in excess 200 (octal) and a fraction in [1/2, 1) whose leading
//! bit is not stored. An exponent of zero means zero, whatever the fraction. There are no
//! infinities and no subnormals, and rounding takes a half away from zero.

use std::cmp::Ordering;

use super::Exception;

const SIGN: u64 = 1 << 63;
const BIAS: i32 = 0o200;
const STORED_BITS: u32 = 55;
const HIDDEN: u64 = 1 << STORED_BITS;
/// The data path is this much wider than a double's fraction. Bits shifted beyond it are lost.
const GUARD: u32 = 3;
const PATH_BITS: u32 = STORED_BITS + 1 + GUARD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Single,
    Double,
}

impl Precision {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Single => Self::Double,
            Self::Double => Self::Single,
        }
    }

    pub(crate) fn words(self) -> u16 {
        match self {
            Self::Single => 2,
            Self::Double => 4,
        }
    }

    pub(crate) fn mask(self) -> u64 {
        !0 << (64 - 16 * self.words())
    }

    fn fraction_bits(self) -> u32 {
        16 * u32::from(self.words()) - 8
    }
}

/// A stored number. A single has zeros in its low half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Float(pub(crate) u64);

impl Float {
    pub(crate) const ZERO: Self = Self(0);

    pub(crate) fn is_negative(self) -> bool {
        self.0 & SIGN != 0
    }

    pub(crate) fn is_zero(self) -> bool {
        self.exponent() == -BIAS
    }

    pub(crate) fn exponent(self) -> i32 {
        (self.0 >> STORED_BITS & 0o377) as i32 - BIAS
    }

    /// The same with any zero made all zeros.
    pub(crate) fn clean(self) -> Self {
        if self.is_zero() { Self::ZERO } else { self }
    }

    pub(crate) fn negated(self) -> Self {
        Self(self.0 ^ SIGN).clean()
    }

    pub(crate) fn magnitude(self) -> Self {
        Self(self.0 & !SIGN).clean()
    }

    /// N and Z, as the low bits of a status word.
    pub(crate) fn flags(self) -> u16 {
        u16::from(self.is_negative()) << 3 | u16::from(self.is_zero()) << 2
    }

    pub(crate) fn compare(self, other: Self) -> Ordering {
        let key = |value: Self| {
            let magnitude = value.magnitude().0 as i64;
            if value.is_negative() {
                -magnitude
            } else {
                magnitude
            }
        };
        key(self).cmp(&key(other))
    }

    /// Its sign and fraction under another exponent, even if it was zero.
    pub(crate) fn with_exponent(self, exponent: i32) -> Unrounded {
        Unrounded {
            negative: self.is_negative(),
            exponent,
            fraction: (self.0 & (HIDDEN - 1) | HIDDEN) << GUARD,
        }
    }

    pub(crate) fn unpack(self) -> Unrounded {
        if self.is_zero() {
            Unrounded::ZERO
        } else {
            self.with_exponent(self.exponent())
        }
    }

    /// Its whole part, if that has at most `bits` bits with the sign.
    pub(crate) fn to_integer(self, bits: i32) -> Option<i32> {
        let magnitude = match self.exponent() {
            ..=0 => 0,
            exponent if exponent > bits => return None,
            exponent => (self.unpack().fraction >> (PATH_BITS as i32 - exponent)) as i64,
        };
        let value = if self.is_negative() {
            -magnitude
        } else {
            magnitude
        };
        let limit = 1 << (bits - 1);
        (-limit..limit).contains(&value).then_some(value as i32)
    }
}

/// A result on the data path: `fraction` is zero, or has exactly [`PATH_BITS`] bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unrounded {
    negative: bool,
    exponent: i32,
    fraction: u64,
}

impl Unrounded {
    const ZERO: Self = Self {
        negative: false,
        exponent: -BIAS,
        fraction: 0,
    };

    fn normalised(negative: bool, exponent: i32, fraction: u64) -> Self {
        let Some(top) = fraction.checked_ilog2() else {
            return Self::ZERO;
        };
        let excess = (top + 1) as i32 - PATH_BITS as i32;
        Self {
            negative,
            exponent: exponent + excess,
            fraction: fraction >> excess.max(0) << (-excess).max(0),
        }
    }

    pub(crate) fn from_integer(value: i32) -> Self {
        Self::normalised(value < 0, PATH_BITS as i32, value.unsigned_abs().into())
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let size = |value: Self| (value.exponent, value.fraction);
        let (large, small) = if size(self) < size(other) {
            (other, self)
        } else {
            (self, other)
        };
        let distance = large.exponent.abs_diff(small.exponent);
        let aligned = small.fraction.unbounded_shr(distance);
        let fraction = if large.negative == small.negative {
            large.fraction + aligned
        } else {
            large.fraction - aligned
        };
        Self::normalised(large.negative, large.exponent, fraction)
    }

    pub(crate) fn times(self, other: Self) -> Self {
        let product = (u128::from(self.fraction) * u128::from(other.fraction)) >> PATH_BITS;
        let negative = self.negative != other.negative;
        Self::normalised(negative, self.exponent + other.exponent, product as u64)
    }

    /// `None` if the divisor is zero.
    pub(crate) fn over(self, divisor: Self) -> Option<Self> {
        let dividend = u128::from(self.fraction) << PATH_BITS;
        let quotient = dividend.checked_div(divisor.fraction.into())? as u64;
        let negative = self.negative != divisor.negative;
        let exponent = self.exponent - divisor.exponent;
        Some(Self::normalised(negative, exponent, quotient))
    }

    /// Its whole and fractional parts. If the first fills the precision, the second is zero.
    pub(crate) fn split(self, precision: Precision) -> (Self, Self) {
        if self.exponent <= 0 {
            return (Self::ZERO, self);
        }
        if self.exponent > precision.fraction_bits() as i32 {
            return (self, Self::ZERO);
        }
        let below_point = (1 << (PATH_BITS as i32 - self.exponent)) - 1;
        let part = |mask| Self::normalised(self.negative, self.exponent, self.fraction & mask);
        (part(!below_point), part(below_point))
    }

    /// The stored form. An exponent out of range wraps round, and is reported.
    pub(crate) fn pack(self, precision: Precision, round: bool) -> (Float, Option<Exception>) {
        if self.fraction == 0 {
            return (Float::ZERO, None);
        }
        let half = u64::from(round) << (PATH_BITS - precision.fraction_bits() - 1);
        let rounded = Self::normalised(self.negative, self.exponent, self.fraction + half);
        let exponent = rounded.exponent + BIAS;
        let bits = u64::from(self.negative) << 63
            | u64::from(exponent as u8) << STORED_BITS
            | rounded.fraction >> GUARD & (HIDDEN - 1);
        let exception = match exponent {
            ..=0 => Some(Exception::Underflow),
            1..=0o377 => None,
            _ => Some(Exception::Overflow),
        };
        (Float(bits & precision.mask()), exception)
    }
}
