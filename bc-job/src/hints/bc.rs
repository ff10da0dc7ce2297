//! Walks a line of bc, keeping the little state that the rules need.

mod commands;
mod dialects;
mod division;
mod modern;
mod plain;
mod slips;

use bc_core::number::Rules as NumberRules;
use bc_core::{Dialect, Syntax};

use super::tokens::{Kind, Token, Tokens};
use super::topic::Finding;
use crate::{Job, Language, Source};

/// What an open bracket belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bracket {
    /// One value: a grouping, a subscript, or the argument of a function that takes one.
    Value,
    /// Arguments or parameters.
    List,
    /// The head of `if`, `while` or `for`.
    Condition,
}

/// One token in its surroundings.
#[derive(Clone, Copy)]
struct Place<'a> {
    before: Token<'a>,
    token: Token<'a>,
    after: Token<'a>,
    /// What follows `after`.
    rest: Tokens<'a>,
}

/// What is known part of the way through a line.
#[derive(Debug, Default)]
struct Statement {
    brackets: Vec<Bracket>,
    /// An operand has just ended, so a sign here is binary.
    follows_operand: bool,
    /// `if (..)`, a loop's head or `else` has just ended.
    awaits_body: bool,
    /// Within `print` or `auto`, which take lists without brackets.
    takes_list: bool,
    /// Between `define` and its `{`.
    in_heading: bool,
}

#[derive(Debug)]
pub(super) struct Rules {
    dialect: &'static Dialect,
    has_library: bool,
    reserved_words: Vec<&'static str>,
    statement: Statement,
    /// `None` once it depends on how the program runs.
    ibase: Option<u64>,
    /// `scale` is surely 0, in a program that is run.
    keeps_no_places: bool,
    /// The last line divided at scale 0.
    divided: bool,
    braces: usize,
    in_function: bool,
    /// The names that the program has defined so far, if they matter to a rule.
    defined: Vec<Vec<u8>>,
    /// The author has used `=+` or its like, so knows what `=-` does.
    knows_old_operators: bool,
    /// Some name that could be a hexadecimal number, such as `face`, has been seen in decimal.
    has_hexadecimal_name: bool,
    /// The last line ended where a body should have begun.
    body_was_left_out: bool,
    calls_read: bool,
    /// What follows is never read.
    is_over: bool,
    reads_standard_input: bool,
}

impl Rules {
    pub(super) fn new(job: &Job) -> Self {
        Self {
            dialect: job.dialect,
            has_library: job.settings.math_library,
            reserved_words: modern::reserved_words(&job.settings),
            statement: Statement::default(),
            ibase: Some(10),
            keeps_no_places: job.language == Language::Bc && !job.settings.math_library,
            divided: false,
            braces: 0,
            in_function: false,
            defined: Vec::new(),
            knows_old_operators: false,
            has_hexadecimal_name: false,
            body_was_left_out: false,
            calls_read: false,
            is_over: false,
            reads_standard_input: false,
        }
    }

    pub(super) fn begin(&mut self, source: &Source) {
        self.reads_standard_input = *source == Source::StandardInput;
    }

    pub(super) fn assume_earlier_input(&mut self) {
        (self.ibase, self.keeps_no_places) = (None, false);
    }

    /// The first thing that is amiss in a line. Later ones may be only its echoes.
    pub(super) fn check(&mut self, code: &[u8]) -> Option<Finding> {
        let is_data = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-. \t".contains(byte);
        let may_be_data = self.calls_read && self.reads_standard_input && code.iter().all(is_data);
        if self.is_over || may_be_data || self.is_plain_sum(code) {
            return None;
        }
        self.apply_to_tokens(code)
    }

    fn apply_to_tokens(&mut self, code: &[u8]) -> Option<Finding> {
        let mut finding = self.body_on_next_line(code);
        self.statement.brackets.clear();
        self.statement = Statement {
            brackets: std::mem::take(&mut self.statement.brackets),
            ..Statement::default()
        };
        let mut rest = Tokens(code);
        let (token, after) = (rest.take(), rest.take());
        let mut place = Place {
            before: Token::EDGE,
            token,
            after,
            rest,
        };
        let mut quotient = None;
        while place.token.kind != Kind::Edge && !self.is_over {
            if finding.is_none() {
                finding = self
                    .foreign_command(&place)
                    .or_else(|| self.slip(&place))
                    .or_else(|| self.reserved_word(&place))
                    .or_else(|| self.modern_syntax(&place))
                    .or_else(|| self.newer_dialect(&place));
                quotient = quotient.or_else(|| self.whole_quotient(&place));
            }
            self.note(&place);
            (place.before, place.token) = (place.token, place.after);
            place.after = place.rest.take();
        }
        self.body_was_left_out = self.statement.awaits_body;
        finding.or_else(|| self.brace_on_next_line()).or(quotient)
    }

    fn allows(&self, syntax: Syntax) -> bool {
        self.dialect.allows(syntax)
    }

    fn has_defined(&self, name: &Token) -> bool {
        self.defined.iter().any(|defined| defined == name.text)
    }

    /// Takes account of a token.
    fn note(&mut self, place: &Place) {
        let word = &place.token;
        let is_own_name = word.kind == Kind::Word
            && commands::command(word).is_some()
            && self.allows(Syntax::LongNames);
        if is_own_name && !self.is_used_as_command(place) && !self.has_defined(word) {
            self.defined.push(word.text.to_vec());
        }
        let followed_operand = std::mem::take(&mut self.statement.follows_operand);
        let awaited_body = std::mem::take(&mut self.statement.awaits_body);
        match (place.token.kind, place.token.text) {
            (Kind::Number, _) => self.statement.follows_operand = true,
            (Kind::Word, _) => self.note_word(place, awaited_body),
            (_, b"++" | b"--" | b"$") => self.statement.follows_operand = followed_operand,
            (_, b"(") => {
                let bracket = self.bracket_after(&place.before);
                self.statement.brackets.push(bracket);
            }
            (_, b"[") => self.statement.brackets.push(Bracket::Value),
            (_, b")" | b"]") => {
                let is_condition = self.statement.brackets.pop() == Some(Bracket::Condition);
                self.statement.awaits_body = is_condition;
                self.statement.follows_operand = !is_condition;
            }
            (_, b"{") => {
                self.braces += 1;
                self.statement.in_heading = false;
            }
            (_, b"}") => {
                self.braces = self.braces.saturating_sub(1);
                self.in_function &= self.braces > 0;
            }
            (_, b"/") => self.note_division(place),
            (_, b";") => self.statement.takes_list = false,
            (_, b"=") if place.after.joined => {
                let is_old = matches!(place.after.text, b"+" | b"*" | b"/" | b"%" | b"^");
                self.knows_old_operators |= is_old;
            }
            _ => {}
        }
    }

    fn note_word(&mut self, place: &Place, is_conditional: bool) {
        let Place {
            before,
            token,
            after,
            rest,
        } = place;
        match token.text {
            b"print" | b"stream" | b"auto" | b"au" => self.statement.takes_list = true,
            b"else" => self.statement.awaits_body = true,
            b"define" => (self.statement.in_heading, self.in_function) = (true, true),
            b"de" => {
                self.statement.in_heading = true;
                self.in_function |= after.kind == Kind::Word;
            }
            b"return" => {}
            b"quit" => self.is_over = true,
            _ => self.statement.follows_operand = true,
        }
        if self.statement.in_heading && after.is("(") {
            // Only short names matter to the rules, and there are few of those.
            let is_known = token.is("read")
                || slips::library_name(token.text).is_some()
                || modern::function_syntax(token).is_some();
            if (token.text.len() == 1 || is_known) && !self.has_defined(token) {
                self.defined.push(token.text.to_vec());
            }
        } else if token.is("read") && self.allows(Syntax::BuiltIns) {
            self.calls_read = true;
        } else if self.is_scale(token) {
            // Whoever names it knows of it.
            self.keeps_no_places &= after.is("(");
        } else if self.is_ibase(token) {
            let changes = ["=", "+=", "-=", "*=", "/=", "%=", "^=", "++", "--"];
            if after.is_any(&changes) || before.is_any(&["++", "--"]) {
                let [value, end] = rest.peek();
                let is_plain = after.is("=") && end.borders_statement();
                let is_certain = is_plain && self.braces == 0 && !is_conditional;
                self.ibase = self.constant(&value).filter(|_| is_certain);
            }
        } else if slips::looks_hexadecimal(token) {
            self.has_hexadecimal_name |= after.is_any(&["=", "(", "["]) || self.braces > 0;
        }
    }

    fn is_scale(&self, word: &Token) -> bool {
        word.is("scale") || word.text.starts_with(b"sc") && !self.allows(Syntax::LongNames)
    }

    fn is_ibase(&self, word: &Token) -> bool {
        word.is("ibase") || word.is_any(&["ib", "base"]) && !self.allows(Syntax::LongNames)
    }

    /// The value of a whole-number constant, if that is certain.
    fn constant(&self, number: &Token) -> Option<u64> {
        if number.text.len() == 1 {
            return number.value(10);
        }
        let base = self.ibase?;
        let lowers_digits = self.dialect.numbers.contains(NumberRules::LOWERED_DIGITS);
        number
            .value(base)
            .filter(|_| !lowers_digits || slips::fits_base(number, base))
    }

    fn bracket_after(&self, word: &Token) -> Bracket {
        match word.text {
            _ if word.kind != Kind::Word => Bracket::Value,
            b"if" | b"while" | b"for" | b"wh" | b"fo" => Bracket::Condition,
            b"sqrt" | b"length" | b"scale" | b"return" => Bracket::Value,
            b"s" | b"c" | b"a" | b"l" | b"e" if self.has_library && self.braces == 0 => {
                let is_own = self.statement.in_heading || self.has_defined(word);
                if is_own {
                    Bracket::List
                } else {
                    Bracket::Value
                }
            }
            _ => Bracket::List,
        }
    }
}
