//! The menu on the help card, and the choices that it goes through.

use bc11_emu::terminal::Kind;
use bc11_session::Speed;

use crate::{Command, OperatorCommand};

/// The speeds on offer.
pub const SPEEDS: &[Speed] = &[Speed::Times(1.0), Speed::Times(10.0), Speed::Max];
/// The baud rates on offer.
pub const BAUD_RATES: &[Option<u32>] = &[
    Some(110),
    Some(300),
    Some(1200),
    Some(2400),
    Some(9600),
    None,
];
/// The terminals on offer, each with the name by which a user asks for it.
pub const TERMINALS: &[(&str, Kind)] = &[
    ("vt100", Kind::Vt100),
    ("vt52", Kind::Vt52),
    ("teletype", Kind::Teletype),
    ("decwriter", Kind::Decwriter),
];

/// A line of the menu.
#[derive(Debug)]
#[non_exhaustive]
pub struct MenuItem {
    /// Its key while the help card shows.
    pub letter: char,
    /// Its key at any time. No DEC terminal had these, so the guest loses nothing.
    pub function_key: Option<u8>,
    /// What it does.
    pub command: Command,
    /// The same, in words.
    pub description: &'static str,
}

const fn item(
    letter: char,
    function_key: Option<u8>,
    command: Command,
    description: &'static str,
) -> MenuItem {
    MenuItem {
        letter,
        function_key,
        command,
        description,
    }
}

/// The menu.
#[rustfmt::skip]
pub const MENU: &[MenuItem] = &[
    item('s', Some(5), Command::NextSpeed, "speed: real, 10 times, or flat out"),
    item('p', Some(6), Command::TogglePanel, "show or hide the front panel"),
    item('o', Some(7), Command::ToggleSwitchKeys, "operate the panel's switches by key"),
    item('d', Some(8), Command::ToggleDebugger, "debugger"),
    item('w', Some(9), Command::SaveSnapshot, "write a snapshot, to resume later"),
    item('v', Some(10), Command::ToggleLiveView, "live view: memory, functions, instructions"),
    item('t', None, Command::NextTerminal, "terminal: VT100, VT52, Teletype, DECwriter"),
    item('b', None, Command::NextBaud, "baud rate: 110 to 9600, or no limit"),
    item('f', None, Command::ToggleStatusLine, "full screen: hide the status line"),
    item('q', None, Command::Quit, "quit"),
];

/// The rest of the menu, in a room that [has an operator](crate::Room::has_operator). While the
/// guest uses the keypad, these function keys are its own.
#[rustfmt::skip]
pub const SYSTEM_MENU: &[MenuItem] = &[
    item('n', Some(2), Command::Operator(OperatorCommand::NextTerminal), "next terminal, for another user"),
    item('m', Some(3), Command::Operator(OperatorCommand::Toggle), "operator's console: mount packs and tapes"),
];

/// The choice after the present one, or the first.
pub(crate) fn next_of<T: Copy + PartialEq>(choices: &[T], present: T) -> T {
    let mut later = choices
        .iter()
        .skip_while(|&&choice| choice != present)
        .skip(1);
    *later.next().unwrap_or(&choices[0])
}
