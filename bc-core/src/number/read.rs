//! Constants, in any input base.

use super::{Integer, Number, Rules};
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
        let radix = ibase.magnitude().unwrap_or(0);
        let mut highest = HIGHEST_DIGIT;
        if rules.has(Rules::LOWERED_DIGITS) && !is_lone_digit(text) {
            highest = (radix as u8).wrapping_sub(1);
        }
        self.scale = places;
        self.integer.read_digits(text, ibase, highest)?;
        if places == 0 || (radix == 10 && !ibase.is_negative()) {
            return Ok(());
        }
        let mut weight = ibase.try_clone()?;
        weight.power(places)?;
        if weight.is_zero() {
            return Err(Error::DivideByZero);
        }
        self.integer.shift_up(places)?;
        self.integer.divide(&weight)
    }
}

/// Whether a constant is one digit, leading zeros and a final point aside.
fn is_lone_digit(mut text: &[u8]) -> bool {
    while let [b'0', rest @ ..] = text {
        text = rest;
    }
    matches!(text, [_] | [_, b'.'])
}
