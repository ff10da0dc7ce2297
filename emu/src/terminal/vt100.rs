//! The VT100's commands in ANSI mode, under DEC's mnemonics.

use serde::{Deserialize, Serialize};

use super::charset::{Charset, Charsets};
use super::parser::Sequence;
use super::screen::Extent;
use super::{Attributes, LineSize, Modes, ROWS, Terminal};

/// "A VT100 with the advanced video option."
const IDENTITY: &str = "\x1b[?1;2c";

/// What DECSC keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct SavedCursor {
    position: (usize, usize),
    #[serde(with = "super::bits")]
    attributes: Attributes,
    charsets: Charsets,
    relative: bool,
}

impl Terminal {
    pub(super) fn ansi_escape(&mut self, intermediate: Option<u8>, last: u8) {
        match (intermediate, last) {
            (None, b'D') => self.screen.index(),         // IND
            (None, b'M') => self.screen.reverse_index(), // RI
            (None, b'E') => {
                // NEL
                self.screen.carriage_return();
                self.screen.index();
            }
            (None, b'H') => self.screen.set_tab_stop(true), // HTS
            (None, b'Z') => self.reply(IDENTITY),           // DECID
            (None, b'7') => self.save_cursor(),             // DECSC
            (None, b'8') => self.restore_cursor(),          // DECRC
            (None, b'=' | b'>') => self.modes.set(Modes::APPLICATION_KEYPAD, last == b'='),
            (None, b'c') => self.reset(), // RIS
            (Some(b'#'), b'3') => self.screen.set_line_size(LineSize::DoubleTop),
            (Some(b'#'), b'4') => self.screen.set_line_size(LineSize::DoubleBottom),
            (Some(b'#'), b'5') => self.screen.set_line_size(LineSize::Single),
            (Some(b'#'), b'6') => self.screen.set_line_size(LineSize::DoubleWidth),
            (Some(b'#'), b'8') => self.screen.fill_with_alignment_pattern(), // DECALN
            (Some(b'('), _) => self.designate(0, last),                      // SCS
            (Some(b')'), _) => self.designate(1, last),
            _ => {}
        }
    }

    pub(super) fn control_sequence(&mut self, sequence: &Sequence) {
        let first = sequence.parameter(0);
        let second = sequence.parameter(1);
        let extent = [Extent::ToEnd, Extent::FromStart, Extent::All].get(first);
        match (sequence.last, extent) {
            (b'h' | b'l', _) => {
                // SM, RM
                for mode in sequence.parameters() {
                    self.set_mode(sequence.private, mode, sequence.last == b'h');
                }
            }
            _ if sequence.private => {}
            (b'A', _) => self.screen.up(first.max(1)), // CUU
            (b'B', _) => self.screen.down(first.max(1)), // CUD
            (b'C', _) => self.screen.right(first.max(1)), // CUF
            (b'D', _) => self.screen.left(first.max(1)), // CUB
            (b'H' | b'f', _) => self.screen.address(first.max(1) - 1, second.max(1) - 1), // CUP
            (b'J', Some(&extent)) => self.screen.erase_in_screen(extent), // ED
            (b'K', Some(&extent)) => self.screen.erase_in_line(extent), // EL
            (b'g', _) if first == 0 => self.screen.set_tab_stop(false), // TBC
            (b'g', _) if first == 3 => self.screen.clear_tab_stops(),
            (b'm', _) => sequence
                .parameters()
                .for_each(|code| self.set_rendition(code)), // SGR
            (b'q', _) => sequence.parameters().for_each(|code| self.load_led(code)), // DECLL
            (b'r', _) => {
                // DECSTBM
                let bottom = if second == 0 { ROWS } else { second };
                self.screen.set_region(first.max(1) - 1, bottom - 1);
            }
            (request, _) => self.report(request, first),
        }
    }

    fn report(&mut self, request: u8, parameter: usize) {
        match (request, parameter) {
            (b'c', 0) => self.reply(IDENTITY),  // DA
            (b'n', 5) => self.reply("\x1b[0n"), // DSR: no fault
            (b'n', 6) => {
                // CPR
                let (row, column) = self.screen.addressed_cursor();
                self.reply(&format!("\x1b[{};{}R", row + 1, column + 1));
            }
            // DECREQTPARM: no parity, 8 bits, 9600 baud each way
            (b'x', 0 | 1) => self.reply(&format!("\x1b[{};1;1;112;112;1;0x", parameter + 2)),
            _ => {}
        }
    }

    fn set_mode(&mut self, private: bool, mode: usize, on: bool) {
        match (private, mode) {
            (false, 20) => self.modes.set(Modes::NEW_LINE, on), // LNM
            (true, 1) => self.modes.set(Modes::APPLICATION_CURSOR, on), // DECCKM
            (true, 2) if !on => {
                // DECANM
                self.modes.insert(Modes::VT52);
                self.charsets = Charsets::default();
            }
            (true, 3) => self.screen.set_columns(if on { 132 } else { 80 }), // DECCOLM
            (true, 5) => self.modes.set(Modes::REVERSE_SCREEN, on),          // DECSCNM
            (true, 6) => {
                // DECOM
                self.screen.relative = on;
                self.screen.address(0, 0);
            }
            (true, 7) => self.screen.wraps = on, // DECAWM
            _ => {}
        }
    }

    fn set_rendition(&mut self, code: usize) {
        match code {
            0 => self.attributes = Attributes::empty(),
            1 => self.attributes |= Attributes::BOLD,
            4 => self.attributes |= Attributes::UNDERLINE,
            5 => self.attributes |= Attributes::BLINK,
            7 => self.attributes |= Attributes::REVERSE,
            _ => {}
        }
    }

    fn load_led(&mut self, code: usize) {
        match code {
            0 => self.leds = [false; 4],
            1..=4 => self.leds[code - 1] = true,
            _ => {}
        }
    }

    /// Sets 1 and 2 name an optional ROM. Without it they are the standard ones.
    fn designate(&mut self, slot: usize, name: u8) {
        self.charsets.designated[slot] = match name {
            b'A' => Charset::British,
            b'B' | b'1' => Charset::Ascii,
            b'0' | b'2' => Charset::Vt100Graphics,
            _ => return,
        };
    }

    fn save_cursor(&mut self) {
        self.saved = SavedCursor {
            position: self.screen.cursor(),
            attributes: self.attributes,
            charsets: self.charsets,
            relative: self.screen.relative,
        };
    }

    fn restore_cursor(&mut self) {
        let (row, column) = self.saved.position;
        self.screen.place(row, column);
        self.screen.relative = self.saved.relative;
        self.attributes = self.saved.attributes;
        self.charsets = self.saved.charsets;
    }

    /// The scrollback is ours, not the VT100's, so it survives.
    fn reset(&mut self) {
        self.screen.erase_in_screen(Extent::All);
        self.screen.place(0, 0);
        self.change_to(self.kind);
    }
}
