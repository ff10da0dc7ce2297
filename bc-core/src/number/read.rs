//! Constants, in any input base.

use super::{Integer, Number, Rules, portable};
use crate::{Error, Result};

/// The value of the digit `Z`.
const HIGHEST_DIGIT: u8 = 35;

impl<I: Integer> Number<I> {
    /// Takes the value of a constant: digits `0-9A-Z` with at most one point, and nothing else.
    /// A fraction typed with k digits is truncated to k decimal places.
    pub fn read(&mut self, mut text: &[u8], ibase: &I, rules: Rules) -> Result<()> {
        let point = text.iter().position(|&byte| byte == b'.');
        let mut places = point.map_or(0, |point| text.len() - point - 1);
        if rules.has(Rules::SHORT_FRACTIONS) && places > 99 {
            text = text.get(..text.len() - (places - 99)).unwrap_or(text);
            places = 99;
        }
        if places > I::MAX_SCALE {
            return Err(Error::TooLarge);
        }
        let lowered = rules.has(Rules::LOWERED_DIGITS);
        let mut highest = HIGHEST_DIGIT;
        if lowered {
            highest = (ibase.magnitude().unwrap_or(0) as u8).wrapping_sub(1);
        }
        self.scale = places;
        self.integer.read_digits(text, ibase, highest)?;
        if places != 0 {
            if ibase.compare(&I::small(10)).is_eq() {
                return Ok(());
            }
            let mut weight = ibase.try_clone()?;
            weight.power(places)?;
            if weight.is_zero() {
                return Err(Error::DivideByZero);
            }
            self.integer.shift_up(places)?;
            self.integer.divide(&weight)?;
        }
        match lone_whole_digit(text).saturating_sub(highest) {
            lost @ 1.. if lowered => self.add(&Self::small(lost.into())),
            _ => Ok(()),
        }
    }
}

/// The value of the digit before the point if, leading zeros aside, there is only one; otherwise 0.
#[inline]
fn lone_whole_digit(mut text: &[u8]) -> u8 {
    while let [b'0', rest @ ..] = text {
        text = rest;
    }
    match *text {
        [digit @ b'0'..=b'Z'] | [digit @ b'0'..=b'Z', b'.', ..] => portable::digit_value(digit),
        _ => 0,
    }
}
