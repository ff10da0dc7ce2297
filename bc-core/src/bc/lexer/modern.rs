//! The tokens that only the modern dialect has, and text that does not come from the port.

use core::mem;

use super::{END, Lexer, Scanner, Token, UNREAD, keyword};
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::DialectRef;
use crate::bc::target::Op;
use crate::{Buffer, Port, Settings};

/// The keywords beyond POSIX's, in the order of [`KEYWORDS`].
const SPELLINGS: &[u8] = b"last seed else print stream continue halt limits abs is_number \
is_string asciify irand modexp divmod read rand maxibase maxobase maxscale maxrand line_length \
global_stacks leading_zero ";

/// The variables that the first keywords name.
const VARIABLES: [Name; 2] = [names::LAST, names::SEED];

const KEYWORDS: [(Token, Op); 24] = [
    (Token::Name, Op::Load),
    (Token::Name, Op::Load),
    (Token::Else, Op::Load),
    (Token::Print, Op::PrintItem),
    (Token::Print, Op::Stream),
    (Token::Continue, Op::Continue),
    (Token::Command, Op::Halt),
    (Token::Command, Op::Limits),
    (Token::Unary, Op::Absolute),
    (Token::Unary, Op::IsNumber),
    (Token::Unary, Op::IsString),
    (Token::Unary, Op::Asciify),
    (Token::Unary, Op::RandBelow),
    (Token::Unary, Op::ModularPower),
    (Token::Unary, Op::DivideWithRemainder),
    (Token::Nullary, Op::Read),
    (Token::Nullary, Op::Rand),
    (Token::Nullary, Op::MaxIbase),
    (Token::Nullary, Op::MaxObase),
    (Token::Nullary, Op::MaxScale),
    (Token::Nullary, Op::MaxRand),
    (Token::Nullary, Op::LineLength),
    (Token::Nullary, Op::GlobalStacks),
    (Token::Nullary, Op::LeadingZero),
];

impl Settings {
    /// Lets a program of the modern dialect use a keyword as a name (`-r`). False if `word` is no
    /// keyword, or one that POSIX requires.
    pub fn free_keyword(&mut self, word: &[u8]) -> bool {
        let index = keyword(SPELLINGS, word, false);
        match self.freed_keywords.get_mut(index / 8) {
            Some(bits) => *bits |= 1 << (index % 8),
            None => return false,
        }
        true
    }

    /// The keywords that have been [freed](Self::free_keyword).
    pub fn freed_keywords(&self) -> impl Iterator<Item = &'static [u8]> {
        let words = SPELLINGS.split(|&byte| byte == b' ').enumerate();
        words.filter_map(|(index, word)| self.is_freed(index).then_some(word))
    }

    fn is_freed(&self, index: usize) -> bool {
        (self.freed_keywords.get(index / 8)).is_some_and(|bits| bits >> (index % 8) & 1 != 0)
    }
}

const _: () = assert!(KEYWORDS.len() == 8 * Settings::new().freed_keywords.len());

impl Lexer {
    /// A lexer that takes `text`, and reads nothing else.
    pub(in crate::bc) fn of_text(text: &mut Buffer<u8>, is_library: bool) -> Self {
        let mut lexer = Self {
            ahead: UNREAD,
            at_line_start: false,
            stays_in_source: true,
            reads_port: false,
            is_library,
            ..Self::new()
        };
        lexer.insert(text);
        lexer
    }

    /// Takes `text`, to be read before any more of the port. No earlier text may be unread.
    #[inline(never)]
    pub(in crate::bc) fn insert(&mut self, text: &mut Buffer<u8>) {
        if !text.is_empty() {
            text.reverse();
            mem::swap(&mut self.inserted, text);
        }
    }

    /// Whether the port still has some of the line that the latest token is on.
    pub(in crate::bc) fn is_within_unread_line(&self) -> bool {
        !(self.at_line_start || matches!(self.ahead, END | 0x0A | 0x0D)) && self.inserted.is_empty()
    }
}

impl<P: Port, D: DialectRef> Scanner<'_, '_, P, D> {
    /// A word that is none of POSIX's keywords.
    pub(super) fn later_word(&mut self) -> Token {
        let index = keyword(SPELLINGS, &self.lexer.text, false);
        self.lexer.is_extension = true;
        match KEYWORDS.get(index) {
            Some(&(token, op))
                if self.lexer.is_library || !self.streams.settings.is_freed(index) =>
            {
                self.lexer.name = VARIABLES[index % 2];
                self.operator(token, op)
            }
            _ => Token::LongName,
        }
    }

    /// `$`, or `@`, `<<` or `>>` with any `=` after it.
    pub(super) fn point_operator(&mut self, op: Op) -> Token {
        self.lexer.is_extension = true;
        let assigns = op != Op::Truncate && self.take_if(b'=');
        self.operator(
            if assigns {
                Token::Assign
            } else {
                Token::Binary
            },
            op,
        )
    }

    /// Adds any exponent to the constant that has been read.
    pub(super) fn exponent(&mut self) -> Outcome {
        if !self.take_if(b'e') {
            return Ok(());
        }
        self.lexer.is_extension = true;
        self.take_if(b'-');
        let start = self.lexer.text.len();
        while self.peek().is_some_and(|byte| self.is_digit(byte)) {
            self.take();
        }
        if self.lexer.text.len() == start {
            return Err(Problem::Syntax);
        }
        Ok(())
    }
}
