//! What can be read from a shrunken program, and from the first line on which two witnesses part.

use bc_core::Dialect;
use bc_native::{Job, Language, Stopper, capture};

use super::shrink::{Evidence, parting};

pub(super) struct Clues {
    /// Without its blanks.
    pub(super) program: String,
    spaced_program: String,
    pub(super) is_dc: bool,
    pub(super) has_library: bool,
    /// The first lines that differ.
    pub(super) ours: String,
    pub(super) theirs: String,
    pub(super) our_output: String,
    pub(super) their_output: String,
    pub(super) their_errors: String,
    pub(super) they_failed: bool,
}

impl Clues {
    pub(super) fn new(job: &Job, evidence: &Evidence) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let [ours, theirs] = parting(&evidence.ours, &evidence.theirs).map(|line| text(&line));
        Self {
            program: text(&evidence.program.text).replace([' ', '\t'], ""),
            spaced_program: text(&evidence.program.text),
            is_dc: job.language == Language::Dc,
            has_library: job.settings.math_library || evidence.program.needs_library,
            ours,
            theirs,
            our_output: text(&evidence.ours.output),
            their_output: text(&evidence.theirs.output),
            their_errors: text(&evidence.theirs.errors),
            they_failed: evidence.theirs.status != Some(0),
        }
    }

    pub(super) fn has(&self, text: &str) -> bool {
        self.program.contains(text)
    }

    /// Roots, negative powers, the library and printing in another base divide too.
    pub(super) fn divides(&self) -> bool {
        ["/", "%", "^-", "sqrt", "obase"]
            .iter()
            .any(|operation| self.has(operation))
            || self.has_library && calls_library(&self.program)
            || self.is_dc && self.program.contains(['v', 'o', '^'])
    }

    /// A root divides by its own answer, so that counts too.
    pub(super) fn has_number_beginning(&self, digits: &str) -> bool {
        let text = format!("{} {}", self.spaced_program, self.ours).replace('.', "");
        text.split(|other: char| !other.is_ascii_digit())
            .any(|number| number.trim_start_matches('0').starts_with(digits))
    }

    /// The whole part of the number, if any, that follows each `marker`.
    pub(super) fn numbers_after(&self, marker: &str) -> impl Iterator<Item = usize> {
        self.program.split(marker).skip(1).filter_map(|rest| {
            let mut pieces = rest
                .trim_start_matches('-')
                .split(|other: char| !other.is_ascii_digit());
            let digits = pieces.next()?;
            digits.parse().ok().or(rest.starts_with('.').then_some(0))
        })
    }

    /// Whether the places in the constants, times the exponent if there is one, or twice the scale, come to `limit`.
    pub(super) fn may_reach_scale(&self, limit: usize) -> bool {
        let fractions = self.program.split('.').skip(1);
        let places: usize = fractions
            .map(|rest| rest.bytes().take_while(u8::is_ascii_digit).count())
            .sum();
        let exponent = self.numbers_after("^").max().unwrap_or(1);
        let scale = self.numbers_after("scale=").max().unwrap_or(0);
        places.max(scale).saturating_mul(exponent.max(2)) >= limit
    }

    pub(super) fn differ_in_last_place(&self) -> bool {
        let [ours, theirs] =
            [&self.our_output, &self.their_output].map(|output| output.replace("\\\n", ""));
        let Some((ours, theirs)) = ours
            .lines()
            .zip(theirs.lines())
            .find(|(ours, theirs)| ours != theirs)
        else {
            return false;
        };
        let is_decimal = |text: &str| text.bytes().all(|byte| b"-.0123456789".contains(&byte));
        let test = format!("d = {ours} - ({theirs}); (d * 10 ^ scale(d)) ^ 2 <= 9\n");
        let gnu = Job::new(Language::Bc, &Dialect::GNU);
        is_decimal(ours)
            && is_decimal(theirs)
            && capture(&gnu, test.as_bytes(), None, &Stopper::default()).output == b"1\n"
    }
}

pub(super) fn calls_library(text: &str) -> bool {
    let mut words = text.split_inclusive(|other: char| !other.is_ascii_alphanumeric());
    words.any(|word| matches!(word, "s(" | "c(" | "a(" | "l(" | "e(" | "j("))
}
