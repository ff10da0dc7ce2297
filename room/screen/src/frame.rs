//! What is to be seen, for a front end to draw in any way that it likes.

use std::collections::VecDeque;

use bc11_debugger::{Code, LiveView, Overview};
use bc11_emu::terminal::Terminal;
use bc11_emu::{Model, Nanos};
use bc11_session::{LanguageCard, Speed};

use crate::{PanelChoice, SWITCHES, StatusLamp, Switch, TourFrame};

const SWITCH_KEYS: &str =
    "Type octal (or ← → Space), then a lit letter. A and R turn knobs. Esc leaves.";

/// All that is on show at one moment.
#[non_exhaustive]
pub struct Frame<'a> {
    /// The terminal, with its screen and scrollback.
    pub terminal: &'a Terminal,
    /// The row and column at which the user is typing. While a line is edited in the middle, that
    /// is before the terminal's own cursor.
    pub cursor: (usize, usize),
    /// How many lines the user has scrolled back.
    pub scrolled_back: usize,
    /// The front panel.
    pub panel: PanelFrame,
    /// The debugger, if it shows.
    pub debugger: Option<DebuggerFrame<'a>>,
    /// The live view, if it shows.
    pub live_view: Option<LiveView>,
    /// How often the terminal has gone back in time, or another has taken its place. When this
    /// changes, so may its scrollback.
    pub rewinds: u64,
    /// The facts of the status line.
    pub status: StatusFrame,
    /// Whether the user wants the status line.
    pub shows_status: bool,
    /// Whether the help card shows, with the [`MENU`](crate::MENU).
    pub shows_help: bool,
    /// Whether the help is turned to its page on the language.
    pub shows_language: bool,
    /// That page, while the help shows, if the session has one.
    pub language: Option<LanguageCard>,
    /// The offer to keep changed packs. Until it is answered, no other event has any effect.
    pub question: Option<&'a str>,
    /// A message that passes after a few seconds.
    pub notice: Option<&'a str>,
    /// What the tour is saying, if one is playing.
    pub caption: Option<&'a str>,
    /// The tour, even while the user has the keyboard.
    pub tour: Option<TourFrame<'a>>,
    /// The session's advice on the last line. It stays until the next line is entered.
    pub hints: &'a [String],
    /// The advice that the run opened with. It stays until a line is entered.
    pub greeting: Option<&'a str>,
}

impl Frame<'_> {
    /// The message that matters most, for a front end with space for only one.
    pub fn message(&self) -> Option<String> {
        let hints = Some(self.hints.join(" ")).filter(|hints| !hints.is_empty());
        let advice = hints.as_deref().or(self.greeting);
        self.question
            .or(self.notice)
            .or(self.panel.has_keyboard.then_some(SWITCH_KEYS))
            .or(self.caption)
            .or(advice.filter(|_| self.debugger.is_none()))
            .map(str::to_owned)
    }
}

/// The front panel. A lamp's brightness runs from 0 to [`FULL_BRIGHTNESS`](crate::FULL_BRIGHTNESS).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PanelFrame {
    /// Whether the user wants to see it.
    pub choice: PanelChoice,
    /// The address lamps, from bit 0.
    pub address_lamps: [u8; SWITCHES as usize],
    /// The data lamps, from bit 0.
    pub data_lamps: [u8; 16],
    /// The top row, from the left.
    pub status_lamps: [(StatusLamp, u8); 11],
    /// The address and data on the lamps, once they stand still.
    pub readout: Option<(u32, u16)>,
    /// The switch register. A switch that is up is a 1.
    pub switches: u32,
    /// Whether ENABLE/HALT is down.
    pub halt: bool,
    /// A sprung switch that has just been pressed.
    pub pressed: Option<Switch>,
    /// The address knob's position, in [`ADDRESS_KNOB`](crate::ADDRESS_KNOB).
    pub address_knob: usize,
    /// The data knob's position, in [`DATA_KNOB`](crate::DATA_KNOB).
    pub data_knob: usize,
    /// Whether keys work the switches.
    pub has_keyboard: bool,
    /// The bit that the space bar then flips.
    pub selected: u16,
}

/// The debugger's pane.
#[non_exhaustive]
pub struct DebuggerFrame<'a> {
    /// The registers, the stack and the calls.
    pub overview: Overview,
    /// The instructions around the PC.
    pub code: Code<'a>,
    /// The commands and their answers, oldest line first. A command starts with `> `.
    pub log: &'a VecDeque<String>,
    /// How many lines of the log the user has scrolled back.
    pub scrolled_back: usize,
    /// The command being typed; none while the machine runs.
    pub command: Option<String>,
    /// How many of its characters follow the cursor.
    pub after_cursor: usize,
    /// Whether the machine has gone back, so that running repeats what it did before.
    pub is_in_past: bool,
}

impl DebuggerFrame<'_> {
    /// Where the PC is, and whether that is in the past.
    pub fn heading(&self) -> String {
        let when = if self.is_in_past { "in the past: " } else { "" };
        format!("{when}{}", self.overview.place)
    }
}

/// The facts of the status line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StatusFrame {
    /// The processor.
    pub model: Model,
    /// What is running.
    pub title: String,
    /// False while the machine is halted or stopped in the debugger.
    pub is_running: bool,
    /// The chosen speed.
    pub speed: Speed,
    /// The chosen baud rate.
    pub baud: Option<u32>,
    /// How many typed bytes the guest has yet to take.
    pub pending_input: usize,
    /// The guest's free memory in bytes, if that is known.
    pub free_memory: Option<u32>,
    /// The emulated time that the answer to the last line took, or has taken so far.
    pub answer_time: Option<Nanos>,
}

/// How a frame fitted in a front end that is short of space: see [`Room::fit`](crate::Room::fit).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fit {
    pub(crate) has_panel: bool,
    pub(crate) lines: usize,
    pub(crate) scrolled_back: usize,
}

impl Fit {
    /// Whether the panel was drawn, how many of the terminal's lines were, and how far back those
    /// could really be scrolled.
    pub fn new(has_panel: bool, lines: usize, scrolled_back: usize) -> Self {
        Self {
            has_panel,
            lines,
            scrolled_back,
        }
    }
}
