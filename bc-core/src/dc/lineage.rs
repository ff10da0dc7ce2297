//! How the dialects of dc differ, beyond their rules for numbers.

use crate::Dialect;
use crate::dialect::Voice;

/// Whose dc a dialect has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lineage {
    /// Bell Labs' commands and messages, and its single type: a string can be taken for a number,
    /// and a number for a string.
    Original,
    /// BSD's rewrite, with the commands that its bc needs.
    Bsd,
    /// BSD's commands, but with GNU's meaning where the two disagree.
    Gnu,
    /// gavinhoward's, in which any error abandons the line.
    Modern,
}

impl Lineage {
    #[inline(always)]
    pub(super) const fn of(dialect: &Dialect) -> Self {
        match dialect.voice {
            Voice::Dc(_) => Self::Original,
            Voice::Prefixed => Self::Bsd,
            Voice::Labelled => Self::Gnu,
            Voice::Classed => Self::Modern,
        }
    }
}
