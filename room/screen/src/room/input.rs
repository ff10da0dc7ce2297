//! Decides whom each event is for: the menu, the switches, the debugger or the guest.

use std::collections::VecDeque;
use std::time::Duration;

use super::Room;
use super::leaving::decision_of;
use crate::keys::{self, MENU_BYTE};
use crate::{Event, Key, MENU, SYSTEM_MENU};

const HOLD: Duration = Duration::from_millis(250);
/// How far PgUp moves the debugger's log.
const LOG_PAGE: isize = 6;

/// Keys typed just after a step are not meant for the guest. They wait a while for the step to end.
#[derive(Default)]
pub(super) struct EventQueue {
    events: VecDeque<Event>,
    held_until: Duration,
}

impl EventQueue {
    pub(super) fn hold(&mut self, now: Duration) {
        self.held_until = now + HOLD;
    }

    pub(super) fn due(&self, running: bool) -> Option<Duration> {
        let due = if running {
            self.held_until
        } else {
            Duration::ZERO
        };
        (!self.events.is_empty()).then_some(due)
    }

    fn take(&mut self, now: Duration, running: bool) -> Option<Event> {
        self.due(running).filter(|&due| due <= now)?;
        self.events.pop_front()
    }
}

impl Room<'_> {
    /// Takes in an event. Events have their effects in order: at once, or after a step or a reply.
    pub fn handle(&mut self, now: Duration, event: Event) {
        self.set_time(now);
        self.events.events.push_back(event);
        self.handle_queued_events();
    }

    /// Whether keys go to a guest that has put the keypad in application mode. The front end then
    /// gives each key of its own keypad as an [`Event::AltKey`].
    pub fn wants_keypad(&self) -> bool {
        self.shown_terminal().has_application_keypad()
            && !self.is_at_operator_prompt()
            && !self.panel.has_keyboard
            && !self.is_at_debugger_prompt()
    }

    pub(super) fn handle_queued_events(&mut self) {
        while !self.requests.is_waiting()
            && let Some(event) = self.events.take(self.now, self.runner.is_running())
        {
            if let Some(event) = self.admit(event) {
                self.dispatch(event);
            }
            self.view.has_changed = true;
            self.panel.disturb(self.now);
        }
    }

    fn dispatch(&mut self, event: Event) {
        let is_asking = self.exit.question.is_some();
        match event {
            Event::Decide(decision) => self.decide(decision),
            Event::Key(key) | Event::AltKey(key) if is_asking => {
                if let Some(decision) = decision_of(key) {
                    self.decide(decision);
                }
            }
            _ if is_asking => {}
            Event::Key(key) => self.key(key, false),
            Event::AltKey(key) => self.key(key, true),
            Event::Paste(text) => self.paste(&text),
            Event::Click(_) if self.view.shows_help => self.view.shows_help = false,
            Event::Click(Some(switch)) => self.press(switch),
            Event::Click(None) => {}
            Event::Scroll(lines) => self.scroll(lines),
            Event::Command(command) => self.command(command),
        }
    }

    fn key(&mut self, key: Key, alt: bool) {
        let was_in_help = std::mem::take(&mut self.view.shows_help);
        // Screen editors need F1 to F4 as the keypad's PF1 to PF4.
        let has_keypad = self.shown_terminal().has_application_keypad();
        let is_guests = match key {
            Key::F(_) if was_in_help || self.is_at_operator_prompt() => false,
            Key::F(2) => has_keypad || !self.terminals.has_lines(),
            Key::F(_) => has_keypad,
            _ => false,
        };
        let more = SYSTEM_MENU
            .iter()
            .filter(|_| !is_guests && self.has_operator());
        let item = MENU.iter().chain(more).find(|item| match key {
            Key::F(number) => item.function_key == Some(number),
            Key::Char(letter) | Key::Control(letter) => was_in_help && item.letter == letter,
            _ => false,
        });
        let is_menu_key = key.control_byte() == Some(MENU_BYTE);
        let is_help_key = key == Key::F(1) && !has_keypad;
        self.messages.dismiss_notice();
        let was_in_language = std::mem::take(&mut self.view.shows_language) && was_in_help;
        let turns_page = was_in_help && matches!(key, Key::Char('l' | 'L'));
        if let Some(item) = item {
            self.command(item.command.clone());
        } else if turns_page && self.session().language_card().is_some() {
            (self.view.shows_help, self.view.shows_language) = (true, !was_in_language);
        } else if self.tour_key(key, was_in_help) {
            // It was the presenter's.
        } else if was_in_help {
            if is_menu_key {
                self.send(&[MENU_BYTE]);
            }
        } else if is_menu_key || is_help_key {
            self.view.shows_help = true;
        } else if key == Key::PageUp {
            self.scroll(self.page());
        } else if key == Key::PageDown {
            self.scroll(-self.page());
        } else if self.panel.has_keyboard {
            self.switch_key(key);
        } else if self.is_at_debugger_prompt() {
            self.debugger_key(key);
        } else if self.equipment.is_some_and(|it| (it.key)(self, key)) {
            // It was the operator's.
        } else if self.is_touring() {
            self.interrupt_tour();
        } else {
            self.guest_key(key, alt);
        }
    }

    fn paste(&mut self, text: &str) {
        self.view.shows_help = false;
        if !self.panel.has_keyboard
            && !self.is_at_debugger_prompt()
            && !self.is_at_operator_prompt()
        {
            return self.type_text(text);
        }
        for byte in keys::typed(text).into_iter().rev() {
            let key = if byte == b'\r' {
                Key::Enter
            } else {
                Key::Char(byte.into())
            };
            self.events.events.push_front(Event::Key(key));
        }
    }

    fn page(&self) -> isize {
        if self.is_at_debugger_prompt() || self.is_at_operator_prompt() {
            LOG_PAGE
        } else {
            self.view.lines.max(2) as isize - 1
        }
    }

    fn scroll(&mut self, lines: isize) {
        if self.is_at_debugger_prompt() {
            self.scroll_log(lines);
        } else if self.is_at_operator_prompt() {
            self.operator.scroll(lines);
        } else {
            self.view.scrolled_back = self.view.scrolled_back.saturating_add_signed(lines);
        }
    }
}
