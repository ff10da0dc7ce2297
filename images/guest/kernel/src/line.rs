//! Echo and line editing.

use crate::console::Console;
use crate::memory::LINE_CAPACITY;

const END_OF_INPUT: u8 = 0o4;
const BACKSPACE: u8 = 0o10;
const KILL: u8 = 0o25;
const ESCAPE: u8 = 0o33;
const RUBOUT: u8 = 0o177;
const SCREEN_WIDTH: usize = 80;

/// The line that is being typed, or that the process is reading.
#[repr(C)]
pub(crate) struct Line {
    length: usize,
    /// How much of it the process has read.
    taken: usize,
    previous_key: u8,
    bytes: [u8; LINE_CAPACITY],
}

impl Line {
    #[inline(always)]
    pub(crate) fn text(&self) -> &[u8] {
        self.bytes.get(..self.length).unwrap_or_default()
    }

    pub(crate) fn clear(&mut self) {
        (self.length, self.taken) = (0, 0);
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, byte: u8) {
        if let Some(slot) = self.bytes.get_mut(self.length) {
            *slot = byte;
            self.length += 1;
        }
    }

    #[inline(never)]
    pub(crate) fn extend(&mut self, text: &[u8]) {
        for &byte in text {
            self.push(byte);
        }
    }

    /// The next byte that the process has not read.
    pub(crate) fn take(&mut self) -> Option<u8> {
        let byte = *self.text().get(self.taken)?;
        self.taken += 1;
        Some(byte)
    }

    /// Has a line typed, unless some of the last is unread. An empty one is the end of input, and
    /// `None` is Ctrl-C. A line that fills the buffer is handed over as it is, so nothing is lost.
    pub(crate) fn fill(&mut self, console: &mut Console) -> Option<()> {
        if self.taken < self.length {
            return Some(());
        }
        self.clear();
        while self.length < LINE_CAPACITY {
            let key = console.key()?;
            let previous = core::mem::replace(&mut self.previous_key, key);
            match key {
                b'\n' if previous == b'\r' => {}
                b'\r' | b'\n' => {
                    self.accept(console, b'\n');
                    break;
                }
                END_OF_INPUT => break,
                BACKSPACE | RUBOUT => self.erase(console),
                KILL => self.kill(console),
                ESCAPE => skip_escape_sequence(console)?,
                b'\t' | b' '.. => self.accept(console, key),
                _ => {}
            }
        }
        Some(())
    }

    #[inline(never)]
    fn accept(&mut self, console: &mut Console, byte: u8) {
        self.push(byte);
        console.show(byte);
    }

    #[inline(never)]
    fn width(&self) -> usize {
        self.text().iter().fold(0, |column, &byte| match byte {
            b'\t' => (column | 7) + 1,
            _ => column + usize::from(!continues_character(byte)),
        })
    }

    #[inline(never)]
    fn erase(&mut self, console: &mut Console) {
        let old_width = self.width();
        while let Some(&byte) = self.text().last() {
            self.length -= 1;
            if !continues_character(byte) {
                break;
            }
        }
        for column in (self.width()..old_width).rev() {
            // A backspace cannot climb to the row above, so the line is shown afresh.
            if (column + 1) % SCREEN_WIDTH == 0 {
                console.show(b'\n');
                return console.show_all(self.text());
            }
            console.show_all(b"\x08 \x08");
        }
    }

    fn kill(&mut self, console: &mut Console) {
        if self.width() >= SCREEN_WIDTH {
            console.show_all(b"^U\n");
            self.length = 0;
        }
        while self.length > 0 {
            self.erase(console);
        }
    }
}

/// Whether this is a later byte of a UTF-8 character.
fn continues_character(byte: u8) -> bool {
    byte & 0o300 == 0o200
}

/// Swallows what an arrow or function key sends after its ESC, which would only be a syntax error.
fn skip_escape_sequence(console: &mut Console) -> Option<()> {
    if matches!(console.key()?, b'[' | b'O') {
        while matches!(console.key()?, b' '..b'@') {}
    }
    Some(())
}
