//! What people who know the bc of macOS or FreeBSD type, and only `modern` takes.

use bc_core::Syntax;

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

impl Rules {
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
