//! The page's keys, switches and buttons.

use bc11_screen::{Command, Event, Key, Switch, TERMINALS};
use bc11_session::{Computer, Speed};
use wasm_bindgen::prelude::*;

use crate::MachineRoom;

/// A key by the name that the browser gives it.
fn key_named(name: &str, control: bool) -> Option<Key> {
    let mut characters = name.chars();
    Some(match (name, characters.next()?, characters.next()) {
        (_, character, None) if control => Key::Control(character.to_ascii_lowercase()),
        (_, character, None) => Key::Char(character),
        ("Enter", ..) => Key::Enter,
        ("Backspace", ..) => Key::Backspace,
        ("Delete", ..) => Key::Delete,
        ("Escape", ..) => Key::Esc,
        ("ArrowUp", ..) => Key::Up,
        ("ArrowDown", ..) => Key::Down,
        ("ArrowLeft", ..) => Key::Left,
        ("ArrowRight", ..) => Key::Right,
        ("Home", ..) => Key::Home,
        ("End", ..) => Key::End,
        ("F1" | "F2" | "F3" | "F4", _, Some(digit)) => Key::F(digit as u8 - b'0'),
        _ => return None,
    })
}

fn switch_named(name: &str) -> Option<Switch> {
    Some(match name {
        "load" => Switch::LoadAddress,
        "examine" => Switch::Examine,
        "deposit" => Switch::Deposit,
        "continue" => Switch::Continue,
        "halt" => Switch::Halt,
        "step" => Switch::Step,
        "start" => Switch::Start,
        "address" => Switch::AddressKnob,
        "data" => Switch::DataKnob,
        bit => Switch::Bit(bit.parse().ok()?),
    })
}

#[wasm_bindgen]
impl MachineRoom {
    /// Strikes a key of the terminal. The room's own menu has no key here.
    pub fn key(&mut self, name: &str, control: bool, alt: bool) {
        let has_keypad = self.room.frame().terminal.has_application_keypad();
        match key_named(name, control) {
            None => {}
            Some(Key::F(_)) if !has_keypad => {}
            Some(Key::Control(']' | '}')) => self.type_text("\x1d".into()),
            Some(key) if alt => self.handle(Event::AltKey(key)),
            Some(key) => self.handle(Event::Key(key)),
        }
    }

    /// Types text on the terminal.
    #[wasm_bindgen(js_name = type)]
    pub fn type_text(&mut self, text: String) {
        self.command(Command::Type(text));
    }

    /// Moves a switch, named by its bit or its use.
    pub fn press(&mut self, name: &str) {
        if let Some(switch) = switch_named(name) {
            self.command(Command::Press(switch));
        }
    }

    /// Interrupts the program. Only a bare machine's own software knows which key does that, so
    /// such a machine is halted instead.
    pub fn stop(&mut self) {
        if self.room.session().kind() != Computer::KIND {
            self.command(Command::Interrupt);
        } else if !self.room.frame().panel.halt {
            self.command(Command::Press(Switch::Halt));
        }
    }

    /// Raises HALT, and presses CONT.
    #[wasm_bindgen(js_name = carryOn)]
    pub fn carry_on(&mut self) {
        if self.room.frame().panel.halt {
            self.command(Command::Press(Switch::Halt));
        }
        self.command(Command::Press(Switch::Continue));
    }

    /// Runs so many times as fast as the real machine. Infinity is flat out.
    #[wasm_bindgen(js_name = setSpeed)]
    pub fn set_speed(&mut self, factor: f64) {
        self.command(Command::SetSpeed(if factor.is_finite() {
            Speed::Times(factor)
        } else {
            Speed::Max
        }));
    }

    /// Changes to the terminal of this name.
    #[wasm_bindgen(js_name = setTerminal)]
    pub fn set_terminal(&mut self, name: &str) {
        if let Some(&(_, kind)) = TERMINALS.iter().find(|(known, _)| *known == name) {
            self.command(Command::SetTerminal(kind));
        }
    }

    /// Limits the line to so many bits a second. Zero is no limit.
    #[wasm_bindgen(js_name = setBaud)]
    pub fn set_baud(&mut self, baud: u32) {
        self.command(Command::SetBaud(Some(baud)));
    }

    /// Stops the machine in the debugger, or lets it run on.
    #[wasm_bindgen(js_name = showDebugger)]
    pub fn show_debugger(&mut self, shows: bool) {
        self.command(if shows {
            Command::OpenDebugger
        } else {
            Command::CloseDebugger
        });
    }

    /// Obeys a command of the debugger's.
    pub fn debug(&mut self, line: String) {
        self.command(Command::Debug(line));
    }
}
