//! Printing, the built-in variables, and the built-in functions that are not arithmetic.

use core::mem;

use super::Vm;
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::{DialectRef, Severity};
use crate::bc::target::Op;
use crate::dialect::{Feature, Ranges};
use crate::number::{Integer, Number};
use crate::{Buffer, Extensions, Port, Result, Stream};

const POSIX_MAX_IBASE: u8 = 16;

const WARRANTY: &str = "This bc is part of bc11. It comes with no warranty of any kind.\n";

/// The largest `obase` of a dialect that has `limits` and no `obase_bits`.
const LARGEST_DECIMAL_OBASE: u32 = 1_000_000_000;

/// The largest that GNU bc takes. `modern` takes more, but only of 0, 1 and -1.
const LARGEST_EXPONENT: u32 = 2_147_483_649;

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Prints a number, which becomes `last`.
    pub(super) fn print(&mut self, value: &mut Number<I>, ends_line: bool) -> Outcome {
        let rules = self.rules();
        let obase = self.variables.get(names::OBASE).ok_or(Problem::Internal)?;
        self.printer.number(
            value,
            obase.integer(),
            rules,
            &mut self.streams.sink(Stream::Output),
        )?;
        self.variable(names::LAST)?.take_from(value);
        if ends_line {
            self.print_text(b"\n")?;
        }
        Ok(())
    }

    pub(super) fn print_text(&mut self, text: &[u8]) -> Outcome {
        let (rules, is_whole) = (self.rules(), self.has(Feature::STRING_VALUES));
        let out = &mut self.streams.sink(Stream::Output);
        if is_whole {
            return Ok(self.printer.whole_text(text, out)?);
        }
        Ok(self.printer.text(text, rules, out)?)
    }

    #[inline(always)]
    fn max_scale(&self) -> usize {
        usize::try_from(self.streams.dialect.max_scale)
            .map_or(I::MAX_SCALE, |highest| highest.min(I::MAX_SCALE))
    }

    #[inline(always)]
    fn extensions(&self) -> Extensions {
        if self.has(Feature::POSIX_MODES) {
            self.streams.settings.extensions
        } else {
            Extensions::Allow
        }
    }

    pub(super) fn set_scale(&mut self, scale: usize) -> Outcome {
        self.variable(names::SCALE)?.set(scale)?;
        self.scale = scale;
        Ok(())
    }

    /// Assigns to `last`, `history`, `scale`, `ibase` or `obase`.
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    pub(super) fn store_built_in(
        &mut self,
        name: Name,
        value: &mut Number<I>,
        function: Name,
    ) -> Outcome {
        self.subject = name;
        let ranges = self.streams.dialect.ranges;
        if self.has(Feature::UNSIGNED_BASES) && name > names::SCALE && value.is_negative() {
            value.negate()?;
        }
        let is_negative = value.is_negative();
        if name != names::LAST {
            value.truncate()?;
        }
        if name == names::HISTORY && is_negative && self.has(Feature::BUILT_INS) {
            value.set(1)?;
            value.negate()?;
        }
        let is_bounded = name == names::SCALE || (name > names::SCALE && ranges != Ranges::AnyBase);
        let mut limit = Number::default();
        let is_too_low = is_negative && (ranges != Ranges::AnyBase || !value.is_zero());
        if is_bounded && self.is_out_of_range(name, value, is_too_low, &mut limit)? {
            if ranges != Ranges::Clamp {
                return self.report(Severity::Error, Problem::OutOfRange, function);
            }
            self.report(Severity::Warning, Problem::Clamped, function)?;
            mem::swap(value, &mut limit);
        }
        let magnitude = value.integer().magnitude().unwrap_or(0);
        if name == names::SCALE {
            self.scale = magnitude;
        } else if name == names::IBASE {
            let is_usual = (2..=36).contains(&magnitude) && !value.is_negative();
            self.radix = if is_usual { magnitude as u8 } else { 0 };
        }
        mem::swap(self.variable(name)?, value);
        if name == names::IBASE
            && self.extensions() == Extensions::Warn
            && self.radix > POSIX_MAX_IBASE
        {
            self.report(Severity::Warning, Problem::Extension, function)?;
        }
        Ok(())
    }

    /// Whether a whole number is no value for a scale or a base. If so, `limit` is the nearest.
    #[inline(always)]
    fn is_out_of_range(
        &self,
        name: Name,
        value: &Number<I>,
        is_negative: bool,
        limit: &mut Number<I>,
    ) -> Result<bool> {
        let dialect = &*self.streams.dialect;
        let lowest = if name == names::SCALE { 0 } else { 2 };
        if is_negative || value.integer().magnitude().is_some_and(|n| n < lowest) {
            limit.set(lowest)?;
            return Ok(true);
        }
        match name {
            _ if name == names::SCALE || dialect.ranges == Ranges::AnyBase => {
                limit.set(self.max_scale())?;
            }
            names::IBASE if self.extensions() == Extensions::Refuse => {
                limit.set(POSIX_MAX_IBASE.into())?;
            }
            names::IBASE => limit.set(dialect.max_ibase.into())?,
            _ if value.integer().digits() < 9 => return Ok(false),
            _ => all_ones(limit, dialect.obase_bits)?,
        }
        Ok(value.compare(limit)?.is_gt())
    }

    /// `~x=e`
    pub(super) fn hide(&mut self, name: Name, value: &mut Number<I>) -> Outcome {
        self.hidden.reserve(1)?;
        mem::swap(self.variable(name)?, value);
        Ok(self.hidden.push((name, mem::take(value)))?)
    }

    /// `~x`, into a zero.
    pub(super) fn uncover(&mut self, name: Name, value: &mut Number<I>) -> Outcome {
        let found = self.hidden.iter().rposition(|(owner, _)| *owner == name);
        if let Some((_, hidden)) = found.and_then(|at| self.hidden.take_out(at)) {
            *value = hidden;
        } else if self.variable(name)?.is_zero() {
            return Err(Problem::NothingPushed);
        }
        mem::swap(self.variable(name)?, value);
        Ok(())
    }

    /// `read()`
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    pub(super) fn read(&mut self, value: &mut Number<I>) -> Outcome {
        let mut text = Buffer::new();
        let (mut is_negative, mut has_point, mut previous) = (false, false, 0);
        while let Some(byte) = self.streams.port.read_standard_input()? {
            let before = mem::replace(&mut previous, byte);
            match byte {
                b'\\' => {}
                b'\r' | b'\n' if before == b'\\' => {}
                b'\n' if before == b'\r' => {}
                b'.' if !has_point => {
                    has_point = true;
                    text.push(byte)?;
                }
                _ if byte.is_ascii_alphanumeric() => text.push(byte.to_ascii_uppercase())?,
                _ if text.is_empty() => is_negative = byte == b'-',
                _ => break,
            }
        }
        if text.is_empty() {
            return Err(Problem::NoNumber);
        }
        self.convert(&text, self.radix, value)?;
        if is_negative {
            value.negate()?;
        }
        Ok(())
    }

    /// `random()`: Park and Miller's generator. The seed is fixed, so both engines agree.
    pub(super) fn random(&mut self, value: &mut Number<I>) -> Outcome {
        let mut modulus = Number::default();
        all_ones(&mut modulus, 31)?;
        let seed = self.variable(names::SEED)?;
        value.set(48271)?;
        value.multiply(seed, Default::default())?;
        value.remainder(&modulus, Default::default())?;
        *seed = value.try_clone()?;
        Ok(())
    }

    /// `limits` or `warranty`, which act when they are read.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    pub(super) fn describe(&mut self, op: Op) {
        if op == Op::Warranty && !self.has(Feature::MORE_BUILT_INS) {
            return self.streams.write(Stream::Output, WARRANTY);
        }
        let (dialect, limits) = (&*self.streams.dialect, self.streams.port.limits());
        let count = |count: usize| u32::try_from(count).unwrap_or(u32::MAX);
        let figures = [
            match dialect.obase_bits {
                0 => LARGEST_DECIMAL_OBASE,
                bits => u32::MAX >> (32 - bits),
            },
            dialect.max_subscript,
            count(self.max_scale()),
            count(isize::MAX as usize),
            LARGEST_EXPONENT,
            count(limits.digits),
            count(limits.calls),
            count(limits.nesting),
        ];
        let mut figures = figures.iter();
        let form = "BC_BASE_MAX     = %\nBC_DIM_MAX      = %\nBC_SCALE_MAX    = %\n\
            BC_STRING_MAX   = %\nMAX Exponent    = %\nMAX Digits      = %\n\
            MAX Calls       = %\nMAX Nesting     = %\n";
        for byte in form.bytes() {
            if byte != b'%' {
                self.streams.port.write(Stream::Output, byte);
            } else if let Some(&figure) = figures.next() {
                self.streams.write_count(Stream::Output, figure);
            }
        }
    }
}

/// Makes `number` one less than two to the power `bits`.
#[inline(never)]
fn all_ones<I: Integer>(number: &mut Number<I>, bits: u8) -> Result<()> {
    let mut power = I::small(2);
    power.power(bits.into())?;
    power.subtract(&I::small(1))?;
    *number = power.into();
    Ok(())
}
