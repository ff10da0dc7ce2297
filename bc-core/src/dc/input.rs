//! Where commands come from: the running macros, and beneath them the port.

use super::value::Item;
use super::{Complaint, Dc, Lineage, Step, Stop};
use crate::bc::console::DialectRef;
use crate::number::{Integer, Number};
use crate::{Buffer, Error, Port};

/// Macros wait on the heap, so that their depth costs no machine stack.
#[derive(Default)]
pub(super) struct Input {
    /// The unread text of every running macro, backwards: the next byte is the last.
    unread: Buffer<u8>,
    /// For each level, how much of `unread` belongs to the levels outside it.
    levels: Buffer<usize>,
    /// A byte of the source that was looked at and not taken.
    ahead: Option<u8>,
    within_line: bool,
}

impl Input {
    pub(super) fn depth(&self) -> usize {
        self.levels.len()
    }

    /// Whether a macro is running and has no more to read.
    fn is_spent(&self) -> bool {
        self.levels.last() == Some(&self.unread.len())
    }

    /// Drops the innermost macro, if there is one.
    pub(super) fn leave(&mut self) -> bool {
        self.levels
            .pop()
            .map(|outer| self.unread.truncate(outer))
            .is_some()
    }

    /// Starts a macro. If it `may_replace` its caller, a call in last place adds no level.
    pub(super) fn enter(&mut self, text: &[u8], may_replace: bool, deepest: usize) -> Step {
        if self.depth() >= deepest || self.unread.len() / 128 > deepest {
            return Err(Error::CallsTooDeep.into());
        }
        if !(may_replace && self.is_spent()) {
            self.levels.push(self.unread.len())?;
        }
        Ok(text
            .iter()
            .rev()
            .try_for_each(|&byte| self.unread.push(byte))?)
    }
}

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    pub(super) fn next_source(&mut self) -> Step {
        self.input = Input::default();
        self.console.source = self.console.port.next_source()?.ok_or(Stop::Quit)?;
        self.console.line = 0;
        Ok(())
    }

    fn read_source(&mut self) -> Step<Option<u8>> {
        if let Some(byte) = self.input.ahead.take() {
            return Ok(Some(byte));
        }
        let starts_line = !core::mem::take(&mut self.input.within_line);
        if starts_line {
            self.console.port.check()?;
        }
        let byte = self.console.port.read()?;
        self.console.line = self
            .console
            .line
            .wrapping_add((starts_line && byte.is_some()).into());
        self.input.within_line = byte.is_some_and(|byte| byte != b'\n');
        Ok(byte)
    }

    fn leave_spent_macros(&mut self) {
        while self.input.is_spent() {
            self.input.leave();
        }
    }

    pub(super) fn next_command(&mut self) -> Step<u8> {
        self.leave_spent_macros();
        self.next_byte()?.ok_or(Stop::EndOfSource)
    }

    /// The next byte of a command. In Bell Labs' dc, a command may run on past its macro's end.
    pub(super) fn next_byte(&mut self) -> Step<Option<u8>> {
        if self.is_original() {
            self.leave_spent_macros();
        }
        match self.input.depth() {
            0 => self.read_source(),
            _ if self.input.is_spent() => Ok(None),
            _ => Ok(self.input.unread.pop()),
        }
    }

    /// Gives back the byte that was just read.
    pub(super) fn unread(&mut self, byte: Option<u8>) -> Step {
        match byte {
            Some(byte) if self.input.depth() > 0 => self.input.unread.push(byte)?,
            Some(_) => self.input.ahead = byte,
            None => {}
        }
        Ok(())
    }

    /// Takes the next byte only if it is `wanted`.
    pub(super) fn accept(&mut self, wanted: u8) -> Step<bool> {
        let byte = self.next_byte()?;
        if byte != Some(wanted) {
            self.unread(byte)?;
        }
        Ok(byte == Some(wanted))
    }

    pub(super) fn skip_line(&mut self) -> Step {
        while self.next_byte()?.is_some_and(|byte| byte != b'\n') {}
        Ok(())
    }

    /// Passes a `#` comment, which a bare carriage return ends too.
    pub(super) fn skip_comment(&mut self) -> Step {
        while !matches!(self.next_byte()?, None | Some(b'\n' | b'\r')) {}
        Ok(())
    }

    /// Drops every macro, with their memory, and what is left of the source's line.
    pub(super) fn abandon_line(&mut self) -> Step {
        self.input.unread = Buffer::new();
        self.input.levels = Buffer::new();
        self.input.ahead = None;
        self.digits = Buffer::new();
        if self.input.within_line {
            self.skip_line()
        } else {
            Ok(())
        }
    }

    /// Reads the number that begins with `first`, and pushes it.
    pub(super) fn constant(&mut self, first: u8) -> Step {
        let is_bsd = self.is(Lineage::Bsd);
        let (mut is_negative, mut has_point) = (first == b'_', false);
        let mut next = if is_negative {
            self.next_byte()?
        } else {
            Some(first)
        };
        self.digits.clear();
        loop {
            match next {
                Some(b'.') if has_point => {
                    // BSD drops a second point; elsewhere it begins the next number.
                    next = next.filter(|_| !is_bsd);
                    break;
                }
                Some(byte @ (b'0'..=b'9' | b'A'..=b'F' | b'.')) => {
                    has_point |= byte == b'.';
                    self.digits.push(byte)?;
                }
                Some(b'_') if is_bsd => is_negative = true,
                Some(b'\\') => {
                    self.accept(b'\r')?;
                    if self.is_original() {
                        self.next_byte()?;
                    } else if !self.accept(b'\n')? {
                        self.culprit = b'\\';
                        self.complain(Complaint::Unimplemented)?;
                        next = None;
                        break;
                    }
                }
                _ => break,
            }
            next = self.next_byte()?;
        }
        self.unread(next)?;
        let mut number = Number::default();
        number.read(&self.digits, &self.ibase, self.rules())?;
        if is_negative {
            number.negate()?;
        }
        self.push_number(number)
    }

    /// Reads a string up to its closing bracket, and pushes it.
    pub(super) fn string(&mut self) -> Step {
        let has_escapes = self.is(Lineage::Bsd);
        let (mut text, mut stored, mut depth) = (Buffer::new(), Ok(()), 0_usize);
        loop {
            let mut byte = self.next_byte()?.ok_or(Complaint::OpenString)?;
            match byte {
                b'[' => depth = depth.saturating_add(1),
                b']' if depth == 0 => break,
                b']' => depth -= 1,
                b'\\' if has_escapes => {
                    // Brackets within keep their escapes, for when they are read in their turn.
                    if depth > 0 {
                        stored = stored.and_then(|()| text.push(byte));
                    }
                    byte = self.next_byte()?.ok_or(Complaint::OpenString)?;
                }
                _ => {}
            }
            // Read to the end even if memory runs out, or the rest would be taken for commands.
            stored = stored.and_then(|()| text.push(byte));
        }
        stored?;
        self.push(Item::Text(text).into())
    }
}
