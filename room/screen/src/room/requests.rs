//! Asking the front end to store something, and carrying on from its reply.

use std::collections::VecDeque;
use std::time::Duration;

use bc11_debugger::printable;
use bc11_session::{Error, Snapshot};

use super::Room;
use crate::Request;

/// Who is waiting for the reply.
#[derive(Clone, Copy)]
pub(super) enum Asker {
    Menu,
    Debugger,
    Exit,
}

#[derive(Default)]
pub(super) struct Requests {
    queue: VecDeque<Request>,
    waiting: Option<Asker>,
}

impl Requests {
    pub(super) fn tell(&mut self, request: Request) {
        self.queue.push_back(request);
    }

    pub(super) fn ask(&mut self, asker: Asker, request: Request) {
        self.tell(request);
        self.waiting = Some(asker);
    }

    /// Nothing may happen meanwhile, or a pack would be marked as saved with changes that are not.
    pub(super) fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }
}

impl Room<'_> {
    /// The oldest request that has not been taken. Look after each other call that is handed the time.
    pub fn take_request(&mut self) -> Option<Request> {
        self.requests.queue.pop_front()
    }

    /// Says how storing a snapshot or packs went: what to tell the user, or why it failed.
    pub fn reply(&mut self, now: Duration, outcome: Result<String, String>) {
        self.set_time(now);
        if let Some(asker) = self.requests.waiting.take() {
            self.conclude(asker, outcome);
            if let Asker::Debugger = asker {
                self.obey_script();
            }
        }
    }

    /// The run and its terminal, for a front end that stores them unasked. No pack counts as saved.
    pub fn snapshot(&self) -> Result<Snapshot, Error> {
        let mut snapshot = Snapshot::new(self.session(), Some(self.line.settled()))?;
        snapshot.further_terminals = self.terminals.screens();
        Ok(snapshot)
    }

    pub(super) fn save_snapshot(&mut self, asker: Asker, name: Option<String>) {
        if self.is_kiosk() {
            return self.conclude(asker, Err("a kiosk writes no files".into()));
        }
        match self.snapshot() {
            Ok(snapshot) => {
                let snapshot = Box::new(snapshot);
                let request = Request::SaveSnapshot { snapshot, name };
                self.requests.ask(asker, request);
            }
            Err(error) => self.conclude(asker, Err(error.to_string())),
        }
    }

    fn conclude(&mut self, asker: Asker, outcome: Result<String, String>) {
        self.view.has_changed = true;
        if outcome.is_ok() && !matches!(asker, Asker::Exit) {
            self.session_mut().mark_saved();
        }
        match (asker, outcome) {
            (Asker::Menu, Ok(text)) => self.show_notice(printable(&text)),
            (Asker::Menu, Err(cause)) => {
                self.show_notice(printable(&format!("Not saved: {cause}")));
            }
            (Asker::Debugger, Ok(text) | Err(text)) => self.debuggee.say(text),
            (Asker::Exit, Ok(_)) => self.depart(),
            (Asker::Exit, Err(cause)) => {
                self.ask_about_packs(&printable(&format!("Not kept: {cause}. ")));
            }
        }
    }
}
