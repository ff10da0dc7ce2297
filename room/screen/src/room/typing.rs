//! The terminal's keyboard: what is typed on it goes to the guest.

use serde::{Deserialize, Serialize};

use super::Room;
use crate::Key;
use crate::editor::Editor;
use crate::keys::{self, CONTROL_C, CONTROL_D};

/// With a paste this long still waiting, Ctrl-C abandons it even if the guest has no use for that key.
const LONG_QUEUE: usize = 256;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Typing {
    pub(super) editor: Editor,
    /// The guest reads lines at a prompt, so the arrow keys are free to edit them.
    pub(super) has_prompt: bool,
}

impl Room<'_> {
    pub(super) fn guest_key(&mut self, key: Key, alt: bool) {
        if !self.runner.is_running() {
            return self.halted_key(key);
        }
        // Typing a line again would only blacken paper.
        if matches!(key, Key::Left | Key::Home) && self.line.terminal.kind().is_paper() {
            return;
        }
        if self.typing.has_prompt
            && let Some(keys) = self.typing.editor.press(key)
        {
            return self.send(&keys);
        }
        self.type_keys(&key.bytes(alt, self.shown_terminal()));
    }

    fn halted_key(&mut self, key: Key) {
        // At a prompt, people press Ctrl-C to get an answer again, and expect to keep their variables.
        let is_paused_at_prompt = self.typing.has_prompt && self.exit.stayed_after.is_none();
        let advice = match key.control_byte() {
            Some(CONTROL_D) => return self.leave(),
            _ if is_paused_at_prompt && self.panel.hardware.halt => {
                "To go on, press F7, H, C and F7. Ctrl-D leaves."
            }
            _ if is_paused_at_prompt => "To go on, press F7, C and F7. Ctrl-D leaves.",
            Some(CONTROL_C) => return self.leave(),
            _ => "F7 works the switches, F8 debugs, Ctrl-C leaves.",
        };
        self.show_notice(format!("The machine is halted. {advice}"));
    }

    pub(super) fn type_text(&mut self, text: &str) {
        if self.is_touring() {
            self.interrupt_tour();
        }
        if !text.is_ascii() {
            self.show_notice("This terminal knows only ASCII: other characters were sent as ?");
        }
        self.type_keys(&keys::typed(text));
    }

    pub(super) fn type_keys(&mut self, keys: &[u8]) {
        let keys = self.typing.editor.type_keys(keys);
        self.send(&keys);
    }

    /// Interrupts the guest, whichever key it takes for that.
    pub(super) fn interrupt(&mut self) {
        self.end_tour();
        self.typing.editor.abandon_line();
        self.session_mut().interrupt();
        self.line.discard_backlog();
        self.view.scrolled_back = 0;
        self.runner.wake();
    }

    /// Sends keys to the guest, without the editor seeing them.
    pub(super) fn send(&mut self, keys: &[u8]) {
        if self.equipment.is_some_and(|it| (it.send)(self, keys)) {
            return;
        }
        let session = self.debuggee.session_mut();
        let long_queue = (session.pending_input() > LONG_QUEUE).then_some(CONTROL_C);
        let interrupt = session.interrupt_key().or(long_queue);
        for (index, keys) in keys.split(|&key| Some(key) == interrupt).enumerate() {
            if index > 0 {
                session.interrupt();
                self.line.discard_backlog();
            }
            session.send(keys);
        }
        if keys.iter().any(|key| matches!(key, b'\r' | b'\n')) {
            self.runner.stopwatch.running = Some(0);
            self.messages.dismiss_advice();
        } else if !self.typing.has_prompt {
            // The echo of the next line is no part of the last one's answer.
            self.runner.stopwatch.running = None;
        }
        self.view.scrolled_back = 0;
        self.runner.wake();
    }
}
