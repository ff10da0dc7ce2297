//! A window in memory.

use std::time::Duration;

use bc11_screen::{Room, Switch};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::{Depth, Painter};

/// What a window of some size would show of a [`Room`], for a program that has no terminal.
pub struct Grid {
    painter: Painter,
    pub(crate) buffer: Buffer,
    cursor: Option<Position>,
}

impl Grid {
    /// An empty one.
    pub fn new(columns: u16, rows: u16) -> Self {
        Self::with_depth(columns, rows, Depth::Full)
    }

    pub(crate) fn with_depth(columns: u16, rows: u16, depth: Depth) -> Self {
        Self {
            painter: Painter::new(depth),
            buffer: Buffer::empty(Rect::new(0, 0, columns, rows)),
            cursor: None,
        }
    }

    /// Changes its size, for the next [`Self::draw`].
    pub fn resize(&mut self, columns: u16, rows: u16) {
        self.buffer.resize(Rect::new(0, 0, columns, rows));
    }

    /// Draws the room's frame, and tells the room how that fitted.
    pub fn draw(&mut self, now: Duration, room: &mut Room) {
        self.cursor = self.painter.paint(now, room, &mut self.buffer);
    }

    /// Draws a race.
    pub fn draw_race(&mut self, race: &mut bc11_race::Race) {
        self.cursor = super::paint_race(race, self.painter.depth, &mut self.buffer);
    }

    /// A line for each row, without the blanks at its end.
    pub fn text(&self) -> String {
        let rows = self
            .buffer
            .content
            .chunks(self.buffer.area.width.max(1).into());
        let rows = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
        rows.map(|row| format!("{}\n", row.trim_end())).collect()
    }

    /// The cursor's column and row, if it shows.
    pub fn cursor(&self) -> Option<(u16, u16)> {
        self.cursor.map(Into::into)
    }

    /// The switch that a click there would move.
    pub fn switch_at(&self, column: u16, row: u16) -> Option<Switch> {
        self.painter.switch_at(column, row)
    }
}
