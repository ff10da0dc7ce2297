//! The keys whose codes depend on the terminal and its modes.

use super::{Modes, Terminal};

/// A key that is more than one fixed character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// RETURN.
    Return,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The right arrow.
    Right,
    /// The left arrow.
    Left,
    /// PF1 to PF4, by number.
    Function(u8),
    /// A key of the numeric keypad, by its legend: a digit, `-`, `,` or `.`.
    Keypad(u8),
    /// The keypad's ENTER.
    Enter,
}

impl Terminal {
    /// What pressing `key` sends to the computer: nothing, if this terminal lacks the key.
    pub fn key(&self, key: Key) -> Vec<u8> {
        let application = self.has_application_keypad();
        let vt52 = self.modes.contains(Modes::VT52);
        let shift = if vt52 { "\x1b" } else { "\x1bO" };
        let keypad = if vt52 { "\x1b?" } else { shift };
        let arrow = if vt52 || self.modes.contains(Modes::APPLICATION_CURSOR) {
            shift
        } else {
            "\x1b["
        };
        let (prefix, last) = match key {
            Key::Enter if application => (keypad, b'M'),
            Key::Return | Key::Enter if self.modes.contains(Modes::NEW_LINE) => ("\r", b'\n'),
            Key::Return | Key::Enter => ("", b'\r'),
            Key::Keypad(legend @ (b'0'..=b'9' | b','..=b'.')) if application => {
                (keypad, legend + 0o100)
            }
            Key::Keypad(legend) => ("", legend),
            _ if self.kind.is_paper() => return Vec::new(),
            Key::Up => (arrow, b'A'),
            Key::Down => (arrow, b'B'),
            Key::Right => (arrow, b'C'),
            Key::Left => (arrow, b'D'),
            Key::Function(number @ 1..=4) => (shift, b'O' + number),
            Key::Function(_) => return Vec::new(),
        };
        [prefix.as_bytes(), &[last]].concat()
    }
}
