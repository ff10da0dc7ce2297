//! What only `modern` takes, and the names that only it keeps for itself.

use bc_core::{Settings, Syntax};

use super::{Place, Rules};
use crate::hints::tokens::{Kind, Token};
use crate::hints::topic::{Finding, Topic};

/// What a dialect must allow to have this function, if it is a likely one.
pub(super) fn function_syntax(name: &Token) -> Option<Syntax> {
    let is_among = |names: &str| names.split(' ').any(|other| name.is(other));
    if is_among("abs rand irand modexp divmod asciify") {
        return Some(Syntax::MoreBuiltIns);
    }
    is_among("r p pi sin cos tan atan log l2 l10 root cbrt ceil max min gcd lcm hex band bor bxor")
        .then_some(Syntax::ExtendedLibrary)
}

/// The words beyond GNU's that a program may not use as names, unless `-r` has freed them.
pub(super) fn reserved_words(settings: &Settings) -> Vec<&'static str> {
    let words = "abs asciify divmod irand modexp rand is_number is_string maxibase maxobase \
                 maxscale maxrand line_length global_stacks leading_zero stream seed";
    let is_free = |word: &str| {
        settings
            .freed_keywords()
            .any(|free| free == word.as_bytes())
    };
    words.split(' ').filter(|word| !is_free(word)).collect()
}

impl Rules {
    /// Advice on a script for another bc, in which one of our keywords is a name.
    pub(super) fn reserved_word(&self, place: &Place) -> Option<Finding> {
        let Place { token, after, .. } = place;
        (token.kind == Kind::Word && self.allows(Syntax::MoreBuiltIns)).then_some(())?;
        let word = *self.reserved_words.iter().find(|word| token.is(word))?;
        let is_name = self.statement.in_heading
            || place.before.is("auto")
            || match word {
                "seed" => after.is_any(&["(", "["]),
                "stream" => after.is_any(&["=", "["]),
                _ => !after.is("("),
            };
        is_name.then_some(())?;
        Topic::Keyword.advise(format!(
            "{word} is built in; choose another name, or start bc with -r {word}"
        ))
    }

    /// Advice on a call of a function that the program has not defined.
    pub(super) fn modern_function(&self, name: &Token) -> Option<Finding> {
        let (syntax, name) = (function_syntax(name)?, name.shown());
        if syntax == Syntax::MoreBuiltIns {
            return self.lacks(&format!("{name}()"), syntax);
        }
        if !self.allows(syntax) {
            let finding = self.lacks(&format!("{name}()"), syntax)?;
            return Topic::Library.advise(finding.advice + " with -l");
        }
        (!self.has_library).then_some(())?;
        Topic::Library.advise(format!("{name}() is in the math library; start bc with -l"))
    }

    pub(super) fn modern_syntax(&self, place: &Place) -> Option<Finding> {
        let Place {
            before,
            token,
            after,
            ..
        } = place;
        match token.text {
            b"$" | b"@" if self.statement.follows_operand => self.lacks(
                &format!("{} operator", token.shown()),
                Syntax::PointOperators,
            ),
            b"<" | b">" if after.joined && after.text.first() == token.text.first() => self.lacks(
                &format!("{0}{0} operator", token.shown()),
                Syntax::PointOperators,
            ),
            b"else" if before.kind == Kind::Edge => {
                self.lacks("else at the start of a line", Syntax::DistantElse)
            }
            _ => None,
        }
    }
}
