//! Decides whom each key is for: the menu, the switches, the debugger or the guest.

use std::time::{Duration, Instant};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::Position;

use super::Room;
use crate::keys::{self, Command, MENU, MENU_BYTE};
use crate::panel::{SWITCHES, Switch};

const HOLD: Duration = Duration::from_millis(250);
const WHEEL_LINES: isize = 3;
const CONTROL_C: u8 = 3;
const CONTROL_D: u8 = 4;

impl Room<'_, '_> {
    pub(super) fn hold_events(&mut self) {
        self.hold_until = Some(Instant::now() + HOLD);
    }

    pub(super) fn events_due(&self) -> Option<Instant> {
        let held = self.hold_until.filter(|_| self.is_running());
        self.events.front().map(|_| held.unwrap_or(self.drawn_at))
    }

    pub(super) fn handle_events(&mut self, now: Instant) {
        while self.events_due().is_some_and(|due| due <= now)
            && let Some(event) = self.events.pop_front()
        {
            self.handle(event);
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => return,
            Event::Key(key) if self.offer.is_some() => self.answer_offer(key),
            _ if self.offer.is_some() => return,
            Event::Key(key) => self.key(key),
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => return,
        }
        self.dirty = true;
        self.lamps_at.get_or_insert(self.drawn_at);
    }

    fn key(&mut self, key: KeyEvent) {
        let is_menu_key = keys::control_byte(key) == Some(MENU_BYTE);
        let item = MENU.iter().find(|item| {
            item.function_key.map(KeyCode::F) == Some(key.code)
                || (self.help && key.code == KeyCode::Char(item.letter))
        });
        // Screen editors need F1 as the keypad's PF1.
        let is_help_key =
            key.code == KeyCode::F(1) && !self.console.terminal.has_application_keypad();
        self.notice = None;
        if let Some(item) = item {
            self.help = false;
            self.command(item.command);
        } else if std::mem::take(&mut self.help) {
            if is_menu_key {
                self.send(&[MENU_BYTE]);
            }
        } else if is_menu_key || is_help_key {
            self.help = true;
        } else if matches!(key.code, KeyCode::PageUp | KeyCode::PageDown) {
            let page = if self.is_at_debugger_prompt() {
                6
            } else {
                self.viewport.height.max(2) as isize - 1
            };
            self.scroll(if key.code == KeyCode::PageUp {
                page
            } else {
                -page
            });
        } else if self.operating {
            self.switch_key(key);
        } else if self.is_at_debugger_prompt() {
            self.debugger_key(key);
        } else if self.tour.is_some() {
            self.interrupt_tour();
        } else {
            self.guest_key(key);
        }
    }

    /// The tour may be in the middle of a line, a definition or a calculation.
    fn interrupt_tour(&mut self) {
        self.type_keys(&[CONTROL_C]);
        self.end_tour();
    }

    pub(super) fn is_at_debugger_prompt(&self) -> bool {
        self.debugging && !self.is_running()
    }

    fn paste(&mut self, text: &str) {
        self.help = false;
        let keys = keys::typed(text);
        if self.operating || self.is_at_debugger_prompt() {
            for key in keys.into_iter().rev() {
                let code = if key == b'\r' {
                    KeyCode::Enter
                } else {
                    KeyCode::Char(key.into())
                };
                self.events.push_front(Event::Key(code.into()));
            }
            return;
        }
        if self.tour.is_some() {
            self.interrupt_tour();
        }
        if !text.is_ascii() {
            self.notify("This terminal knows only ASCII: other characters were sent as ?");
        }
        self.type_keys(&keys);
    }

    fn mouse(&mut self, mouse: MouseEvent) {
        match mouse.kind {
            MouseEventKind::ScrollUp => self.scroll(WHEEL_LINES),
            MouseEventKind::ScrollDown => self.scroll(-WHEEL_LINES),
            MouseEventKind::Down(MouseButton::Left) if !std::mem::take(&mut self.help) => {
                let position = Position::new(mouse.column, mouse.row);
                if let Some(&(_, switch)) = self
                    .switches
                    .iter()
                    .find(|(area, _)| area.contains(position))
                {
                    self.press(switch);
                }
            }
            _ => {}
        }
    }

    fn scroll(&mut self, lines: isize) {
        if self.is_at_debugger_prompt() {
            let most = self.engine.debugger.log().len().saturating_sub(1);
            self.prompt.back = self.prompt.back.saturating_add_signed(lines).min(most);
        } else {
            self.viewport.back = self.viewport.back.saturating_add_signed(lines);
        }
    }

    pub(super) fn type_keys(&mut self, keys: &[u8]) {
        let keys = self.editor.type_keys(keys);
        self.send(&keys);
    }

    fn guest_key(&mut self, key: KeyEvent) {
        if !self.is_running() {
            if matches!(keys::control_byte(key), Some(CONTROL_C | CONTROL_D)) {
                return self.leave();
            }
            return self
                .notify("The machine is halted. F7 works the switches, F8 debugs, Ctrl-C leaves.");
        }
        // Typing a line again would only blacken paper.
        let moves = matches!(key.code, KeyCode::Left | KeyCode::Home);
        if moves && self.console.terminal.kind().is_paper() {
            return;
        }
        match self
            .has_prompt
            .then(|| self.editor.press(key.code))
            .flatten()
        {
            Some(keys) => self.send(&keys),
            None => self.type_keys(&keys::keystroke(key, &self.console.terminal)),
        }
    }

    fn switch_key(&mut self, key: KeyEvent) {
        let selected = self.panel.selected;
        let switch = match key.code {
            _ if keys::control_byte(key).is_some() => return self.command(Command::Switches),
            KeyCode::Esc => return self.command(Command::Switches),
            KeyCode::Char(digit @ '0'..='7') => {
                return self
                    .panel
                    .enter_digit(self.engine.machine_mut(), digit as u32 - '0' as u32);
            }
            KeyCode::Backspace => return self.panel.erase_digit(self.engine.machine_mut()),
            KeyCode::Left => return self.panel.selected = (selected + 1) % SWITCHES,
            KeyCode::Right => return self.panel.selected = (selected + SWITCHES - 1) % SWITCHES,
            KeyCode::Char(' ') | KeyCode::Up | KeyCode::Down => Switch::Bit(selected),
            KeyCode::Enter => Switch::Deposit,
            KeyCode::Char(letter) => match letter.to_ascii_lowercase() {
                'l' => Switch::LoadAddress,
                'e' => Switch::Examine,
                'd' => Switch::Deposit,
                'c' => Switch::Continue,
                'h' => Switch::Halt,
                'i' => Switch::Step,
                's' => Switch::Start,
                'a' => Switch::AddressKnob,
                'r' => Switch::DataKnob,
                _ => return,
            },
            _ => return,
        };
        self.press(switch);
    }

    fn debugger_key(&mut self, key: KeyEvent) {
        self.prompt.back = 0;
        match key.code {
            KeyCode::Esc => self.close_debugger(),
            _ if keys::control_byte(key) == Some(CONTROL_D) => self.close_debugger(),
            code if self.prompt.line.press(code).is_some() => {}
            KeyCode::Enter => {
                let typed = String::from_utf8_lossy(self.prompt.line.line())
                    .trim()
                    .to_owned();
                self.prompt.line.type_keys(b"\r");
                if let Some(command) = Some(typed)
                    .filter(|line| !line.is_empty())
                    .or(self.prompt.last_step.take())
                {
                    let effect = self.engine.execute(&command);
                    self.obey(effect);
                    self.hold_events();
                    self.prompt.last_step = self.is_running().then_some(command);
                }
            }
            _ => drop(self.prompt.line.type_keys(keys::plain_byte(key).as_slice())),
        }
    }
}
