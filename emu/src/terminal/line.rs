//! What a terminal shows: cells, in lines.

use bitflags::bitflags;
use serde::{Deserialize, Serialize};

bitflags! {
    /// How a character is shown.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Attributes: u8 {
        /// Brighter on a screen; struck twice on paper.
        const BOLD = 1;
        /// Underlined.
        const UNDERLINE = 2;
        /// Blinking.
        const BLINK = 4;
        /// Dark on light.
        const REVERSE = 8;
        /// Printed on top of a different character.
        const OVERSTRUCK = 16;
    }
}

/// One character position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredCell", into = "StoredCell")]
pub struct Cell {
    glyph: char,
    attributes: Attributes,
}

/// A scrollback has too many cells to store the names of their fields.
#[derive(Serialize, Deserialize)]
struct StoredCell(char, #[serde(with = "super::bits")] Attributes);

impl From<Cell> for StoredCell {
    fn from(cell: Cell) -> Self {
        Self(cell.glyph, cell.attributes)
    }
}

impl From<StoredCell> for Cell {
    fn from(StoredCell(glyph, attributes): StoredCell) -> Self {
        Self { glyph, attributes }
    }
}

impl Cell {
    pub(super) const BLANK: Self = Self::new(' ', Attributes::empty());

    pub(super) const fn new(glyph: char, attributes: Attributes) -> Self {
        Self { glyph, attributes }
    }

    /// The character shown, never a control character.
    pub fn glyph(self) -> char {
        self.glyph
    }

    /// How it is shown.
    pub fn attributes(self) -> Attributes {
        self.attributes
    }
}

/// The size of a line's characters. All but `Single` are twice as wide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum LineSize {
    /// The usual size.
    #[default]
    Single,
    /// Twice as wide.
    DoubleWidth,
    /// The upper half of characters twice as wide and high.
    DoubleTop,
    /// The lower half of those.
    DoubleBottom,
}

/// One line of a screen or of paper.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    /// Ends at the last position written, which keeps the scrollback small.
    cells: Vec<Cell>,
    pub(super) size: LineSize,
    /// The text ran past the margin and goes on in the next line.
    pub(super) wrapped: bool,
}

impl Line {
    /// The cell in a column, from 0. Past the end of the text it is blank.
    pub fn cell(&self, column: usize) -> Cell {
        self.cells.get(column).copied().unwrap_or(Cell::BLANK)
    }

    /// The size of the characters.
    pub fn size(&self) -> LineSize {
        self.size
    }

    /// The characters, without trailing blanks.
    pub fn text(&self) -> String {
        let mut text: String = self.cells.iter().map(|cell| cell.glyph).collect();
        text.truncate(text.trim_end().len());
        text
    }

    pub(super) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub(super) fn set(&mut self, column: usize, cell: Cell) {
        if column >= self.cells.len() {
            self.cells.resize(column + 1, Cell::BLANK);
        }
        self.cells[column] = cell;
    }

    pub(super) fn erase_from(&mut self, column: usize) {
        self.cells.truncate(column);
        self.wrapped = false;
    }

    pub(super) fn erase_through(&mut self, column: usize) {
        let end = self.cells.len().min(column + 1);
        self.cells[..end].fill(Cell::BLANK);
    }
}
