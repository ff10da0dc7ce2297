//! Expressions, by precedence climbing.

use super::Parser;
use crate::bc::lexer::Token;
use crate::bc::names::{self, Name};
use crate::bc::problem::Problem;
use crate::bc::target::{Body, Op, Target};
use crate::dialect::{Aftermath, Feature};
use crate::{Buffer, Error};

/// Where an expression stands, and so how loosely its operators may bind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// The whole of a statement: it may be a call of a void function.
    Statement,
    /// The whole of a condition: it may be a relation in any dialect.
    Condition,
    /// The whole of an argument: it may be an array.
    Argument,
    Or,
    And,
    Relation,
    Shift,
    Sum,
    Product,
    Power,
    Places,
    Truncation,
    Operand,
}

/// What an expression turned out to be, at its outermost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Value,
    Assignment,
    /// `++` or `--`.
    Step,
    /// As a statement it prints nothing, though it leaves a value.
    Silent,
    Relation,
    /// A relation that is a whole condition.
    Test,
    /// Nothing but the load of a variable or an element, where [`Feature::LATE_LOADS`] applies.
    Variable,
    Element,
}

/// The level of a binary operator, and that of its right operand.
#[inline]
fn binding(op: Op, moves_points: bool) -> (Level, Level) {
    if moves_points && op.is_modern() {
        return match op {
            Op::Truncate => (Level::Truncation, Level::Operand),
            Op::Places => (Level::Places, Level::Places),
            _ => (Level::Shift, Level::Sum),
        };
    }
    match op {
        Op::Or => (Level::Or, Level::And),
        Op::And => (Level::And, Level::Relation),
        Op::Add | Op::Subtract => (Level::Sum, Level::Product),
        Op::Multiply | Op::Divide | Op::Remainder => (Level::Product, Level::Power),
        Op::Power => (Level::Power, Level::Power),
        _ => (Level::Relation, Level::Shift),
    }
}

impl<'a, T: Target<'a>> Parser<'a, T> {
    pub(super) fn expression(&mut self, level: Level) -> Kind {
        let start = self.target.here();
        self.descend();
        let mut kind = self.operand(level);
        if self.token == Token::Binary
            && binding(self.lexer.op, self.has(Feature::POINT_OPERATORS)).0 >= level
        {
            kind = self.operators(level, start, kind);
        }
        self.position.depth -= 1;
        kind
    }

    /// Compiles what follows an operand that began at `start`.
    pub(super) fn operators(&mut self, level: Level, start: usize, mut kind: Kind) -> Kind {
        while self.token == Token::Binary {
            let op = self.lexer.op;
            let (own, right) = binding(op, self.has(Feature::POINT_OPERATORS));
            if own < level {
                break;
            }
            if own == Level::Relation {
                kind = self.relation(kind, level, start);
                continue;
            }
            let left = self.left_operand(kind);
            self.advance();
            if self.has(Feature::EAGER_BOOLEANS) && own < Level::Relation {
                self.both_operands(op, &left, right);
                kind = Kind::Value;
            } else if self.has(Feature::EXTENSIONS) && own < Level::Relation {
                let other = self.short_circuit(op, right);
                kind = self.join(kind, other);
            } else {
                if !(self.has(Feature::POINT_OPERATORS) && op == Op::Truncate) {
                    self.expression(right);
                    self.settle_operands(&left, op);
                }
                self.emit(op, 0);
                kind = Kind::Value;
            }
            self.run_if_long();
        }
        kind
    }

    fn relation(&mut self, left: Kind, level: Level, start: usize) -> Kind {
        let mut op = self.lexer.op;
        if (level != Level::Condition && !self.has(Feature::EXTENSIONS))
            || (left == Kind::Relation && !self.has(Feature::CHAINED_RELATIONS))
        {
            self.unexpected();
        }
        self.advance();
        let (middle, operand) = (self.target.here(), self.left_operand(left));
        self.expression(Level::Shift);
        self.settle_operands(&operand, op);
        if level == Level::Condition && self.token != Token::Binary {
            self.emit(Op::Test, 0);
            self.emit(op, 0);
            return Kind::Test;
        }
        self.extension("comparison outside a condition");
        if self.has(Feature::RIGHT_OPERAND_FIRST)
            && matches!(op, Op::Less | Op::LessOrEqual)
            && !self.position.ran_early
        {
            self.postpone(start, middle);
            op = if op == Op::Less {
                Op::Greater
            } else {
                Op::GreaterOrEqual
            };
        }
        self.emit(op, 0);
        Kind::Relation
    }

    fn short_circuit(&mut self, op: Op, right: Level) -> Kind {
        self.position.marks += 1;
        let label = self.label();
        self.emit(op, label);
        let start = self.target.here();
        let kind = self.expression(right);
        self.close(Body::Operand(op), start, label);
        self.position.marks -= 1;
        kind
    }

    /// The kind of a negation or a Boolean operation on operands of these kinds.
    #[inline(always)]
    fn join(&self, left: Kind, right: Kind) -> Kind {
        let is_silent = |kind| matches!(kind, Kind::Assignment | Kind::Silent);
        if self.has(Feature::SILENT_ASSIGNMENTS) && is_silent(left) && is_silent(right) {
            Kind::Silent
        } else {
            Kind::Value
        }
    }

    fn operand(&mut self, level: Level) -> Kind {
        let op = self.lexer.op;
        match self.token {
            Token::Name => return self.named(level),
            Token::Number if self.has(Feature::DIGIT_TOKENS) => self.digits(),
            Token::Number => self.literal(Op::Constant),
            Token::String if self.has(Feature::STRING_VALUES) => self.string_value(),
            Token::Open => {
                let kind = self.parenthesised();
                if self.has(Feature::LATE_LOADS) && matches!(kind, Kind::Variable | Kind::Element) {
                    return kind;
                }
            }
            Token::Step => {
                self.advance();
                let name = self.lexer.name;
                self.expect(Token::Name);
                return self.place(name, op, Level::Operand);
            }
            Token::Binary if op == Op::Subtract => {
                self.emit(Op::Minus, 0);
                self.advance();
                let kind = self.expression(Level::Operand);
                self.emit(Op::Negate, 0);
                return self.join(kind, kind);
            }
            Token::Not if self.has(Feature::EXTENSIONS) => {
                self.advance();
                let kind = self.expression(if self.has(Feature::EAGER_BOOLEANS) {
                    Level::Operand
                } else {
                    Level::Relation
                });
                self.emit(Op::Not, 0);
                return self.join(kind, kind);
            }
            Token::Unary if self.has(Feature::MORE_BUILT_INS) => {
                self.advance();
                self.built_in_call(op);
            }
            Token::Unary => {
                self.advance();
                self.parenthesised();
                self.emit(op, 0);
            }
            Token::Nullary if self.has(Feature::BUILT_INS) => {
                self.advance();
                self.expect(Token::Open);
                self.expect(Token::Close);
                self.emit(op, 0);
            }
            Token::Tilde if self.has(Feature::DC_EXTRAS) => return self.stacked(level),
            _ => self.unexpected(),
        }
        Kind::Value
    }

    #[inline(always)]
    fn parenthesised(&mut self) -> Kind {
        self.expect(Token::Open);
        let kind = self.expression(Level::Or);
        self.expect(Token::Close);
        kind
    }

    /// Joins the tokens of a constant.
    #[inline(never)]
    fn digits(&mut self) {
        let mut text = core::mem::take(&mut self.digits);
        let mut has_point = false;
        while self.token == Token::Number
            && let Some(&byte) = self.lexer.text.first()
            && !(byte == b'.' && has_point)
            && (byte != b'_' || text.is_empty())
        {
            has_point |= byte == b'.';
            // To the original, each digit of the run was a token accepted.
            let others = u8::try_from(self.lexer.text.len() - 1).unwrap_or(u8::MAX);
            self.quiet = self.quiet.saturating_sub(others);
            if text.extend_from_slice(&self.lexer.text).is_err() {
                self.fail(Error::OutOfMemory.into());
            }
            self.advance();
        }
        if matches!(*text, [b'.']) {
            self.emit(Op::Load, names::LAST);
        } else if self.token != Token::Failed {
            let outcome = self.target.literal(Op::Constant, &text);
            self.check(outcome);
        }
        text.shed(super::WORD_ROOM);
        self.digits = text;
    }

    /// `~x=e`, which is a statement, or `~x`.
    fn stacked(&mut self, level: Level) -> Kind {
        self.advance();
        let name = self.declared_name();
        if level == Level::Statement && self.token == Token::Assign && self.lexer.op == Op::Store {
            self.advance();
            self.expression(Level::Sum);
            self.copy = self.target.here();
            self.emit(Op::Duplicate, 0);
            self.emit(Op::PushVariable, name);
            return Kind::Assignment;
        }
        self.emit(Op::PopVariable, name);
        Kind::Value
    }

    /// Whatever begins with a name.
    #[inline(always)]
    fn named(&mut self, level: Level) -> Kind {
        let name = self.lexer.name;
        self.advance();
        if self.token != Token::Open {
            return self.place(name, Op::Load, level);
        }
        if name == names::SCALE {
            self.parenthesised();
            self.emit(Op::ScaleOf, 0);
            return Kind::Value;
        }
        self.call(name, level)
    }

    #[inline(never)]
    fn call(&mut self, name: Name, level: Level) -> Kind {
        if names::is_built_in(name) {
            self.unexpected();
        }
        self.advance();
        let (mut count, mut pending) = (0, Buffer::new());
        if self.token != Token::Close {
            loop {
                let kind = self.expression(Level::Argument);
                if self.has(Feature::LATE_LOADS) {
                    self.note_argument(kind, count, &mut pending);
                }
                count += 1;
                if !self.accept(Token::Comma) {
                    break;
                }
            }
        }
        self.expect(Token::Close);
        if self.has(Feature::LATE_LOADS) {
            self.reload_arguments(&pending, count);
            self.position.effects += 1;
        }
        let on_demand = self.has(Feature::COMPILES_ON_DEMAND);
        let is_standard = on_demand && self.lexer.is_library && name <= names::letter(b'z');
        self.emit(
            if is_standard {
                Op::CallLibrary
            } else {
                Op::Call
            },
            name,
        );
        self.emit(Op::Arguments, count);
        // Where a function may not exist until it is called, its return looks for a misuse.
        if on_demand || !(self.has(Feature::SIGNATURES) && self.target.is_void(name)) {
            return Kind::Value;
        }
        if level != Level::Statement || self.token == Token::Binary {
            self.fail(Problem::VoidValue);
        }
        Kind::Silent
    }

    /// A variable or an element, whose name has been accepted, and whatever is done to it.
    /// `prefix` is the step that came before the name, or [`Op::Load`].
    #[inline(never)]
    fn place(&mut self, name: Name, prefix: Op, level: Level) -> Kind {
        let start = self.target.here();
        let is_element = !names::is_built_in(name) && self.accept(Token::OpenBracket);
        if is_element {
            if level == Level::Argument && self.accept(Token::CloseBracket) {
                if !matches!(self.token, Token::Comma | Token::Close) {
                    self.unexpected();
                }
                self.emit(Op::PassArray, name);
                return Kind::Value;
            }
            self.position.marks += 1;
            self.pass_lines_in_subscript();
            self.expression(Level::Or);
            self.pass_lines_in_subscript();
            self.expect(Token::CloseBracket);
        }
        let kind = self.access(name, prefix, is_element.then_some(start));
        self.position.marks -= usize::from(is_element);
        kind
    }

    /// Loads, steps or assigns a place. `subscript` is where the code of its subscript began.
    #[inline(always)]
    fn access(&mut self, name: Name, prefix: Op, subscript: Option<usize>) -> Kind {
        let end = self.target.here();
        let once = subscript.is_some() && self.has(Feature::SUBSCRIPT_FIRST);
        let (load, store, copy) = match subscript {
            None if self.has(Feature::MORE_BUILT_INS) && name == names::SEED => {
                (Op::LoadSeed, Op::Store, Op::Duplicate)
            }
            None => (Op::Load, Op::Store, Op::Duplicate),
            Some(_) if once => (Op::LoadElement, Op::StoreUnder, Op::Tuck),
            Some(_) => (Op::LoadElement, Op::StoreElement, Op::Duplicate),
        };
        let loaded = match subscript {
            _ if !self.has(Feature::LATE_LOADS) => Kind::Value,
            Some(_) => Kind::Element,
            None if names::is_built_in(name) && name != names::LAST => Kind::Value,
            None => Kind::Variable,
        };
        let (op, kind) = match self.token {
            _ if prefix != Op::Load => (prefix, Kind::Step),
            Token::Step => (self.lexer.op, Kind::Step),
            Token::Assign => (self.lexer.op, Kind::Assignment),
            _ => {
                self.emit(load, name);
                if self.has(Feature::LATE_LOADS) {
                    self.position.loaded = name;
                }
                return loaded;
            }
        };
        if name == names::LAST && !self.has(Feature::BUILT_INS) {
            self.unexpected();
        }
        if prefix == Op::Load {
            self.advance();
        }
        if op != Op::Store {
            if once {
                self.emit(Op::Duplicate, 0);
            }
            self.emit(load, name);
        }
        if kind == Kind::Assignment {
            let left = self.left_operand(loaded);
            self.expression(Level::Shift);
            if op != Op::Store {
                self.settle_operands(&left, op);
            }
        }
        if self.has(Feature::LATE_LOADS) {
            self.position.effects += 1;
            self.position.sets_global |= names::is_built_in(name);
        }
        let is_postfix = kind == Kind::Step && prefix == Op::Load;
        if op != Op::Store && !is_postfix {
            self.emit(op, 0);
        }
        self.copy = self.target.here();
        self.emit(copy, 0);
        if is_postfix {
            self.emit(op, 0);
        }
        if let Some(start) = subscript
            && !once
        {
            self.repeat(start, end);
            if op == Op::Store {
                self.remove(start, end);
                self.copy = self.copy.wrapping_sub(end.wrapping_sub(start));
            }
        }
        self.emit(store, name);
        kind
    }

    /// Gets rid of the value of the expression just compiled.
    pub(super) fn discard(&mut self, kind: Kind) {
        if !T::VERBATIM && matches!(kind, Kind::Assignment | Kind::Step) {
            self.forgo_copy();
        } else {
            self.emit(Op::Discard, 0);
        }
    }

    /// Makes the assignment just compiled leave no value.
    pub(super) fn forgo_copy(&mut self) {
        self.remove(self.copy, self.copy.wrapping_add(1));
        if !T::VERBATIM && self.dialect.aftermath == Aftermath::GoOn {
            // The VM looks for the end of the statement when a value is missing.
            self.emit(Op::Zero, 0);
            self.emit(Op::Discard, 0);
        }
    }
}
