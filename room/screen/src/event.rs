//! What a front end tells the room, and what the room asks of it.

use bc11_emu::terminal::Kind;
use bc11_session::{Ending, Snapshot, Speed};

use crate::{Key, OperatorCommand, PanelChoice, Switch, TourCommand};

/// Something that the user has done.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A key, for whichever has the keyboard: the menu, the switches, the debugger or the guest.
    Key(Key),
    /// The same, with Alt held.
    AltKey(Key),
    /// Text, which goes where keys would.
    Paste(String),
    /// A click, on a switch or elsewhere. While the help card shows, it only closes that.
    Click(Option<Switch>),
    /// Scrolls back so many lines, or forwards if negative.
    Scroll(isize),
    /// A choice from the menu, or from a control of the front end's own.
    Command(Command),
    /// The answer to [`Frame::question`](crate::Frame::question).
    Decide(Decision),
}

/// What the room can be told to do, whichever part has the keyboard.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Run at this speed.
    SetSpeed(Speed),
    /// Run at the next of [`SPEEDS`](crate::SPEEDS).
    NextSpeed,
    /// Change to this terminal, which keeps the text.
    SetTerminal(Kind),
    /// Change to the next of [`TERMINALS`](crate::TERMINALS).
    NextTerminal,
    /// Limit the line to so many bits a second, or not at all.
    SetBaud(Option<u32>),
    /// Change to the next of [`BAUD_RATES`](crate::BAUD_RATES).
    NextBaud,
    /// Show or hide the panel.
    SetPanel(PanelChoice),
    /// Hide the panel if it shows, and otherwise show it.
    TogglePanel,
    /// Give the keyboard to the switches, or take it back.
    ToggleSwitchKeys,
    /// Move a switch or turn a knob.
    Press(Switch),
    /// Stop the machine, and show the debugger.
    OpenDebugger,
    /// Hide the debugger, and run on.
    CloseDebugger,
    /// Close the debugger if it has the keyboard, and otherwise open it.
    ToggleDebugger,
    /// Obey a line as if it were typed at the debugger, which opens first if need be.
    Debug(String),
    /// Show or hide the live view.
    SetLiveView(bool),
    /// Hide the live view if it shows, and otherwise show it.
    ToggleLiveView,
    /// Type text on the terminal.
    Type(String),
    /// Drop what was typed ahead, and interrupt the guest.
    Interrupt,
    /// Ask for a snapshot to be saved.
    SaveSnapshot,
    /// Hide the status line, or show it again.
    ToggleStatusLine,
    /// Steer the tour, if there is one.
    Tour(TourCommand),
    /// Work the operator's console, or choose a terminal.
    Operator(OperatorCommand),
    /// End the run, after a question if a pack has changes.
    Quit,
}

/// What to do about changed packs, on leaving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decision {
    /// Keep the changes, and leave.
    Keep,
    /// Leave without them.
    Discard,
    /// Do not leave.
    Stay,
}

/// What only the front end can do.
#[derive(Debug)]
#[non_exhaustive]
pub enum Request {
    /// Store a snapshot. The room stands still until [`Room::reply`](crate::Room::reply).
    #[non_exhaustive]
    SaveSnapshot {
        /// The run and its terminal.
        snapshot: Box<Snapshot>,
        /// What the user called it, if anything.
        name: Option<String>,
    },
    /// Store the changed packs of [`Room::session_mut`](crate::Room::session_mut). The room stands
    /// still until [`Room::reply`](crate::Room::reply).
    KeepPacks,
    /// The run is over, and all its output is on the terminal.
    Leave(Ending),
}
