//! Hints for values that are known only when the program runs, taken from its output: the terse
//! messages of the two old dialects, a quotient of 0, and a line that wraps unasked.

use bc_core::Dialect;

use super::newer::Range;
use super::topic::{FRACTIONAL_EXPONENT, Finding, Topic};
use crate::Job;

/// As long as the longest message that is listened for.
const REMEMBERED: usize = 19;

#[derive(Debug)]
pub(super) struct Listener {
    dialect: &'static Dialect,
    ignores_line_length: bool,
    line_end: Vec<u8>,
}

impl Listener {
    /// The newer dialects explain themselves, and mostly need none.
    pub(super) fn new(job: &Job) -> Option<Self> {
        (job.dialect.has_terse_messages() || job.ignores_line_length).then(|| Self {
            dialect: job.dialect,
            ignores_line_length: job.ignores_line_length,
            line_end: Vec::new(),
        })
    }

    pub(super) fn listen(&mut self, output: &[u8], mut found: impl FnMut(Finding)) {
        for piece in output.split_inclusive(|&byte| byte == b'\n') {
            self.line_end
                .extend_from_slice(&piece[piece.len().saturating_sub(REMEMBERED)..]);
            self.line_end
                .drain(..self.line_end.len().saturating_sub(REMEMBERED));
            if piece.ends_with(b"\n") {
                self.explain().map(&mut found);
            }
        }
    }

    fn explain(&self) -> Option<Finding> {
        let said = |message: &str| self.line_end.ends_with(message.as_bytes());
        if self.ignores_line_length && said("\\\n") {
            Topic::LineLength.advise(
                "only gnu and modern read a line length from the environment; -L stops wrapping",
            )
        } else if said("exp too big\n") {
            Range::Exponent.advise(self.dialect)
        } else if said("scale too big\n") {
            Range::Scale.advise(self.dialect)
        } else if said("index too big\n") {
            Range::Subscript.advise(self.dialect)
        } else if said("exp not an integer\n") {
            Topic::FractionalExponent.advise(FRACTIONAL_EXPONENT)
        } else {
            None
        }
    }
}

/// A finding that holds only if the next line of output is `0`.
#[derive(Debug)]
pub(super) struct IfZero {
    pub(super) finding: Finding,
    has_seen_zero: bool,
}

impl IfZero {
    pub(super) fn new(finding: Finding) -> Self {
        Self {
            finding,
            has_seen_zero: false,
        }
    }

    /// Whether it holds, once that is known. Line ends before the answer are the echo of Return.
    pub(super) fn listen(&mut self, output: &[u8]) -> Option<bool> {
        output.iter().find_map(|byte| match byte {
            b'\r' | b'\n' => self.has_seen_zero.then_some(true),
            b'0' if !self.has_seen_zero => {
                self.has_seen_zero = true;
                None
            }
            _ => Some(false),
        })
    }
}
