//! The program that each dialect copies, as a value.

use bc_core::Dialect;

use crate::difference::Difference::{self, *};
use crate::generate::Grammar;

/// The bc and dc that a dialect copies.
pub struct Original {
    dialect: &'static Dialect,
    pub(crate) grammar: Grammar,
    /// What `--version` begins with, for its bc and for its dc.
    pub(crate) versions: &'static [&'static str],
    /// Where we depart from it. No other witness is excused by these.
    pub(crate) differences: &'static [Difference],
}

impl Original {
    /// The Seventh Edition's.
    pub const V7: Self = Self {
        dialect: &Dialect::V7,
        grammar: Grammar::V7,
        versions: &[],
        differences: &[
            LineEnds,
            ErrorGarbage,
            PaddedZero,
            LowScaleLibrary,
            ZerothPower,
            Quotient,
            ComplementRemainder,
            Rounding,
            ScaleOverflow,
            NegativeScale,
            ArrayArguments,
            StringFormat,
            LongConstant,
            StrayLast,
        ],
    };

    /// DEC repaired the quotient, and moved dc's messages to standard error.
    const ULTRIX: Self = Self {
        dialect: &Dialect::ULTRIX,
        grammar: Grammar::ULTRIX,
        versions: &[],
        differences: &[
            LineEnds,
            PaddedZero,
            LowScaleLibrary,
            ZerothPower,
            ComplementRemainder,
            Rounding,
            ScaleOverflow,
            NegativeScale,
            ArrayArguments,
            StringFormat,
            LongConstant,
            StrayLast,
        ],
    };

    const BSD: Self = Self {
        dialect: &Dialect::BSD,
        grammar: Grammar::BSD,
        versions: &[],
        differences: &[
            LineEnds,
            UnboundedLibraryDigits,
            ScaledRemainder,
            LengthOfZero,
            ArrayArguments,
            StrayLast,
        ],
    };

    const GNU: Self = Self {
        dialect: &Dialect::GNU,
        grammar: Grammar::GNU,
        versions: &["bc 1.07", "dc (GNU bc 1.07"],
        differences: &[
            LineEnds,
            Limits,
            NegativeZero,
            LibraryDigits,
            WrongArguments,
            FractionalSetting,
            EmptyForms,
            SwallowedInput,
            UnknownCommand,
            IgnoredQuit,
            ArrayArguments,
        ],
    };

    const MODERN: Self = Self {
        dialect: &Dialect::MODERN,
        grammar: Grammar::MODERN,
        versions: &["bc 7.", "dc 7."],
        differences: &[LineEnds, Limits, LibraryDigits, UnsignedDivmod],
    };

    /// The original of a dialect.
    pub fn of(dialect: &Dialect) -> &'static Self {
        [
            &Self::V7,
            &Self::ULTRIX,
            &Self::BSD,
            &Self::GNU,
            &Self::MODERN,
        ]
        .into_iter()
        .find(|original| original.speaks(dialect))
        .expect("every dialect has an original")
    }

    /// Whether it is the original of that dialect.
    pub fn speaks(&self, dialect: &Dialect) -> bool {
        self.dialect == dialect
    }
}
