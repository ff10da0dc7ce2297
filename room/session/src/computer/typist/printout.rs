//! What the typist makes of a terminal's output.

use bc11_emu::Nanos;
use serde::{Deserialize, Serialize};

use crate::MILLISECOND;

/// Longer than the pauses that Unix leaves for a terminal's carriage.
const LONGEST_CARRIAGE_DELAY: Nanos = 400 * MILLISECOND;

/// A digest of the unfinished line that the guest has printed. Digits are left out, since a prompt
/// may number its commands.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Prompt(u32);

impl Prompt {
    pub(super) fn is_blank(self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(in crate::computer) struct Printout {
    pub(super) prompt: Prompt,
    /// How many lines have been ended since anything was typed.
    pub(super) lines: u8,
    /// The last character was one that a real carriage would take time over.
    carriage_moves: bool,
    /// The last pause after such a character was too long to have been for the carriage.
    sleeps: bool,
}

impl Printout {
    /// Takes in output that has come after the guest was idle for `pause`.
    pub(in crate::computer) fn read(&mut self, bytes: &[u8], pause: Nanos) {
        if self.carriage_moves && pause > 0 {
            self.sleeps = pause >= LONGEST_CARRIAGE_DELAY;
        }
        for byte in bytes.iter().map(|byte| byte & 0o177) {
            self.carriage_moves = matches!(byte, b'\t'..=b'\r');
            self.lines = self.lines.saturating_add((byte == b'\n').into());
            match byte {
                b'\r' | b'\n' => self.prompt = Prompt::default(),
                0..b' ' | b'0'..=b'9' | 0o177 => {}
                _ => self.prompt.0 = self.prompt.0.wrapping_mul(131) ^ u32::from(byte),
            }
        }
    }

    /// Whether a pause this long so far is likely to be for the carriage, with more output to come.
    pub(in crate::computer) fn may_wait_for_carriage(&self, pause: Nanos) -> bool {
        self.carriage_moves && !self.sleeps && pause < LONGEST_CARRIAGE_DELAY
    }
}
