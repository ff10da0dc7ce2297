//! Text on its way to the language, a line at a time.

use std::io::{self, BufRead};

use crate::Decoded;

/// Why no text came.
pub(crate) enum Unsupplied {
    #[cfg_attr(
        target_family = "wasm",
        allow(dead_code, reason = "there is no line editor")
    )]
    Interrupted,
    Failed(io::Error),
}

/// Somewhere that decoded text comes from.
pub(crate) trait Supply {
    /// Replaces `text` with the next piece, or with nothing at the end. `prompt` is the output
    /// since the last newline, which a line editor must keep on the screen.
    fn supply(&mut self, text: &mut Vec<u8>, prompt: &[u8]) -> Result<(), Unsupplied>;
}

impl<R: BufRead> Supply for Decoded<R> {
    fn supply(&mut self, text: &mut Vec<u8>, _: &[u8]) -> Result<(), Unsupplied> {
        self.read_piece(text).map_err(Unsupplied::Failed)
    }
}

/// Hands out bytes only from lines that have been released, so that hints keep pace with the program.
pub(super) struct Reader<'a> {
    supply: Box<dyn Supply + 'a>,
    text: Vec<u8>,
    next: usize,
    released: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(supply: Box<dyn Supply + 'a>) -> Self {
        Self {
            supply,
            text: Vec::new(),
            next: 0,
            released: 0,
        }
    }

    pub(super) fn of(reader: impl BufRead + 'a) -> Self {
        Self::new(Box::new(Decoded::new(reader)))
    }

    #[inline]
    pub(super) fn take(&mut self) -> Option<u8> {
        let byte = self
            .text
            .get(self.next)
            .filter(|_| self.next < self.released)?;
        self.next += 1;
        Some(*byte)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.released == self.text.len()
    }

    /// Waits for more text.
    pub(super) fn refill(&mut self, prompt: &[u8]) -> Result<(), Unsupplied> {
        self.text.clear();
        (self.next, self.released) = (0, 0);
        self.supply.supply(&mut self.text, prompt)
    }

    /// Releases the next line, or as much of it as has come.
    pub(super) fn release_line(&mut self) -> &[u8] {
        let rest = &self.text[self.released..];
        let length = rest
            .iter()
            .position(|&byte| byte == b'\n')
            .map_or(rest.len(), |at| at + 1);
        self.released += length;
        &rest[..length]
    }
}
