//! Where commands come from: the running macros, and beneath them the port.

use super::value::Item;
use super::{Complaint, Dc, Lineage, Step, Stop};
use crate::bc::streams::{self, DialectRef};
use crate::compact::Movable;
use crate::number::{Integer, Number};
use crate::{Buffer, Error, Port, Result, Source};

/// Macros wait on the heap, so that their depth costs no machine stack.
#[derive(Default)]
pub(super) struct Input {
    /// The unread text of every running macro, backwards: the next byte is the last.
    unread: Buffer<u8>,
    /// For each level, how much of `unread` belongs to the levels outside it.
    levels: Buffer<usize>,
    /// For the outermost levels, how many macros each has replaced, where those are counted.
    replaced: Buffer<u32>,
    /// In a sliced run, the bytes that this command has taken from macros.
    taken: Buffer<u8>,
    /// A byte of the source that was looked at and not taken.
    ahead: Option<u8>,
    within_line: bool,
    /// The end of the source's line, which `?` has read past, and how much of it has been taken since.
    passed: Buffer<u8>,
    passed_taken: usize,
}

/// Where a call must stand to replace the macro that makes it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LastPlace {
    /// Nothing follows it.
    Byte,
    /// Only blanks and comments follow it. The macro that is replaced still counts for `q` and `Q`.
    Command,
}

/// The place in the source where a command began.
pub(super) struct Bookmark {
    streams: streams::Bookmark,
    ahead: Option<u8>,
    within_line: bool,
    passed_taken: usize,
}

impl Input {
    /// Makes `rest_of_line`, if there is any, the next bytes of the source.
    pub(super) fn put_back(&mut self, rest_of_line: Buffer<u8>) {
        if !rest_of_line.is_empty() {
            (self.passed, self.passed_taken) = (rest_of_line, 0);
        }
    }

    pub(super) fn depth(&self) -> usize {
        self.levels.len()
    }

    /// Whether a macro is running and has no more to read.
    fn is_spent(&self) -> bool {
        self.levels.last() == Some(&self.unread.len())
    }

    /// Drops the innermost macro, if there is one.
    pub(super) fn leave(&mut self) -> bool {
        let Some(outer) = self.levels.pop() else {
            return false;
        };
        self.unread.truncate(outer);
        self.replaced.truncate(self.levels.len());
        true
    }

    /// Drops `count` macros, or all of them and gives false. Those that the innermost has replaced
    /// are among the count, where they are counted.
    pub(super) fn leave_up_to(&mut self, count: u32) -> bool {
        let replaced = self.replaced.get(self.depth().wrapping_sub(1));
        let levels = count.saturating_sub(replaced.copied().unwrap_or(0));
        (0..levels.max(1)).all(|_| self.leave())
    }

    /// How many macros are running, with those that they have replaced.
    pub(super) fn macros_begun(&self) -> u32 {
        let running = u32::try_from(self.depth()).unwrap_or(u32::MAX);
        (self.replaced.iter()).fold(running, |sum, &count| sum.saturating_add(count))
    }

    /// Drops `count` macros, counted as [`macros_begun`](Self::macros_begun) counts them. False if
    /// there were fewer.
    pub(super) fn leave_exactly(&mut self, mut count: u32) -> bool {
        while count > 0 {
            let replaced = self.replaced.get(self.depth().wrapping_sub(1));
            count = (count - 1).saturating_sub(replaced.copied().unwrap_or(0));
            if !self.leave() {
                return false;
            }
        }
        true
    }

    /// Starts a macro. A call that is in the `last_place` of its caller adds no level.
    pub(super) fn enter(
        &mut self,
        text: &[u8],
        last_place: Option<LastPlace>,
        deepest: usize,
    ) -> Step {
        if self.depth() >= deepest || self.unread.len() / 128 > deepest {
            return Err(Error::CallsTooDeep.into());
        }
        let by_command = last_place == Some(LastPlace::Command);
        if by_command {
            self.skip_blanks();
        }
        if !(last_place.is_some() && self.is_spent()) {
            self.levels.push(self.unread.len())?;
        } else if by_command {
            self.replaced.grow_to(self.depth(), || 0)?;
            if let Some(count) = self.replaced.last_mut() {
                *count = count.saturating_add(1);
            }
        }
        Ok(text
            .iter()
            .rev()
            .try_for_each(|&byte| self.unread.push(byte))?)
    }

    /// Passes the blanks and comments that come next in the running macro.
    fn skip_blanks(&mut self) {
        let mut in_comment = false;
        while !self.is_spent()
            && let Some(&byte) = self.unread.last()
        {
            match byte {
                b'#' => in_comment = true,
                b'\n' | b'\r' => in_comment = false,
                b' ' | b'\t' => {}
                _ if in_comment => {}
                _ => return,
            }
            self.unread.pop();
        }
    }
}

impl Movable for Input {
    fn move_down(&mut self) -> bool {
        self.unread.move_block_down() | self.levels.move_block_down()
    }
}

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    /// Notes where a command of a sliced run begins.
    pub(super) fn bookmark(&mut self) -> Bookmark {
        self.input.taken.clear();
        Bookmark {
            streams: self.streams.bookmark(),
            ahead: self.input.ahead,
            within_line: self.input.within_line,
            passed_taken: self.input.passed_taken,
        }
    }

    /// Unreads a command that ran out of input.
    pub(super) fn go_back(&mut self, bookmark: Bookmark) -> Result<()> {
        self.streams.go_back(bookmark.streams);
        let input = &mut self.input;
        (input.ahead, input.within_line) = (bookmark.ahead, bookmark.within_line);
        input.passed_taken = bookmark.passed_taken;
        while let Some(byte) = input.taken.pop() {
            // A command that ran on past the end of its macros needs one of them back.
            input.levels.grow_to(1, || 0)?;
            input.unread.push(byte)?;
        }
        Ok(())
    }

    pub(super) fn next_source(&mut self) -> Step {
        self.input = Input::default();
        self.streams.source = self.streams.port.next_source()?.ok_or(Stop::Quit)?;
        self.streams.line = 0;
        Ok(())
    }

    fn read_source(&mut self) -> Step<Option<u8>> {
        if let Some(byte) = self.input.ahead.take() {
            return Ok(Some(byte));
        }
        let starts_line = !core::mem::take(&mut self.input.within_line);
        if starts_line {
            self.streams.port.check()?;
            self.make_room();
        }
        let byte = match self.input.passed.get(self.input.passed_taken) {
            Some(&byte) if self.is(Lineage::Modern) => {
                self.input.passed_taken += 1;
                Some(byte)
            }
            _ => self.streams.port.read()?,
        };
        self.streams.line = self
            .streams
            .line
            .wrapping_add((starts_line && byte.is_some()).into());
        self.input.within_line = byte.is_some_and(|byte| byte != b'\n');
        Ok(byte)
    }

    /// Reads what standard input has of the line that is running, so that `?` gets the next.
    pub(super) fn read_rest_of_line(&mut self, rest: &mut Buffer<u8>) -> Result<()> {
        let is_unread =
            self.input.within_line && self.input.passed_taken == self.input.passed.len();
        if is_unread && self.streams.source == Source::StandardInput {
            while rest.last() != Some(&b'\n')
                && let Some(byte) = self.streams.port.read()?
            {
                rest.push(byte)?;
            }
        }
        Ok(())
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
            _ => {
                let byte = self.input.unread.pop();
                if self.streams.port.is_sliced() {
                    self.input.taken.extend_from_slice(byte.as_slice())?;
                }
                Ok(byte)
            }
        }
    }

    /// Gives back the byte that was just read.
    pub(super) fn unread(&mut self, byte: Option<u8>) -> Step {
        match byte {
            Some(byte) if self.input.depth() > 0 => {
                self.input.unread.push(byte)?;
                if self.streams.port.is_sliced() {
                    self.input.taken.pop();
                }
            }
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

    /// Passes the rest of a line, which a bare carriage return ends too.
    pub(super) fn skip_line(&mut self) -> Step {
        while !matches!(self.next_byte()?, None | Some(b'\n' | b'\r')) {}
        Ok(())
    }

    /// Drops every macro, with their memory, and what is left of the source's line.
    pub(super) fn abandon_line(&mut self) -> Step {
        self.input.unread = Buffer::new();
        self.input.levels = Buffer::new();
        self.input.replaced = Buffer::new();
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
        let (is_modern, mut has_exponent) = (self.is(Lineage::Modern), false);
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
                Some(b'e') if is_modern && !has_exponent && !self.digits.is_empty() => {
                    (has_exponent, has_point) = (true, true);
                    self.digits.push(b'e')?;
                    if self.accept(b'_')? {
                        self.digits.push(b'-')?;
                    }
                }
                Some(b'\\') => {
                    if self.accept(b'\r')? {
                        self.accept(b'\n')?;
                    } else if self.is_original() {
                        self.next_byte()?;
                    } else if !self.accept(b'\n')? {
                        self.culprit = b'\\';
                        if is_modern {
                            return Err(Complaint::Unimplemented.into());
                        }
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
        match *self.digits {
            _ if !is_modern => number.read(&self.digits, &self.ibase, self.rules())?,
            [] => return self.on_number(b'_'),
            [.., b'e' | b'-'] => {
                self.culprit = b'e';
                return Err(Complaint::Unimplemented.into());
            }
            _ => {
                let ibase = self.ibase.magnitude().unwrap_or(10) as u8;
                number.read_scientific(&self.digits, ibase, self.streams.settings.clamp_digits)?;
            }
        }
        if is_negative {
            number.negate()?;
        }
        self.push_number(number)
    }

    /// Reads a string up to its closing bracket, and pushes it.
    pub(super) fn string(&mut self) -> Step {
        let has_escapes = self.is(Lineage::Bsd) || self.is(Lineage::Modern);
        let (mut text, mut stored, mut depth) = (Buffer::new(), Ok(()), 0_usize);
        loop {
            let mut byte = self.next_byte()?.ok_or(Complaint::OpenString)?;
            match byte {
                b'[' => depth = depth.saturating_add(1),
                b']' if depth == 0 => break,
                b']' => depth -= 1,
                b'\\' if has_escapes => {
                    // In BSD, brackets within keep their escapes, for when they are read in their turn.
                    if depth > 0 && self.is(Lineage::Bsd) {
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
