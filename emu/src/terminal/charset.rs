//! The character sets, as Unicode.

use serde::{Deserialize, Serialize};

/// The graphics sets replace the codes from `_` to `~`.
const FIRST_GRAPHIC: u8 = b'_';
const VT100_GRAPHICS: &str = " ◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";
/// A VT52 has numerators, eight scan lines and subscripts. Unicode has only five scan lines.
const VT52_GRAPHICS: &str = "  █⅟³⁵⁷°±→…÷↓⎺⎺⎻⎻─⎼⎼⎽₀₁₂₃₄₅₆₇₈₉¶";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Charset {
    #[default]
    Ascii,
    British,
    Vt100Graphics,
    Vt52Graphics,
}

/// The sets G0 and G1, and which of them is in use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Charsets {
    pub(super) designated: [Charset; 2],
    pub(super) shifted_out: bool,
}

impl Charsets {
    pub(super) fn glyph(self, byte: u8) -> char {
        let graphics = match self.designated[usize::from(self.shifted_out)] {
            Charset::British if byte == b'#' => return '£',
            Charset::Ascii | Charset::British => return byte.into(),
            Charset::Vt100Graphics => VT100_GRAPHICS,
            Charset::Vt52Graphics => VT52_GRAPHICS,
        };
        byte.checked_sub(FIRST_GRAPHIC)
            .and_then(|index| graphics.chars().nth(index.into()))
            .unwrap_or(byte.into())
    }
}
