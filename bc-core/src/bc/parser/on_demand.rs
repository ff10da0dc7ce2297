//! Compiles what a running line turns out to need: a function of the extended library, or the
//! expression that `read()` reads, which becomes a function too.

use core::mem;

use super::expression::Level;
use super::{Parser, Position, Unit};
use crate::bc::lexer::{Lexer, Token};
use crate::bc::library::Entry;
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::DialectRef;
use crate::bc::target::{Op, Target};
use crate::bc::vm::{Interpreter, Suspended};
use crate::number::Integer;
use crate::slices::{Replay, pause};
use crate::{Buffer, Exit, Port, Result, SlicedPort, Source};

impl<'a, I: Integer, P: Port, D: DialectRef> Parser<'a, Interpreter<'a, I, P, D>> {
    /// Compiles and runs all the input.
    pub(in crate::bc) fn program_on_demand(&mut self) -> Exit {
        let mut suspended = Suspended::default();
        loop {
            match self.unit() {
                Unit::Runnable => {}
                Unit::Finished => continue,
                Unit::End(status) => return status,
            }
            while self.target.run_until_suspended(&mut suspended) {
                let name = suspended.wanted.unwrap_or(names::READ);
                let mut texts = Texts::default();
                let fetched = self.fetch(name, &mut texts);
                suspended.outcome = self.supply(name, fetched, &mut texts);
            }
            self.drop_line_if_failed();
        }
    }

    /// Has the next unit skip what is left of a line on which a statement has failed.
    fn drop_line_if_failed(&mut self) {
        if self.target.is_abandoned() && self.token == Token::Semicolon {
            self.failure = (
                Problem::Reported,
                mem::replace(&mut self.token, Token::Failed),
            );
        }
    }

    /// Gets the text of a function. It changes nothing here, so it can be tried again.
    fn fetch(&mut self, name: Name, texts: &mut Texts) -> Outcome {
        if name != names::READ {
            let name = self.target.names().spelling(name);
            let entry = Entry::find(name).ok_or(Problem::Undefined)?;
            return Ok(entry.write(name, &mut texts.function)?);
        }
        let streams = self.target.streams();
        if streams.source == Source::StandardInput && self.lexer.is_within_unread_line() {
            read_line(|| streams.port.read(), &mut texts.rest_of_line)?;
        }
        Ok(read_line(
            || streams.port.read_standard_input(),
            &mut texts.function,
        )?)
    }

    /// Compiles the function, and then goes back to where the program was being read.
    fn supply(&mut self, name: Name, fetched: Outcome, texts: &mut Texts) -> Outcome {
        self.lexer.insert(&mut texts.rest_of_line);
        fetched?;
        if texts.function.is_empty() {
            return Err(Problem::NoNumber);
        }
        let mut lexer = Lexer::of_text(&mut texts.function, name != names::READ);
        mem::swap(&mut self.lexer, &mut lexer);
        let line = self.target.streams().line;
        let token = mem::replace(&mut self.token, Token::Define);
        self.position = Position::default();
        self.target.clear_draft();
        if name == names::READ {
            self.read_expression();
        } else {
            self.definition();
        }
        let has_failed = mem::replace(&mut self.token, token) == Token::Failed;
        self.target.streams().line = line;
        mem::swap(&mut self.lexer, &mut lexer);
        if has_failed {
            return Err(Problem::Reported);
        }
        Ok(())
    }

    fn read_expression(&mut self) {
        self.target.signature().name = names::READ;
        self.advance();
        self.expression(Level::Or);
        if self.token != Token::Newline {
            self.fail(Problem::NoNumber);
        }
        self.emit(Op::Return, 1);
        if self.token != Token::Failed {
            let outcome = self.target.define();
            self.check(outcome);
        }
    }
}

impl<'a, I: Integer, P: SlicedPort, D: DialectRef> Parser<'a, Interpreter<'a, I, Replay<P>, D>> {
    /// Runs the code so far, in slices.
    pub(in crate::bc) async fn run_on_demand_in_slices(&mut self) {
        let mut suspended = Suspended::default();
        while self.target.run_until_suspended(&mut suspended) {
            let Some(name) = suspended.wanted else {
                pause().await;
                continue;
            };
            suspended.outcome = loop {
                let mut texts = Texts::default();
                let outcome = self.fetch(name, &mut texts);
                if self.target.streams().port.was_fed().await {
                    break self.supply(name, outcome, &mut texts);
                }
            };
        }
        self.drop_line_if_failed();
    }
}

#[derive(Default)]
struct Texts {
    function: Buffer<u8>,
    /// The part of the program's line that stood between `read()` and its input.
    rest_of_line: Buffer<u8>,
}

/// Reads through the next newline that has no backslash before it.
#[inline(always)]
fn read_line(mut read: impl FnMut() -> Result<Option<u8>>, line: &mut Buffer<u8>) -> Result<()> {
    let mut is_continued = false;
    while let Some(byte) = read()? {
        line.push(byte)?;
        if byte == b'\n' && !is_continued {
            break;
        }
        is_continued = byte == b'\\' || is_continued && byte == b'\r';
    }
    Ok(())
}
