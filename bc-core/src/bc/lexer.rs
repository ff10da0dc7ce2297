//! Bytes to tokens. The lexer never reads past the newline that it returns.

mod modern;

use super::names::{self, Name};
use super::problem::{Outcome, Problem};
use super::streams::{DialectRef, Streams};
use super::target::Op;
use crate::dialect::Feature;
use crate::{Buffer, Error, Port};

/// The order matters: first come those that end a statement, and last those that can begin one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Newline,
    Semicolon,
    CloseBrace,
    /// The end of the last source.
    End,
    /// Stands in for every token while the parser backs out of an error.
    Failed,
    Else,

    Close,
    OpenBracket,
    CloseBracket,
    Comma,
    /// `=`, with [`Op::Store`] in [`Lexer::op`], or an assignment with that operator.
    Assign,
    Define,
    Auto,
    Void,
    Quit,
    /// Something that no rule of the grammar takes.
    Illegal,
    /// A binary operator, in [`Lexer::op`].
    Binary,

    /// A constant or, where each character is a token, its sign, its point or a run of its digits.
    Number,
    String,
    /// A name of one letter, or a built-in variable, in [`Lexer::name`].
    Name,
    /// Any other name.
    LongName,
    OpenBrace,
    Open,
    Tilde,
    /// `++` or `--`.
    Step,
    Not,
    /// A built-in function with arguments.
    Unary,
    /// A built-in function of none.
    Nullary,
    /// A keyword that is a whole statement.
    Command,
    If,
    While,
    For,
    Break,
    Continue,
    Return,
    Print,
}

impl Token {
    #[inline(always)]
    pub(super) fn ends_statement(self) -> bool {
        self as u8 <= Self::Else as u8
    }

    /// Whether it can begin a statement, a minus sign aside.
    #[inline(always)]
    pub(super) fn begins_statement(self) -> bool {
        self as u8 >= Self::Number as u8
    }
}

/// Every keyword, in the order of [`KEYWORDS`]: POSIX's, the extensions, and GNU's.
const SPELLINGS: &[u8] =
    b"if while for break define auto return sqrt length scale ibase obase quit \
else print continue last void halt limits warranty read random history ";
const POSIX_KEYWORDS: usize = 13;
const EXTENDED_KEYWORDS: usize = 17;

/// The token of each keyword, with its operation or its name.
const KEYWORDS: [(Token, Op, u8); 24] = {
    const fn plain(token: Token) -> (Token, Op, u8) {
        (token, Op::Load, 0)
    }
    const fn variable(name: Name) -> (Token, Op, u8) {
        (Token::Name, Op::Load, name as u8)
    }
    [
        plain(Token::If),
        plain(Token::While),
        plain(Token::For),
        (Token::Break, Op::Break, 0),
        plain(Token::Define),
        plain(Token::Auto),
        plain(Token::Return),
        (Token::Unary, Op::Sqrt, 0),
        (Token::Unary, Op::Length, 0),
        variable(names::SCALE),
        variable(names::IBASE),
        variable(names::OBASE),
        plain(Token::Quit),
        plain(Token::Else),
        (Token::Print, Op::PrintItem, 0),
        (Token::Continue, Op::Continue, 0),
        variable(names::LAST),
        plain(Token::Void),
        (Token::Command, Op::Halt, 0),
        (Token::Command, Op::Limits, 0),
        (Token::Command, Op::Warranty, 0),
        (Token::Nullary, Op::Read, 0),
        (Token::Nullary, Op::Random, 0),
        variable(names::HISTORY),
    ]
};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A byte of input, or one of the two values below.
type Character = i16;
const END: Character = -1;
const UNREAD: Character = -2;

pub(super) struct Lexer {
    /// The spelling of the token; for a string, its contents.
    pub(super) text: Buffer<u8>,
    pub(super) op: Op,
    pub(super) name: Name,
    /// Whether the token is one that POSIX lacks.
    pub(super) is_extension: bool,
    /// The next character, if it has been looked at.
    ahead: Character,
    /// The byte after a carriage return, if it was not a line feed.
    after_return: Character,
    at_line_start: bool,
    /// The first failure within this token.
    failure: Option<Error>,
    /// A token that has been read, and is yet to be taken. The fields above describe it.
    pub(super) held: Option<Outcome<Token>>,
    /// Whether the end of this source counts as the end of all.
    pub(super) stays_in_source: bool,
    /// Whether it reads the extended library.
    pub(super) is_library: bool,
    /// Text to be read first, backwards: the next byte is the last.
    inserted: Buffer<u8>,
    /// Whether the port follows that text.
    reads_port: bool,
}

impl Lexer {
    /// Starts as at the end of a source, so that the first token opens the first.
    pub(super) fn new() -> Self {
        Self {
            text: Buffer::new(),
            op: Op::Load,
            name: 0,
            is_extension: false,
            ahead: END,
            after_return: UNREAD,
            at_line_start: true,
            failure: None,
            held: None,
            stays_in_source: false,
            is_library: false,
            inserted: Buffer::new(),
            reads_port: true,
        }
    }

    /// A copy, to go back to. Between one unit and the next, only a held token has a use for its text.
    pub(super) fn bookmark(&self) -> Outcome<Self> {
        let mut copy = Self {
            text: Buffer::new(),
            inserted: Buffer::new(),
            ..*self
        };
        if self.held.is_some() {
            copy.text.extend_from_slice(&self.text)?;
        }
        copy.inserted.extend_from_slice(&self.inserted)?;
        Ok(copy)
    }

    /// Reads a token. After a problem the lexer is ready for the next.
    pub(super) fn next<P: Port, D: DialectRef>(
        &mut self,
        streams: &mut Streams<P, D>,
    ) -> Outcome<Token> {
        if self.at_line_start {
            streams.line = streams.line.wrapping_add(1);
        }
        self.is_extension = false;
        let token = Scanner {
            lexer: self,
            streams,
        }
        .token();
        self.at_line_start = matches!(token, Ok(Token::Newline | Token::End));
        match self.failure.take() {
            None => token,
            Some(Error::OutOfMemory) if self.at_line_start => token,
            Some(Error::OutOfMemory) => Err(Error::OutOfMemory.into()),
            Some(error) => {
                // The source has not ended; it only seemed to, so that the token would.
                self.ahead = UNREAD;
                Err(error.into())
            }
        }
    }
}

struct Scanner<'s, 'a, P, D> {
    lexer: &'s mut Lexer,
    streams: &'s mut Streams<'a, P, D>,
}

impl<P: Port, D: DialectRef> Scanner<'_, '_, P, D> {
    #[inline(always)]
    fn has(&self, feature: Feature) -> bool {
        self.streams.has(feature)
    }

    #[inline(always)]
    fn read(&mut self) -> Character {
        if self.has(Feature::COMPILES_ON_DEMAND) {
            return self.read_after_inserted();
        }
        self.read_port()
    }

    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline(always))]
    fn read_after_inserted(&mut self) -> Character {
        match self.lexer.inserted.pop() {
            Some(byte) => byte.into(),
            None if self.lexer.reads_port => self.read_port(),
            None => END,
        }
    }

    #[inline(always)]
    fn read_port(&mut self) -> Character {
        match self.streams.port.read() {
            Ok(Some(byte)) => byte.into(),
            Ok(None) => END,
            Err(error) => {
                self.lexer.failure = Some(error);
                END
            }
        }
    }

    /// The next character, with CR LF as one newline.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        if self.lexer.ahead == UNREAD {
            let mut next = core::mem::replace(&mut self.lexer.after_return, UNREAD);
            if next == UNREAD {
                next = self.read();
            }
            self.look_at(next);
        }
        u8::try_from(self.lexer.ahead).ok()
    }

    /// Makes a character that has just been read the next.
    #[inline(always)]
    fn look_at(&mut self, character: Character) {
        self.lexer.ahead = character;
        if character == b'\r'.into() {
            self.look_past_return();
        }
    }

    #[inline(never)]
    fn look_past_return(&mut self) {
        match self.read() {
            line_feed @ 0x0A => self.lexer.ahead = line_feed,
            other => self.lexer.after_return = other,
        }
    }

    /// Passes the character that was peeked at.
    #[inline(always)]
    fn skip(&mut self) {
        self.lexer.ahead = UNREAD;
    }

    /// Adds the character that was peeked at to the token.
    #[inline]
    #[cfg_attr(target_arch = "msp430", optimize(speed))]
    fn take(&mut self) {
        self.keep(self.lexer.ahead as u8);
        self.skip();
    }

    #[inline(always)]
    fn keep(&mut self, byte: u8) {
        if self.lexer.text.push(byte).is_err() {
            self.lexer.failure.get_or_insert(Error::OutOfMemory);
        }
    }

    /// Adds any decimal digits that follow to the token, whose latest character has been taken.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(speed))]
    fn take_digits(&mut self) {
        loop {
            match self.read() {
                digit @ 0x30..=0x39 => self.keep(digit as u8),
                other => return self.look_at(other),
            }
        }
    }

    fn take_if(&mut self, wanted: u8) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.take();
        }
        found
    }

    /// Peeks at a character inside a comment, a string or a continuation.
    fn peek_inner(&mut self) -> Outcome<u8> {
        let byte = self.peek().ok_or(Problem::OpenEnd)?;
        if matches!(byte, b'\n' | b'\r') {
            self.count_inner_line();
        }
        Ok(byte)
    }

    fn count_inner_line(&mut self) {
        self.streams.line = self.streams.line.wrapping_add(1);
        if self.has(Feature::SHORT_WORDS) {
            self.streams.hidden_lines = self.streams.hidden_lines.wrapping_add(1);
        }
    }

    fn token(&mut self) -> Outcome<Token> {
        loop {
            self.lexer.text.clear();
            let Some(byte) = self.peek() else {
                if !self.lexer.at_line_start || self.lexer.failure.is_some() {
                    return Ok(Token::Newline);
                }
                if self.has(Feature::DISTANT_ELSE) && self.lexer.stays_in_source {
                    return Ok(Token::End);
                }
                let Some(source) = self.streams.port.next_source()? else {
                    return Ok(Token::End);
                };
                self.streams.source = source;
                (self.streams.line, self.streams.hidden_lines) = (1, 0);
                self.skip();
                continue;
            };
            self.take();
            let extended = self.has(Feature::EXTENSIONS);
            let moves_points = self.has(Feature::POINT_OPERATORS);
            return Ok(match byte {
                b' ' | b'\t' => continue,
                b'\n' | b'\r' => Token::Newline,
                b';' => Token::Semicolon,
                b'{' => Token::OpenBrace,
                b'}' => Token::CloseBrace,
                b'(' => Token::Open,
                b')' => Token::Close,
                b'[' => Token::OpenBracket,
                b']' => Token::CloseBracket,
                b',' => Token::Comma,
                b'"' => self.string()?,
                b'a'..=b'z' => self.word(byte)?,
                b'_' if self.has(Feature::LEADING_UNDERSCORE) => self.word(byte)?,
                b'_' if self.has(Feature::COMPILES_ON_DEMAND) && self.lexer.is_library => {
                    self.word(byte)?
                }
                b'_' if self.has(Feature::DC_EXTRAS) => Token::Number,
                b'~' if self.has(Feature::DC_EXTRAS) => Token::Tilde,
                b'?' if self.has(Feature::DC_EXTRAS) => return Err(Problem::Unsupported),
                b'\\' => {
                    self.continuation()?;
                    continue;
                }
                b'/' if self.take_if(b'*') => {
                    self.comment()?;
                    continue;
                }
                b'#' if extended => {
                    while !matches!(self.peek(), None | Some(b'\n' | b'\r')) {
                        self.skip();
                    }
                    if self.refuses_extensions() {
                        return Err(Problem::Extension);
                    }
                    continue;
                }
                b'=' => self.equals(),
                b'$' if moves_points => self.point_operator(Op::Truncate),
                b'@' if moves_points => self.point_operator(Op::Places),
                b'<' if moves_points && self.take_if(byte) => self.point_operator(Op::ShiftLeft),
                b'>' if moves_points && self.take_if(byte) => self.point_operator(Op::ShiftRight),
                b'<' => self.relation(Op::Less, Op::LessOrEqual),
                b'>' => self.relation(Op::Greater, Op::GreaterOrEqual),
                b'!' if self.take_if(b'=') => self.operator(Token::Binary, Op::NotEqual),
                b'!' if extended => {
                    self.lexer.is_extension = true;
                    Token::Not
                }
                b'&' | b'|' if extended && self.take_if(byte) => {
                    self.lexer.is_extension = true;
                    self.operator(Token::Binary, if byte == b'&' { Op::And } else { Op::Or })
                }
                _ if byte == b'.' || self.is_digit(byte) => self.number(byte)?,
                _ => match arithmetic(byte) {
                    Some(op) => self.arithmetic(byte, op),
                    None => {
                        // A message names the whole of a UTF-8 character.
                        while byte >= 0xC0 && matches!(self.peek(), Some(0x80..0xC0)) {
                            self.take();
                        }
                        if *self.lexer.text == *BYTE_ORDER_MARK {
                            continue;
                        }
                        return self.illegal();
                    }
                },
            });
        }
    }

    fn refuses_extensions(&self) -> bool {
        self.has(Feature::POSIX_MODES)
            && self.streams.settings.extensions == crate::Extensions::Refuse
    }

    fn illegal(&self) -> Outcome<Token> {
        if self.has(Feature::SHORT_WORDS) {
            Ok(Token::Illegal)
        } else {
            Err(Problem::IllegalCharacter)
        }
    }

    #[inline(always)]
    fn operator(&mut self, token: Token, op: Op) -> Token {
        self.lexer.op = op;
        token
    }

    fn relation(&mut self, strict: Op, or_equal: Op) -> Token {
        let op = if self.take_if(b'=') { or_equal } else { strict };
        self.operator(Token::Binary, op)
    }

    fn equals(&mut self) -> Token {
        if self.take_if(b'=') {
            return self.operator(Token::Binary, Op::Equal);
        }
        if self.has(Feature::OLD_ASSIGNMENT)
            && let Some(op) = self.peek().and_then(arithmetic)
        {
            self.take();
            return self.operator(Token::Assign, op);
        }
        self.operator(Token::Assign, Op::Store)
    }

    fn arithmetic(&mut self, byte: u8, op: Op) -> Token {
        match op {
            Op::Add if self.take_if(byte) => self.operator(Token::Step, Op::Increment),
            Op::Subtract if self.take_if(byte) => self.operator(Token::Step, Op::Decrement),
            _ if self.has(Feature::NEW_ASSIGNMENT) && self.take_if(b'=') => {
                self.operator(Token::Assign, op)
            }
            _ => self.operator(Token::Binary, op),
        }
    }

    /// Passes what follows a backslash.
    fn continuation(&mut self) -> Outcome {
        match self.peek() {
            None => return Ok(()),
            Some(b'\n' | b'\r') => {}
            Some(_) if self.has(Feature::DIGIT_TOKENS) => {}
            Some(_) => return Err(Problem::IllegalCharacter),
        }
        self.peek_inner()?;
        self.skip();
        Ok(())
    }

    /// Passes the rest of a comment. Nothing in it needs looking ahead, so it reads the port itself.
    fn comment(&mut self) -> Outcome {
        let mut previous = END;
        loop {
            let next = self.read();
            if next == b'/'.into() && previous == b'*'.into() {
                return Ok(());
            } else if next == b'\r'.into() || next == b'\n'.into() && previous != b'\r'.into() {
                self.count_inner_line();
            } else if next == END {
                self.lexer.ahead = END;
                return Err(Problem::OpenEnd);
            }
            previous = next;
        }
    }

    fn string(&mut self) -> Outcome<Token> {
        self.lexer.text.clear();
        while self.peek_inner()? != b'"' {
            self.take();
        }
        self.skip();
        Ok(Token::String)
    }

    #[inline(always)]
    fn is_digit(&self, byte: u8) -> bool {
        let highest = if self.has(Feature::ALL_DIGITS) {
            b'Z'
        } else {
            b'F'
        };
        byte.is_ascii_digit() || (b'A'..=highest).contains(&byte)
    }

    fn number(&mut self, first: u8) -> Outcome<Token> {
        if self.has(Feature::DIGIT_TOKENS) {
            if first != b'.' {
                self.take_digits();
            }
            return Ok(Token::Number);
        }
        self.take_digits();
        let mut has_point = first == b'.';
        let mut byte = first;
        loop {
            self.lexer.is_extension |= byte > b'F';
            byte = self.peek().unwrap_or(0);
            if self.is_digit(byte) || byte == b'.' && !has_point {
                has_point |= byte == b'.';
                self.take();
                self.take_digits();
            } else if byte == b'\\' {
                byte = 0;
                self.skip();
                self.continuation()?;
                while self.has(Feature::INDENTED_DIGITS)
                    && matches!(self.peek(), Some(b' ' | b'\t'))
                {
                    self.skip();
                }
            } else {
                break;
            }
        }
        if matches!(*self.lexer.text, [b'.']) {
            self.lexer.is_extension = true;
            self.lexer.name = names::LAST;
            return Ok(Token::Name);
        }
        if self.has(Feature::POINT_OPERATORS) {
            self.exponent()?;
        }
        Ok(Token::Number)
    }

    fn word(&mut self, first: u8) -> Outcome<Token> {
        let short = self.has(Feature::SHORT_WORDS);
        while let Some(byte) = self.peek()
            && (byte.is_ascii_lowercase() || (!short && (byte.is_ascii_digit() || byte == b'_')))
        {
            self.take();
        }
        let mut word = &*self.lexer.text;
        match word {
            [] | [b'a'..=b'z'] => {
                self.lexer.name = usize::from(first.wrapping_sub(b'a'));
                return Ok(Token::Name);
            }
            [b'b', b'a', ..] if short => word = b"ib",
            [b'd', b'i', ..] if short => return Err(Problem::Unsupported),
            _ => {}
        }
        let known = if self.has(Feature::BUILT_INS) {
            KEYWORDS.len()
        } else if self.has(Feature::EXTENSIONS) {
            EXTENDED_KEYWORDS
        } else {
            POSIX_KEYWORDS
        };
        let index = keyword(SPELLINGS, word, short);
        if self.has(Feature::MORE_BUILT_INS) && index >= POSIX_KEYWORDS {
            return Ok(self.later_word());
        }
        let Some(&(token, op, name)) = KEYWORDS.get(index).filter(|_| index < known) else {
            self.lexer.is_extension = true;
            return Ok(Token::LongName);
        };
        (self.lexer.op, self.lexer.name) = (op, name.into());
        self.lexer.is_extension = index >= POSIX_KEYWORDS && token != Token::Command;
        if token == Token::Quit {
            return Err(Problem::Quit);
        }
        Ok(token)
    }
}

/// The index of the first of `spellings` that is `word`, or that begins with its first two letters.
fn keyword(spellings: &[u8], word: &[u8], two_letters: bool) -> usize {
    let (mut index, mut at, mut alike) = (0, 0, true);
    for &byte in spellings {
        if byte == b' ' {
            if alike && (two_letters || at == word.len()) {
                break;
            }
            (index, at, alike) = (index + 1, 0, true);
        } else if alike && !(two_letters && at == 2) {
            alike = word.get(at) == Some(&byte);
            at += 1;
        }
    }
    index
}

#[inline]
fn arithmetic(byte: u8) -> Option<Op> {
    Some(match byte {
        b'+' => Op::Add,
        b'-' => Op::Subtract,
        b'*' => Op::Multiply,
        b'/' => Op::Divide,
        b'%' => Op::Remainder,
        b'^' => Op::Power,
        _ => return None,
    })
}
