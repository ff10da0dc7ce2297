//! How the modern dialect prints: in scientific and engineering notation too, and with lines that
//! break only within numbers.

use super::print::highest_power;
use super::{Integer, Number, Printer, Rules, Sink};
use crate::Result;

const BREAK: &[u8] = b"\\\n";

/// The most that [`overhang`] gives, which is in base 2.
const MOST_OVERHANG: usize = 4;

impl Printer {
    /// Writes a string, which is never broken but counts toward the length of its line.
    pub(crate) fn whole_text(&mut self, text: &[u8], out: Sink) -> Result<()> {
        for &byte in text {
            self.column = match byte {
                b'\n' => 0,
                _ => self.column.saturating_add(1),
            };
        }
        out(text)
    }

    /// Writes a number, and a newline if it `ends_line`. Base 0 is scientific notation, and base 1
    /// engineering notation.
    pub(crate) fn number_in_any_notation<I: Integer>(
        &mut self,
        number: &Number<I>,
        obase: &I,
        ends_line: bool,
        out: Sink,
    ) -> Result<()> {
        if self.room() == 0 {
            self.whole_text(BREAK, out)?;
        }
        match obase.magnitude() {
            Some(notation @ (0 | 1)) if !number.is_zero() => {
                self.scientific(number, 1 + 2 * notation, ends_line, out)?;
            }
            _ => self.broken_number(number, obase, ends_line, out)?,
        }
        self.whole_text(if ends_line { b"\n" } else { b"" }, out)
    }

    /// Writes a number in a base. If it `may_overhang`, its very end starts no new line.
    #[inline(never)]
    fn broken_number<I: Integer>(
        &mut self,
        number: &Number<I>,
        base: &I,
        may_overhang: bool,
        out: Sink,
    ) -> Result<()> {
        let mut unbroken = Self::new(0, self.leading_zero);
        // Besides its digits, it may have a sign, a leading zero and a point.
        let digits = number.integer.digits().max(number.scale);
        if base.magnitude() == Some(10) && digits.saturating_add(3) < self.room() {
            unbroken.number(number, base, Rules::MODERN, out)?;
            self.column = self.column.saturating_add(unbroken.column);
            return Ok(());
        }
        // The last characters may need no line of their own, so the latest are held back.
        let (mut held, mut count) = ([0; MOST_OVERHANG], 0);
        let mut put = |bytes: &[u8]| {
            let (front, back) = bytes.split_at(bytes.len().saturating_sub(held.len()));
            let passing = (count + back.len()).saturating_sub(held.len()).min(count);
            self.put_broken(held.get(..passing).unwrap_or_default(), out)?;
            self.put_broken(front, out)?;
            for at in passing..held.len() {
                held[at - passing] = held[at];
            }
            count -= passing;
            for (slot, &byte) in held.iter_mut().skip(count).zip(back) {
                *slot = byte;
            }
            count += back.len();
            Ok(())
        };
        unbroken.number(number, base, Rules::MODERN, &mut put)?;
        let mut unbreakable = 0;
        if may_overhang && self.room() < count {
            unbreakable = overhang(number, base)?.min(count);
        }
        let held = held.get(..count).unwrap_or_default();
        let (others, last) = held
            .split_at_checked(count - unbreakable)
            .unwrap_or_default();
        self.put_broken(others, out)?;
        self.whole_text(last, out)
    }

    /// Writes a number with an exponent that is a multiple of `step`.
    fn scientific<I: Integer>(
        &mut self,
        number: &Number<I>,
        step: usize,
        may_overhang: bool,
        out: Sink,
    ) -> Result<()> {
        let digits = number.integer.digits();
        let is_small = digits <= number.scale;
        let size = if is_small {
            (number.scale - digits) / step * step + step
        } else {
            (digits - number.scale - 1) / step * step
        };
        let (mut part, ten) = (number.try_clone()?, I::small(10));
        part.shift(size, !is_small)?;
        self.broken_number(&part, &ten, may_overhang, out)?;
        self.whole_text(b"e", out)?;
        part.set(size)?;
        if is_small {
            part.negate()?;
        }
        self.broken_number(&part, &ten, may_overhang, out)
    }

    /// How many more characters go before a backslash.
    fn room(&self) -> usize {
        match self.line_length {
            0..3 => usize::MAX,
            length => (length - 2).saturating_sub(self.column),
        }
    }

    #[inline(never)]
    fn put_broken(&mut self, mut bytes: &[u8], out: Sink) -> Result<()> {
        while !bytes.is_empty() {
            let room = self.room();
            if room == 0 {
                self.whole_text(BREAK, out)?;
                continue;
            }
            let (now, later) = bytes.split_at_checked(room).unwrap_or((bytes, &[]));
            self.column = self.column.saturating_add(now.len());
            out(now)?;
            bytes = later;
        }
        Ok(())
    }
}

/// How many characters at the end of a number may pass the end of the line. Mostly it is one. A
/// fraction in another base has one for each digit that lies within its last decimal place.
fn overhang<I: Integer>(number: &Number<I>, base: &I) -> Result<usize> {
    if number.scale == 0 || number.is_zero() || matches!(base.magnitude(), Some(0 | 1 | 10)) {
        return Ok(1);
    }
    let (mut weight, mut count) = (highest_power(base, number.scale)?, 0);
    while weight.digits() == number.scale {
        weight.divide(base)?;
        count += 1;
    }
    Ok(count)
}
