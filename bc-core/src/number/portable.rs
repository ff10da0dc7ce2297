//! The provided methods of [`Integer`], for an engine that overrides only some of their cases.

use core::mem;

use super::{Integer, Sink};
use crate::Result;

/// The largest value of [`Integer::small`].
const SMALL: usize = 9999;

/// [`Integer::set`].
pub fn set<I: Integer>(n: &mut I, value: usize) -> Result<()> {
    if value <= SMALL {
        *n = I::small(value as i16);
        return Ok(());
    }
    set(n, value / 8192)?;
    n.multiply(&I::small(8192))?;
    n.add(&I::small((value % 8192) as i16))
}

/// [`Integer::power`], by squaring from the exponent's top bit down, so that the other products
/// are by the short base.
pub fn power<I: Integer>(n: &mut I, exponent: usize) -> Result<()> {
    let base = mem::replace(n, I::small(1));
    let mut bit = !(usize::MAX >> 1);
    while bit != 0 {
        if bit <= exponent >> 1 {
            n.multiply(&n.try_clone()?)?;
        }
        if exponent & bit != 0 {
            n.multiply(&base)?;
        }
        bit >>= 1;
    }
    Ok(())
}

/// [`Integer::root`]. The root of the top half is a guess from which one Newton step lands on the
/// root or one above it.
pub fn root<I: Integer>(n: &mut I) -> Result<()> {
    let digits = n.digits();
    let square = n.try_clone()?;
    if digits <= 4 {
        let mut rest = n.magnitude().unwrap_or(0);
        let mut odd = 1;
        while rest >= odd {
            rest -= odd;
            odd += 2;
        }
        return n.set(odd / 2);
    }
    let places = (digits - 1) / 4;
    n.shift_down(2 * places)?;
    n.root()?;
    n.add(&I::small(1))?;
    n.shift_up(places)?;
    let mut other = square.try_clone()?;
    other.divide(n)?;
    n.add(&other)?;
    n.divide(&I::small(2))?;
    other = n.try_clone()?;
    other.multiply(n)?;
    if square.compare(&other).is_lt() {
        n.subtract(&I::small(1))?;
    }
    Ok(())
}

/// The value of a digit `0-9A-Z`.
#[inline]
pub fn digit_value(digit: u8) -> u8 {
    digit.wrapping_sub(if digit > b'9' { b'A' - 10 } else { b'0' })
}

/// [`Integer::read_digits`], a digit at a time.
pub fn read_digits<I: Integer>(n: &mut I, text: &[u8], base: &I, highest: u8) -> Result<()> {
    *n = I::small(0);
    for &digit in text {
        if digit != b'.' {
            n.multiply(base)?;
            n.add(&I::small(digit_value(digit).min(highest).into()))?;
        }
    }
    Ok(())
}

/// [`Integer::write_radix`]. Splitting by the base, its square, and so on keeps the recursion
/// shallow and needs no buffer for the digits.
pub fn write_radix<I: Integer>(n: &I, base: &I, group: usize, out: Sink) -> Result<()> {
    let mut writer = RadixWriter {
        group,
        started: false,
        out,
    };
    let powers = Powers {
        power: base.try_clone()?,
        root: None,
    };
    writer.write_whole(n, &powers)
}

/// A power of the base, and the chain of its square roots down to the base itself.
struct Powers<'a, I> {
    power: I,
    root: Option<&'a Self>,
}

struct RadixWriter<'a> {
    group: usize,
    /// Whether the leading zeros are past.
    started: bool,
    out: Sink<'a>,
}

impl RadixWriter<'_> {
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn write_whole<I: Integer>(&mut self, n: &I, powers: &Powers<I>) -> Result<()> {
        if 2 * powers.power.digits() > n.digits() + 1 {
            return self.write_part(n, Some(powers));
        }
        let mut square = Powers {
            power: powers.power.try_clone()?,
            root: Some(powers),
        };
        square.power.multiply(&powers.power)?;
        self.write_whole(n, &square)
    }

    /// Writes a value below the square of `powers`, or one digit.
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn write_part<I: Integer>(&mut self, n: &I, powers: Option<&Powers<I>>) -> Result<()> {
        self.started |= powers.is_none() && !n.is_zero();
        if !self.started && n.is_zero() {
            return Ok(());
        }
        let Some(powers) = powers else {
            return write_digit(n, self.group, self.out);
        };
        let (mut high, mut low) = (n.try_clone()?, I::small(0));
        high.div_rem(&powers.power, &mut low)?;
        self.write_part(&high, powers.root)?;
        self.write_part(&low, powers.root)
    }
}

/// Writes one digit in the form that [`Integer::write_radix`] describes.
pub(super) fn write_digit<I: Integer>(digit: &I, group: usize, out: Sink) -> Result<()> {
    if group == 0 {
        let value = digit.magnitude().unwrap_or(0) as u8;
        return out(&[value + if value > 9 { b'A' - 10 } else { b'0' }]);
    }
    out(b" ")?;
    let mut padding = if digit.is_negative() { b'-' } else { b'0' };
    for _ in digit.digits()..group {
        out(&[mem::replace(&mut padding, b'0')])?;
    }
    digit.write_decimal(out)
}
