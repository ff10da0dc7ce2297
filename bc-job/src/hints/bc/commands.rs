//! Commands of other programs, which bc refuses or takes for variables that are 0.

use bc_core::Syntax;

use super::{Place, Rules};
use crate::hints::tokens::Token;
use crate::hints::topic::{Finding, Topic};

/// The topic of a word that people type to get help or to leave.
pub(super) fn command(word: &Token) -> Option<Topic> {
    match word.text {
        b"help" | b"HELP" | b"?" => Some(Topic::Help),
        b"exit" | b"EXIT" | b"QUIT" | b"bye" | b"logout" => Some(Topic::Exit),
        _ => None,
    }
}

impl Rules {
    /// Whether the word is a whole statement, alone or as `exit()`, `exit(1)`, `exit 1` or `help x`.
    pub(super) fn is_used_as_command(&self, place: &Place) -> bool {
        let Place {
            before,
            after,
            rest,
            ..
        } = place;
        let starts = before.borders_statement() || self.statement.awaits_body;
        let [first, second, third] = rest.peek();
        let ends = if after.is("(") {
            first.is(")") && second.borders_statement()
                || first.is_number() && second.is(")") && third.borders_statement()
        } else {
            after.borders_statement()
                || after.is_operand() && !after.is("else") && first.borders_statement()
        };
        starts && ends && self.statement.brackets.is_empty()
    }

    pub(super) fn foreign_command(&self, place: &Place) -> Option<Finding> {
        let word = place.token;
        let topic = command(&word).filter(|_| self.is_used_as_command(place))?;
        // A function may use a name that the program defines further on.
        let may_be_name =
            self.in_function && self.allows(Syntax::LongNames) || self.has_defined(&word);
        let may_be_number = word.is_number() && self.ibase.is_none_or(|base| base > 16);
        (!may_be_name && !may_be_number).then_some(())?;
        topic.advise(match topic {
            Topic::Help => "bc has no help command; type a sum such as 2*(3+4), or quit to leave; --help lists the options".to_owned(),
            _ => format!("bc has no {}; type quit", word.shown()),
        })
    }
}
