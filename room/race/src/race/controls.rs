//! What the user's keys do.

use std::time::Duration;

use bc11_screen::{Command, Event, Key, SPEEDS};

use super::{Race, Request};
use crate::{Condition, Finish, Reason};

const PAGE: isize = 12;
const RUBOUT: u8 = 0o177;
const KILL_LINE: u8 = 0o25;

/// The keys, for a help card: the letter that works while it shows, the usual key, and the effect.
pub const KEYS: [(&str, &str, &str); 8] = [
    ("r", "F2", "restart the machines that have died"),
    ("f", "F3", "show long answers whole, or fold them"),
    ("s", "F5", "change the speed of the PDP-11s"),
    ("w", "F9", "save the lines as a file for compare"),
    ("q", "Ctrl-D", "leave"),
    ("", "Ctrl-C", "stop all, and take the line back"),
    ("", "arrows", "recall and edit lines"),
    ("", "PgUp PgDn", "scroll through earlier lines"),
];

impl Race {
    /// Acts on a key, a paste, or a command that means something to a race.
    pub fn handle(&mut self, now: Duration, event: Event) {
        if self.next_due().is_none() {
            self.now = now;
        }
        self.has_changed = true;
        match event {
            Event::Key(key) | Event::AltKey(key) => {
                self.notice = None;
                match std::mem::take(&mut self.shows_help) {
                    true => self.choose(key),
                    false => self.press(key),
                }
            }
            Event::Paste(text) | Event::Command(Command::Type(text)) => self.type_text(&text),
            Event::Scroll(rows) => self.scroll(rows),
            Event::Command(Command::SetSpeed(speed)) => self.speed = speed,
            Event::Command(Command::NextSpeed) => self.next_speed(),
            Event::Command(Command::Interrupt) => self.interrupt(),
            Event::Command(Command::Quit) => self.leave(),
            _ => {}
        }
    }

    fn choose(&mut self, key: Key) {
        match key {
            Key::Char('r') => self.press(Key::F(2)),
            Key::Char('f') => self.press(Key::F(3)),
            Key::Char('s') => self.press(Key::F(5)),
            Key::Char('w') => self.press(Key::F(9)),
            Key::Char('q') => self.leave(),
            Key::F(2..) | Key::Control('c' | 'd') => self.press(key),
            _ => {}
        }
    }

    fn press(&mut self, key: Key) {
        match key {
            Key::F(1) | Key::Control(']') => self.shows_help = true,
            Key::F(2) if self.has_entrant(Condition::Dead) => self.restart_dead(),
            Key::F(2) => self.notify("No machine has died."),
            Key::F(3) => (self.is_folded, self.scrolled_back) = (!self.is_folded, 0),
            Key::F(5) => self.next_speed(),
            Key::F(9) => self.requests.push_back(Request::Save),
            Key::PageUp => self.scroll(PAGE),
            Key::PageDown => self.scroll(-PAGE),
            Key::Control('c') => self.interrupt(),
            Key::Control('d') if self.editor.line().is_empty() => self.leave(),
            Key::Control('u') => drop(self.editor.type_keys(&[KILL_LINE])),
            Key::Backspace | Key::Control('h') => drop(self.editor.type_keys(&[RUBOUT])),
            Key::Enter | Key::Control('j' | 'm') => self.type_text("\n"),
            Key::Tab => self.type_text("\t"),
            Key::Char(character) => self.type_text(character.encode_utf8(&mut [0; 4])),
            _ => drop(self.editor.press(key)),
        }
    }

    fn type_text(&mut self, text: &str) {
        self.scrolled_back = 0;
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        for piece in text.split_inclusive(['\n', '\r']) {
            let line = piece.trim_end_matches(['\n', '\r']);
            // As in the machine room, dropping a character could change a sum unnoticed.
            let keys = line.chars().map(|character| match character {
                '\t' | ' '..='~' => character as u8,
                '\u{a0}' => b' ',
                _ => b'?',
            });
            self.editor.type_keys(&keys.collect::<Vec<_>>());
            if line.len() < piece.len() {
                self.enter(&[self.editor.line(), b"\n"].concat());
                self.editor.type_keys(b"\n");
            }
        }
    }

    fn scroll(&mut self, rows: isize) {
        self.scrolled_back = self.scrolled_back.saturating_add_signed(rows);
    }

    fn next_speed(&mut self) {
        let place = SPEEDS.iter().position(|&speed| speed == self.speed);
        self.speed = SPEEDS[place.map_or(0, |place| (place + 1) % SPEEDS.len())];
    }

    pub(super) fn leave(&mut self) {
        self.requests.push_back(Request::Leave);
    }

    /// Starts the dead machines again. Each gets every entry so far, except those that killed it.
    pub fn restart_dead(&mut self) {
        if self.is_running() {
            return self.notify("A machine can be restarted once this line is over.");
        }
        for entrant in &mut self.entrants {
            if entrant.condition == Condition::Dead {
                entrant.restart(self.history.iter().map(|past| &past.entry[..]));
            }
        }
        (self.is_over, self.is_behind, self.has_changed) = (false, true, true);
    }

    /// Stops everything, and drops what was typed ahead.
    ///
    /// The machines have each got to a different point of a running entry, and some cannot be
    /// interrupted at all. So each is restarted without it, and they all stay in step.
    pub fn interrupt(&mut self) {
        let was_held_up = !self.queue.is_empty();
        self.queue.clear();
        self.unfinished.take();
        self.editor.abandon_line();
        (self.is_behind, self.has_changed) = (true, true);
        let is_running = self.is_running();
        match self.rounds.back_mut() {
            Some(round) if is_running => {
                round.stop();
                for (entrant, answer) in self.entrants.iter_mut().zip(&round.answers) {
                    if answer.finish != Finish::Absent {
                        entrant.fatal.retain(|&index| index < self.history.len());
                        entrant.restart(self.history.iter().map(|past| &past.entry[..]));
                    }
                }
            }
            Some(round) if !round.is_settled() => {
                self.is_proving = false;
                for dissent in &mut round.dissents {
                    dissent.reason.get_or_insert(Reason::Unknown);
                }
            }
            // A machine that never gets ready must not hold up the rest for ever.
            _ if was_held_up => {
                let slow = |one: &&mut crate::Entrant| one.condition == Condition::CatchingUp;
                (self.entrants.iter_mut().filter(slow)).for_each(crate::Entrant::kill);
            }
            _ => {}
        }
    }
}
