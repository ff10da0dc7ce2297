//! The commands that print, and the reporting of errors.

use super::value::{Item, digit_pairs};
use super::{Complaint, Dc, Lineage, Step, Stop};
use crate::bc::problem::Problem;
use crate::bc::streams::DialectRef;
use crate::dialect::Voice;
use crate::number::{Integer, Printer, Rules};
use crate::{Error, Exit, Port, Result, Stream};

/// Writes an item with no newline after it. Strings never wrap, and each number starts its own count.
fn write_item<I: Integer>(
    port: &mut impl Port,
    stream: Stream,
    item: &Item<I>,
    (mut printer, obase, rules): (Printer, &I, Rules),
) -> Result<()> {
    let mut out = |bytes: &[u8]| {
        port.write_all(stream, bytes);
        port.check()
    };
    match item {
        Item::Text(text) => out(text),
        Item::Number(number) => printer.number(number, obase, rules, &mut out),
    }
}

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    pub(super) fn printer(&self) -> Printer {
        let usual = Printer::LINE_LENGTH + usize::from(self.is(Lineage::Gnu));
        Printer::new(
            self.streams.settings.line_length.unwrap_or(usual),
            self.streams.settings.leading_zero,
        )
    }

    pub(super) fn print(&mut self, item: &Item<I>, stream: Stream) -> Step {
        let format = (self.printer(), &self.obase, self.rules());
        Ok(write_item(self.streams.port, stream, item, format)?)
    }

    /// Prints the value `depth` below the top, and a newline.
    fn print_line(&mut self, depth: usize, stream: Stream) -> Step {
        let value = self
            .stack
            .iter()
            .nth_back(depth)
            .ok_or(Complaint::NothingToShow)?;
        let format = (self.printer(), &self.obase, self.rules());
        write_item(self.streams.port, stream, &value.item, format)?;
        self.streams.port.write(stream, b'\n');
        Ok(())
    }

    /// `p` and `e`.
    pub(super) fn print_top(&mut self, stream: Stream) -> Step {
        self.print_line(0, stream)
    }

    /// `f`. Bell Labs' dc complains of an empty stack.
    pub(super) fn print_stack(&mut self) -> Step {
        let count = self.stack.len().max(self.is_original().into());
        (0..count).try_for_each(|depth| self.print_line(depth, Stream::Output))
    }

    /// `P`.
    pub(super) fn print_bytes(&mut self) -> Step {
        let bytes = match self.pop()?.item {
            item if self.is_original() => {
                let mut bytes = item.into_stored_bytes()?;
                bytes.truncate(bytes.iter().take_while(|&&byte| byte != 0).count());
                bytes
            }
            Item::Text(text) => text,
            Item::Number(mut number) => {
                number.truncate()?;
                let mut bytes = digit_pairs(number.into_integer(), 16)?;
                bytes.grow_to(self.is(Lineage::Gnu).into(), || 0)?;
                bytes.reverse();
                bytes
            }
        };
        self.print(&Item::Text(bytes), Stream::Output)
    }

    /// Reports a fault of the program's. It fails if that is to end the run.
    pub(super) fn complain(&mut self, complaint: Complaint) -> Step {
        let message = match complaint.own_message() {
            Some(message) => return self.report(message),
            None if self.is_original() => complaint.original_message(),
            None => complaint.bsd_message(),
        };
        let stream = match self.streams.dialect.voice {
            Voice::Dc(stream) => stream,
            _ => Stream::Error,
        };
        if !self.is_original() {
            self.streams.port.write_all(stream, b"dc: ");
        }
        for byte in message.bytes() {
            match byte {
                b'%' => self.write_octal(stream, self.culprit),
                b'@' if self.culprit.is_ascii_graphic() => {
                    self.streams.port.write(stream, self.culprit)
                }
                b'@' => self.streams.port.write(stream, b'?'),
                _ => self.streams.port.write(stream, byte),
            }
        }
        self.end_message(stream)
    }

    /// Reports that the engine gave up, and gets ready for the next line.
    pub(super) fn recover(&mut self, error: Error) -> Step {
        if error == Error::Interrupted && self.streams.port.check() == Err(Error::Io) {
            return Err(Error::Io.into());
        }
        if self.is(Lineage::Modern) {
            return self.reset(Problem::from(error).classed());
        }
        self.report(error.message())?;
        self.abandon_line()
    }

    /// Writes a message of our own, which says where it arose.
    pub(super) fn report(&mut self, message: &str) -> Step {
        let stream = Stream::Error;
        self.streams.write(stream, "dc: ");
        self.streams.write_place(stream);
        self.streams.write(stream, ": ");
        self.streams.write(stream, message);
        self.end_message(stream)
    }

    fn end_message(&mut self, stream: Stream) -> Step {
        self.streams.port.write(stream, b'\n');
        if self.streams.settings.exit_on_error {
            Err(Stop::Fail(Exit::Failure))
        } else {
            Ok(())
        }
    }

    fn write_octal(&mut self, stream: Stream, value: u8) {
        if value >= 8 {
            self.write_octal(stream, value >> 3);
        }
        self.streams.port.write(stream, b'0' + (value & 7));
    }
}
