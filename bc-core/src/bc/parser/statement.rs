//! Statements.

use core::mem;

use super::Parser;
use super::expression::{Kind, Level};
use crate::bc::lexer::Token;
use crate::bc::problem::Problem;
use crate::bc::target::{Body, Op, Target};
use crate::dialect::{Feature, Recovery};
use crate::escapes::unescape;

/// A second branch whose end has not been read.
pub(super) struct OpenElse {
    /// Where the first branch began.
    then: usize,
    start: usize,
    label: usize,
}

impl<'a, T: Target<'a>> Parser<'a, T> {
    pub(super) fn statement(&mut self) {
        self.descend();
        let extended = self.has(Feature::EXTENSIONS);
        match self.token {
            _ if self.token.ends_statement() => {}
            Token::String => self.literal(Op::Text),
            Token::OpenBrace => {
                self.open_brace();
                self.block();
                self.close_brace();
            }
            Token::LongName if self.has(Feature::SHORT_WORDS) => {
                // The original accepted the first letter as an empty statement, and failed after it.
                self.quiet = self.quiet.saturating_sub(1);
                self.unexpected();
            }
            Token::If => self.conditional(),
            Token::While | Token::For => self.repetition(),
            Token::Break | Token::Continue => self.leave_round(),
            Token::Return => self.leave_function(),
            Token::Print if extended => self.print_list(),
            Token::Command if self.has(Feature::BUILT_INS) => {
                self.emit(self.lexer.op, 0);
                self.advance();
            }
            _ => match self.expression(Level::Statement) {
                Kind::Assignment => self.forgo_copy(),
                Kind::Silent => self.emit(Op::Discard, 0),
                _ => self.emit(Op::Print, 0),
            },
        }
        self.position.depth -= 1;
    }

    pub(super) fn open_brace(&mut self) {
        self.position.braces += usize::from(self.token == Token::OpenBrace);
        self.expect(Token::OpenBrace);
    }

    pub(super) fn close_brace(&mut self) {
        if self.token == Token::CloseBrace {
            self.position.braces = self.position.braces.saturating_sub(1);
        }
        self.expect(Token::CloseBrace);
    }

    pub(super) fn accept_terminator(&mut self) -> bool {
        self.accept(Token::Newline) || self.accept(Token::Semicolon)
    }

    /// The statements between braces. It stops at the closing one, or fails.
    pub(super) fn block(&mut self) {
        let in_place = self.dialect.recovery == Recovery::Statement;
        let (start, braces) = (self.target.here(), self.position.braces);
        self.position.marks += usize::from(in_place);
        loop {
            let (latest, recoveries) = (self.target.here(), self.position.recoveries);
            self.statement();
            if !matches!(
                self.token,
                Token::Newline | Token::Semicolon | Token::CloseBrace
            ) {
                self.unexpected();
            }
            if self.token == Token::Failed && self.recovers_in_place() {
                self.target.remove(start, self.target.here());
                self.position.braces = braces;
                self.skip_statement(true);
            } else if in_place && recoveries != self.position.recoveries {
                // An error in an inner block drops the earlier statements of this one too.
                self.remove(start, latest);
            }
            if !self.accept_terminator() {
                break;
            }
            self.run_if_long();
        }
        self.position.marks -= usize::from(in_place);
    }

    pub(super) fn newline_before_body(&mut self) {
        if self.has(Feature::DISTANT_ELSE) {
            while self.accept(Token::Newline) {}
        } else if self.token == Token::Newline {
            self.extension("newline before a body");
            self.advance();
        }
    }

    /// Moves to the statement that an `if`, `else` or loop governs.
    fn find_governed(&mut self) {
        if self.has(Feature::FREE_LAYOUT) {
            self.newline_before_body();
            if matches!(self.token, Token::Newline | Token::Else) {
                self.unexpected();
            }
        }
    }

    #[inline(always)]
    fn governed(&mut self) {
        self.find_governed();
        self.statement();
    }

    /// Compiles a condition and the branch on it, and gives the start of the body.
    fn condition(&mut self, label: usize, may_be_empty: bool) -> usize {
        if may_be_empty && self.is_missing(Token::Semicolon) {
            self.emit(Op::Zero, 1);
            self.emit(Op::Zero, 1);
            self.emit(Op::Test, 0);
            self.emit(Op::Equal, 0);
        } else if self.expression(Level::Condition) != Kind::Test && T::VERBATIM {
            self.emit(Op::Zero, 1);
            self.emit(Op::Test, 0);
            self.emit(Op::NotEqual, 0);
        }
        self.emit(Op::Branch, label);
        self.target.here()
    }

    /// An `if`, with any chain of `else if` after it. The chain is a loop here, and no nesting.
    #[inline(never)]
    fn conditional(&mut self) {
        let (first, recoveries) = (self.target.here(), self.position.recoveries);
        let (bodies, chain) = (self.position.bodies, self.open_elses.len());
        self.position.marks += 1;
        loop {
            self.position.bodies += 1;
            let label = self.label();
            self.advance();
            self.expect(Token::Open);
            let start = self.condition(label, false);
            self.expect(Token::Close);
            self.governed();
            if self.has(Feature::DISTANT_ELSE) {
                self.look_for_else();
            }
            if !(self.has(Feature::EXTENSIONS) && self.token == Token::Else) {
                self.close(Body::If, start, label);
                break;
            }
            self.open_else(start, label);
            if self.token != Token::If {
                self.statement();
                break;
            }
        }
        while self.has(Feature::EXTENSIONS)
            && self.open_elses.len() > chain
            && let Some(open) = self.open_elses.pop()
        {
            self.close(Body::Else(open.then), open.start, open.label);
        }
        self.position.bodies = bodies;
        self.end_compound(first, recoveries);
    }

    /// Closes the first branch, which began at `then`, and passes the `else`.
    #[inline(never)]
    fn open_else(&mut self, then: usize, label: usize) {
        self.close(Body::Then, then, label);
        let (start, label) = (self.target.here(), self.label());
        let outcome = self.open_elses.push(OpenElse { then, start, label });
        self.check(outcome.map_err(Problem::from));
        self.advance();
        self.find_governed();
    }

    /// Ends an `if` or a loop. One with a statement missing is dropped: a loop might never end.
    fn end_compound(&mut self, first: usize, recoveries: usize) {
        if self.dialect.recovery == Recovery::Statement && recoveries != self.position.recoveries {
            self.remove(first, self.target.here());
        }
        self.position.marks -= 1;
    }

    /// Whether a part of a `for`, which `next` would end, has been left out.
    fn is_missing(&mut self, next: Token) -> bool {
        let missing = self.has(Feature::EXTENSIONS) && self.token == next;
        if missing {
            self.extension("empty part of for");
        }
        missing
    }

    /// The first or the third part of a `for`.
    fn side_effect(&mut self, next: Token) {
        if !self.is_missing(next) {
            let kind = self.expression(Level::Or);
            self.discard(kind);
        } else if T::VERBATIM {
            self.emit(Op::Zero, 1);
            self.emit(Op::Discard, 0);
        }
        self.expect(next);
    }

    /// A loop becomes its test, then a body of its statement, its step and the test again.
    #[inline(never)]
    fn repetition(&mut self) {
        let (first, recoveries) = (self.target.here(), self.position.recoveries);
        let is_for = self.token == Token::For;
        self.position.marks += 1;
        let label = self.label();
        self.advance();
        self.expect(Token::Open);
        if is_for {
            self.side_effect(Token::Semicolon);
        }
        let test = self.target.here();
        let start = self.condition(label, is_for);
        if is_for {
            self.expect(Token::Semicolon);
            self.side_effect(Token::Close);
        } else {
            self.expect(Token::Close);
        }
        let step_end = self.target.here();
        self.position.bodies += 1;
        let outer = mem::replace(&mut self.position.loop_body, self.position.bodies);
        self.governed();
        self.position.loop_body = outer;
        self.position.bodies -= 1;
        self.close(Body::Round, start, label);
        self.postpone(start, step_end);
        self.repeat(test, start);
        self.close(Body::Loop, start, label);
        self.end_compound(first, recoveries);
    }

    fn leave_round(&mut self) {
        let op = self.lexer.op;
        if self.position.loop_body != 0 {
            let levels = self.position.bodies - self.position.loop_body;
            self.emit(op, levels + usize::from(op == Op::Break));
        } else if !self.has(Feature::DC_EXTRAS) {
            self.fail(Problem::Misplaced);
        } else if T::VERBATIM {
            self.emit(op, 0);
        }
        self.advance();
    }

    #[inline(never)]
    fn leave_function(&mut self) {
        if !self.position.in_function && !self.has(Feature::DC_EXTRAS) {
            self.fail(Problem::Misplaced);
        }
        self.advance();
        let start = self.target.here();
        let is_bracketed = self.accept(Token::Open);
        let is_empty = if is_bracketed {
            self.accept(Token::Close)
        } else {
            self.token.ends_statement()
        };
        if is_empty {
            self.emit(Op::Zero, 0);
        } else {
            if self.has(Feature::SIGNATURES) && self.target.signature().void {
                self.fail(if self.has(Feature::MORE_BUILT_INS) {
                    Problem::Misplaced
                } else {
                    Problem::VoidValue
                });
            }
            if is_bracketed {
                self.expression(Level::Or);
                self.expect(Token::Close);
            }
            if !is_bracketed || self.token == Token::Binary {
                self.bare_result(is_bracketed, start);
            }
        }
        if !T::VERBATIM && self.has(Feature::DC_EXTRAS) && self.position.bodies == 0 {
            // dc had nothing to leave.
            return self.emit(Op::Discard, 0);
        }
        self.emit(Op::Return, self.position.bodies);
    }

    /// The value of a `return` that parentheses do not enclose, though they may have begun it.
    fn bare_result(&mut self, is_begun: bool, start: usize) {
        if !self.has(Feature::EXTENSIONS) {
            return self.unexpected();
        }
        self.extension("return without parentheses");
        if is_begun {
            self.operators(Level::Or, start, Kind::Value);
        } else {
            self.expression(Level::Or);
        }
    }

    #[inline(never)]
    fn print_list(&mut self) {
        let has_more = self.has(Feature::MORE_BUILT_INS);
        let op = if has_more {
            self.lexer.op
        } else {
            Op::PrintItem
        };
        loop {
            self.advance();
            if self.token == Token::String {
                if op == Op::PrintItem {
                    unescape(&mut self.lexer.text, has_more);
                }
                self.literal(Op::TextItem);
            } else {
                self.expression(Level::Or);
                self.emit(op, 0);
            }
            if self.token != Token::Comma {
                break;
            }
            self.run_if_long();
        }
    }
}
