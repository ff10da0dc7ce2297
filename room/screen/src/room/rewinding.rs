//! Keeps the screen in step with a machine that goes back in time.

use super::Room;
use crate::printout::Printout;

impl Room<'_> {
    /// Has the debugger keep a history from now on, if it does not already.
    pub(super) fn keep_history(&mut self) {
        if self.debuggee.printed().is_none() {
            self.debuggee.start_history();
            self.debugger.printout = Some(Printout::new(self.line.settled()));
        }
    }

    pub(super) fn drop_history(&mut self) {
        self.debuggee.end_history();
        self.debugger.printout = None;
    }

    pub(super) fn note_output(&mut self, bytes: &[u8]) {
        match (&mut self.debugger.printout, self.debuggee.printed()) {
            (Some(printout), Some(printed)) => {
                printout.add(bytes);
                printout.forget_before(printed.start);
            }
            _ => self.debugger.printout = None,
        }
    }

    /// Undoes what the run has done to the room since the moment that the machine is now at.
    pub(super) fn follow_rewind(&mut self) {
        self.collect_output();
        if let (Some(printout), Some(printed)) =
            (&mut self.debugger.printout, self.debuggee.printed())
        {
            let kind = self.line.terminal.kind();
            self.line.discard_backlog();
            self.line.terminal = printout.rewind(printed.end);
            self.line.set_terminal(kind);
        }
        self.exit.stayed_after = None;
        self.runner.stopwatch = Default::default();
        self.typing.editor.abandon_line();
        self.messages.dismiss_advice();
        self.view.scrolled_back = 0;
        self.view.rewinds += 1;
        self.view.has_changed = true;
        self.panel.disturb(self.now);
    }
}
