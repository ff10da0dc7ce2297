//! Makes a film of the bytes that the host's terminal is sent.

use std::time::Duration;

use bc11_screen::{Film, FilmCell};
use vt100::Color;

const BACKDROP: u32 = 0x1c1a1f;
const INK: u32 = 0xf2eee4;

pub(crate) struct Camera {
    pub(crate) film: Film,
    window: vt100::Parser,
    /// When the window first came to differ from the last picture.
    changed_at: Option<Duration>,
}

impl Camera {
    pub(crate) fn new(size: (u16, u16), title: &str) -> Self {
        let mut camera = Self {
            film: Film::new(title, BACKDROP),
            window: vt100::Parser::default(),
            changed_at: None,
        };
        camera.resize(size);
        camera
    }

    pub(crate) fn output(&mut self, elapsed: Duration, bytes: &[u8]) {
        if self
            .changed_at
            .is_some_and(|since| elapsed >= since + Film::INTERVAL)
        {
            self.shoot();
        }
        self.window.process(bytes);
        self.changed_at.get_or_insert(elapsed);
    }

    pub(crate) fn resize(&mut self, (columns, rows): (u16, u16)) {
        self.shoot();
        // The parser cannot wrap a line in less.
        self.window
            .screen_mut()
            .set_size(rows.max(2), columns.max(2));
    }

    /// Adds a picture, if the window has changed.
    pub(crate) fn shoot(&mut self) {
        let Some(time) = self.changed_at.take() else {
            return;
        };
        let screen = self.window.screen();
        let cursor = (!screen.hide_cursor()).then(|| screen.cursor_position());
        let cell_at = |row, column| {
            let cell = screen.cell(row, column)?;
            let mut colours = [rgb(cell.fgcolor(), INK), rgb(cell.bgcolor(), BACKDROP)];
            let glyph = cell.contents().chars().next().unwrap_or(' ');
            let has_cursor = cursor == Some((row, column));
            if cell.inverse() != has_cursor {
                colours.reverse();
            }
            Some(FilmCell::new(glyph, colours[0], colours[1]).styled(cell.bold(), cell.underline()))
        };
        let row = |row| (0..).map_while(|column| cell_at(row, column)).collect();
        let rows: Vec<_> = (0..screen.size().0).map(row).collect();
        self.film.add(time, &rows);
    }
}

/// Numbered colours are xterm's: sixteen of its own, a cube of 6 by 6 by 6, and 24 greys.
fn rgb(colour: Color, usual: u32) -> u32 {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match colour {
        Color::Default => return usual,
        Color::Rgb(red, green, blue) => [red, green, blue],
        Color::Idx(index @ ..16) => {
            [1, 2, 4].map(|bit| u8::from(index & bit != 0) * 205 + index / 8 * 50)
        }
        Color::Idx(index @ ..232) => [36, 6, 1].map(|place| level((index - 16) / place % 6)),
        Color::Idx(index) => [8 + 10 * (index - 232); 3],
    };
    u32::from_be_bytes([0, red, green, blue])
}
