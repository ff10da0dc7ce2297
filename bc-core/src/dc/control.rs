//! Starting macros and leaving them.

use core::cmp::Ordering;

use super::input::LastPlace;
use super::value::{Item, Value};
use super::{Complaint, Dc, Lineage, Step, Stop};
use crate::bc::streams::DialectRef;
use crate::number::Integer;
use crate::{Buffer, Error, Port, Result, sparse};

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    /// Every loop passes through here, so this is where Ctrl-C is noticed.
    fn call(&mut self, text: &[u8], may_replace: bool) -> Step {
        self.streams.port.check()?;
        let (last_place, deepest) = (self.last_place(), self.streams.port.limits().calls);
        (self.input).enter(text, may_replace.then_some(last_place), deepest)
    }

    #[inline(always)]
    fn last_place(&self) -> LastPlace {
        if self.is(Lineage::Gnu) || self.is(Lineage::Modern) {
            LastPlace::Command
        } else {
            LastPlace::Byte
        }
    }

    fn execute(&mut self, item: Item<I>) -> Step {
        match item {
            Item::Text(text) => self.call(&text, true),
            number if self.is_original() => self.call(&number.into_stored_bytes()?, true),
            number => {
                self.push(number.into())?;
                if self.is(Lineage::Gnu) || self.is(Lineage::Modern) {
                    Ok(())
                } else {
                    Err(Complaint::NotAString.into())
                }
            }
        }
    }

    /// `x`.
    pub(super) fn execute_top(&mut self) -> Step {
        let value = self.pop()?;
        self.execute(value.item)
    }

    fn execute_register(&mut self, name: usize) -> Step {
        // Running a string where it lies saves a copy in every round of a loop.
        match self
            .registers
            .get(name)
            .and_then(|register| register.last())
        {
            Some(Value {
                item: Item::Text(text),
                ..
            }) => {
                self.streams.port.check()?;
                let (last_place, deepest) = (self.last_place(), self.streams.port.limits().calls);
                self.input.enter(text, Some(last_place), deepest)
            }
            _ if self.is(Lineage::Modern) => Err(Complaint::NotAString.into()),
            Some(value) => self.execute(value.item.try_clone()?),
            None if !self.is(Lineage::Bsd) => self.execute(Item::zero()),
            None => Err(Complaint::RegisterEmpty.into()),
        }
    }

    /// `?`.
    pub(super) fn execute_line(&mut self) -> Step {
        let mut line = Buffer::new();
        if self.is(Lineage::Modern) {
            let mut rest = Buffer::new();
            let outcome =
                (self.read_rest_of_line(&mut rest)).and_then(|()| self.read_line(&mut line));
            // A sliced run that has run dry will read it all again.
            if outcome != Err(Error::Io) {
                self.input.put_back(rest);
            }
            outcome?;
            if line.is_empty() {
                return Err(Complaint::NothingToRead.into());
            }
        } else {
            self.read_line(&mut line)?;
        }
        self.call(&line, !self.is_original())
    }

    #[inline(always)]
    fn read_line(&mut self, line: &mut Buffer<u8>) -> Result<()> {
        let mut is_continued = false;
        while let Some(byte) = self.streams.port.read_standard_input()? {
            let ends = byte == b'\n' && !is_continued;
            // BSD keeps the newline, so that nothing in the line is in last place.
            if !(ends && self.is_original()) {
                line.push(byte)?;
            }
            if ends {
                break;
            }
            is_continued = byte == b'\\' && !is_continued || byte == b'\r' && is_continued;
        }
        Ok(())
    }

    /// Reads the register of a comparison and, after an `e`, the one for when it fails.
    fn branches(&mut self) -> Step<(usize, Option<usize>)> {
        let then = self.register_name()?;
        while self.is(Lineage::Modern) && (self.accept(b' ')? || self.accept(b'\t')?) {}
        let has_else = !self.is_original() && self.accept(b'e')?;
        Ok((
            then,
            if has_else {
                Some(self.register_name()?)
            } else {
                None
            },
        ))
    }

    /// `<`, `>` or `=`, which runs its register if the relation's truth is as `wanted`.
    pub(super) fn conditional(&mut self, relation: u8, wanted: bool) -> Step {
        if self.is_original() && self.stack.len() < 2 {
            // It compares by subtracting, and takes a failure for a true relation.
            match self.binary(b'-') {
                Err(Stop::Complaint(complaint)) => self.complain(complaint)?,
                other => other?,
            }
            return self.execute_top();
        }
        let (then, otherwise) = self.branches()?;
        let expected = match relation {
            b'<' => Ordering::Less,
            b'=' => Ordering::Equal,
            _ => Ordering::Greater,
        };
        let holds = (self.compare()? == expected) == wanted;
        match if holds { Some(then) } else { otherwise } {
            Some(name) => self.execute_register(name),
            None => Ok(()),
        }
    }

    /// `!`. Without a relation after it, it would start a shell.
    pub(super) fn negated_conditional(&mut self) -> Step {
        match self.next_byte()? {
            Some(relation @ (b'<' | b'>' | b'=')) => self.conditional(relation, false),
            other => {
                self.unread(other)?;
                if self.is(Lineage::Modern) {
                    return Err(Complaint::Shell.into());
                }
                self.skip_line()?;
                Err(Complaint::Shell.into())
            }
        }
    }

    /// `q`.
    pub(super) fn quit(&mut self) -> Step {
        self.input.leave_up_to(2).then_some(()).ok_or(Stop::Quit)
    }

    /// `Q`.
    pub(super) fn leave_levels(&mut self) -> Step {
        if self.is(Lineage::Gnu) {
            let count = self.pop_integer()?;
            if count.sign().is_le() {
                return Err(Complaint::QuitTooSmall.into());
            }
            let had_enough = self.input.leave_up_to(sparse::saturated(&count)?);
            return had_enough.then_some(()).ok_or(Complaint::QuitTooBig.into());
        }
        if !self.is_original() {
            return self.leave_counted(1, Complaint::QuitTooSmall, Complaint::QuitTooBig);
        }
        let count = match *self.pop()?.item.into_stored_bytes()? {
            [] => 0,
            [count] | [count, _] if count.cast_signed() >= 0 => count,
            [_] | [_, _] => return Err(Complaint::QuitTooSmall.into()),
            _ => return Err(Complaint::QuitTooBig.into()),
        };
        for _ in 0..count {
            if !self.input.leave() {
                self.complain(Complaint::MissingLevel)?;
            }
        }
        Ok(())
    }

    /// Pops a count of at least `least` and leaves that many levels, or none if there are fewer.
    fn leave_counted(&mut self, least: i16, too_small: Complaint, too_big: Complaint) -> Step {
        let count = self.pop_integer()?;
        if count.compare(&I::small(least)).is_lt() {
            return Err(too_small.into());
        }
        let count = count
            .magnitude()
            .filter(|&count| count <= self.input.depth());
        for _ in 0..count.ok_or(too_big)? {
            self.input.leave();
        }
        Ok(())
    }

    /// `J`: leaves levels, then skips commands up to `M`. It is bc's `continue`.
    pub(super) fn jump(&mut self) -> Step {
        self.leave_counted(0, Complaint::JumpTooSmall, Complaint::JumpTooBig)?;
        Err(Stop::Jump)
    }

    pub(super) fn skip_to_mark(&mut self) -> Step {
        loop {
            match self.next_byte()?.ok_or(Complaint::NoMark)? {
                b'M' => return Ok(()),
                b's' | b'S' | b'l' | b'L' | b':' | b';' => drop(self.register_name()?),
                b'<' | b'>' | b'=' => drop(self.branches()?),
                b'#' => self.skip_line()?,
                b'[' => {
                    self.string()?;
                    self.stack.pop();
                }
                _ => {}
            }
        }
    }
}
