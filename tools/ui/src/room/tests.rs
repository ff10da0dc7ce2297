//! The room without a window: keys go in, and the picture is compared with a stored one.

use bc11_host::Console;
use crossterm::event::{KeyCode, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::style::Color;

use super::*;

const TEXT: &[u8] = b"2^64\r\n18446744073709551616\r\n\x1b(0lqqk\x1b(B\r\nx=1\x082";

/// Presses `keys` in a room whose machine is halted at the start of the test program.
fn with_room(kind: Kind, depth: Depth, keys: &[KeyCode], look: impl FnOnce(&mut Room)) {
    let mut session = crate::tests::program(Console::Terminal);
    let options = Options {
        terminal: Some(kind),
        ..Options::default()
    };
    let mut engine = Engine::new(&mut session, &options).unwrap();
    let mut room = Room::new(&mut engine, &options, Opening::Blank);
    (room.depth, room.pace) = (depth, Pace::Stopped);
    room.console.terminal.write(TEXT);
    room.events.extend(
        keys.iter()
            .map(|&key| Event::Key(crossterm::event::KeyEvent::new(key, KeyModifiers::NONE))),
    );
    while !room.events.is_empty() || room.is_running() {
        room.handle_events(room.drawn_at);
        room.advance(Instant::now());
    }
    room.panel.settle(room.engine.machine(), false);
    look(&mut room);
}

fn picture(room: &mut Room, width: u16, height: u16) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
    let cursor = room.paint(&mut buffer);
    assert!(cursor.is_none_or(|cursor| buffer.area.contains(cursor)));
    buffer
}

fn text(buffer: &Buffer) -> String {
    let rows = buffer.content.chunks(buffer.area.width.into());
    let rows = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
    rows.map(|row| format!("|{}\n", row.trim_end())).collect()
}

fn keys(function: u8, typed: &str) -> Vec<KeyCode> {
    let typed = typed.chars().map(|key| {
        if key == '\r' {
            KeyCode::Enter
        } else {
            KeyCode::Char(key)
        }
    });
    [KeyCode::F(function)].into_iter().chain(typed).collect()
}

fn views() -> [(&'static str, Kind, Vec<KeyCode>); 6] {
    [
        ("vt100", Kind::Vt100, Vec::new()),
        ("teletype", Kind::Teletype, Vec::new()),
        ("decwriter", Kind::Decwriter, Vec::new()),
        ("help", Kind::Vt100, keys(1, "")),
        ("panel", Kind::Vt52, keys(7, "1000l52525d")),
        ("debugger", Kind::Vt100, keys(8, "b down+4\rc\rs\r\rx co")),
    ]
}

#[test]
fn every_view_small_and_large() {
    for (name, kind, keys) in views() {
        with_room(kind, Depth::None, &keys, |room| {
            let pictures =
                [(80, 24), (140, 46)].map(|(width, height)| picture(room, width, height));
            let mut cells = pictures.iter().flat_map(|buffer| &buffer.content);
            assert!(cells.all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
            insta::assert_snapshot!(name, pictures.each_ref().map(text).join("\n"));
        });
    }
}

#[test]
fn any_window_will_do() {
    let widths = [0, 1, 2, 7, 26, 79, 80, 87, 88, 118, 160, 168, 206, 300];
    let heights = [0, 1, 2, 3, 5, 9, 16, 17, 25, 29, 39, 45, 70];
    for (_, kind, keys) in views() {
        with_room(kind, Depth::Indexed, &keys, |room| {
            room.panel_choice = PanelChoice::Shown;
            for (width, height) in widths
                .iter()
                .flat_map(|&width| heights.map(|height| (width, height)))
            {
                let buffer = picture(room, width, height);
                // Whatever else gives way, the line being typed does not.
                if width >= 26 && height >= 9 && !room.help {
                    assert!(
                        text(&buffer).to_lowercase().contains("x=2"),
                        "{}",
                        text(&buffer)
                    );
                }
            }
        });
    }
}

#[test]
fn the_view_follows_the_cursor_and_scrolls_back() {
    with_room(Kind::Vt100, Depth::Full, &[], |room| {
        let edges = |room: &mut Room| {
            let text = text(&picture(room, 80, 24));
            [0, 22].map(|row| text.lines().nth(row).unwrap()[1..].to_owned())
        };
        (1..=100).for_each(|line| {
            room.console
                .terminal
                .write(format!("\r\n{line}").as_bytes())
        });
        assert_eq!(edges(room), ["78", "100"]);
        room.console.terminal.write(b"\x1b[H");
        assert_eq!(edges(room), ["77", "99"]);
        room.events.push_back(Event::Key(KeyCode::PageUp.into()));
        room.handle_events(Instant::now());
        assert_eq!(edges(room), ["55", "77"]);
    });
}
