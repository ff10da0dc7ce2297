//! Guesses which documented difference a disagreement resembles. The guess is a note for the
//! reader, and never changes a verdict.

use bc_job::{Job, Language};

use crate::difference::Difference;
use crate::verdict::parting;
use crate::witness::{End, Outcome};

/// What can be read from a program, and from the first line on which two witnesses part.
struct Clues {
    /// Without its blanks.
    program: String,
    spaced_program: String,
    is_dc: bool,
    calls_library: bool,
    ours: String,
    theirs: String,
    their_output: String,
    their_errors: String,
    they_crashed: bool,
}

pub(super) fn find(
    candidates: &[Difference],
    job: &Job,
    program: &[u8],
    ours: &Outcome,
    theirs: &Outcome,
) -> Option<Difference> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let [our_line, their_line] = parting(ours, theirs).map(text);
    let packed = text(program).replace([' ', '\t'], "");
    let mut words = packed.split_inclusive(|other: char| !other.is_ascii_alphanumeric());
    let clues = Clues {
        calls_library: job.settings.math_library
            && words.any(|word| matches!(word, "s(" | "c(" | "a(" | "l(" | "e(" | "j(")),
        program: packed,
        spaced_program: text(program),
        is_dc: job.language == Language::Dc,
        ours: our_line,
        theirs: their_line,
        their_output: text(&theirs.output),
        their_errors: text(&theirs.errors),
        they_crashed: matches!(theirs.end, End::Crashed(_)),
    };
    let mut candidates = candidates.iter().copied();
    candidates.find(|&difference| clues.suggest(difference))
}

impl Clues {
    fn suggest(&self, difference: Difference) -> bool {
        let has = |text| self.program.contains(text);
        let has_any = |texts: &[&str]| texts.iter().any(|text| self.program.contains(text));
        let refused = self.their_errors.contains("syntax error");
        match difference {
            Difference::Limits => has_any(&["limits", "warranty"]),
            Difference::LineEnds => has("\r") || !self.program.ends_with('\n'),
            Difference::Rounding => {
                self.ours.starts_with('-') && has(".") && has_any(&["*", "^", "/"])
            }
            Difference::Quotient => self.divides() && self.has_number_beginning("99"),
            Difference::ComplementRemainder | Difference::ScaledRemainder => {
                has("%") && has(".") && !has("\"")
            }
            Difference::PaddedZero => {
                let is_zeros = self.theirs.bytes().all(|byte| b"0.- ".contains(&byte));
                let measures = has("length(") || self.is_dc && has("Z");
                self.ours == "0" && (is_zeros || self.they_crashed || measures)
            }
            Difference::ErrorGarbage => {
                let garbage = ["save:", "empty stack", "stack empty", "is unimplemented"];
                !self.is_dc
                    && garbage
                        .iter()
                        .any(|words| self.their_output.contains(words))
            }
            Difference::LengthOfZero => has("length(") && self.ours == "1" && self.theirs == "0",
            Difference::LibraryDigits | Difference::UnboundedLibraryDigits => self.calls_library,
            Difference::NegativeZero => has("^") && self.theirs.contains("-0"),
            Difference::EmptyForms => has_any(&["return()", ");"]) && refused,
            Difference::IgnoredQuit => self.is_dc && has("1Q"),
            Difference::UnknownCommand => self.is_dc && self.theirs.ends_with(" unimplemented"),
            Difference::LowScaleLibrary => {
                let complains = ["scale too big", "divide by 0"].contains(&self.theirs.as_str());
                let scale = self.numbers_after("scale=").last().unwrap_or(20);
                // Its `e` of a negative number gives up .434 places for each unit.
                let starves = self.numbers_after("e(-").any(|x| scale < 5 + x / 2);
                self.calls_library && (complains || starves)
            }
            Difference::ZerothPower => self.ours == "1" && (has("^0") || self.is_dc && has("0^")),
            Difference::ScaleOverflow => self.may_reach_scale(100),
            Difference::NegativeScale => {
                self.ours == "scale too big" && has_any(&["_1k", "scale=_1"])
            }
            Difference::ArrayArguments => !self.is_dc && has("[]"),
            Difference::StringFormat => has("\"") && has("%") || self.is_dc && has("]p"),
            Difference::LongConstant => self.program.lines().any(|line| line.len() >= 139),
            Difference::StrayLast => {
                let is_apart = |other: char| !other.is_ascii_hexdigit() && other != '.';
                has_any(&["for", "define"])
                    && (has("last") || self.program.split(is_apart).any(|word| word == "."))
            }
            Difference::WrongArguments => {
                self.their_errors.contains("Parameter") && self.their_errors.contains("mismatch")
            }
            Difference::FractionalSetting => has_any(&["scale=.", "scale=0.", "[.", "[0."]),
            Difference::SwallowedInput => has("}") && refused && self.theirs.is_empty(),
            Difference::UnsignedDivmod => has("divmod(") || self.is_dc && has("~"),
        }
    }

    /// Roots, negative powers, the library and printing in another base divide too.
    fn divides(&self) -> bool {
        let operations = ["/", "%", "^-", "sqrt", "obase"];
        operations.iter().any(|text| self.program.contains(text))
            || self.calls_library
            || self.is_dc && self.program.contains(['v', 'o', '^'])
    }

    /// A root divides by its own answer, so that counts too.
    fn has_number_beginning(&self, digits: &str) -> bool {
        let text = format!("{} {}", self.spaced_program, self.ours).replace('.', "");
        text.split(|other: char| !other.is_ascii_digit())
            .any(|number| number.trim_start_matches('0').starts_with(digits))
    }

    /// The whole part of the number, if any, that follows each `marker`.
    fn numbers_after(&self, marker: &str) -> impl Iterator<Item = usize> {
        self.program.split(marker).skip(1).filter_map(|rest| {
            let mut pieces = rest
                .trim_start_matches('-')
                .split(|other: char| !other.is_ascii_digit());
            let digits = pieces.next()?;
            digits.parse().ok().or(rest.starts_with('.').then_some(0))
        })
    }

    /// Whether the places in the constants, times the exponent if there is one, or twice the scale, come to `limit`.
    fn may_reach_scale(&self, limit: usize) -> bool {
        let fractions = self.program.split('.').skip(1);
        let places: usize = fractions
            .map(|rest| rest.bytes().take_while(u8::is_ascii_digit).count())
            .sum();
        let exponent = self.numbers_after("^").max().unwrap_or(1);
        let scale = self.numbers_after("scale=").max().unwrap_or(0);
        places.max(scale).saturating_mul(exponent.max(2)) >= limit
    }
}
