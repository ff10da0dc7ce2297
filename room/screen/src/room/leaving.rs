//! Leaving the room, after an offer to keep the packs that the guest has changed.

use bc11_session::Ending;

use super::Room;
use super::requests::Asker;
use crate::{Decision, Key, Request};

#[derive(Default)]
pub(super) struct Exit {
    /// How the program ended, while the user stays to look at the machine.
    pub(super) stayed_after: Option<Ending>,
    /// It has the keyboard until it is answered.
    pub(super) question: Option<String>,
    /// Whether to run on, if the answer is to stay.
    was_running: bool,
    /// The run is over, but for the output that is still on the line.
    pub(super) leaving: Option<Ending>,
}

impl Exit {
    pub(super) fn has_begun(&self) -> bool {
        self.leaving.is_some() || self.question.is_some()
    }
}

pub(super) fn decision_of(key: Key) -> Option<Decision> {
    match key {
        Key::Char('y' | 'Y') => Some(Decision::Keep),
        Key::Char('n' | 'N') => Some(Decision::Discard),
        Key::Esc => Some(Decision::Stay),
        _ => None,
    }
}

impl Room<'_> {
    /// The user has asked to leave.
    pub(super) fn leave(&mut self) {
        if self.kiosk_refuses_to_leave() {
            return;
        }
        self.exit.was_running = self.runner.is_running();
        self.runner.stop();
        if self.session().changed_packs().is_empty() {
            self.depart();
        } else {
            self.ask_about_packs("");
        }
    }

    /// The program has ended, and nobody has asked to stay.
    pub(super) fn leave_with(&mut self, ending: Ending) {
        self.exit.was_running = false;
        self.runner.stop();
        if self.is_kiosk() {
            self.restart_kiosk();
        } else if self.session().changed_packs().is_empty() {
            self.exit.leaving = Some(ending);
        } else {
            self.exit.stayed_after = Some(ending);
            self.ask_about_packs("");
        }
    }

    pub(super) fn ask_about_packs(&mut self, preface: &str) {
        // Unix holds its latest writes in memory, so a pack that is kept now may lack them.
        let advice = match self.exit.stayed_after {
            None => " Under Unix, go back and type sync first, unless you just have.",
            Some(_) => "",
        };
        self.exit.question = Some(format!(
            "{preface}The program has changed {}. Keep the changes in a new file? Y keeps them, N discards them, Esc goes back.{advice}",
            self.session().changed_packs().join(" and ")
        ));
        (self.view.shows_help, self.view.has_changed) = (false, true);
    }

    pub(super) fn decide(&mut self, decision: Decision) {
        if self.exit.question.take().is_none() {
            return;
        }
        match decision {
            Decision::Keep => self.requests.ask(Asker::Exit, Request::KeepPacks),
            Decision::Discard => self.depart(),
            Decision::Stay if self.exit.was_running => self.runner.start(),
            Decision::Stay => {}
        }
    }

    /// Leaves without waiting for the baud rate.
    pub(super) fn depart(&mut self) {
        self.line.flush();
        let ending = self.exit.stayed_after.take().unwrap_or_default();
        self.exit.leaving.get_or_insert(ending);
    }

    pub(super) fn is_ready_to_leave(&self) -> bool {
        self.exit.leaving.is_some() && self.line.due().is_none()
    }

    pub(super) fn finish_leaving(&mut self) {
        if self.is_ready_to_leave()
            && let Some(ending) = self.exit.leaving.take()
        {
            self.view.has_changed = true;
            self.requests.tell(Request::Leave(ending));
        }
    }
}
