//! Strings as values.
//!
//! A string is kept as a number with a scale that no number has, and three decimal digits for each
//! byte. So variables, arrays and calls hold it, share it and free it as they do a number.

use super::Vm;
use crate::bc::names;
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::DialectRef;
use crate::escapes::unescape;
use crate::number::{Integer, Number};
use crate::{Buffer, Port, Result, Stream};

const STRING: usize = usize::MAX;
const DIGITS_PER_BYTE: usize = 3;

#[inline(always)]
pub(super) fn is_string<I: Integer>(value: &Number<I>) -> bool {
    value.scale() == STRING
}

/// Fails unless `value` is a number.
#[inline(always)]
pub(super) fn expect_number<I: Integer>(value: &Number<I>) -> Outcome {
    if is_string(value) {
        return Err(Problem::WrongType);
    }
    Ok(())
}

/// Makes `value` the string of these bytes, as far as any that is zero.
#[inline(never)]
pub(super) fn set_string<I: Integer>(value: &mut Number<I>, bytes: &[u8]) -> Result<()> {
    let mut digits = Buffer::new();
    for &byte in bytes.iter().take_while(|&&byte| byte != 0) {
        digits.extend_from_slice(&[b'0' + byte / 100, b'0' + byte / 10 % 10, b'0' + byte % 10])?;
    }
    value.set_decimal(&digits)?;
    *value = Number::new(core::mem::take(value).into_integer(), STRING);
    Ok(())
}

pub(super) fn string_length<I: Integer>(string: &Number<I>) -> usize {
    string.integer().digits().div_ceil(DIGITS_PER_BYTE)
}

/// Appends the bytes of a string.
#[inline(never)]
fn write_string<I: Integer>(string: &Number<I>, bytes: &mut Buffer<u8>) -> Result<()> {
    let (mut byte, mut left) = (0_u8, string.integer().digits());
    string.integer().write_decimal(&mut |digits| {
        for &digit in digits {
            byte = byte.wrapping_mul(10).wrapping_add(digit & 15);
            left = left.wrapping_sub(1);
            if left % DIGITS_PER_BYTE == 0 {
                bytes.push(core::mem::take(&mut byte))?;
            }
        }
        Ok(())
    })
}

/// Appends the first byte of a string or the lowest of a number. An empty string gives a zero.
#[inline(never)]
pub(super) fn write_character<I: Integer>(value: &Number<I>, bytes: &mut Buffer<u8>) -> Result<()> {
    if !is_string(value) {
        return bytes.push(value.try_clone()?.make_byte()?);
    }
    let length = bytes.len() + 1;
    write_string(value, bytes)?;
    bytes.push(0)?;
    bytes.truncate(length);
    Ok(())
}

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Prints a string with its escapes replaced, or a number, which becomes `last`.
    pub(super) fn print_value(&mut self, value: &mut Number<I>, ends_line: bool) -> Outcome {
        if is_string(value) {
            let mut bytes = Buffer::new();
            write_string(value, &mut bytes)?;
            unescape(&mut bytes, true);
            if ends_line {
                bytes.push(b'\n')?;
            }
            return self.print_text(&bytes);
        }
        let obase = self.variables.get(names::OBASE).ok_or(Problem::Internal)?;
        let mut out = self.streams.sink(Stream::Output);
        (self.printer).number_in_any_notation(value, obase.integer(), ends_line, &mut out)?;
        core::mem::swap(
            self.variables
                .get_mut(names::LAST)
                .ok_or(Problem::Internal)?,
            value,
        );
        Ok(())
    }

    /// An item of `stream`: a string as it is, or a number as bytes.
    pub(super) fn stream(&mut self, value: &mut Number<I>) -> Outcome {
        let mut bytes = Buffer::new();
        if is_string(value) {
            write_string(value, &mut bytes)?;
        } else {
            value.write_bytes(&mut bytes)?;
        }
        self.print_text(&bytes)
    }
}
