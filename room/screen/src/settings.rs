//! How a room begins.

use bc11_emu::terminal::{Kind, Terminal};
use bc11_session::Speed;

use crate::Tour;

/// The user's choices. Each can be changed later by a [`Command`](crate::Command).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The terminal. Without one, it is a VT100, or the terminal that is resumed.
    pub terminal: Option<Kind>,
    /// The line's bits a second, if it has a limit.
    pub baud: Option<u32>,
    /// How fast the machine runs.
    pub speed: Speed,
    /// Whether the front panel shows.
    pub panel: PanelChoice,
    /// Start in the debugger, before the first instruction.
    pub debug: bool,
    /// Whether the live view shows.
    pub live_view: bool,
}

/// Whether the front panel shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PanelChoice {
    /// If the front end has space for it.
    #[default]
    Automatic,
    /// The user has asked for it, and so stays in the room when the machine halts.
    Shown,
    /// Never.
    Hidden,
}

/// What is on the screen when a run begins.
#[derive(Default)]
#[non_exhaustive]
pub enum Opening {
    /// Nothing.
    #[default]
    Blank,
    /// A line of advice, which shows beside the terminal until the user has typed a line.
    Greeting(String),
    /// The terminal from a snapshot.
    Resumed(Box<Terminal>),
    /// Nothing, and the machine stays halted for a program to be entered by hand.
    Bare,
    /// A tour, which needs a window.
    Tour(Tour),
}
