//! What the chosen dialect refuses or misreads, and a newer one takes.

use super::{Bracket, Place, Rules};
use crate::hints::tokens::{Kind, Token};
use crate::hints::topic::{Age, Finding, Topic};

/// Bell Labs' bc knows these by their first two letters, so any start of one is correct.
const OLD_KEYWORDS: [&str; 14] = [
    "auto", "base", "break", "define", "for", "ibase", "if", "length", "obase", "quit", "return",
    "scale", "sqrt", "while",
];

impl Rules {
    pub(super) fn newer_dialect(&self, place: &Place) -> Option<Finding> {
        if self.age == Age::Gnu {
            return None;
        }
        match place.token.kind {
            Kind::Word => self.newer_word(place),
            Kind::Sign => self.newer_sign(place),
            _ if place
                .token
                .text
                .iter()
                .any(|digit| (b'G'..=b'Z').contains(digit)) =>
            {
                self.lacks("digits above F", Age::Gnu)
            }
            _ => None,
        }
    }

    /// Advice on `feature`, unless the dialect is new enough to have it.
    fn lacks(&self, feature: &str, since: Age) -> Option<Finding> {
        (self.age < since).then_some(())?;
        let (dialect, option) = (self.age.name(), since.option());
        Topic::Syntax(since).advise(format!("{dialect} bc has no {feature}; use {option}"))
    }

    /// Advice on a constant above `most`, unless the dialect is new enough to go further.
    fn stops_at(&self, what: &str, value: &Token, most: u64, since: Age) -> Option<Finding> {
        (self.age < since && self.constant(value)? > most).then_some(())?;
        self.age.stops_at(what, most, since)
    }

    fn newer_word(&self, place: &Place) -> Option<Finding> {
        let Place {
            before,
            token,
            after,
            rest,
        } = place;
        let stands_alone = before.borders_statement() && after.borders_statement();
        match token.text {
            [_] => None,
            b"scale" | b"ibase" if after.is("=") => {
                let [value, end] = rest.peek();
                end.borders_statement().then_some(())?;
                if token.is("scale") {
                    self.stops_at("scale", &value, 99, Age::Bsd)
                } else {
                    self.stops_at("ibase", &value, 16, Age::Gnu)
                        .filter(|_| self.age == Age::Bsd)
                }
            }
            b"return" if !after.is("(") && !after.borders_statement() => {
                self.lacks("return without brackets", Age::Bsd)
            }
            b"else" | b"print" | b"continue" | b"last" => self.lacks(&token.shown(), Age::Bsd),
            b"halt" | b"limits" | b"warranty" if stands_alone => {
                self.lacks(&token.shown(), Age::Gnu)
            }
            b"read" if after.is("(") && !self.statement.in_heading && !self.has_defined(token) => {
                self.lacks("read()", Age::Gnu)
            }
            b"void" if before.is("define") && after.kind == Kind::Word => {
                self.lacks("void functions", Age::Gnu)
            }
            _ if self.age >= Age::Bsd => None,
            name if OLD_KEYWORDS
                .iter()
                .any(|keyword| keyword.as_bytes().starts_with(name)) =>
            {
                None
            }
            _ => self.lacks(&format!("long names such as {}", token.shown()), Age::Bsd),
        }
    }

    fn newer_sign(&self, place: &Place) -> Option<Finding> {
        let Place {
            before,
            token,
            after,
            rest,
        } = place;
        let brackets = &self.statement.brackets;
        let in_condition = brackets.last() == Some(&Bracket::Condition);
        match token.text {
            [b'+' | b'-' | b'*' | b'/' | b'%' | b'^', b'='] => {
                self.lacks(&token.shown(), Age::Ultrix)
            }
            b"&&" | b"||" | b"!" => self.lacks(&format!("{} operator", token.shown()), Age::Bsd),
            b"#" => self.lacks("# comments, only /* */", Age::Bsd),
            b"<" | b">" | b"<=" | b">=" | b"==" | b"!=" if !in_condition => {
                self.lacks("comparisons outside if, while and for", Age::Bsd)
            }
            b";" if in_condition && (before.is_any(&["(", ";"]) || after.is(")")) => {
                self.lacks("for with a part left out", Age::Bsd)
            }
            b"*" if self.statement.in_heading => self.lacks("arrays by reference", Age::Gnu),
            b"{" if self.statement.in_heading && !after.borders_statement() => {
                self.lacks("function body on the line of its {", Age::Gnu)
            }
            b"^" => {
                let power = if after.is("-") {
                    rest.peek::<1>()[0]
                } else {
                    *after
                };
                self.stops_at("an exponent", &power, 9999, Age::Bsd)
            }
            b"[" if rest.peek::<1>()[0].is("]") => {
                let most = if self.age == Age::Bsd { 2048 } else { 2047 };
                self.stops_at("a subscript", after, most, Age::Gnu)
            }
            _ => None,
        }
    }

    /// An indented line or a brace after `if (..)` was surely meant as its body.
    pub(super) fn body_on_next_line(&self, code: &[u8]) -> Option<Finding> {
        let looks_like_body = matches!(code, [b' ' | b'\t' | b'{', ..]);
        (self.body_was_left_out && looks_like_body && self.age < Age::Gnu).then_some(())?;
        let (dialect, option) = (self.age.name(), Age::Gnu.option());
        Topic::EmptyBody.advise(format!(
            "in {dialect} the line above has an empty body; begin the body on that line, or use {option}"
        ))
    }

    pub(super) fn brace_on_next_line(&self) -> Option<Finding> {
        self.statement.in_heading.then_some(())?;
        self.lacks("define without { on the same line", Age::Bsd)
    }
}
