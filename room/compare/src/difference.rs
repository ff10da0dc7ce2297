//! The deliberate differences from the originals that `docs/dialects.md` lists.

/// One of them. Those that `proof` has no proof for are only ever named as a resemblance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`description` describes them")]
pub enum Difference {
    Limits,
    LineEnds,
    Rounding,
    Quotient,
    ComplementRemainder,
    PaddedZero,
    ErrorGarbage,
    ScaledRemainder,
    LengthOfZero,
    LibraryDigits,
    NegativeZero,
    EmptyForms,
    IgnoredQuit,
    UnknownCommand,
    LowScaleLibrary,
    ZerothPower,
    ScaleOverflow,
    NegativeScale,
    ArrayArguments,
    StringFormat,
    LongConstant,
    StrayLast,
    /// Unlike [`Self::LibraryDigits`], with no known bound on the error.
    UnboundedLibraryDigits,
    WrongArguments,
    FractionalSetting,
    SwallowedInput,
    UnsignedDivmod,
}

impl Difference {
    /// The difference, in a few words.
    pub fn description(self) -> &'static str {
        match self {
            Self::Limits => "`limits` and `warranty` describe our engines",
            Self::LineEnds => "we accept CR LF, and a last line without a newline",
            Self::Rounding => "V7 cuts and measures negative numbers wrongly (see --v7-rounding)",
            Self::Quotient => "V7's quotient can be wrong when the divisor begins with 99",
            Self::ComplementRemainder => {
                "V7's remainder is wrong when the dividend has many places and is negative or tiny"
            }
            Self::PaddedZero => "V7 does not recognise a padded or unset zero",
            Self::ErrorGarbage => {
                "we print one message for an error, without the garbage that follows it"
            }
            Self::ScaledRemainder => {
                "BSD's remainder is too large when the dividend has many places"
            }
            Self::LengthOfZero => "BSD gives zero a length of 0",
            Self::LibraryDigits | Self::UnboundedLibraryDigits => {
                "our library's digits are always the true ones"
            }
            Self::NegativeZero => "GNU keeps the sign of a power that is cut to zero",
            Self::EmptyForms => "GNU refuses `return ()` and an empty loop body",
            Self::IgnoredQuit => "GNU dc ignores `1Q`",
            Self::UnknownCommand => "GNU dc names an unknown command on standard output",
            Self::LowScaleLibrary => "V7's library goes wrong at a low scale",
            Self::ZerothPower => "V7 gets the zeroth power of a fraction wrong",
            Self::ScaleOverflow => "V7 overflows when a scale passes 99 on the way to a result",
            Self::NegativeScale => "V7 lets the scale be set to -1",
            Self::ArrayArguments => "the original passes arrays wrongly",
            Self::StringFormat => "V7 takes a string for a printf format, or for a number",
            Self::LongConstant => "V7 overflows on 139 digits or characters in a row",
            Self::StrayLast => "only printing changes `.` and `last`",
            Self::WrongArguments => {
                "GNU loses variables, or crashes, after a call with the wrong arguments"
            }
            Self::FractionalSetting => "GNU mistakes a scale or subscript between 0 and 1",
            Self::SwallowedInput => "GNU can swallow all input after a syntax error in a block",
            Self::UnsignedDivmod => {
                "gavinhoward's `divmod` and `~` lose the signs of whole numbers"
            }
        }
    }
}
