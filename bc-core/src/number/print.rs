//! Numbers as text, in any output base, broken into lines as each dialect breaks them.

use core::mem;

use super::{Integer, Number, Rules, Sink, portable};
use crate::Result;

const ZEROS: &[u8] = b"00000000";

/// The state of output that outlives one number.
#[derive(Clone, Debug)]
pub struct Printer {
    /// The line length as `BC_LINE_LENGTH` gives it: 0 for no wrapping (`-L`), else at least 3.
    pub line_length: usize,
    /// Whether a number between -1 and 1 always has a zero before its point (`-z`).
    pub leading_zero: bool,
    pub(crate) column: usize,
}

impl Printer {
    /// Every dialect's usual line length.
    pub const LINE_LENGTH: usize = 70;

    /// A printer at the start of a line.
    pub const fn new(line_length: usize, leading_zero: bool) -> Self {
        Self {
            line_length,
            leading_zero,
            column: 0,
        }
    }

    /// Writes a string or a newline. All output passes here, since one dialect wraps it.
    #[inline]
    pub fn text(&mut self, text: &[u8], rules: Rules, out: Sink) -> Result<()> {
        if !rules.has(Rules::SHARED_COLUMN) {
            return out(text);
        }
        let mut line = Line::<false, true>::new(self, out);
        text.iter().try_for_each(|&byte| line.put_byte(byte))
    }

    /// Writes a number, with no newline after it.
    pub fn number<I: Integer>(
        &mut self,
        number: &Number<I>,
        obase: &I,
        rules: Rules,
        out: Sink,
    ) -> Result<()> {
        let scaled_zero = rules.has(Rules::SCALED_ZERO);
        if rules.has(Rules::SHARED_COLUMN) {
            return Line::<false, true>::new(self, out).number(number, obase, scaled_zero);
        }
        self.column = 0;
        if rules.has(Rules::PAIRED_OUTPUT) {
            return Line::<true, false>::new(self, out).number(number, obase, scaled_zero);
        }
        let mut line = Line::<false, false>::new(self, out);
        line.number(number, obase, scaled_zero)?;
        line.held.map_or(Ok(()), |last| (line.out)(&[last]))
    }
}

/// Output in progress. [`Rules::PAIRED_OUTPUT`] and [`Rules::SHARED_COLUMN`] are part of the type,
/// because they would not stay constants on their way through a [`Sink`].
struct Line<'a, 'b, const PAIRED: bool, const SHARED: bool> {
    printer: &'a mut Printer,
    out: Sink<'b>,
    /// How many bytes go before a backslash.
    width: usize,
    /// How many of the coming bytes are to be dropped.
    skip: usize,
    /// How many decimal digits are still to come. Paired output never breaks at an odd count.
    digits_left: usize,
    /// A byte past the width, which needs a new line only if another follows.
    held: Option<u8>,
}

impl<'a, 'b, const PAIRED: bool, const SHARED: bool> Line<'a, 'b, PAIRED, SHARED> {
    /// Whether the last byte of a number may stand where the backslash would.
    const HOLDS: bool = !PAIRED && !SHARED;

    #[inline]
    fn new(printer: &'a mut Printer, out: Sink<'b>) -> Self {
        let width = match printer.line_length {
            0..3 => usize::MAX,
            length if PAIRED => length,
            length => length - 2,
        };
        Self {
            printer,
            out,
            width,
            skip: 0,
            digits_left: 0,
            held: None,
        }
    }

    fn break_line(&mut self) -> Result<()> {
        self.printer.column = 0;
        if self.width == usize::MAX {
            return Ok(());
        }
        (self.out)(b"\\\n")
    }

    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline)]
    fn put_byte(&mut self, byte: u8) -> Result<()> {
        if SHARED && byte == b'\n' {
            self.printer.column = 0;
            return (self.out)(&[byte]);
        }
        self.put(&[byte], false)
    }

    /// Writes bytes, breaking the line where it is full. `in_pairs` is for decimal digits.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline(always))]
    fn put(&mut self, bytes: &[u8], in_pairs: bool) -> Result<()> {
        let room = self.width.saturating_sub(self.printer.column);
        if self.skip != 0 || !(1..room).contains(&bytes.len()) {
            return self.put_across_lines(bytes, in_pairs);
        }
        self.printer.column += bytes.len();
        if in_pairs {
            self.digits_left = self.digits_left.wrapping_sub(bytes.len());
        }
        (self.out)(bytes)
    }

    #[inline(never)]
    fn put_across_lines(&mut self, mut bytes: &[u8], in_pairs: bool) -> Result<()> {
        while let [first, rest @ ..] = bytes {
            if self.skip != 0 {
                self.skip -= 1;
                bytes = rest;
                continue;
            }
            if !PAIRED && self.printer.column >= self.width {
                if Self::HOLDS && self.held.is_none() {
                    self.held = Some(*first);
                    self.digits_left = self.digits_left.wrapping_sub(in_pairs.into());
                    bytes = rest;
                    continue;
                }
                self.break_line()?;
                if Self::HOLDS
                    && let Some(held) = self.held.take()
                {
                    self.put_byte(held)?;
                }
                continue;
            }
            let room = self.width.saturating_sub(self.printer.column).max(1);
            let (now, later) = bytes.split_at_checked(room).unwrap_or((bytes, &[]));
            (self.out)(now)?;
            bytes = later;
            self.printer.column = self.printer.column.wrapping_add(now.len());
            if in_pairs {
                self.digits_left = self.digits_left.wrapping_sub(now.len());
            }
            let within_pair = in_pairs && self.digits_left % 2 == 1;
            if PAIRED && self.printer.column >= self.width && !within_pair {
                self.break_line()?;
            }
        }
        Ok(())
    }

    fn number<I: Integer>(
        &mut self,
        number: &Number<I>,
        obase: &I,
        scaled_zero: bool,
    ) -> Result<()> {
        if number.is_zero() {
            self.put_byte(b'0')?;
            if number.scale == 0 || !scaled_zero {
                return Ok(());
            }
        }
        if number.is_negative() {
            self.put_byte(b'-')?;
        }
        if obase.compare(&I::small(10)).is_eq() {
            return self.decimal(number);
        }
        let mut parts = Parts {
            whole: number.integer.try_clone()?,
            fraction: I::small(0),
            weight: I::small(1),
            scale: number.scale,
        };
        self.in_base(&mut parts, obase)
    }

    /// The zero of `-z`, if a number with these digits and places needs it.
    fn leading_zero(&mut self, digits: usize, scale: usize) -> Result<()> {
        if self.printer.leading_zero && digits != 0 && digits <= scale {
            self.put_byte(b'0')?;
        }
        Ok(())
    }

    fn decimal<I: Integer>(&mut self, number: &Number<I>) -> Result<()> {
        let (digits, scale) = (number.integer.digits(), number.scale);
        // Paired output fills the first pair with a zero, which shows only beside or after the point.
        let padded = PAIRED && digits % 2 == 1;
        self.digits_left = digits + usize::from(padded);
        if padded && digits > scale {
            self.printer.column += 1;
            self.digits_left = digits;
        } else if padded && digits == scale {
            self.put(b"0", true)?;
        } else {
            self.leading_zero(digits, scale)?;
        }
        if digits < scale {
            self.put_byte(b'.')?;
            let mut zeros = scale - digits - usize::from(padded);
            while zeros != 0 {
                let run = ZEROS.get(..zeros).unwrap_or(ZEROS);
                self.put(run, false)?;
                zeros -= run.len();
            }
            if padded {
                self.put(b"0", true)?;
            }
        }
        number.integer.write_decimal(&mut |mut bytes| {
            let before_point = self.digits_left.wrapping_sub(scale);
            if let Some((whole, rest @ [_, ..])) = bytes.split_at_checked(before_point) {
                self.put(whole, true)?;
                self.put_byte(b'.')?;
                bytes = rest;
            }
            self.put(bytes, true)
        })
    }

    fn in_base<I: Integer>(&mut self, parts: &mut Parts<I>, base: &I) -> Result<()> {
        if parts.whole.is_negative() {
            parts.whole.negate()?;
        }
        self.leading_zero(parts.whole.digits(), parts.scale)?;
        parts.split()?;
        if matches!(base.magnitude(), Some(0 | 1)) {
            // Only Seventh Edition dc lets these be set.
            let mark = if base.is_negative() { b'd' } else { b'1' };
            while PAIRED && !parts.whole.is_zero() {
                self.put_byte(mark)?;
                parts.whole.subtract(&I::small(1))?;
                I::poll()?;
            }
            return Ok(());
        }
        let group = group_width(base, PAIRED && base.is_negative())?;
        if PAIRED && self.width != usize::MAX && group < self.width {
            self.width -= self.width % (group + 1);
        }
        self.radix(&parts.whole, base, group)?;
        if parts.scale == 0 {
            return Ok(());
        }
        self.put_byte(b'.')?;
        if PAIRED {
            return self.paired_fraction(parts, base, group);
        }
        // With a 1 put in front and not printed, the fraction's leading zeros look after themselves.
        parts.weight = I::small(1);
        parts.raise_weight(base)?;
        parts.weight.multiply(base)?;
        parts.fraction.multiply(&parts.weight)?;
        parts.fraction.shift_down(parts.scale)?;
        parts.fraction.add(&parts.weight)?;
        self.skip = if group == 0 { 1 } else { group + 2 };
        self.radix(&parts.fraction, base, group)
    }

    #[inline(never)]
    fn radix<I: Integer>(&mut self, n: &I, base: &I, group: usize) -> Result<()> {
        n.write_radix(base, group, &mut |bytes| self.put(bytes, false))
    }

    /// Seventh Edition dc estimates the count of digits, and puts a group's space after it.
    fn paired_fraction<I: Integer>(
        &mut self,
        parts: &mut Parts<I>,
        base: &I,
        group: usize,
    ) -> Result<()> {
        let mut bits_per_digit = 0;
        parts.whole = base.try_clone()?;
        while parts.whole.magnitude() != Some(1) {
            parts.whole.divide(&I::small(2))?;
            bits_per_digit += 1;
        }
        let thrice = parts.scale.saturating_mul(3);
        let mut bits = thrice.saturating_add(thrice / 10);
        self.skip = usize::from(group != 0);
        loop {
            parts.fraction.multiply(base)?;
            mem::swap(&mut parts.whole, &mut parts.fraction);
            parts.split()?;
            portable::write_digit(&parts.whole, group, &mut |bytes| self.put(bytes, false))?;
            bits = bits.saturating_sub(bits_per_digit);
            if bits < bits_per_digit {
                break;
            }
        }
        if group != 0 {
            self.put_byte(b' ')?;
        }
        Ok(())
    }
}

/// A magnitude on its way into another base.
struct Parts<I> {
    whole: I,
    fraction: I,
    weight: I,
    scale: usize,
}

impl<I: Integer> Parts<I> {
    /// Moves the last `scale` digits of `whole` into `fraction`.
    fn split(&mut self) -> Result<()> {
        if self.scale == 0 {
            return Ok(());
        }
        self.weight = I::small(1);
        self.weight.shift_up(self.scale)?;
        self.whole.div_rem(&self.weight, &mut self.fraction)
    }

    /// Multiplies `weight` by the highest power of `factor` that leaves it below 10^scale.
    fn raise_weight(&mut self, factor: &I) -> Result<()> {
        if factor.digits() > self.scale {
            return Ok(());
        }
        let mut product = factor.try_clone()?;
        product.multiply(factor)?;
        self.raise_weight(&product)?;
        product = self.weight.try_clone()?;
        product.multiply(factor)?;
        if product.digits() <= self.scale {
            self.weight = product;
        }
        Ok(())
    }
}

/// The highest power of `base` that is below 10^scale.
pub(super) fn highest_power<I: Integer>(base: &I, scale: usize) -> Result<I> {
    let mut parts = Parts {
        whole: I::small(0),
        fraction: I::small(0),
        weight: I::small(1),
        scale,
    };
    parts.raise_weight(base)?;
    Ok(parts.weight)
}

/// How many characters a digit takes, not counting its space; 0 if digits are `0-9A-F`.
fn group_width<I: Integer>(base: &I, negative: bool) -> Result<usize> {
    if !negative && matches!(base.magnitude(), Some(..=16)) {
        return Ok(0);
    }
    let mut highest = I::small(if negative { 1 } else { -1 });
    highest.add(base)?;
    Ok(highest.digits() + usize::from(negative))
}
