//! The variables that the modern dialect reads, and the order in which it runs its sources.

use super::scripts::{Naming, Scripts};
use super::{Environment, leading_number};
use crate::{Job, Language, Source};

/// The longest line that can be asked for.
const LONGEST_LINE: usize = 65_534;

impl Environment {
    /// The variable that has this `ending` after `BC_` or `DC_`.
    fn own_text(&self, job: &Job, ending: &str) -> Option<String> {
        let command = if job.language == Language::Dc {
            "DC"
        } else {
            "BC"
        };
        self.text(&format!("{command}_{ending}"))
    }

    /// Such a variable is on if it begins with a number other than 0.
    fn switch(&self, job: &Job, ending: &str) -> Option<bool> {
        Some(leading_number(&self.own_text(job, ending)?) != 0)
    }
}

/// Applies the variables that stand for options.
pub(super) fn apply_variables(environment: &Environment, job: &mut Job) {
    let length = environment.own_text(job, "LINE_LENGTH");
    job.settings.line_length = length
        .filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()))
        .map(|text| leading_number(&text))
        .filter(|length| matches!(length, 0 | 3..=LONGEST_LINE));
    job.settings.clamp_digits = environment.switch(job, "DIGIT_CLAMP") == Some(true);
}

/// The environment's sources and then the command line's. After `-e` or `-f` on the command line,
/// standard input is read only if it is named. It always comes last.
pub(super) fn sources(
    earlier: &Scripts,
    own: &Scripts,
    environment: &Environment,
    job: &Job,
) -> Vec<Source> {
    let mut sources: Vec<_> = earlier.sources().chain(own.sources()).collect();
    let stays = environment.switch(job, "EXPR_EXIT") == Some(false);
    let has_options = own.named(Naming::Option).next().is_some();
    let ends = has_options && !stays
        || job.language == Language::Dc && own.named(Naming::Operand).next().is_some();
    let reads_input = !ends || sources.contains(&Source::StandardInput);
    sources.retain(|source| *source != Source::StandardInput);
    sources.extend(reads_input.then_some(Source::StandardInput));
    sources
}

/// Cuts `text` into words at blanks, except within either kind of quotation marks.
pub(super) fn words(text: &str) -> Result<Vec<String>, String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in text.chars() {
        match (quote, character) {
            (None, '"' | '\'') => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            (None, _) if character.is_whitespace() => words.extend(word.take()),
            _ if quote == Some(character) => quote = None,
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    match quote {
        Some(quote) => Err(format!("a {quote} is not closed")),
        None => Ok(words),
    }
}
