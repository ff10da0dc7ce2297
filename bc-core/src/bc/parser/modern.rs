//! The rules that only the modern dialect has.

use super::Parser;
use super::expression::{Kind, Level};
use crate::bc::lexer::Token;
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::target::{Local, Op, Storage, Target};
use crate::dialect::Feature;
use crate::{Buffer, Source};

/// The left operand of an operator, while the right one is compiled.
///
/// The original reads a variable or an element only when the operator runs. So if the right operand
/// may change anything, the left one's load is moved after it.
#[derive(Clone, Copy)]
pub(super) struct Left {
    kind: Kind,
    /// Where its load is.
    load: usize,
    effects: usize,
}

/// An argument that is a variable, which the call reads as late as an operator does.
pub(super) struct Pending {
    name: Name,
    /// How many arguments stand before it.
    place: usize,
    effects: usize,
}

impl<'a, T: Target<'a>> Parser<'a, T> {
    /// The next token: one that was read in looking for `else`, or a new one.
    #[inline(always)]
    pub(super) fn next_token(&mut self) -> Outcome<Token> {
        if self.has(Feature::DISTANT_ELSE)
            && let Some(held) = self.lexer.held.take()
        {
            return held;
        }
        self.lexer.next(self.target.streams())
    }

    /// Passes the end of a statement if `else` comes next, however many lines later.
    /// Otherwise it stays at that end, and holds what it found. It does not look into the next source.
    #[inline(never)]
    pub(super) fn look_for_else(&mut self) {
        let stayed = core::mem::replace(&mut self.lexer.stays_in_source, true);
        while matches!(self.token, Token::Newline | Token::Semicolon) && self.lexer.held.is_none() {
            match self.lexer.next(self.target.streams()) {
                Ok(Token::Semicolon) if self.token == Token::Semicolon => {}
                Ok(Token::Newline) => self.token = Token::Newline,
                Ok(Token::End) => break,
                found => {
                    self.lexer.held = Some(found);
                    if found == Ok(Token::Else) {
                        self.advance();
                    }
                }
            }
        }
        self.lexer.stays_in_source = stayed;
    }

    /// Passes any line ends beside a subscript. On standard input they are an error.
    #[inline(always)]
    pub(super) fn pass_lines_in_subscript(&mut self) {
        while self.has(Feature::DISTANT_ELSE)
            && self.token == Token::Newline
            && self.target.streams().source != Source::StandardInput
        {
            self.advance();
        }
    }

    /// Whether the token, which follows `define`, is the word `void` before a function's name.
    /// If it is that name itself, it stays.
    pub(super) fn accept_void(&mut self) -> bool {
        if self.token != Token::Name || *self.lexer.text != *b"void" {
            return false;
        }
        let (name, next) = (self.lexer.name, self.next_token());
        self.lexer.held = Some(next);
        if next == Ok(Token::Open) {
            self.lexer.name = name;
            return false;
        }
        self.extension("void");
        self.advance();
        true
    }

    /// Notes the operand just compiled as a left one.
    #[inline(always)]
    pub(super) fn left_operand(&self, kind: Kind) -> Left {
        Left {
            kind,
            load: self.target.here().wrapping_sub(1),
            effects: self.position.effects,
        }
    }

    /// Moves the load of `left`, and the code after it up to `end`, after the right operand if that
    /// may have changed it. True if it did, so that the two are on the stack in the other order.
    #[inline(never)]
    fn load_late(&mut self, left: &Left, end: usize) -> bool {
        let moves = matches!(left.kind, Kind::Variable | Kind::Element)
            && left.effects != self.position.effects;
        if moves {
            if left.kind == Kind::Element {
                self.emit(Op::Swap, 0);
            }
            self.postpone(left.load, end);
        }
        moves
    }

    /// Has both operands of `op` ready for it.
    #[inline(always)]
    pub(super) fn settle_operands(&mut self, left: &Left, op: Op) {
        if self.has(Feature::LATE_LOADS)
            && self.load_late(left, left.load.wrapping_add(1))
            && op != Op::Multiply
        {
            self.emit(Op::Swap, 0);
        }
    }

    /// `&&` or `||`, which always evaluate both operands. They are worked out by De Morgan's laws.
    #[inline(never)]
    pub(super) fn both_operands(&mut self, op: Op, left: &Left, right: Level) {
        self.emit(Op::Not, 0);
        self.expression(right);
        self.emit(Op::Not, 0);
        self.load_late(left, left.load.wrapping_add(2));
        self.emit(if op == Op::And { Op::Add } else { Op::Multiply }, 0);
        self.emit(Op::Not, 0);
    }

    /// Notes argument number `place`, which has just been compiled.
    #[inline(never)]
    pub(super) fn note_argument(
        &mut self,
        kind: Kind,
        place: usize,
        pending: &mut Buffer<Pending>,
    ) {
        if kind == Kind::Variable && self.token == Token::Comma {
            let (name, effects) = (self.position.loaded, self.position.effects);
            let outcome = pending.push(Pending {
                name,
                place,
                effects,
            });
            self.check(outcome.map_err(Problem::from));
        }
    }

    /// Reads again each variable among `count` arguments that a later one may have changed.
    #[inline(never)]
    pub(super) fn reload_arguments(&mut self, pending: &[Pending], count: usize) {
        for argument in pending {
            if argument.effects != self.position.effects {
                self.emit(Op::Load, argument.name);
                self.emit(Op::Replace, count - 1 - argument.place);
            }
        }
    }

    /// The brackets and arguments of a built-in function.
    #[inline(never)]
    pub(super) fn built_in_call(&mut self, op: Op) {
        let op = if op == Op::Length { Op::Measure } else { op };
        self.expect(Token::Open);
        let takes_three = matches!(op, Op::ModularPower | Op::DivideWithRemainder);
        let takes_array = matches!(op, Op::Measure | Op::Asciify | Op::DivideWithRemainder);
        for left in (0..if takes_three { 3 } else { 1_u8 }).rev() {
            self.expression(if takes_array && left == 0 {
                Level::Argument
            } else {
                Level::Or
            });
            self.expect(if left == 0 {
                Token::Close
            } else {
                Token::Comma
            });
        }
        self.emit(op, 0);
        // Reading an element lengthens its array, so even a look at the array must come first.
        self.position.effects += usize::from(takes_array);
    }

    /// A string as a value. The quotation mark at its end tells it from other constants.
    pub(super) fn string_value(&mut self) {
        self.extension("string as a value");
        let outcome = self.lexer.text.push(b'"');
        self.check(outcome.map_err(Problem::from));
        self.literal(Op::Constant);
    }

    /// Gives a function that sets a global its own copies of them, under `-g` or in the library.
    pub(super) fn stack_globals(&mut self) {
        let is_wanted = self.lexer.is_library || self.target.streams().settings.global_stacks;
        if is_wanted && self.position.sets_global {
            self.target.signature().restores_globals = true;
            for name in names::STACKED {
                let storage = Storage::Variable;
                self.declare(Local { name, storage });
            }
        }
    }
}
