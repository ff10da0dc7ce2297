//! The operator's console: the drives with their lamps, and a command line.

use std::collections::VecDeque;
use std::time::Duration;

use bc11_debugger::printable;
use bc11_emu::devices::DriveType;
use bc11_session::DriveStatus;

use super::Room;
use crate::editor::Editor;
use crate::keys::CONTROL_D;
use crate::{DriveFrame, Key, LogLine, OperatorFrame, size_in_words};

const LOG_LINES: usize = 500;
/// The drives are looked at so often, and a lamp shows what happened between two looks.
const LAMP_TIME: Duration = Duration::from_millis(120);
const WELCOME: &str = "`help` lists the commands. The machine runs on while you type them.";

#[derive(Default)]
pub(super) struct OperatorPane {
    pub(super) is_open: bool,
    editor: Editor,
    log: VecDeque<LogLine>,
    scrolled_back: usize,
    drives: Vec<Drive>,
    /// The drives are not looked at again before this.
    next_look: Duration,
    /// When to look, even if the machine does not run until then.
    pub(super) due: Option<Duration>,
    /// The machine's time at the last look.
    looked_at: u64,
}

#[derive(PartialEq)]
struct Drive {
    status: DriveStatus,
    is_reading: bool,
    is_writing: bool,
}

impl OperatorPane {
    fn record(&mut self, text: &str, kind: fn(String) -> LogLine) {
        let lines = text.lines().map(|line| printable(&without_tabs(line)));
        self.log.extend(lines.map(kind));
        self.log.drain(..self.log.len().saturating_sub(LOG_LINES));
        self.scrolled_back = 0;
    }

    pub(super) fn scroll(&mut self, lines: isize) {
        let back = self.scrolled_back.saturating_add_signed(lines);
        self.scrolled_back = back.min(self.log.len().saturating_sub(1));
    }
}

fn without_tabs(line: &str) -> String {
    let mut fields = line.split('\t');
    let first = fields.next().unwrap_or_default().to_owned();
    fields.fold(first, |text, field| {
        let width = (text.chars().count() / 8 + 1) * 8;
        format!("{text:width$}{field}")
    })
}

impl Room<'_> {
    /// The operator's console, open or not, if the room [has one](Self::has_operator).
    pub fn operator_frame(&self) -> Option<OperatorFrame<'_>> {
        let pane = &self.operator;
        self.has_operator().then(|| OperatorFrame {
            is_open: self.is_at_operator_prompt(),
            drives: pane.drives.iter().map(Drive::frame).collect(),
            log: &pane.log,
            scrolled_back: pane.scrolled_back,
            command: String::from_utf8_lossy(pane.editor.line()).into(),
            after_cursor: pane.editor.behind(),
        })
    }

    /// Tells the operator how something went that the front end did for the session.
    pub fn report(&mut self, now: Duration, outcome: &Result<String, String>) {
        self.set_time(now);
        let (Ok(text) | Err(text)) = outcome;
        self.record_outcome(outcome);
        if !self.is_at_operator_prompt() {
            self.show_notice(printable(text));
        }
    }

    /// The debugger and the switches come before it.
    pub(super) fn is_at_operator_prompt(&self) -> bool {
        self.operator.is_open && !self.panel.has_keyboard && !self.is_at_debugger_prompt()
    }

    pub(super) fn toggle_operator(&mut self) {
        self.operator.is_open = !self.is_at_operator_prompt();
        if !self.operator.is_open {
            return;
        }
        self.panel.has_keyboard = false;
        self.close_debugger();
        if self.operator.log.is_empty() {
            self.operator.record(WELCOME, LogLine::Answer);
        }
        self.look_at_drives();
    }

    pub(super) fn operator_key(&mut self, key: Key) -> bool {
        if !self.is_at_operator_prompt() {
            return false;
        }
        self.operator.scrolled_back = 0;
        let editor = &mut self.operator.editor;
        if key == Key::Esc || key.control_byte() == Some(CONTROL_D) {
            self.operator.is_open = false;
        } else if let Some(line) = editor.edit(key) {
            self.operate(&line);
        }
        true
    }

    pub(super) fn operate(&mut self, line: &str) {
        let line = line.trim();
        if line.is_empty() {
            return;
        }
        self.operator.record(line, LogLine::Command);
        let word = line.split_whitespace().next().unwrap_or_default();
        let word = word.to_ascii_lowercase();
        if matches!(word.as_str(), "q" | "quit" | "exit" | "bye") {
            return self.leave();
        }
        let pc = self.debuggee.machine().pc();
        let outcome = self.session_mut().operate(line);
        self.record_outcome(&outcome);
        let starts = match word.as_str() {
            "do" => self.debuggee.machine().pc() != pc,
            // It stands for `reset`.
            "r" => false,
            _ => ["boot", "go", "continue", "run"]
                .iter()
                .any(|it| it.starts_with(&word)),
        };
        if starts && outcome.is_ok() {
            self.exit.stayed_after = None;
            self.debuggee.resume();
            self.run_on();
        }
        self.runner.wake();
        self.collect_output();
        self.follow_lines();
        self.look_at_drives();
    }

    pub(super) fn record_outcome(&mut self, outcome: &Result<String, String>) {
        match outcome {
            Ok(answer) => self.operator.record(answer, LogLine::Answer),
            Err(cause) => self.operator.record(cause, LogLine::Refusal),
        }
        self.view.has_changed = true;
    }

    pub(super) fn watch_drives(&mut self) {
        if self.now >= self.operator.next_look {
            self.look_at_drives();
        } else if self.debuggee.machine().now() != self.operator.looked_at {
            self.operator.due = Some(self.operator.next_look).filter(|_| self.has_drives());
        }
    }

    fn has_drives(&self) -> bool {
        !self.operator.drives.is_empty()
    }

    fn look_at_drives(&mut self) {
        let (session, pane) = (self.debuggee.session(), &mut self.operator);
        let look = |status: DriveStatus| {
            let before = pane.drives.iter().map(|drive| &drive.status);
            let mut before = before.filter(|it| it.name == status.name && it.file == status.file);
            let before = before.next().unwrap_or(&status);
            Drive {
                is_reading: status.reads > before.reads,
                is_writing: status.writes > before.writes,
                status,
            }
        };
        let drives: Vec<_> = session.drives().into_iter().map(look).collect();
        let is_lit = drives.iter().any(|it| it.is_reading || it.is_writing);
        self.view.has_changed |= drives != pane.drives;
        pane.drives = drives;
        (pane.next_look, pane.looked_at) = (self.now + LAMP_TIME, session.machine().now());
        pane.due = is_lit.then_some(pane.next_look);
    }
}

impl Drive {
    fn frame(&self) -> DriveFrame {
        let status = &self.status;
        let (size, position) = (status.capacity, status.position.min(status.capacity));
        let is_tape = status.drive == DriveType::Magtape;
        DriveFrame {
            name: status.name.clone(),
            model: status.drive.to_string(),
            file: printable(&status.file),
            is_locked: status.is_locked,
            has_changed: status.is_changed,
            extent: match is_tape {
                true => format!("{} of {}", size_in_words(position), size_in_words(size)),
                false => size_in_words(size),
            },
            progress: is_tape.then(|| (position * 100 / size.max(1)) as u8),
            is_reading: self.is_reading,
            is_writing: self.is_writing,
        }
    }
}
