//! The debugger's pane: its command line, and what its commands do to the room.

use std::fmt::Display;

use bc11_debugger::Effect;

use super::Room;
use super::requests::Asker;
use crate::editor::Editor;
use crate::keys::CONTROL_D;
use crate::printout::Printout;
use crate::{DebuggerFrame, Key};

#[derive(Default)]
pub(super) struct DebuggerPane {
    pub(super) is_open: bool,
    editor: Editor,
    /// What RETURN alone repeats.
    last_step: Option<String>,
    scrolled_back: usize,
    /// Kept for as long as the debugger keeps a history.
    pub(super) printout: Option<Printout>,
}

impl Room<'_> {
    pub(super) fn is_at_debugger_prompt(&self) -> bool {
        self.debugger.is_open && !self.runner.is_running()
    }

    pub(super) fn open_debugger(&mut self) {
        if self.debuggee.log().is_empty() {
            self.debuggee
                .say("`help` lists the commands. RETURN repeats a step; Esc goes back.");
        }
        (self.debugger.is_open, self.panel.has_keyboard) = (true, false);
        self.debuggee.report_place();
        self.pause();
    }

    /// Breakpoints stay set, and bring the debugger back.
    pub(super) fn close_debugger(&mut self) {
        self.drop_history();
        if std::mem::take(&mut self.debugger.is_open) && self.exit.stayed_after.is_none() {
            self.debuggee.resume();
            self.run_on();
        }
    }

    /// Stops the machine, which gives the script its turn.
    pub(super) fn pause(&mut self) {
        self.runner.stop();
        self.view.has_changed = true;
        if self.debugger.is_open {
            self.keep_history();
        }
        self.obey_script();
    }

    pub(super) fn run_on(&mut self) {
        self.panel.hardware.halt = false;
        self.runner.start();
    }

    pub(super) fn obey_script(&mut self) {
        while !self.runner.is_running()
            && !self.exit.has_begun()
            && !self.requests.is_waiting()
            && let Some(effect) = self.debuggee.execute_script()
        {
            self.obey(effect);
        }
    }

    fn obey(&mut self, effect: Result<Effect, impl Display>) {
        match effect {
            Ok(Effect::Run) => self.run_on(),
            Ok(Effect::Rewound) => self.follow_rewind(),
            Ok(Effect::Quit) => self.leave(),
            Ok(Effect::Save(name)) => self.save_snapshot(Asker::Debugger, Some(name)),
            Ok(_) => {}
            Err(error) => self.debuggee.say(format!("{error:#}")),
        }
    }

    /// Obeys a line. An empty one repeats the last step.
    pub(super) fn debug(&mut self, line: &str) {
        if !self.is_at_debugger_prompt() {
            self.open_debugger();
        }
        self.debugger.scrolled_back = 0;
        let typed = Some(line.trim().to_owned()).filter(|line| !line.is_empty());
        if let Some(command) = typed.or(self.debugger.last_step.take()) {
            self.keep_history();
            let effect = self.debuggee.execute(&command);
            let has_rewound = matches!(effect, Ok(Effect::Rewound));
            self.obey(effect);
            self.events.hold(self.now);
            self.debugger.last_step = (has_rewound || self.runner.is_running()).then_some(command);
        }
    }

    pub(super) fn debugger_key(&mut self, key: Key) {
        self.debugger.scrolled_back = 0;
        let editor = &mut self.debugger.editor;
        if key == Key::Esc || key.control_byte() == Some(CONTROL_D) {
            self.close_debugger();
        } else if let Some(line) = editor.edit(key) {
            self.debug(&line);
        }
    }

    pub(super) fn scroll_log(&mut self, lines: isize) {
        let most = self.debuggee.log().len().saturating_sub(1);
        let back = &mut self.debugger.scrolled_back;
        *back = back.saturating_add_signed(lines).min(most);
    }

    pub(super) fn debugger_frame(&self) -> DebuggerFrame<'_> {
        let editor = &self.debugger.editor;
        DebuggerFrame {
            overview: self.debuggee.overview(),
            code: self.debuggee.code(),
            log: self.debuggee.log(),
            scrolled_back: self.debugger.scrolled_back,
            command: (!self.runner.is_running())
                .then(|| String::from_utf8_lossy(editor.line()).into()),
            after_cursor: editor.behind(),
            is_in_past: self.debuggee.is_in_past(),
        }
    }
}
