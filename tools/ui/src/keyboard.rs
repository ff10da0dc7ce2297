//! Puts crossterm's events into the room's terms.

use bc11_screen::{Event, Key};
use crossterm::event::{
    Event as HostEvent, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};

use crate::view::Painter;

const WHEEL_LINES: isize = 3;

/// `None` for one that means nothing to the room.
pub(crate) fn translate(event: HostEvent, painter: &Painter) -> Option<Event> {
    match event {
        HostEvent::Key(key) => key_event(key),
        HostEvent::Paste(text) => Some(Event::Paste(text)),
        HostEvent::Mouse(mouse) => match mouse.kind {
            MouseEventKind::ScrollUp => Some(Event::Scroll(WHEEL_LINES)),
            MouseEventKind::ScrollDown => Some(Event::Scroll(-WHEEL_LINES)),
            MouseEventKind::Down(MouseButton::Left) => {
                Some(Event::Click(painter.switch_at(mouse.column, mouse.row)))
            }
            _ => None,
        },
        _ => None,
    }
}

fn key_event(event: KeyEvent) -> Option<Event> {
    let control = event.modifiers.contains(KeyModifiers::CONTROL);
    let alt = event.modifiers.contains(KeyModifiers::ALT);
    let key = match event.code {
        // Windows reports each key again as it comes up.
        _ if event.kind == KeyEventKind::Release => return None,
        // And it reports AltGr, which many keyboards need for braces, as Ctrl with Alt.
        KeyCode::Char(sign) if cfg!(windows) && control && alt && !sign.is_ascii_alphabetic() => {
            return Some(Event::Key(Key::Char(sign)));
        }
        // crossterm reports the last four controls as Ctrl-4 to Ctrl-7.
        KeyCode::Char(digit @ '4'..='7') if control => {
            Key::Control((digit as u8 - b'4' + b'\\').into())
        }
        KeyCode::Char(character) if control => Key::Control(character),
        KeyCode::Char(character) => Key::Char(character),
        KeyCode::F(number) => Key::F(number),
        KeyCode::Enter => Key::Enter,
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Delete => Key::Delete,
        KeyCode::Tab => Key::Tab,
        KeyCode::Esc => Key::Esc,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Home => Key::Home,
        KeyCode::End => Key::End,
        KeyCode::PageUp => Key::PageUp,
        KeyCode::PageDown => Key::PageDown,
        _ => Key::Other,
    };
    Some(if alt {
        Event::AltKey(key)
    } else {
        Event::Key(key)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_counts_once_however_the_host_reports_it() {
        use KeyEventKind::{Press, Release, Repeat};
        let (none, control, alt) = (KeyModifiers::NONE, KeyModifiers::CONTROL, KeyModifiers::ALT);
        for (character, modifiers, kind, expected) in [
            ('a', none, Press, Some(Event::Key(Key::Char('a')))),
            ('a', none, Repeat, Some(Event::Key(Key::Char('a')))),
            ('a', none, Release, None),
            ('a', alt, Press, Some(Event::AltKey(Key::Char('a')))),
            ('5', control, Press, Some(Event::Key(Key::Control(']')))),
            (']', control, Press, Some(Event::Key(Key::Control(']')))),
        ] {
            let event = KeyEvent::new_with_kind(KeyCode::Char(character), modifiers, kind);
            assert_eq!(key_event(event), expected, "{event:?}");
        }
    }
}
