//! What the host's keys mean. The room keeps for itself only keys that no DEC terminal had.

use bc11_emu::terminal::{Key, Terminal};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const ESCAPE: u8 = 0o33;
/// Ctrl-], which opens the menu on keyboards without function keys.
pub(crate) const MENU_BYTE: u8 = 0o35;

/// What the room can be told to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Speed,
    Panel,
    Switches,
    Debugger,
    Snapshot,
    Terminal,
    Baud,
    StatusLine,
    Quit,
}

pub(crate) struct MenuItem {
    pub(crate) letter: char,
    pub(crate) function_key: Option<u8>,
    pub(crate) command: Command,
    pub(crate) description: &'static str,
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

pub(crate) const MENU: [MenuItem; 9] = [
    item(
        's',
        Some(5),
        Command::Speed,
        "speed: real, 10 times, or flat out",
    ),
    item('p', Some(6), Command::Panel, "show or hide the front panel"),
    item(
        'o',
        Some(7),
        Command::Switches,
        "operate the panel's switches by key",
    ),
    item('d', Some(8), Command::Debugger, "debugger"),
    item(
        'w',
        Some(9),
        Command::Snapshot,
        "write a snapshot, to resume later",
    ),
    item(
        't',
        None,
        Command::Terminal,
        "terminal: VT100, VT52, Teletype, DECwriter",
    ),
    item(
        'b',
        None,
        Command::Baud,
        "baud rate: 110 to 9600, or no limit",
    ),
    item(
        'f',
        None,
        Command::StatusLine,
        "full screen: hide the status line",
    ),
    item('q', None, Command::Quit, "quit"),
];

/// The byte of a Ctrl chord. crossterm reports the last four controls as Ctrl-4 to Ctrl-7.
pub(crate) fn control_byte(key: KeyEvent) -> Option<u8> {
    match key.code {
        _ if !key.modifiers.contains(KeyModifiers::CONTROL) => None,
        KeyCode::Char(digit @ '4'..='7') => Some(digit as u8 - b'4' + 0o34),
        KeyCode::Char(' ') => Some(0),
        KeyCode::Char(letter @ '@'..='~') => Some(letter as u8 & 0o37),
        _ => None,
    }
}

/// What the emulated keyboard sends for a key of the host's.
pub(crate) fn keystroke(key: KeyEvent, terminal: &Terminal) -> Vec<u8> {
    let alt = key.modifiers.contains(KeyModifiers::ALT);
    // Terminal programs do not tell the keypad from the main keys, so Alt stands in for it.
    let keypad = alt && terminal.has_application_keypad();
    let special = match key.code {
        KeyCode::Char(legend @ ('0'..='9' | ','..='.')) if keypad => Key::Keypad(legend as u8),
        KeyCode::Enter if keypad => Key::Enter,
        KeyCode::Enter => Key::Return,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::F(number) => Key::Function(number),
        // A quick ESC and a letter, as in vi, reach us as Alt and that letter.
        _ => {
            return alt
                .then_some(ESCAPE)
                .into_iter()
                .chain(plain_byte(key))
                .collect();
        }
    };
    terminal.key(special)
}

pub(crate) fn plain_byte(key: KeyEvent) -> Option<u8> {
    control_byte(key).or(match key.code {
        KeyCode::Char(character) => Some(seven_bit(character)),
        KeyCode::Backspace | KeyCode::Delete => Some(0o177),
        KeyCode::Tab => Some(b'\t'),
        KeyCode::Esc => Some(ESCAPE),
        _ => None,
    })
}

/// The line carries ASCII. Bytes of UTF-8 would be taken for controls, and dropping a
/// character could change a sum unnoticed, so it becomes a question mark.
fn seven_bit(character: char) -> u8 {
    match character {
        '\u{a0}' => b' ',
        _ if character.is_ascii() => character as u8,
        _ => b'?',
    }
}

/// Text as it would be typed: each line ends in RETURN.
pub(crate) fn typed(text: &str) -> Vec<u8> {
    let text = text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\r")
        .replace('\n', "\r");
    text.chars().map(seven_bit).collect()
}
