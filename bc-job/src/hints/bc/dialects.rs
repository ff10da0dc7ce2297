//! What the chosen dialect refuses or misreads, and a newer one takes.

use bc_core::Syntax;

use super::{Bracket, Place, Rules};
use crate::hints::newer::{Choice, Range};
use crate::hints::tokens::{Kind, Token};
use crate::hints::topic::{Finding, Topic};

/// Bell Labs' bc knows these by their first two letters, so any start of one is correct.
const OLD_KEYWORDS: [&str; 14] = [
    "auto", "base", "break", "define", "for", "ibase", "if", "length", "obase", "quit", "return",
    "scale", "sqrt", "while",
];

impl Rules {
    pub(super) fn newer_dialect(&self, place: &Place) -> Option<Finding> {
        // A dialect with these has all that is looked for here.
        if self.allows(Syntax::Signatures) {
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
                self.lacks("digits above F", Syntax::AllDigits)
            }
            _ => None,
        }
    }

    /// Advice on `feature`, unless the dialect has the `syntax` that it belongs to.
    pub(super) fn lacks(&self, feature: &str, syntax: Syntax) -> Option<Finding> {
        let (dialect, option) = (self.dialect.name, Choice::with(syntax, self.dialect)?);
        Topic::Syntax(option).advise(format!("{dialect} bc has no {feature}; use {option}"))
    }

    /// Advice on a constant that is above the dialect's range.
    fn exceeds(&self, range: Range, value: &Token) -> Option<Finding> {
        (self.constant(value)? > range.largest(self.dialect)).then_some(())?;
        range.advise(self.dialect)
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
                    self.exceeds(Range::Scale, &value)
                } else {
                    self.exceeds(Range::Ibase, &value)
                }
            }
            b"return" if !after.is("(") && !after.borders_statement() => {
                self.lacks("return without brackets", Syntax::Extensions)
            }
            b"else" | b"print" | b"continue" | b"last" => {
                self.lacks(&token.shown(), Syntax::Extensions)
            }
            b"warranty" if stands_alone => self.lacks("warranty", Syntax::GnuBuiltIns),
            b"halt" | b"limits" if stands_alone => self.lacks(&token.shown(), Syntax::BuiltIns),
            b"read" if after.is("(") && !self.statement.in_heading && !self.has_defined(token) => {
                self.lacks("read()", Syntax::BuiltIns)
            }
            b"void" if before.is("define") && after.kind == Kind::Word => {
                self.lacks("void functions", Syntax::Signatures)
            }
            _ if self.allows(Syntax::LongNames) => None,
            name if OLD_KEYWORDS
                .iter()
                .any(|keyword| keyword.as_bytes().starts_with(name)) =>
            {
                None
            }
            _ => self.lacks(
                &format!("long names such as {}", token.shown()),
                Syntax::LongNames,
            ),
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
                self.lacks(&token.shown(), Syntax::NewAssignment)
            }
            b"&&" | b"||" | b"!" => {
                self.lacks(&format!("{} operator", token.shown()), Syntax::Extensions)
            }
            b"#" => self.lacks("# comments, only /* */", Syntax::Extensions),
            b"<" | b">" | b"<=" | b">=" | b"==" | b"!=" if !in_condition => {
                self.lacks("comparisons outside if, while and for", Syntax::Extensions)
            }
            b";" if in_condition && (before.is_any(&["(", ";"]) || after.is(")")) => {
                self.lacks("for with a part left out", Syntax::Extensions)
            }
            b"*" if self.statement.in_heading => {
                self.lacks("arrays by reference", Syntax::Signatures)
            }
            b"{" if self.statement.in_heading && !after.borders_statement() => {
                self.lacks("function body on the line of its {", Syntax::FreeLayout)
            }
            b"^" => {
                let power = if after.is("-") {
                    rest.peek::<1>()[0]
                } else {
                    *after
                };
                self.exceeds(Range::Exponent, &power)
            }
            b"[" if rest.peek::<1>()[0].is("]") => self.exceeds(Range::Subscript, after),
            _ => None,
        }
    }

    /// An indented line or a brace after `if (..)` was surely meant as its body.
    pub(super) fn body_on_next_line(&self, code: &[u8]) -> Option<Finding> {
        let looks_like_body = matches!(code, [b' ' | b'\t' | b'{', ..]);
        (self.body_was_left_out && looks_like_body).then_some(())?;
        let (dialect, option) = (
            self.dialect.name,
            Choice::with(Syntax::FreeLayout, self.dialect)?,
        );
        Topic::EmptyBody.advise(format!(
            "in {dialect} the line above has an empty body; begin the body on that line, or use {option}"
        ))
    }

    pub(super) fn brace_on_next_line(&self) -> Option<Finding> {
        self.statement.in_heading.then_some(())?;
        self.lacks("define without { on the same line", Syntax::Extensions)
    }
}
