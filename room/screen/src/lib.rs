//! The machine room of bc11, as a state machine: a terminal, a front panel and a debugger around
//! any session.
//!
//! A front end hands a [`Room`] each [`Event`], and calls [`Room::advance`] whenever
//! [`Room::next_due`] has come. It draws the [`Frame`], plays each [`Sound`] and carries out each
//! [`Request`]. Every time is a [`Duration`](std::time::Duration) since an origin that the front
//! end chooses. The room reads no clock, so the same calls always have the same results.
//!
//! ```
//! use std::time::Duration;
//!
//! use bc11_emu::{Config, Machine, Model};
//! use bc11_screen::{Debuggee, Event, Key, Opening, Request, Room, Settings};
//! use bc11_session::{Computer, Wiring};
//!
//! let machine = Machine::new(Config::new(Model::PDP11_70))?;
//! let session = Computer::with_machine(machine, "empty", Wiring::Terminal)?;
//! let debuggee = Debuggee::owning(Box::new(session));
//! let now = Duration::ZERO;
//! let mut room = Room::new(now, debuggee, &Settings::default(), Opening::Blank);
//!
//! room.handle(now, Event::Key(Key::F(9)));
//! assert!(matches!(room.take_request(), Some(Request::SaveSnapshot { .. })));
//! room.reply(now, Ok("Saved.".into()));
//! assert_eq!(room.frame().notice, Some("Saved."));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod asciicast;
mod editor;
mod event;
mod film;
mod frame;
mod keys;
mod line;
mod menu;
mod operator;
mod panel;
mod printout;
mod room;
mod settings;
mod tour;

pub use asciicast::Asciicast;
pub use bc11_debugger::{Code, CodeLine, Debuggee, LiveView, Overview, Register, duration};
pub use editor::Editor as LineEditor;
pub use event::{Command, Decision, Event, Request};
pub use film::{Film, FilmCell};
pub use frame::{DebuggerFrame, Fit, Frame, PanelFrame, StatusFrame};
pub use keys::Key;
pub use line::Sound;
pub use menu::{BAUD_RATES, MENU, MenuItem, SPEEDS, SYSTEM_MENU, TERMINALS};
pub use operator::{
    DriveFrame, LogLine, OperatorCommand, OperatorFrame, TerminalTab, size_in_words,
};
pub use panel::{ADDRESS_KNOB, DATA_KNOB, FULL_BRIGHTNESS, SWITCHES, StatusLamp, Switch};
pub use room::Room;
pub use settings::{Opening, PanelChoice, Settings};
pub use tour::{
    Contest, Kiosk, Launch, Launcher, Scene, Tour, TourCommand, TourError, TourFile, TourFrame,
    TourState,
};
