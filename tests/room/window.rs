//! A front end for tests: its clock jumps to whatever is due, and it keeps what it is asked to store.

use std::time::Duration;

use bc_core::Dialect;
use bc_job::{Job, Language};
use bc11_emu::Model;
use bc11_guest::Guest;
use bc11_screen::{Command, Debuggee, Event, Key, Opening, Request, Room, Settings};
use bc11_session::{Ending, Snapshot, Wiring};
use bc11_ui::Grid;

/// How long a call of `advance` is taken to last.
const TURN: Duration = Duration::from_millis(1);
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) fn bc(dialect: &'static Dialect) -> Debuggee<'static> {
    calculator(Language::Bc, dialect)
}

pub(crate) fn calculator(language: Language, dialect: &'static Dialect) -> Debuggee<'static> {
    let job = Job::new(language, dialect);
    let guest = Guest::new(&job, Wiring::Terminal, Model::PDP11_70).unwrap();
    Debuggee::owning(Box::new(guest))
}

pub(crate) struct Window {
    pub(crate) room: Room<'static>,
    pub(crate) now: Duration,
    grid: Grid,
    pub(crate) snapshots: Vec<Snapshot>,
    ending: Option<Ending>,
}

impl Window {
    /// The Seventh Edition's bc, in 80 by 24.
    pub(crate) fn bc() -> Self {
        Self::new(bc(&Dialect::V7), &Settings::default(), Opening::Blank)
    }

    pub(crate) fn new(debuggee: Debuggee<'static>, settings: &Settings, opening: Opening) -> Self {
        // Any origin will do.
        let now = Duration::from_secs(1979);
        let mut window = Self {
            room: Room::new(now, debuggee, settings, opening),
            now,
            grid: Grid::new(80, 24),
            snapshots: Vec::new(),
            ending: None,
        };
        window.room.equip_for_systems();
        window.draw();
        window
    }

    pub(crate) fn handle(&mut self, event: Event) {
        self.room.handle(self.now, event);
        self.draw();
    }

    pub(crate) fn command(&mut self, command: Command) {
        self.handle(Event::Command(command));
    }

    pub(crate) fn press(&mut self, keys: &[Key]) {
        keys.iter().for_each(|&key| self.handle(Event::Key(key)));
    }

    /// Presses the keys that type these characters.
    pub(crate) fn send(&mut self, text: &str) {
        for character in text.chars() {
            self.press(&[match character {
                '\r' => Key::Enter,
                '\x7f' => Key::Backspace,
                '\0'..' ' => Key::Control((character as u8 + b'@').into()),
                _ => Key::Char(character),
            }]);
        }
    }

    /// Clicks so many rows below the start of a legend.
    pub(crate) fn click(&mut self, legend: &str, below: u16) {
        let text = self.text();
        let mut rows = (0..).zip(text.lines());
        let (row, line) = rows.find(|(_, line)| line.contains(legend)).unwrap();
        let column = line[..line.find(legend).unwrap()].chars().count() as u16;
        self.handle(Event::Click(self.grid.switch_at(column, row + below)));
    }

    pub(crate) fn resize(&mut self, columns: u16, rows: u16) {
        self.grid.resize(columns, rows);
        self.grid.draw(self.now, &mut self.room);
    }

    /// Its column and row.
    pub(crate) fn cursor(&self) -> Option<(u16, u16)> {
        self.grid.cursor()
    }

    fn draw(&mut self) {
        if self.room.take_changed() {
            self.grid.draw(self.now, &mut self.room);
        }
    }

    fn carry_out_requests(&mut self) {
        while let Some(request) = self.room.take_request() {
            match request {
                Request::SaveSnapshot { snapshot, .. } => {
                    self.snapshots.push(*snapshot);
                    self.room.reply(self.now, Ok("Saved.".into()));
                }
                Request::Leave(ending) => self.ending = Some(ending),
                other => panic!("{other:?}"),
            }
        }
    }

    #[track_caller]
    pub(crate) fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        let end = self.now + PATIENCE;
        loop {
            self.carry_out_requests();
            self.draw();
            if done(self) {
                return;
            }
            let Some(due) = self.room.next_due().filter(|_| self.now < end) else {
                panic!("it never happened, showing:\n{}", self.text());
            };
            self.now = due.max(self.now + TURN);
            self.room.advance(self.now);
        }
    }

    /// The same for something that is not on the screen, which is then drawn only once.
    #[track_caller]
    pub(crate) fn run_until(&mut self, done: impl Fn(&Self) -> bool) {
        let end = self.now + PATIENCE;
        while !done(self)
            && self.now < end
            && let Some(due) = self.room.next_due()
        {
            self.now = due.max(self.now + TURN);
            self.room.advance(self.now);
        }
        self.wait_until(done);
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.ending.is_some()
    }

    #[track_caller]
    pub(crate) fn wait_for(&mut self, text: &str) {
        self.wait_until(|window| window.text().contains(text));
    }

    /// Types, and waits for the answer to show.
    #[track_caller]
    pub(crate) fn expect(&mut self, keys: &str, text: &str) {
        self.send(keys);
        self.wait_for(text);
    }

    /// Waits for the run to end, and gives its status.
    #[track_caller]
    pub(crate) fn finish(&mut self) -> u8 {
        self.wait_until(|window| window.ending.is_some());
        self.ending.take().unwrap().status
    }

    pub(crate) fn text(&self) -> String {
        self.grid.text()
    }
}
