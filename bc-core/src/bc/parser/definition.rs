//! Function definitions.

use super::Parser;
use crate::bc::lexer::Token;
use crate::bc::names::{self, Name};
use crate::bc::problem::Problem;
use crate::bc::target::{Local, Op, Storage, Target};
use crate::dialect::{Feature, Recovery};

impl<'a, T: Target<'a>> Parser<'a, T> {
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    pub(super) fn definition(&mut self) {
        (self.position.marks, self.position.bodies) = (1, 1);
        self.position.in_function = true;
        self.advance();
        let void = if self.has(Feature::MORE_BUILT_INS) {
            self.accept_void()
        } else {
            self.has(Feature::SIGNATURES) && self.accept(Token::Void)
        };
        if self.dialect.recovery == Recovery::Block && self.token == Token::Name {
            self.target.undefine(self.lexer.name);
        }
        let name = self.declared_name();
        self.expect(Token::Open);
        if self.token != Token::Close {
            self.locals(true);
        }
        self.expect(Token::Close);
        let signature = self.target.signature();
        (signature.name, signature.void) = (name, void);
        signature.parameters = signature.locals.len();
        self.opening();
        if self.token == Token::Failed {
            return;
        }
        self.autos();
        self.block();
        if self.token == Token::CloseBrace {
            self.position.braces = 0;
            self.token = Token::Illegal;
            if self.has(Feature::COMPILES_ON_DEMAND) {
                self.stack_globals();
            }
            if !T::VERBATIM {
                self.emit(Op::Zero, 0);
                self.emit(Op::Return, 1);
            }
            if self.token != Token::Failed {
                let outcome = self.target.define();
                self.check(outcome);
            }
            if self.token != Token::Failed {
                // The brace is passed as a terminator is, once all before it has been done.
                self.token = Token::Semicolon;
            }
        } else {
            self.unexpected();
        }
    }

    /// The opening brace, and the line breaks around it.
    fn opening(&mut self) {
        if self.has(Feature::EXTENSIONS) {
            self.newline_before_body();
        }
        self.open_brace();
        if self.has(Feature::DISTANT_ELSE) {
            self.newline_before_body();
        } else if self.has(Feature::FREE_LAYOUT) {
            if !self.accept(Token::Newline) {
                self.extension("no newline after {");
            }
            while self.accept(Token::Newline) {
                if self.token == Token::Auto {
                    self.extension("blank line before auto");
                }
            }
        } else if !self.accept(Token::Newline) {
            if self.has(Feature::EXTENSIONS) {
                return self.unexpected();
            }
            self.expect(Token::Semicolon);
        }
    }

    fn autos(&mut self) {
        while self.accept(Token::Auto) {
            self.locals(false);
            let ends_body = self.has(Feature::DISTANT_ELSE) && self.token == Token::CloseBrace;
            if !ends_body && !self.accept_terminator() {
                self.unexpected();
            }
            if self.has(Feature::EXTENSIONS) {
                break;
            }
        }
    }

    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn locals(&mut self, are_parameters: bool) {
        loop {
            let by_reference = self.has(Feature::SIGNATURES)
                && are_parameters
                && self.token == Token::Binary
                && self.lexer.op == Op::Multiply;
            if by_reference {
                self.extension("");
                self.advance();
            }
            let name = self.declared_name();
            let mut storage = Storage::Variable;
            if by_reference || self.token == Token::OpenBracket {
                self.expect(Token::OpenBracket);
                self.expect(Token::CloseBracket);
                storage = if by_reference {
                    Storage::Reference
                } else {
                    Storage::Array
                };
            }
            self.declare(Local { name, storage });
            if !self.accept(Token::Comma) {
                return;
            }
        }
    }

    pub(super) fn declare(&mut self, mut local: Local) {
        if self.token == Token::Failed {
            return;
        }
        let must_differ = self.has(Feature::SIGNATURES);
        let signature = self.target.signature();
        signature.arrays += usize::from(local.is_array());
        let is_repeated = (signature.locals.iter())
            .any(|other| other.name == local.name && other.is_array() == local.is_array());
        if is_repeated && !local.is_array() {
            local.storage = Storage::Repeated;
        }
        let outcome = if is_repeated && must_differ {
            Err(Problem::DuplicateLocal)
        } else {
            signature.locals.push(local).map_err(Problem::from)
        };
        self.check(outcome);
    }

    /// Accepts a name that is not a built-in variable's.
    pub(super) fn declared_name(&mut self) -> Name {
        let name = self.lexer.name;
        if names::is_built_in(name) {
            self.unexpected();
        }
        self.expect(Token::Name);
        name
    }
}
