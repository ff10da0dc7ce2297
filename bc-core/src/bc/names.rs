//! Names as small numbers. A variable, an array and a function of one name share its number.

use crate::compact::Movable;
use crate::{Buffer, Result};

/// The number of a name: 0 to 25 for the letters, then the built-in variables, the digits, and
/// long names.
pub(super) type Name = usize;

/// `last`, also written `.`.
pub(super) const LAST: Name = 26;
pub(super) const HISTORY: Name = 27;
/// The function that `read()` makes of its expression, in a dialect without `history`.
pub(super) const READ: Name = HISTORY;
/// `seed`, or the state of `random()`, which no program can name.
pub(super) const SEED: Name = 28;
pub(super) const SCALE: Name = 29;
pub(super) const IBASE: Name = 30;
pub(super) const OBASE: Name = 31;
/// The globals that `-g` makes local.
pub(super) const STACKED: [Name; 3] = [SCALE, IBASE, OBASE];
pub(super) const FIRST_LONG: Name = digit(9) + 1;
/// Stands for the top level where a function's name is expected.
pub(super) const MAIN: Name = LAST;

pub(super) const fn letter(letter: u8) -> Name {
    (letter - b'a') as Name
}

/// A constant of one decimal digit means the same in any base, so it is a variable that never changes.
pub(super) const fn digit(value: u8) -> Name {
    OBASE + 1 + value as Name
}

#[inline(always)]
pub(super) const fn is_built_in(name: Name) -> bool {
    LAST <= name && name <= OBASE
}

/// The long names met so far, in a tree that branches on the bits of their hashes.
#[derive(Default)]
pub(super) struct Names {
    entries: Buffer<Entry>,
    text: Buffer<u8>,
}

struct Entry {
    start: usize,
    end: usize,
    /// 0, the root, stands for none.
    children: [usize; 2],
}

impl Names {
    /// The number of a name of more than one letter, which is new if the name is.
    pub(super) fn intern(&mut self, word: &[u8]) -> Result<Name> {
        let mut path = word.iter().fold(0usize, |hash, &byte| {
            hash.wrapping_mul(33).wrapping_add(byte.into())
        });
        let (mut at, mut parent, mut side) = (0, 0, 0);
        while let Some(entry) = self.entries.get(at) {
            if self.text.get(entry.start..entry.end) == Some(word) {
                return Ok(FIRST_LONG + at);
            }
            (parent, side) = (at, path & 1);
            path >>= 1;
            at = entry.children[side];
            if at == 0 {
                break;
            }
        }
        let (new, start) = (self.entries.len(), self.text.len());
        self.text.extend_from_slice(word)?;
        self.entries.push(Entry {
            start,
            end: self.text.len(),
            children: [0; 2],
        })?;
        if let Some(parent) = self.entries.get_mut(parent) {
            parent.children[side] = new;
        }
        Ok(FIRST_LONG + new)
    }

    pub(super) fn spelling(&self, name: Name) -> &[u8] {
        match (self.entries.get(name.wrapping_sub(FIRST_LONG)), name) {
            (Some(entry), _) => self.text.get(entry.start..entry.end),
            (None, SCALE) => return b"scale",
            (None, IBASE) => return b"ibase",
            (None, OBASE) => return b"obase",
            (None, _) => b"abcdefghijklmnopqrstuvwxyz".get(name..name.wrapping_add(1)),
        }
        .unwrap_or(b"(main)")
    }
}

impl Movable for Names {
    fn move_down(&mut self) -> bool {
        self.entries.move_block_down() | self.text.move_block_down()
    }
}
