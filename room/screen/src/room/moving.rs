//! Moving a room to another program of the same build, as a page does when it needs the debugger.
//! A snapshot would lose what belongs to the user and not to the run, such as the lines to recall.

use std::time::Duration;

use bc11_emu::Nanos;
use bc11_emu::terminal::Terminal;
use bc11_session::{Ending, Error, Snapshot, Speed};
use serde::{Deserialize, Serialize};

use super::Room;
use super::typing::Typing;
use crate::panel::Panel;

/// It borrows the larger parts to be written, and owns them when it is read.
#[derive(Serialize, Deserialize)]
struct State<T, P> {
    terminal: T,
    backlog: Vec<u8>,
    baud: Option<u32>,
    /// `None` is flat out.
    speed: Option<f64>,
    is_running: bool,
    stopwatch: (Option<Nanos>, Option<Nanos>),
    leaving: Option<Ending>,
    typing: Typing,
    panel: P,
    hints: Vec<String>,
}

impl Room<'_> {
    /// All but the session of a room with a [plain](crate::Debuggee::plain) debuggee and no tour.
    /// Events that were waiting for a step have their effects first.
    pub fn save_state(&mut self) -> Result<Vec<u8>, Error> {
        while let Some(due) = self.events.due(self.runner.is_running())
            && !self.requests.is_waiting()
        {
            self.advance(due);
        }
        Snapshot::encode(&State {
            terminal: &self.line.terminal,
            backlog: self.line.backlog.iter().copied().collect(),
            baud: self.line.baud,
            speed: match self.runner.speed() {
                Speed::Max => None,
                Speed::Times(factor) => Some(factor),
            },
            is_running: self.runner.is_running(),
            stopwatch: (self.runner.stopwatch.running, self.runner.stopwatch.shown),
            leaving: self.exit.leaving.clone(),
            typing: self.typing.clone(),
            panel: &self.panel.hardware,
            hints: self.messages.hints.clone(),
        })
    }

    /// Takes up what [`Self::save_state`] gave, in a room that has just been given the same session.
    pub fn restore_state(&mut self, now: Duration, bytes: &[u8]) -> Result<(), Error> {
        let state: State<Terminal, Panel> = Snapshot::decode(bytes)?;
        self.set_time(now);
        self.line.terminal = state.terminal;
        self.set_line(self.line.terminal.kind(), state.baud);
        self.line.receive(&state.backlog, self.now);
        (self.runner).set_speed(state.speed.map_or(Speed::Max, Speed::Times));
        if !state.is_running {
            self.runner.stop();
        }
        (self.runner.stopwatch.running, self.runner.stopwatch.shown) = state.stopwatch;
        self.exit.leaving = state.leaving;
        self.typing = state.typing;
        self.panel.hardware = state.panel;
        (self.panel.hardware).settle(self.debuggee.machine(), state.is_running);
        self.messages.hints = state.hints;
        Ok(())
    }
}
