//! What a front end says to the operator's console and the further terminals, and sees of them.

use std::collections::VecDeque;

use bc11_session::LineId;

/// What can be asked of a room that has been [equipped](crate::Room::equip_for_systems).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OperatorCommand {
    /// Open the operator's console and give it the keyboard, or close it.
    Toggle,
    /// Obey a line of a command file. The answer goes to the console's log.
    Obey(String),
    /// Show the next of the [terminals](crate::Room::terminal_tabs) that has no caller.
    NextTerminal,
    /// Show the terminal on this line.
    ShowTerminal(LineId),
}

/// The operator's console.
#[non_exhaustive]
pub struct OperatorFrame<'a> {
    /// Whether the user has opened it, so that it has the keyboard.
    pub is_open: bool,
    /// The drives that have something in them.
    pub drives: Vec<DriveFrame>,
    /// The commands and their answers, oldest line first.
    pub log: &'a VecDeque<LogLine>,
    /// How many lines of the log the user has scrolled back.
    pub scrolled_back: usize,
    /// The command being typed.
    pub command: String,
    /// How many of its characters follow the cursor.
    pub after_cursor: usize,
}

/// A line of the operator's log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(clippy::exhaustive_enums, reason = "each must be drawn")]
pub enum LogLine {
    /// What the operator asked for.
    Command(String),
    /// What came of it.
    Answer(String),
    /// Why nothing did.
    Refusal(String),
}

/// A drive, in words and lamps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DriveFrame {
    /// Its name in a command, such as `rk0`.
    pub name: String,
    /// DEC's name for it, such as `RK05`.
    pub model: String,
    /// The name of what is in it.
    pub file: String,
    /// Whether it is write-locked.
    pub is_locked: bool,
    /// Whether it has changes that are in no file.
    pub has_changed: bool,
    /// A pack's size, or how far along a tape is.
    pub extent: String,
    /// How far along it is, in hundredths, if it is a tape.
    pub progress: Option<u8>,
    /// Whether it has just read.
    pub is_reading: bool,
    /// Whether it has just written.
    pub is_writing: bool,
}

/// A terminal that the user can choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TerminalTab {
    /// Its line.
    pub line: LineId,
    /// Whether it is the one in the frame.
    pub is_shown: bool,
    /// Whether it has printed since it last showed.
    pub has_news: bool,
    /// Whether a caller has its line, so that it cannot be shown.
    pub has_caller: bool,
}

/// A count of bytes, as a person would say it.
pub fn size_in_words(count: u64) -> String {
    match count {
        ..1024 => format!("{count} bytes"),
        1024..0x10_0000 => format!("{:.1} KB", count as f64 / 1024.0),
        _ => format!("{:.1} MB", count as f64 / 1_048_576.0),
    }
}
