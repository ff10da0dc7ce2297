//! Splits the computer's bytes into characters, controls and escape sequences.

use serde::{Deserialize, Serialize};

const ESCAPE: u8 = 0o33;
const CANCEL: u8 = 0o30;
const SUBSTITUTE: u8 = 0o32;
const DELETE: u8 = 0o177;
const MAX_PARAMETERS: usize = 16;

pub(super) enum Action {
    None,
    Print(u8),
    Control(u8),
    Escape { intermediate: Option<u8>, last: u8 },
    Sequence(Sequence),
    Vt52Escape(u8),
    Vt52Address { row: u8, column: u8 },
}

/// `ESC [`, an optional `?`, numbers apart by `;`, and a letter.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Sequence {
    pub(super) private: bool,
    pub(super) last: u8,
    parameters: Vec<u16>,
    /// It has parts that a VT100 does not know: read to its end, and ignore it.
    foreign: bool,
}

impl Sequence {
    /// A missing parameter is 0.
    pub(super) fn parameter(&self, index: usize) -> usize {
        self.parameters.get(index).map_or(0, |&value| value.into())
    }

    /// At least one.
    pub(super) fn parameters(&self) -> impl Iterator<Item = usize> {
        (0..self.parameters.len().max(1)).map(|index| self.parameter(index))
    }

    fn push(&mut self, byte: u8) {
        if byte == b'?' && self.parameters.is_empty() {
            self.private = true;
            return;
        }
        if self.parameters.is_empty() {
            self.parameters.push(0);
        }
        let has_room = self.parameters.len() < MAX_PARAMETERS;
        match (byte, self.parameters.last_mut()) {
            (b'0'..=b'9', Some(value)) => {
                *value = value
                    .saturating_mul(10)
                    .saturating_add((byte - b'0').into());
            }
            (b';', _) if has_room => self.parameters.push(0),
            _ => self.foreign = true,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Parser {
    #[default]
    Ground,
    Escape(Option<u8>),
    Sequence(Sequence),
    Vt52Row,
    Vt52Column(u8),
}

impl Parser {
    pub(super) fn advance(&mut self, byte: u8, vt52: bool) -> Action {
        // Controls act at once, even in the middle of a sequence.
        match byte {
            ESCAPE => *self = Self::Escape(None),
            CANCEL | SUBSTITUTE => *self = Self::Ground,
            DELETE => {}
            ..b' ' => return Action::Control(byte),
            _ => return self.advance_printable(byte, vt52),
        }
        Action::None
    }

    fn advance_printable(&mut self, byte: u8, vt52: bool) -> Action {
        *self = match (std::mem::take(self), byte) {
            (Self::Ground, _) => return Action::Print(byte),
            (Self::Escape(_), b'Y') if vt52 => Self::Vt52Row,
            (Self::Escape(_), _) if vt52 => return Action::Vt52Escape(byte),
            (Self::Vt52Row, row) => Self::Vt52Column(row),
            (Self::Vt52Column(row), column) => return Action::Vt52Address { row, column },
            (Self::Escape(None), b'[') => Self::Sequence(Sequence::default()),
            (Self::Escape(None), ..b'0') => Self::Escape(Some(byte)),
            // No command has two intermediates, and none has a blank for one.
            (Self::Escape(Some(_)), ..b'0') => Self::Escape(Some(b' ')),
            (Self::Escape(intermediate), last) => return Action::Escape { intermediate, last },
            (Self::Sequence(mut sequence), ..b'@') => {
                sequence.push(byte);
                Self::Sequence(sequence)
            }
            (Self::Sequence(sequence), _) if sequence.foreign => Self::Ground,
            (Self::Sequence(sequence), last) => {
                return Action::Sequence(Sequence { last, ..sequence });
            }
        };
        Action::None
    }
}
