//! The front panel's switch register and display register, which only some models have.

use crate::system::{self, Register};

/// The sixteen low switches, if there are any.
pub fn switches() -> Option<u16> {
    system::read_register(Register::Panel)
}

/// Shows a word on the data lamps, if there are any.
pub fn set_lamps(word: u16) {
    system::set_idle_lamps(word);
    system::write_register(Register::Panel, word);
}
