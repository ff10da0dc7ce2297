//! Recognises the deliberate differences that `docs/dialects.md` lists.
//!
//! Each test looks at a shrunken program, in which little but the cause is left, and at the first
//! line of output on which the witnesses part.

use bc_core::Dialect;
use bc_native::{Job, Language, Stopper, capture};

use super::shrink::{Evidence, parting};
use super::trial::Program;

/// A row of [`DIFFERENCES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Difference(usize);

struct Row {
    dialects: &'static [&'static str],
    description: &'static str,
    shows: fn(&Clues) -> bool,
}

const ALL: &[&str] = &["v7", "ultrix", "bsd", "gnu"];
const OLD: &[&str] = &["v7", "ultrix"];

impl Difference {
    pub(super) const LIMITS: Self = Self(0);
    /// This one is proved, by running the host again with the option.
    pub(super) const ROUNDING: Self = Self(1);

    pub(super) fn description(self) -> &'static str {
        DIFFERENCES[self.0].description
    }
}

const DIFFERENCES: &[Row] = &[
    Row {
        dialects: &["gnu"],
        description: "`limits` and `warranty` describe our engines",
        shows: |clues| ["limits", "warranty"].contains(&clues.program.trim()),
    },
    Row {
        dialects: OLD,
        description: "V7 cuts and measures negative numbers wrongly (see --v7-rounding)",
        shows: |_| false,
    },
    Row {
        dialects: ALL,
        description: "we accept CR LF, and a last line without a newline",
        shows: |clues| clues.has("\r") || !clues.program.ends_with('\n'),
    },
    Row {
        dialects: OLD,
        description: "we print one message for an error, without the garbage that follows it",
        shows: |clues| {
            !clues.is_dc
                && [
                    "save:",
                    "empty stack",
                    "stack empty",
                    "is unimplemented",
                    "readstk?",
                ]
                .iter()
                .any(|garbage| clues.their_output.contains(garbage))
        },
    },
    Row {
        dialects: OLD,
        description: "V7 does not recognise a padded or unset zero",
        shows: |clues| {
            clues.ours == "0"
                && (clues.theirs.bytes().all(|byte| b"0.- ".contains(&byte))
                    || clues.they_failed
                    || clues.has("length(")
                    || clues.is_dc && clues.has("Z"))
        },
    },
    Row {
        dialects: OLD,
        description: "V7's library goes wrong at a low scale",
        shows: |clues| {
            let complains = ["scale too big", "divide by 0"].contains(&clues.theirs.as_str());
            clues.has_library && (complains || clues.has("scale=") && clues.has("e(-"))
        },
    },
    Row {
        dialects: OLD,
        description: "V7 gets the zeroth power of a fraction wrong",
        shows: |clues| (clues.has("^0") || clues.is_dc && clues.has("0^")) && clues.ours == "1",
    },
    Row {
        dialects: OLD,
        description: "V7's remainder is wrong when the dividend has many places and is negative or tiny",
        shows: |clues| {
            clues.has("%")
                && (clues.has(".") || clues.has("scale") || clues.has("k"))
                && !clues.has("\"")
        },
    },
    Row {
        dialects: &["v7"],
        description: "V7's quotient can be wrong when the divisor begins with 99",
        shows: |clues| clues.divides() && clues.has_number_beginning("99"),
    },
    Row {
        dialects: OLD,
        description: "V7 overflows when a scale passes 99 on the way to a result",
        shows: |clues| clues.may_reach_scale(100),
    },
    Row {
        dialects: OLD,
        description: "V7 passes arrays wrongly",
        shows: |clues| clues.has("[]"),
    },
    Row {
        dialects: OLD,
        description: "V7 takes a string for a printf format, or for a number",
        shows: |clues| clues.has("\"") && clues.has("%") || clues.is_dc && clues.has("]p"),
    },
    Row {
        dialects: OLD,
        description: "V7 overflows on 139 digits or characters in a row",
        shows: |clues| clues.program.lines().any(|line| line.len() >= 139),
    },
    Row {
        dialects: &["v7", "ultrix", "bsd"],
        description: "only printing changes `.` and `last`",
        shows: |clues| {
            (clues.has("for") || clues.has("define"))
                && (clues.has("last")
                    || clues
                        .program
                        .split(|other: char| !other.is_ascii_hexdigit() && other != '.')
                        .any(|word| word == "."))
        },
    },
    Row {
        dialects: &["bsd", "gnu"],
        description: "our library's last digit is always the true one",
        shows: |clues| {
            clues.has_library
                && ["s(", "c(", "a(", "l(", "e(", "j("]
                    .iter()
                    .any(|call| clues.has(call))
                && clues.differ_in_last_place()
        },
    },
    Row {
        dialects: &["bsd"],
        description: "BSD's remainder is too large when the dividend has many places",
        shows: |clues| clues.has("%") && clues.has("scale"),
    },
    Row {
        dialects: &["gnu"],
        description: "GNU keeps the sign of a power that is cut to zero",
        shows: |clues| clues.has("^") && clues.theirs.contains("-0"),
    },
    Row {
        dialects: &["gnu"],
        description: "GNU loses variables, or crashes, after a call with the wrong arguments",
        shows: |clues| {
            clues.their_errors.contains("Parameter") && clues.their_errors.contains("mismatch")
        },
    },
    Row {
        dialects: &["gnu"],
        description: "GNU mistakes a scale or subscript between 0 and 1",
        shows: |clues| {
            ["scale=.", "scale=0.", "[.", "[0."]
                .iter()
                .any(|start| clues.has(start))
        },
    },
    Row {
        dialects: &["gnu"],
        description: "GNU can swallow all input after a syntax error in a block",
        shows: |clues| {
            clues.has("}")
                && clues.their_errors.contains("syntax error")
                && clues.our_output.starts_with(&clues.their_output)
        },
    },
    Row {
        dialects: &["gnu"],
        description: "GNU refuses `return ()` and an empty loop body",
        shows: |clues| {
            (clues.has("return()") || clues.has(");"))
                && clues.their_errors.contains("syntax error")
        },
    },
    Row {
        dialects: &["bsd", "gnu"],
        description: "the original mishandles an array as the first argument, or arrays with swapped names",
        shows: |clues| {
            clues.program.matches("[]").count() >= 4
                || clues.has("[]") && clues.their_errors.contains("unexpected")
        },
    },
];

struct Clues {
    /// Without its blanks.
    program: String,
    spaced_program: String,
    is_dc: bool,
    has_library: bool,
    /// The first lines that differ.
    ours: String,
    theirs: String,
    our_output: String,
    their_output: String,
    their_errors: String,
    they_failed: bool,
}

impl Clues {
    fn has(&self, text: &str) -> bool {
        self.program.contains(text)
    }

    /// Roots, negative powers and printing in another base divide too.
    fn divides(&self) -> bool {
        ["/", "%", "^-", "sqrt", "obase"]
            .iter()
            .any(|operation| self.has(operation))
            || self.is_dc && self.program.contains(['v', 'o', '^'])
    }

    /// A root divides by its own answer, so that counts too.
    fn has_number_beginning(&self, digits: &str) -> bool {
        let text = format!("{} {}", self.spaced_program, self.ours).replace('.', "");
        text.split(|other: char| !other.is_ascii_digit())
            .any(|number| number.trim_start_matches('0').starts_with(digits))
    }

    /// Whether the places in the constants, times the exponent if there is one, or twice the scale, come to `limit`.
    fn may_reach_scale(&self, limit: usize) -> bool {
        let number_after = |text: &str| {
            text.trim_start_matches('-')
                .split(|other: char| !other.is_ascii_digit())
                .next()?
                .parse::<usize>()
                .ok()
        };
        let places: usize = self
            .program
            .split('.')
            .skip(1)
            .map(|rest| rest.bytes().take_while(u8::is_ascii_digit).count())
            .sum();
        let exponent = self
            .program
            .split('^')
            .skip(1)
            .filter_map(number_after)
            .max()
            .unwrap_or(1);
        let scale = self
            .program
            .split("scale=")
            .skip(1)
            .filter_map(number_after)
            .max()
            .unwrap_or(0);
        places.max(scale).saturating_mul(exponent.max(2)) >= limit
    }

    fn differ_in_last_place(&self) -> bool {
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

/// Whether our two engines could have leave to differ on this program.
pub(super) fn may_excuse_engines(program: &Program) -> bool {
    String::from_utf8_lossy(&program.text).contains("limits")
}

pub(super) fn find(job: &Job, is_ours: bool, evidence: &Evidence) -> Option<Difference> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let [ours, theirs] = parting(&evidence.ours, &evidence.theirs).map(|line| text(&line));
    let clues = Clues {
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
    };
    let applies = |row: &Row| row.dialects.contains(&job.dialect.name) && (row.shows)(&clues);
    DIFFERENCES
        .iter()
        .position(applies)
        .map(Difference)
        .filter(|&found| !is_ours || found == Difference::LIMITS)
}
