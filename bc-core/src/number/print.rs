//! Numbers as text, in any output base.

use super::{Integer, Number, Rules, Sink};
use crate::Result;

/// The state of output that outlives one number.
#[derive(Clone, Debug)]
pub struct Printer {
    /// The line length as `BC_LINE_LENGTH` gives it: 0 for no wrapping (`-L`), else at least 3.
    pub line_length: usize,
    /// Whether a number between -1 and 1 always has a zero before its point (`-z`).
    pub leading_zero: bool,
    column: usize,
}

impl Printer {
    /// Every dialect's usual line length.
    pub const LINE_LENGTH: usize = 70;

    /// A printer at the start of a line.
    pub const fn new(line_length: usize, leading_zero: bool) -> Self {
        Self {
            line_length,
            leading_zero,
            column: 0,
        }
    }

    /// Writes a string or a newline. All output passes here, since one dialect wraps it.
    pub fn text(&mut self, text: &[u8], _rules: Rules, out: Sink) -> Result<()> {
        self.column = 0;
        out(text)
    }

    /// Writes a number, with no newline after it.
    pub fn number<I: Integer>(
        &mut self,
        number: &Number<I>,
        _obase: &I,
        _rules: Rules,
        out: Sink,
    ) -> Result<()> {
        number.integer.write_decimal(out)
    }
}
