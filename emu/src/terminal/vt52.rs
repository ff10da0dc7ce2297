//! The VT52's commands, which a VT100 also obeys in its VT52 mode.

use super::charset::{Charset, Charsets};
use super::screen::Extent;
use super::{Kind, Modes, ROWS, Terminal};

const LAST_TAB_STOP: usize = 72;

impl Terminal {
    pub(super) fn vt52_escape(&mut self, last: u8) {
        let is_vt100 = self.kind == Kind::Vt100;
        match last {
            b'A' => self.screen.up(1),
            b'B' => self.screen.down(1),
            b'C' => self.screen.right(1),
            b'D' => self.screen.left(1),
            b'F' if is_vt100 => self.charsets.designated[0] = Charset::Vt100Graphics,
            b'F' => self.charsets.designated[0] = Charset::Vt52Graphics,
            b'G' => self.charsets.designated[0] = Charset::Ascii,
            b'H' => self.screen.address(0, 0),
            b'I' => self.screen.reverse_index(),
            b'J' => self.screen.erase_in_screen(Extent::ToEnd),
            b'K' => self.screen.erase_in_line(Extent::ToEnd),
            b'Z' => self.reply(if is_vt100 { "\x1b/Z" } else { "\x1b/K" }),
            b'=' | b'>' => self.modes.set(Modes::APPLICATION_KEYPAD, last == b'='),
            b'<' if is_vt100 => {
                self.modes.remove(Modes::VT52);
                self.charsets = Charsets::default();
            }
            _ => {}
        }
    }

    /// Both count from a blank. A row off the screen leaves the cursor in its own.
    pub(super) fn vt52_address(&mut self, row: u8, column: u8) {
        let [row, column] = [row, column].map(|code| usize::from(code.saturating_sub(b' ')));
        let row = if row < ROWS {
            row
        } else {
            self.screen.cursor().0
        };
        self.screen.place(row, column);
    }

    /// Past the last stop a VT52 tabs by single columns.
    pub(super) fn vt52_tab(&mut self) {
        if self.screen.cursor().1 < LAST_TAB_STOP {
            self.screen.tab();
        } else {
            self.screen.right(1);
        }
    }
}
