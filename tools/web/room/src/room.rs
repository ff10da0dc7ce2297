//! The room, and the browser's clock.

use std::time::Duration;

use bc11_screen::{Command, Debuggee, Decision, Event, Frame, Opening, Request, Room, Settings};
use bc11_session::{Ending, Session};
use wasm_bindgen::prelude::*;

use crate::empty::Empty;
use crate::frame::{PagePanes, panes};

/// The worker reads its messages at least this often.
const LONGEST_RUN: Duration = Duration::from_millis(12);

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn milliseconds() -> f64;
}

pub(crate) fn now() -> Duration {
    Duration::from_micros((milliseconds() * 1e3) as u64)
}

/// A room, and what the page has yet to learn of it.
#[wasm_bindgen]
pub struct MachineRoom {
    pub(crate) room: Room<'static>,
    /// How many sessions have begun. Nothing runs until one has.
    pub(crate) sessions: u32,
    pub(crate) session: SessionState,
    /// These two lead to the debugger's code only after [`Self::add_debugger`].
    debuggee_for: fn(Box<dyn Session>) -> Debuggee<'static>,
    pub(crate) panes_of: for<'a> fn(&'a Frame) -> PagePanes<'a>,
}

/// What starts afresh with each session.
#[derive(Default)]
pub(crate) struct SessionState {
    /// How many lines had left the screen when the last frame was made.
    pub(crate) lines_sent: u64,
    /// How often the screen had gone back by then.
    pub(crate) rewinds: u64,
    /// The tour's count of its terminals, likewise.
    pub(crate) clearings: u32,
    /// Why the machine stands still, if it stopped by itself.
    pub(crate) ending: Option<Ending>,
    pub(crate) changed_packs: Vec<String>,
    /// The name under which the debugger was told to save a snapshot.
    pub(crate) wanted_snapshot: Option<String>,
}

#[wasm_bindgen]
impl MachineRoom {
    /// A room without a session.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Result<MachineRoom, String> {
        let debuggee = Debuggee::plain(Box::new(Empty::new()?));
        Ok(Self {
            room: Room::new(now(), debuggee, &Settings::default(), Opening::Blank),
            sessions: 0,
            session: SessionState::default(),
            debuggee_for: Debuggee::plain,
            panes_of: |_| PagePanes::default(),
        })
    }

    /// Does what has come due, for a moment at most. Gives the milliseconds until there is more to
    /// do, unless only the visitor can bring that about.
    pub fn run(&mut self) -> Option<f64> {
        if self.sessions == 0 {
            return None;
        }
        let mut time = now();
        let end = time + LONGEST_RUN;
        loop {
            self.room.advance(time);
            self.answer_requests();
            time = now();
            let due = self.room.next_due()?;
            if due > time || time >= end {
                return Some(due.saturating_sub(time).as_secs_f64() * 1e3);
            }
        }
    }
}

impl MachineRoom {
    /// Gives the sessions that follow a debugger and a live view, and lets frames show a tour.
    pub fn add_debugger(&mut self) {
        (self.debuggee_for, self.panes_of) = (Debuggee::owning, panes);
    }

    /// The session, for its packs.
    pub fn session_mut(&mut self) -> &mut dyn Session {
        self.room.session_mut()
    }

    /// The room, for what only a larger module does with it.
    pub fn room_mut(&mut self) -> &mut Room<'static> {
        &mut self.room
    }

    /// The packs whose changes are in no file of the visitor's.
    pub fn changed_packs(&self) -> &[String] {
        &self.session.changed_packs
    }

    /// Puts a session in place of the last.
    pub fn begin(&mut self, session: Box<dyn Session>, opening: Opening) {
        let debuggee = (self.debuggee_for)(session);
        self.room.replace(now(), debuggee, opening);
        self.sessions += 1;
        self.session = SessionState::default();
    }

    pub(crate) fn handle(&mut self, event: Event) {
        self.room.handle(now(), event);
        self.answer_requests();
    }

    /// Gives the room a command, and answers what it then asks.
    pub fn command(&mut self, command: Command) {
        self.handle(Event::Command(command));
    }

    pub(crate) fn answer_requests(&mut self) {
        // A session outlasts its ending here, so its packs need no question before that.
        let changed = self.room.session().changed_packs();
        if !changed.is_empty() {
            self.note_changed_packs(changed);
            self.room.session_mut().mark_saved();
            self.room.handle(now(), Event::Decide(Decision::Discard));
        }
        while let Some(request) = self.room.take_request() {
            match request {
                Request::Leave(ending) => self.session.ending = Some(ending),
                Request::SaveSnapshot { name, .. } => {
                    self.session.wanted_snapshot = name;
                    let reply = "the snapshot is among the browser's downloads";
                    self.room.reply(now(), Ok(reply.into()));
                }
                _ => self.room.reply(now(), Err("a page cannot do that".into())),
            }
        }
    }

    fn note_changed_packs(&mut self, names: Vec<String>) {
        for name in names {
            if !self.session.changed_packs.contains(&name) {
                self.session.changed_packs.push(name);
            }
        }
    }
}
