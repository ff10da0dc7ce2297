//! Gathers the frame, and learns how it fitted.

use bc11_debugger::printable;
use bc11_emu::terminal::{ROWS, Terminal};

use super::Room;
use crate::{Fit, Frame, StatusFrame, Tour};

/// What the user is looking at.
pub(super) struct View {
    pub(super) has_changed: bool,
    pub(super) shows_help: bool,
    pub(super) shows_language: bool,
    pub(super) shows_status: bool,
    pub(super) shows_live_view: bool,
    pub(super) scrolled_back: usize,
    pub(super) rewinds: u64,
    /// How many of the terminal's lines are in view.
    pub(super) lines: usize,
}

impl Default for View {
    fn default() -> Self {
        Self {
            has_changed: true,
            shows_help: false,
            shows_language: false,
            shows_status: true,
            shows_live_view: false,
            scrolled_back: 0,
            rewinds: 0,
            lines: ROWS,
        }
    }
}

impl View {
    /// The terminal has printed, and scrolled so far. What is being read in the scrollback stays put.
    pub(super) fn follow_output(&mut self, scrolled: u64) {
        self.has_changed = true;
        if self.scrolled_back > 0 {
            self.scrolled_back = self.scrolled_back.saturating_add(scrolled as usize);
        }
    }
}

impl Room<'_> {
    /// Whether the frame may have changed since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.view.has_changed)
    }

    /// What is to be seen now.
    pub fn frame(&self) -> Frame<'_> {
        let race = self
            .tour
            .as_ref()
            .and_then(|tour| tour.head.race_screen.as_ref());
        let terminal = race.unwrap_or(self.shown_terminal());
        let ((row, column), columns) = (terminal.cursor(), terminal.columns());
        let cursor = (row * columns + column).saturating_sub(self.typing.editor.behind());
        let shows_debugger = self.debugger.is_open && !self.panel.has_keyboard;
        Frame {
            terminal,
            cursor: (cursor / columns, cursor % columns),
            scrolled_back: self.view.scrolled_back,
            panel: self
                .panel
                .frame(self.debuggee.machine(), self.runner.is_running()),
            debugger: shows_debugger.then(|| self.debugger_frame()),
            live_view: self.view.shows_live_view.then(|| self.debuggee.live_view()),
            rewinds: self.view.rewinds,
            status: self.status_frame(),
            shows_status: self.view.shows_status,
            shows_help: self.view.shows_help,
            shows_language: self.view.shows_help && self.view.shows_language,
            language: (self.view.shows_help.then(|| self.session().language_card())).flatten(),
            question: self.exit.question.as_deref().or(self.kiosk_question()),
            notice: self.messages.notice(),
            caption: self.tour.as_ref().and_then(Tour::caption),
            tour: self.tour.as_ref().map(Tour::frame),
            hints: &self.messages.hints,
            greeting: self.messages.greeting.as_deref(),
        }
    }

    /// Says how the last frame fitted, which sets the size of a page, and takes the keyboard from a
    /// panel that could not be drawn. A front end that shows all and scrolls by itself need not.
    pub fn fit(&mut self, fit: Fit) {
        self.panel.fit(fit.has_panel);
        self.view.lines = fit.lines;
        self.view.scrolled_back = fit.scrolled_back;
    }

    pub(super) fn shown_terminal(&self) -> &Terminal {
        self.terminals.shown().unwrap_or(&self.line.terminal)
    }

    fn status_frame(&self) -> StatusFrame {
        let session = self.session();
        let status = session.status();
        StatusFrame {
            model: session.machine().config().model,
            title: printable(&status.title),
            is_running: self.runner.is_running(),
            speed: self.runner.speed(),
            baud: self.line.baud,
            pending_input: session.pending_input(),
            free_memory: status.free_memory,
            answer_time: self.runner.stopwatch.shown,
        }
    }
}
