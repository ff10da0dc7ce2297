//! Leaving the room, after an offer to keep the packs that the guest has changed.

use std::path::Path;

use bc11_host::Ending;
use crossterm::event::{KeyCode, KeyEvent};

use super::Room;
use super::pump::Pace;
use crate::debugger::printable;
use crate::keys;

/// A question that has the keyboard until it is answered.
pub(super) struct Offer {
    pub(super) text: String,
    was_running: bool,
}

impl Room<'_, '_> {
    pub(super) fn leave(&mut self) {
        let was_running = self.is_running();
        if !self.offer_packs(was_running, "") {
            self.depart();
        }
    }

    /// The program has ended, and nobody has asked to stay.
    pub(super) fn leave_with(&mut self, ending: Ending) {
        self.pace = Pace::Stopped;
        if self.offer_packs(false, "") {
            self.halted_with = Some(ending);
        } else {
            self.leaving = Some(ending);
        }
    }

    fn depart(&mut self) {
        self.pace = Pace::Stopped;
        self.console.baud = None;
        self.leaving = self
            .leaving
            .take()
            .or(self.halted_with.take())
            .or(Some(Ending::default()));
    }

    /// Says whether there was anything to offer.
    fn offer_packs(&mut self, was_running: bool, preface: &str) -> bool {
        let names = self.engine.session().changed_packs();
        if names.is_empty() {
            return false;
        }
        let text = format!(
            "{preface}The guest has changed {}. Keep the changes in a new file? Y keeps them, N discards them, Esc goes back.",
            names.join(" and ")
        );
        self.offer = Some(Offer { text, was_running });
        (self.pace, self.help, self.dirty) = (Pace::Stopped, false, true);
        true
    }

    pub(super) fn answer_offer(&mut self, key: KeyEvent) {
        let Some(offer) = self.offer.take() else {
            return;
        };
        match keys::plain_byte(key).map(|byte| byte.to_ascii_lowercase()) {
            Some(b'y') => match self.keep_packs() {
                Ok(()) => self.depart(),
                Err(error) => {
                    let preface = printable(&format!("Not kept: {error}. "));
                    self.offer_packs(offer.was_running, &preface);
                }
            },
            Some(b'n') => self.depart(),
            _ if key.code != KeyCode::Esc => self.offer = Some(offer),
            _ if offer.was_running => self.go(),
            _ => {}
        }
    }

    fn keep_packs(&mut self) -> Result<(), bc11_host::Error> {
        while let Some((name, image)) = self.engine.session_mut().changed_pack() {
            let path = bc11_host::write_new(Path::new(""), name.as_ref(), image)?;
            self.engine.session_mut().mark_pack_kept();
            self.notes
                .push(format!("The changed pack is kept in {}", path.display()));
        }
        Ok(())
    }
}
