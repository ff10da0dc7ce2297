//! The grid and its cursor: what every terminal's commands are made of.

use std::collections::VecDeque;

use serde::{Deserialize, Deserializer, Serialize, de};

use super::{Attributes, Cell, Line, LineSize, ROWS};

const SCROLLBACK_LIMIT: usize = 50_000;
const MAX_COLUMNS: usize = 132;

/// Which side of the cursor to erase. The cursor's own cell always goes.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    ToEnd,
    FromStart,
    All,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Screen {
    rows: [Line; ROWS],
    scrollback: VecDeque<Line>,
    lines_scrolled: u64,
    columns: usize,
    row: usize,
    column: usize,
    /// The last column has been written, and the next character starts a new line.
    wrap_pending: bool,
    /// The first and last rows of the scrolling region.
    top: usize,
    bottom: usize,
    tab_stops: Vec<bool>,
    pub(super) wraps: bool,
    /// Origin mode: addresses count from the scrolling region, which the cursor cannot leave.
    pub(super) relative: bool,
}

impl Screen {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            rows: Default::default(),
            scrollback: VecDeque::new(),
            lines_scrolled: 0,
            columns,
            row: 0,
            column: 0,
            wrap_pending: false,
            top: 0,
            bottom: ROWS - 1,
            tab_stops: (0..MAX_COLUMNS).map(|column| column % 8 == 0).collect(),
            wraps: true,
            relative: false,
        }
    }

    /// Refuses a stored screen that no input could have produced.
    pub(super) fn deserialize_checked<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Self, D::Error> {
        let screen = Self::deserialize(deserializer)?;
        let lines = screen.scrollback.iter().chain(&screen.rows);
        let sound = (2..=MAX_COLUMNS).contains(&screen.columns)
            && screen.column < screen.columns
            && screen.row < ROWS
            && screen.top < screen.bottom
            && screen.bottom < ROWS
            && screen.tab_stops.len() == MAX_COLUMNS
            && (screen.scrollback.len() as u64..1 << 62).contains(&screen.lines_scrolled)
            && lines
                .flat_map(Line::cells)
                .all(|cell| !cell.glyph().is_control());
        if sound {
            Ok(screen)
        } else {
            Err(de::Error::custom("impossible terminal screen"))
        }
    }

    pub(super) fn inherit_text(&mut self, old: Self) {
        self.rows = old.rows;
        self.scrollback = old.scrollback;
        self.lines_scrolled = old.lines_scrolled;
        self.place(old.row, old.column);
    }

    pub(super) fn rows(&self) -> &[Line] {
        &self.rows
    }

    pub(super) fn scrollback(&self) -> &VecDeque<Line> {
        &self.scrollback
    }

    pub(super) fn lines_scrolled(&self) -> u64 {
        self.lines_scrolled
    }

    pub(super) fn columns(&self) -> usize {
        self.columns
    }

    pub(super) fn cursor(&self) -> (usize, usize) {
        (self.row, self.column)
    }

    /// The cursor as [`Self::address`] would name it.
    pub(super) fn addressed_cursor(&self) -> (usize, usize) {
        let origin = if self.relative { self.top } else { 0 };
        (self.row.saturating_sub(origin), self.column)
    }

    fn last_column(&self) -> usize {
        match self.rows[self.row].size {
            LineSize::Single => self.columns - 1,
            _ => self.columns / 2 - 1,
        }
    }

    /// Moves to the nearest position on the screen, whatever the scrolling region.
    pub(super) fn place(&mut self, row: usize, column: usize) {
        self.row = row.min(ROWS - 1);
        self.column = column.min(self.last_column());
        self.wrap_pending = false;
    }

    pub(super) fn address(&mut self, row: usize, column: usize) {
        if self.relative {
            self.place((self.top + row).min(self.bottom), column);
        } else {
            self.place(row, column);
        }
    }

    pub(super) fn up(&mut self, count: usize) {
        let limit = if self.row >= self.top { self.top } else { 0 };
        self.place(self.row.saturating_sub(count).max(limit), self.column);
    }

    pub(super) fn down(&mut self, count: usize) {
        let limit = if self.row <= self.bottom {
            self.bottom
        } else {
            ROWS - 1
        };
        self.place((self.row + count).min(limit), self.column);
    }

    pub(super) fn left(&mut self, count: usize) {
        self.place(self.row, self.column.saturating_sub(count));
    }

    pub(super) fn right(&mut self, count: usize) {
        self.place(self.row, self.column + count);
    }

    pub(super) fn carriage_return(&mut self) {
        self.place(self.row, 0);
    }

    pub(super) fn tab(&mut self) {
        let last = self.last_column();
        let stop = (self.column + 1..last).find(|&column| self.tab_stops[column]);
        self.column = stop.unwrap_or(last);
    }

    pub(super) fn set_tab_stop(&mut self, stop: bool) {
        self.tab_stops[self.column] = stop;
    }

    pub(super) fn clear_tab_stops(&mut self) {
        self.tab_stops.fill(false);
    }

    /// Down one row, scrolling at the foot of the region.
    pub(super) fn index(&mut self) {
        if self.row != self.bottom {
            return self.down(1);
        }
        let gone = std::mem::take(&mut self.rows[self.top]);
        self.rows[self.top..=self.bottom].rotate_left(1);
        self.wrap_pending = false;
        if self.top == 0 {
            if self.scrollback.len() >= SCROLLBACK_LIMIT {
                self.scrollback.pop_front();
            }
            self.scrollback.push_back(gone);
            self.lines_scrolled += 1;
        }
    }

    /// Up one row, scrolling at the head of the region.
    pub(super) fn reverse_index(&mut self) {
        if self.row != self.top {
            return self.up(1);
        }
        self.rows[self.bottom] = Line::default();
        self.rows[self.top..=self.bottom].rotate_right(1);
        self.wrap_pending = false;
    }

    pub(super) fn put(&mut self, cell: Cell) {
        self.put_over(|_| cell);
    }

    /// Writes a cell that may depend on what was there, and advances.
    pub(super) fn put_over(&mut self, combine: impl FnOnce(Cell) -> Cell) {
        if self.wrap_pending && self.wraps {
            self.rows[self.row].wrapped = true;
            self.carriage_return();
            self.index();
        }
        let line = &mut self.rows[self.row];
        line.set(self.column, combine(line.cell(self.column)));
        if self.column < self.last_column() {
            self.column += 1;
        } else {
            self.wrap_pending = self.wraps;
        }
    }

    pub(super) fn erase_in_line(&mut self, extent: Extent) {
        let line = &mut self.rows[self.row];
        match extent {
            Extent::ToEnd => line.erase_from(self.column),
            Extent::FromStart => line.erase_through(self.column),
            Extent::All => line.erase_from(0),
        }
        self.wrap_pending = false;
    }

    /// Lines that are erased whole go back to single size.
    pub(super) fn erase_in_screen(&mut self, extent: Extent) {
        self.erase_in_line(extent);
        let whole_rows = match extent {
            Extent::ToEnd => self.row + usize::from(self.column > 0)..ROWS,
            Extent::FromStart => 0..self.row,
            Extent::All => 0..ROWS,
        };
        self.rows[whole_rows].fill(Line::default());
    }

    /// A region of less than two rows is ignored.
    pub(super) fn set_region(&mut self, top: usize, bottom: usize) {
        let bottom = bottom.min(ROWS - 1);
        if top < bottom {
            (self.top, self.bottom) = (top, bottom);
            self.address(0, 0);
        }
    }

    pub(super) fn set_columns(&mut self, columns: usize) {
        self.columns = columns;
        self.erase_in_screen(Extent::All);
        self.set_region(0, ROWS - 1);
    }

    /// Widening a line loses its right half.
    pub(super) fn set_line_size(&mut self, size: LineSize) {
        self.rows[self.row].size = size;
        let width = self.last_column() + 1;
        self.rows[self.row].erase_from(width);
        self.place(self.row, self.column);
    }

    /// The pattern by which a VT100's picture tube is adjusted.
    pub(super) fn fill_with_alignment_pattern(&mut self) {
        let mut line = Line::default();
        for column in 0..self.columns {
            line.set(column, Cell::new('E', Attributes::empty()));
        }
        self.rows.fill(line);
        self.set_region(0, ROWS - 1);
    }
}
