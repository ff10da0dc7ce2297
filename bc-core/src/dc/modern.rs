//! The modern dialect's commands. One that fails leaves its operands on the stack.

use core::cmp::Ordering;

use super::value::{Item, Value};
use super::{Complaint, Dc, Step, Stop};
use crate::bc::streams::DialectRef;
use crate::escapes::unescape;
use crate::number::random::Generator;
use crate::number::strict::{LARGEST_OBASE, LARGEST_SCALE, LARGEST_WORD};
use crate::number::{Integer, Number};
use crate::{Buffer, Error, Exit, Port, Result, Stream};

const LARGEST_IBASE: usize = 16;

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    pub(super) fn modern_command(&mut self, command: u8) -> Step {
        match command {
            b' ' | b'\t' | b'\n' | b'\r' => Ok(()),
            b'#' => self.skip_line(),
            b'0'..=b'9' | b'A'..=b'F' | b'.' | b'_' => self.constant(command),
            b'[' => self.string(),
            b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'~' | b'@' | b'H' | b'h' | b'G' | b'('
            | b'{' | b')' | b'}' | b'M' | b'm' => self.on_two_numbers(command),
            b'v' | b'b' | b'$' | b'N' | b'"' => self.on_number(command),
            b'i' | b'o' | b'k' | b'j' | b'Q' => self.take_count(command),
            b'|' => {
                let (mut base, mut exponent) = (self.number_at(2)?, self.number_at(1)?);
                base.modular_power(&mut exponent, &mut self.number_at(0)?)?;
                self.replace(3, base)
            }
            b'Z' | b'X' | b'u' | b't' | b'a' | b'P' | b'n' | b'R' => self.on_value(command),
            b'I' | b'O' | b'K' | b'J' | b'T' | b'U' | b'V' | b'W' | b'\'' | b'z' | b',' | b'g' => {
                self.push_state(command)
            }
            b'c' => {
                self.stack = Buffer::new();
                Ok(())
            }
            b'd' => self.push(self.item_at(0)?.try_clone()?.into()),
            b'r' => {
                self.item_at(1)?;
                self.rotate(2, false);
                Ok(())
            }
            b'p' => self.show(0, true),
            b'f' => (0..self.stack.len()).try_for_each(|depth| self.show(depth, true)),
            b's' | b'S' | b'l' | b'L' | b'y' | b':' | b';' | b'Y' => self.on_register(command),
            b'x' => self.execute_top(),
            b'?' => self.execute_line(),
            b'<' | b'>' | b'=' => self.conditional(command, true),
            b'!' => self.negated_conditional(),
            b'q' => self.leave_exactly(2),
            _ => Err(Complaint::Unimplemented.into()),
        }
    }

    pub(super) fn item_at(&self, depth: usize) -> Step<&Item<I>> {
        let value = self.stack.iter().nth_back(depth);
        Ok(&value.ok_or(Complaint::StackEmpty)?.item)
    }

    /// A copy of the number `depth` below the top.
    pub(super) fn number_at(&self, depth: usize) -> Step<Number<I>> {
        match self.item_at(depth)? {
            Item::Number(number) => Ok(number.try_clone()?),
            Item::Text(_) => Err(Complaint::NotANumber.into()),
        }
    }

    pub(super) fn drop_values(&mut self, count: usize) {
        self.stack.truncate(self.stack.len().saturating_sub(count));
    }

    /// Puts a result in place of `count` operands.
    pub(super) fn replace(&mut self, count: usize, result: Number<I>) -> Step {
        self.drop_values(count);
        self.push_number(result)
    }

    fn on_two_numbers(&mut self, command: u8) -> Step {
        self.make_room();
        let (mut left, mut right) = (self.number_at(1)?, self.number_at(0)?);
        let precision = self.precision();
        match command {
            b'+' | b'-' => left.drop_places_of_zero(&mut right),
            b'*' => left.drop_places_of_zero_factor(&mut right),
            _ => {}
        }
        match command {
            b'+' => left.add(&right),
            b'-' => left.subtract(&right),
            b'*' => left.multiply(&right, precision),
            b'/' => left.divide(&right, precision),
            b'%' => left.remainder(&right, precision),
            b'^' => left.strict_power(&mut right, precision),
            b'@' => left.set_places(right.make_places()?),
            b'H' | b'h' => left.shift(right.make_places()?, command == b'h'),
            b'~' => {
                let mut remainder = Number::default();
                left.divide_with_remainder(&right, &mut remainder, precision)?;
                self.replace(2, left)?;
                return self.push_number(remainder);
            }
            b'M' => left.set((!left.is_zero() && !right.is_zero()).into()),
            b'm' => left.set((!left.is_zero() || !right.is_zero()).into()),
            _ => {
                let accepted: &[u8] = match right.compare(&left)? {
                    Ordering::Less => b"({",
                    Ordering::Equal => b"G{}",
                    Ordering::Greater => b")}",
                };
                left.set(accepted.contains(&command).into())
            }
        }?;
        self.replace(2, left)
    }

    /// The commands that replace one number. `_` is one when no digit follows it.
    pub(super) fn on_number(&mut self, command: u8) -> Step {
        self.make_room();
        let mut number = self.number_at(0)?;
        match command {
            b'v' => number.strict_sqrt(self.precision()),
            b'b' => number.make_absolute(),
            b'$' => number.truncate(),
            b'N' => number.set(number.is_zero().into()),
            b'_' => number.negate(),
            _ => self.generator()?.draw_below(&mut number),
        }?;
        self.replace(1, number)
    }

    /// The commands that take a number and give none.
    fn take_count(&mut self, command: u8) -> Step {
        let mut number = self.number_at(0)?;
        if command == b'j' {
            self.generator()?.set_seed(&mut number)?;
            self.drop_values(1);
            return Ok(());
        }
        let count = number.make_count()?;
        match command {
            b'k' if count > I::MAX_SCALE => return Err(Complaint::ScaleTooBig.into()),
            b'k' => self.scale = count,
            b'i' if !(2..=LARGEST_IBASE).contains(&count) => {
                return Err(Complaint::InputBase.into());
            }
            b'i' => self.ibase = number.into_integer(),
            b'o' if number.exceeds(LARGEST_OBASE)? => return Err(Complaint::OutputBase.into()),
            b'o' => self.obase = number.into_integer(),
            _ => self.leave_exactly(crate::sparse::saturated(number.integer())?)?,
        }
        self.drop_values(1);
        Ok(())
    }

    /// The commands that take a number or a string.
    fn on_value(&mut self, command: u8) -> Step {
        if command == b'n' {
            self.show(0, false)?;
        }
        let count = match (command, self.pop()?.item) {
            (b'n' | b'R', _) => return Ok(()),
            (b'P', Item::Text(text)) => return self.show_text(&text),
            (b'P', Item::Number(mut number)) => {
                let mut bytes = Buffer::new();
                number.write_bytes(&mut bytes)?;
                return self.show_text(&bytes);
            }
            (b'a', item) => {
                let mut text = Buffer::new();
                match item {
                    Item::Text(whole) => text = whole,
                    Item::Number(mut number) => text.push(number.make_byte()?)?,
                }
                text.truncate(usize::from(text.first() != Some(&0)));
                return self.push(Item::Text(text).into());
            }
            (b'Z', Item::Text(text)) => text.len(),
            (b'Z', Item::Number(number)) => number.significant_digits(),
            (b'X', Item::Number(number)) => number.scale(),
            (b'u', Item::Number(_)) | (b't', Item::Text(_)) => 1,
            _ => 0,
        };
        self.push_count(count)
    }

    /// The commands that take nothing and push a number.
    fn push_state(&mut self, command: u8) -> Step {
        let mut number = Number::default();
        match command {
            b'I' => number = self.ibase.try_clone()?.into(),
            b'O' => number = self.obase.try_clone()?.into(),
            b'K' => number.set(self.scale)?,
            b'J' => self.generator()?.seed(&mut number)?,
            b'\'' => self.generator()?.draw(&mut number)?,
            b'T' => number.set(LARGEST_IBASE)?,
            b'U' => number.set_decimal(LARGEST_OBASE)?,
            b'V' => number.set_decimal(LARGEST_SCALE)?,
            b'W' => number.set_decimal(LARGEST_WORD)?,
            b'z' => number.set(self.stack.len())?,
            b',' => number.set_bytes(&self.input.macros_begun().saturating_add(1).to_le_bytes())?,
            _ => {
                self.culprit = self.next_byte()?.unwrap_or(command);
                number.set(match self.culprit {
                    b'l' => self.printer().line_length.saturating_sub(1),
                    b'x' => self.streams.settings.extended_registers.into(),
                    b'z' => self.streams.settings.leading_zero.into(),
                    _ => return Err(Complaint::Unimplemented.into()),
                })?;
            }
        }
        self.push_number(number)
    }

    fn generator(&mut self) -> Result<&mut Generator> {
        if self.generator.is_empty() {
            self.generator.push(Generator::new())?;
        }
        self.generator.last_mut().ok_or(Error::OutOfMemory)
    }

    /// Leaves `count` macros, those that ended by calling another included. With fewer, dc ends.
    fn leave_exactly(&mut self, count: u32) -> Step {
        self.input
            .leave_exactly(count)
            .then_some(())
            .ok_or(Stop::Quit)
    }

    /// Prints the value `depth` below the top. A string's escapes are replaced.
    fn show(&mut self, depth: usize, ends_line: bool) -> Step {
        match self.item_at(depth)?.try_clone()? {
            Item::Text(mut text) => {
                unescape(&mut text, true);
                if ends_line {
                    text.push(b'\n')?;
                }
                self.show_text(&text)
            }
            Item::Number(number) => {
                let mut printer = self.printer();
                printer.column = self.column;
                let mut out = self.streams.sink(Stream::Output);
                let outcome =
                    printer.number_in_any_notation(&number, &self.obase, ends_line, &mut out);
                self.column = printer.column;
                Ok(outcome?)
            }
        }
    }

    fn show_text(&mut self, text: &[u8]) -> Step {
        let mut printer = self.printer();
        printer.column = self.column;
        let outcome = printer.whole_text(text, &mut self.streams.sink(Stream::Output));
        self.column = printer.column;
        Ok(outcome?)
    }

    /// Reports a fault. That ends the run, or else every macro and the rest of the line.
    pub(super) fn reset(&mut self, (exit, message): (Exit, &str)) -> Step {
        self.streams
            .report_class(exit, message, &[self.culprit], b"");
        if self.streams.settings.exit_on_error {
            return Err(Stop::Fail(exit));
        }
        self.abandon_line()
    }
}

impl<I: Integer> Default for Value<I> {
    fn default() -> Self {
        Item::zero().into()
    }
}
