//! Recognises the deliberate differences that `docs/dialects.md` lists.

use bc_native::Job;

use super::clues::{Clues, calls_library};
use super::shrink::Evidence;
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
    /// So is this, where it can be, by running the other bc again at a higher scale.
    pub(super) const LIBRARY: Self = Self(2);
    /// And this, by giving the other bc plain lines.
    pub(super) const LINE_ENDS: Self = Self(3);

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
        dialects: &["bsd", "gnu"],
        description: "our library's digits are always the true ones",
        shows: |clues| {
            clues.has_library && calls_library(&clues.program) && clues.differ_in_last_place()
        },
    },
    Row {
        dialects: ALL,
        description: "we accept CR LF, and a last line without a newline",
        shows: |_| false,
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
            let is_zeros = clues.theirs.bytes().all(|byte| b"0.- ".contains(&byte));
            let measures = clues.has("length(") || clues.is_dc && clues.has("Z");
            // These dc commands give a padded zero, which `v` divides by and `x` runs.
            let trips = ["zv", "Kv", "Xv", "Zv", "zx", "Kx", "Xx", "Zx"];
            clues.ours == "0" && (is_zeros || clues.they_failed || measures)
                || clues.is_dc && trips.iter().any(|commands| clues.has(commands))
        },
    },
    Row {
        dialects: OLD,
        description: "V7's library goes wrong at a low scale",
        shows: |clues| {
            let complains = ["scale too big", "divide by 0"].contains(&clues.theirs.as_str());
            let scale = clues.numbers_after("scale=").last().unwrap_or(20);
            // Its `e` of a negative number gives up .434 places for each unit.
            let starves = clues.numbers_after("e(-").any(|x| scale < 5 + x / 2);
            clues.has_library && (complains || starves)
        },
    },
    Row {
        dialects: OLD,
        description: "V7 gets the zeroth power of a fraction wrong",
        shows: |clues| {
            let is_garbage = clues.has("^") && clues.theirs.parse::<f64>().is_err();
            clues.ours == "1" && (is_garbage || clues.has("^0") || clues.is_dc && clues.has("0^"))
        },
    },
    Row {
        dialects: &["v7"],
        description: "V7's quotient can be wrong when the divisor begins with 99",
        shows: |clues| clues.divides() && clues.has_number_beginning("99"),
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
        dialects: OLD,
        description: "V7 overflows when a scale passes 99 on the way to a result",
        shows: |clues| clues.may_reach_scale(100),
    },
    Row {
        dialects: OLD,
        description: "V7 lets the scale be set to -1",
        shows: |clues| clues.ours == "scale too big" && (clues.has("_1k") || clues.has("scale=_1")),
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
        description: "GNU refuses `return ()` and an empty loop body",
        shows: |clues| {
            (clues.has("return()") || clues.has(");"))
                && clues.their_errors.contains("syntax error")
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
        description: "GNU dc ignores `1Q`, and names an unknown command on standard output",
        shows: |clues| clues.is_dc && (clues.has("1Q") || clues.theirs.ends_with(" unimplemented")),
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

/// Whether our two engines could have leave to differ on this program.
pub(super) fn may_excuse_engines(program: &Program) -> bool {
    String::from_utf8_lossy(&program.text).contains("limits")
}

pub(super) fn find(job: &Job, is_ours: bool, evidence: &Evidence) -> Option<Difference> {
    let clues = Clues::new(job, evidence);
    let applies = |row: &Row| row.dialects.contains(&job.dialect.name) && (row.shows)(&clues);
    DIFFERENCES
        .iter()
        .position(applies)
        .map(Difference)
        .filter(|&found| !is_ours || found == Difference::LIMITS)
}
