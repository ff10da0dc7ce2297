//! What hints are about, and the wording that bc and dc share.

use super::newer::Choice;

pub(super) const COMMA: &str =
    "a comma cannot be part of a number; type 2.5 for 2,5 and 1000 for 1,000";

pub(super) const FRACTIONAL_EXPONENT: &str =
    "an exponent must be an integer; for x^y type e(y*l(x)) in bc -l, or take a square root";

/// A kind of hint. A script gets one of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Topic {
    ExponentNotation,
    Separator,
    Pasted,
    UnaryPlus,
    Negative,
    Base,
    HexDigits,
    FractionalExponent,
    Operator,
    Capitals,
    EmptyBody,
    Library,
    Help,
    Exit,
    LargeDigit,
    LineLength,
    Keyword,
    /// A quotient has lost its fraction. Programs mean that, so only someone typing is told, once.
    WholeQuotient,
    /// Syntax that these dialects have.
    Syntax(Choice),
    /// The range that ends at this value.
    Range(u64),
}

#[derive(Debug)]
pub(super) struct Finding {
    pub(super) topic: Topic,
    pub(super) advice: String,
}

impl Topic {
    pub(super) fn advise(self, advice: impl Into<String>) -> Option<Finding> {
        Some(Finding {
            topic: self,
            advice: advice.into(),
        })
    }
}

/// Advice on a character outside ASCII, which `bytes` begins with.
pub(super) fn pasted(bytes: &[u8]) -> Option<Finding> {
    let character = match bytes.utf8_chunks().next()?.valid().chars().next() {
        Some(character) => character,
        // Not UTF-8, so probably Windows-1252, which is nearly Latin-1.
        None if bytes[0] == 0x96 => '–',
        None => char::from(bytes[0]),
    };
    let cure = match character {
        '×' | '·' | '⋅' | '∙' | '∗' | '✕' | '＊' => "type * to multiply",
        '÷' | '∕' | '⁄' | '／' => "type / to divide",
        '−' | '–' | '—' | '‐' | '‑' | '‒' | '－' => "type the ASCII minus, -",
        '“' | '”' | '„' | '‘' | '’' => "type straight quotes, \"",
        '²' | '³' | '¹' | '⁰' | '⁴'..='⁹' => "type a power with ^",
        '≤' | '≥' | '≠' => "type <=, >= or !=",
        '√' => "type sqrt(x) in bc, or v in dc",
        'π' => "pi is 4*a(1), with bc -l",
        '€' | '£' | '¥' | '¢' | '₹' | '°' => "leave units out",
        '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => {
            let code = u32::from(character);
            return Topic::Pasted.advise(format!(
                "an invisible U+{code:04X} is in the line; delete it"
            ));
        }
        _ if character.is_whitespace() || character.is_control() => {
            let code = u32::from(character);
            return Topic::Pasted
                .advise(format!("U+{code:04X} only looks like a space; delete it"));
        }
        _ => "outside strings and comments, type only ASCII",
    };
    Topic::Pasted.advise(format!("{character} is not understood; {cure}"))
}
