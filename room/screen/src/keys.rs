//! The user's keys, and what the emulated keyboard sends for them.

use bc11_emu::terminal::{self, Terminal};

const ESCAPE: u8 = 0o33;
pub(crate) const CONTROL_C: u8 = 3;
pub(crate) const CONTROL_D: u8 = 4;
/// Ctrl-], which opens the menu on keyboards without function keys.
pub(crate) const MENU_BYTE: u8 = 0o35;

/// A key of the user's keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the rest are named as on their caps")]
pub enum Key {
    /// A character, after Shift has had its effect.
    Char(char),
    /// A character with Ctrl held, as in `Control('c')`.
    Control(char),
    /// A function key, from 1.
    F(u8),
    /// One that types nothing. It still counts as "any key".
    Other,
    Enter,
    Backspace,
    Delete,
    Tab,
    Esc,
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    PageUp,
    PageDown,
}

impl Key {
    pub(crate) fn control_byte(self) -> Option<u8> {
        match self {
            Self::Control(' ') => Some(0),
            Self::Control(letter @ '@'..='~') => Some(letter as u8 & 0o37),
            _ => None,
        }
    }

    /// The byte that it types on every terminal, if there is one.
    pub(crate) fn byte(self) -> Option<u8> {
        self.control_byte().or(match self {
            Self::Char(character) | Self::Control(character) => Some(seven_bit(character)),
            Self::Backspace | Self::Delete => Some(0o177),
            Self::Tab => Some(b'\t'),
            Self::Esc => Some(ESCAPE),
            _ => None,
        })
    }

    /// What the keyboard of this terminal sends for it.
    pub(crate) fn bytes(self, alt: bool, terminal: &Terminal) -> Vec<u8> {
        // Not every host has a keypad, or tells it from the main keys, so Alt stands for it.
        let keypad = alt && terminal.has_application_keypad();
        terminal.key(match self {
            Self::Char(legend @ ('0'..='9' | ','..='.')) if keypad => {
                terminal::Key::Keypad(legend as u8)
            }
            Self::Enter if keypad => terminal::Key::Enter,
            Self::Enter => terminal::Key::Return,
            Self::Up => terminal::Key::Up,
            Self::Down => terminal::Key::Down,
            Self::Left => terminal::Key::Left,
            Self::Right => terminal::Key::Right,
            Self::F(number) => terminal::Key::Function(number),
            // A quick ESC and a letter, as in vi, reach us as Alt and that letter.
            _ => {
                return alt
                    .then_some(ESCAPE)
                    .into_iter()
                    .chain(self.byte())
                    .collect();
            }
        })
    }
}

/// The line carries ASCII. Bytes of UTF-8 would be taken for controls, and dropping a
/// character could change a sum unnoticed, so it becomes a question mark.
fn seven_bit(character: char) -> u8 {
    match character {
        '\u{a0}' => b' ',
        _ if character.is_ascii() => character as u8,
        _ => b'?',
    }
}

/// Text as it would be typed: each line ends in RETURN.
pub(crate) fn typed(text: &str) -> Vec<u8> {
    let text = text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\r")
        .replace('\n', "\r");
    text.chars().map(seven_bit).collect()
}
