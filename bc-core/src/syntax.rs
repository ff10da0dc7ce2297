//! What a dialect allows, for tools that read or write programs without running them.

use crate::Dialect;
use crate::dialect::{Feature, Voice};
use crate::number::Rules;

/// Something that only some dialects accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Names of more than one letter. Without them, two letters choose a keyword.
    LongNames,
    /// Blanks between the digits of a number.
    SpacedDigits,
    /// `G` to `Z` as digits.
    AllDigits,
    /// `=+` and its kin.
    OldAssignment,
    /// `+=` and its kin.
    NewAssignment,
    /// `else`, `print`, `continue`, `last`, `#`, Boolean operators, relations as values, empty
    /// parts of `for`, `return` without parentheses, and `{` on the line after `define`.
    Extensions,
    /// `halt`, `read` and `limits`.
    BuiltIns,
    /// Void functions and arrays by reference.
    Signatures,
    /// A body that starts on the next line, and a function's on the line of its brace.
    FreeLayout,
    /// An exponent such as `2.0`, without an error or a warning.
    ScaledExponents,
    /// What BSD added to dc: more commands, comments, escapes in strings and two-byte register names.
    DcExtensions,
    /// `random`, `warranty` and `history`.
    GnuBuiltIns,
    /// `1e3`, and the operators `$`, `@`, `<<` and `>>`.
    PointOperators,
    /// Strings in variables, arguments and results.
    StringValues,
    /// `abs`, `rand` and their kin, `seed`, `stream`, and the length of an array.
    MoreBuiltIns,
    /// `else` on a later line than the statement before it.
    DistantElse,
    /// With `-l`, functions such as `r`, `p`, `log` and `gcd`.
    ExtendedLibrary,
}

impl Dialect {
    /// Whether it accepts `syntax`.
    pub const fn allows(&self, syntax: Syntax) -> bool {
        match syntax {
            Syntax::LongNames => !self.has(Feature::SHORT_WORDS),
            Syntax::SpacedDigits => self.has(Feature::DIGIT_TOKENS),
            Syntax::AllDigits => self.has(Feature::ALL_DIGITS),
            Syntax::OldAssignment => self.has(Feature::OLD_ASSIGNMENT),
            Syntax::NewAssignment => self.has(Feature::NEW_ASSIGNMENT),
            Syntax::Extensions => self.has(Feature::EXTENSIONS),
            Syntax::BuiltIns => self.has(Feature::BUILT_INS),
            Syntax::Signatures => self.has(Feature::SIGNATURES),
            Syntax::FreeLayout => self.has(Feature::FREE_LAYOUT),
            Syntax::ScaledExponents => {
                !self.numbers.contains(Rules::SMALL_EXPONENTS)
                    && !self.has(Feature::WARNS_OF_EXPONENT_SCALE)
            }
            Syntax::DcExtensions => !self.has_terse_messages(),
            Syntax::GnuBuiltIns => {
                self.has(Feature::BUILT_INS) && !self.has(Feature::MORE_BUILT_INS)
            }
            Syntax::PointOperators => self.has(Feature::POINT_OPERATORS),
            Syntax::StringValues => self.has(Feature::STRING_VALUES),
            Syntax::MoreBuiltIns => self.has(Feature::MORE_BUILT_INS),
            Syntax::DistantElse => self.has(Feature::DISTANT_ELSE),
            Syntax::ExtendedLibrary => self.has(Feature::COMPILES_ON_DEMAND),
        }
    }

    /// Whether its messages are the bare phrases of Bell Labs' dc, such as `exp too big`.
    pub const fn has_terse_messages(&self) -> bool {
        matches!(self.voice, Voice::Dc(_))
    }

    /// The largest `ibase`, unless any integer will do.
    pub const fn largest_ibase(&self) -> Option<u32> {
        match self.max_ibase {
            0 => None,
            most => Some(most as u32),
        }
    }

    /// The largest `scale`. An engine may hold less.
    pub const fn largest_scale(&self) -> u32 {
        self.max_scale
    }

    /// The largest subscript. An engine may hold less.
    pub const fn largest_subscript(&self) -> u32 {
        self.max_subscript
    }
}
