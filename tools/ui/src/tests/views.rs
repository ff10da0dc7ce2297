//! The room without a window: keys go in, and the picture is compared with a stored one.

use std::time::Duration;

use bc11_emu::terminal::{Kind, Terminal};
use bc11_host::Console;
use bc11_screen::{Command, Debuggee, Event, Key, Opening, PanelChoice, Room, Settings, Switch};
use ratatui::style::Color;

use crate::Grid;
use crate::view::Depth;

const TEXT: &str = "2^64\r\n18446744073709551616\r\n\x1b(0lqqk\x1b(B\r\nx=1\x082";
/// By then the lamps have come to rest, and a sprung switch has yet to go back.
const LATER: Duration = Duration::from_millis(100);

/// Presses `keys` in a room whose machine is halted at the start of the test program.
fn room(kind: Kind, panel: PanelChoice, text: &str, keys: &[Key]) -> Room<'static> {
    let debuggee = Debuggee::owning(Box::new(super::program(Console::Terminal)));
    let mut terminal = Terminal::new(kind);
    terminal.write(text.as_bytes());
    let mut settings = Settings::default();
    settings.panel = panel;
    let opening = Opening::Resumed(Box::new(terminal));
    let mut room = Room::new(Duration::ZERO, debuggee, &settings, opening);
    // Down to halt the machine, and up again.
    let halt = Event::Command(Command::Press(Switch::Halt));
    let keys = keys.iter().copied().map(Event::Key);
    for event in [halt.clone(), halt].into_iter().chain(keys) {
        room.handle(Duration::ZERO, event);
    }
    while let Some(due) = room.next_due().filter(|&due| due < LATER) {
        room.advance(due);
    }
    room
}

fn picture(room: &mut Room, depth: Depth, width: u16, height: u16) -> Grid {
    let mut grid = Grid::with_depth(width, height, depth);
    grid.draw(LATER, room);
    assert!(grid.cursor().is_none_or(|(x, y)| x < width && y < height));
    grid
}

fn keys(function: u8, typed: &str) -> Vec<Key> {
    let typed = typed.chars().map(|key| {
        if key == '\r' {
            Key::Enter
        } else {
            Key::Char(key)
        }
    });
    [Key::F(function)].into_iter().chain(typed).collect()
}

fn views() -> [(&'static str, Kind, Vec<Key>); 7] {
    [
        ("vt100", Kind::Vt100, Vec::new()),
        ("teletype", Kind::Teletype, Vec::new()),
        ("decwriter", Kind::Decwriter, Vec::new()),
        ("help", Kind::Vt100, keys(1, "")),
        ("panel", Kind::Vt52, keys(7, "1000l52525d")),
        (
            "live",
            Kind::Vt100,
            [keys(8, "s 6\r"), keys(10, "")].concat(),
        ),
        ("debugger", Kind::Vt100, keys(8, "b down+4\rc\rs\r\rx co")),
    ]
}

#[test]
fn every_view_small_and_large() {
    for (name, kind, keys) in views() {
        let mut room = room(kind, PanelChoice::Automatic, TEXT, &keys);
        let pictures = [(80, 24), (140, 46)]
            .map(|(width, height)| picture(&mut room, Depth::None, width, height));
        let mut cells = pictures.iter().flat_map(|grid| &grid.buffer.content);
        assert!(cells.all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
        let edged = pictures.map(|grid| {
            let text = grid.text();
            text.lines()
                .map(|row| format!("|{row}\n"))
                .collect::<String>()
        });
        insta::assert_snapshot!(name, edged.join("\n"));
    }
}

#[test]
fn any_window_will_do() {
    let widths = [0, 1, 2, 7, 26, 79, 80, 87, 88, 118, 160, 168, 206, 300];
    let heights = [0, 1, 2, 3, 5, 9, 16, 17, 25, 29, 39, 45, 70];
    for (_, kind, keys) in views() {
        let mut room = room(kind, PanelChoice::Shown, TEXT, &keys);
        for (width, height) in widths
            .iter()
            .flat_map(|&width| heights.map(|height| (width, height)))
        {
            let text = picture(&mut room, Depth::Indexed, width, height).text();
            // Whatever else gives way, the line being typed does not.
            if width >= 26 && height >= 9 && !room.frame().shows_help {
                assert!(text.to_lowercase().contains("x=2"), "{text}");
            }
        }
    }
}

#[test]
fn the_view_follows_the_cursor_and_scrolls_back() {
    let mut grid = Grid::new(80, 24);
    let mut edges = |room: &mut Room| {
        grid.draw(LATER, room);
        [0, 22].map(|row| grid.text().lines().nth(row).unwrap().to_owned())
    };
    let showing = |text: &str| room(Kind::Vt100, PanelChoice::Automatic, text, &[]);
    let lines: String = (1..=100).map(|line| format!("\r\n{line}")).collect();
    assert_eq!(edges(&mut showing(&lines)), ["78", "100"]);
    let mut room = showing(&format!("{lines}\x1b[H"));
    assert_eq!(edges(&mut room), ["77", "99"]);
    room.handle(LATER, Event::Key(Key::PageUp));
    assert_eq!(edges(&mut room), ["55", "77"]);
    assert!(grid.text().contains("↑ 22 lines"));
}
