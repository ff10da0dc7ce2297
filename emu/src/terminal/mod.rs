//! Terminals as screen models: bytes go in, cells and replies come out. None needs a display.
//!
//! ```
//! use bc11_emu::terminal::{Kind, Terminal};
//!
//! let mut terminal = Terminal::new(Kind::Vt100);
//! terminal.write(b"\x1b[2;5Hhello\x1b[6n");
//! assert_eq!(terminal.row(1).text(), "    hello");
//! assert_eq!(terminal.take_replies(), b"\x1b[2;10R");
//! ```

mod charset;
mod keyboard;
mod line;
mod paper;
mod parser;
mod screen;
#[cfg(test)]
mod tests;
mod vt100;
mod vt52;

use bitflags::bitflags;
use serde::{Deserialize, Serialize};

use charset::Charsets;
pub use keyboard::Key;
pub use line::{Attributes, Cell, Line, LineSize};
use parser::{Action, Parser};
use screen::Screen;

/// The rows of a screen. On paper, the last rows printed.
pub const ROWS: usize = 24;

/// Replies that nobody collects are dropped past this many bytes.
const REPLY_LIMIT: usize = 4096;

/// Which terminal is modelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// DEC VT100 with the advanced video option, set up to wrap long lines.
    #[default]
    Vt100,
    /// DEC VT52.
    Vt52,
    /// Teletype Model 33: 72 columns of capitals on a paper roll.
    Teletype,
    /// DEC LA36 DECwriter II: 132 columns on paper.
    Decwriter,
}

impl Kind {
    /// The name on the terminal's badge.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vt100 => "VT100",
            Self::Vt52 => "VT52",
            Self::Teletype => "Teletype 33",
            Self::Decwriter => "DECwriter II",
        }
    }

    /// Whether it prints, so that nothing is ever erased.
    pub fn is_paper(self) -> bool {
        matches!(self, Self::Teletype | Self::Decwriter)
    }

    fn columns(self) -> usize {
        match self {
            Self::Vt100 | Self::Vt52 => 80,
            Self::Teletype => 72,
            Self::Decwriter => 132,
        }
    }
}

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    struct Modes: u8 {
        const VT52 = 1;
        const APPLICATION_CURSOR = 2;
        const APPLICATION_KEYPAD = 4;
        const NEW_LINE = 8;
        const REVERSE_SCREEN = 16;
    }
}

/// Stores a set of flags as its bits.
mod bits {
    use bitflags::Flags;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<F: Flags<Bits = u8>, S: Serializer>(
        flags: &F,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(flags.bits())
    }

    pub(super) fn deserialize<'de, F: Flags<Bits = u8>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<F, D::Error> {
        u8::deserialize(deserializer).map(F::from_bits_truncate)
    }
}

/// A terminal: its screen or paper, what has scrolled away, and its modes.
///
/// Any sequence of bytes is acceptable input, and no cell ever holds a control character.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Terminal {
    kind: Kind,
    #[serde(deserialize_with = "Screen::deserialize_checked")]
    screen: Screen,
    parser: Parser,
    #[serde(with = "bits")]
    modes: Modes,
    #[serde(with = "bits")]
    attributes: Attributes,
    charsets: Charsets,
    saved: vt100::SavedCursor,
    leds: [bool; 4],
    replies: Vec<u8>,
    bell: bool,
}

impl Terminal {
    /// A terminal that has just been switched on.
    pub fn new(kind: Kind) -> Self {
        let mut screen = Screen::new(kind.columns());
        screen.wraps = kind != Kind::Vt52;
        let mut modes = Modes::empty();
        modes.set(Modes::VT52, kind == Kind::Vt52);
        Self {
            kind,
            screen,
            parser: Parser::default(),
            modes,
            attributes: Attributes::empty(),
            charsets: Charsets::default(),
            saved: vt100::SavedCursor::default(),
            leds: [false; 4],
            replies: Vec::new(),
            bell: false,
        }
    }

    /// Becomes a freshly switched-on terminal of another kind, which shows the same text.
    pub fn change_to(&mut self, kind: Kind) {
        let old = std::mem::replace(self, Self::new(kind));
        self.screen.inherit_text(old.screen);
    }

    /// Receives bytes from the computer. Bit 7 is parity, and is ignored.
    pub fn write(&mut self, bytes: &[u8]) {
        for byte in bytes.iter().map(|byte| byte & 0o177) {
            if self.kind.is_paper() {
                self.print_on_paper(byte);
                continue;
            }
            match self.parser.advance(byte, self.modes.contains(Modes::VT52)) {
                Action::None => {}
                Action::Print(byte) => {
                    let glyph = self.charsets.glyph(byte);
                    self.screen.put(Cell::new(glyph, self.attributes));
                }
                Action::Control(byte) => self.control(byte),
                Action::Escape { intermediate, last } => self.ansi_escape(intermediate, last),
                Action::Sequence(sequence) => self.control_sequence(&sequence),
                Action::Vt52Escape(last) => self.vt52_escape(last),
                Action::Vt52Address { row, column } => self.vt52_address(row, column),
            }
        }
    }

    fn control(&mut self, byte: u8) {
        let is_vt100 = self.kind == Kind::Vt100;
        match byte {
            0o07 => self.bell = true,
            0o10 => self.screen.left(1),
            b'\t' if is_vt100 => self.screen.tab(),
            b'\t' => self.vt52_tab(),
            0o13 | 0o14 if !is_vt100 => {}
            b'\n' | 0o13 | 0o14 => {
                self.screen.index();
                if self.modes.contains(Modes::NEW_LINE) {
                    self.screen.carriage_return();
                }
            }
            b'\r' => self.screen.carriage_return(),
            0o16 | 0o17 if is_vt100 => self.charsets.shifted_out = byte == 0o16,
            _ => {}
        }
    }

    fn reply(&mut self, text: &str) {
        if self.replies.len() < REPLY_LIMIT {
            self.replies.extend_from_slice(text.as_bytes());
        }
    }

    /// The reports that the computer has asked for, to be sent to it as if typed.
    pub fn take_replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.replies)
    }

    /// Whether the bell has rung since the last call.
    pub fn take_bell(&mut self) -> bool {
        std::mem::take(&mut self.bell)
    }

    /// Which terminal this is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The present width. A VT100 switches between 80 and 132.
    pub fn columns(&self) -> usize {
        self.screen.columns()
    }

    /// The row and column of the cursor or print head, from 0.
    pub fn cursor(&self) -> (usize, usize) {
        self.screen.cursor()
    }

    /// A row of the screen, from 0 at the top.
    ///
    /// # Panics
    /// If `row` is not below [`ROWS`].
    pub fn row(&self, row: usize) -> &Line {
        &self.screen.rows()[row]
    }

    /// The scrollback, oldest line first. It holds the last 50,000 lines that left the screen.
    pub fn scrollback(&self) -> impl ExactSizeIterator<Item = &Line> + DoubleEndedIterator {
        self.screen.scrollback().iter()
    }

    /// How many lines have ever left the top of the screen.
    pub fn lines_scrolled(&self) -> u64 {
        self.screen.lines_scrolled()
    }

    /// Whether the whole screen is dark on light.
    pub fn is_reversed(&self) -> bool {
        self.modes.contains(Modes::REVERSE_SCREEN)
    }

    /// Whether the computer has claimed the keypad for commands, as screen editors do.
    pub fn has_application_keypad(&self) -> bool {
        self.modes.contains(Modes::APPLICATION_KEYPAD)
    }

    /// The lamps L1 to L4 on a VT100's keyboard.
    pub fn leds(&self) -> [bool; 4] {
        self.leds
    }

    /// The scrollback and the screen as plain text, with wrapped lines joined again.
    pub fn transcript(&self) -> String {
        let mut text = String::new();
        for line in self.scrollback().chain(self.screen.rows()) {
            if line.wrapped {
                text.extend(line.cells().iter().map(|cell| cell.glyph()));
            } else {
                text.push_str(&line.text());
                text.push('\n');
            }
        }
        text.truncate(text.trim_end().len());
        if !text.is_empty() {
            text.push('\n');
        }
        text
    }
}
