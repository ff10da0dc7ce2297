//! Painting within a rectangle, where whatever falls outside is cut off.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Style};

pub(super) struct Canvas<'a> {
    buffer: &'a mut Buffer,
    pub(super) area: Rect,
    /// Without colour, shapes have to say what shades would.
    pub(super) colour: bool,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(buffer: &'a mut Buffer, colour: bool) -> Self {
        Self {
            area: buffer.area,
            buffer,
            colour,
        }
    }

    /// The part of this canvas under `area`, which counts from this one's corner.
    pub(super) fn part(&mut self, area: Rect) -> Canvas<'_> {
        let moved = Rect {
            x: self.area.x + area.x,
            y: self.area.y + area.y,
            ..area
        };
        Canvas {
            area: moved.intersection(self.area),
            buffer: self.buffer,
            colour: self.colour,
        }
    }

    pub(super) fn inset(&mut self, sides: u16, top: u16, bottom: u16) -> Canvas<'_> {
        let width = self.area.width.saturating_sub(2 * sides);
        self.part(Rect::new(
            sides,
            top,
            width,
            self.area.height.saturating_sub(top + bottom),
        ))
    }

    /// Where a point of this canvas is in the window, if it is on the canvas.
    pub(super) fn locate(&self, x: u16, y: u16) -> Option<Position> {
        let inside = x < self.area.width && y < self.area.height;
        inside.then(|| Position::new(self.area.x + x, self.area.y + y))
    }

    pub(super) fn fill(&mut self, background: Color) {
        for position in self.area.positions() {
            self.buffer[position].reset();
            self.buffer[position].set_bg(background);
        }
    }

    pub(super) fn put(&mut self, x: u16, y: u16, glyph: char, style: impl Into<Style>) {
        if let Some(position) = self.locate(x, y) {
            self.buffer[position].set_char(glyph).set_style(style);
        }
    }

    /// Gives the column after the text.
    pub(super) fn text(&mut self, x: u16, y: u16, text: &str, style: impl Into<Style>) -> u16 {
        let Some(start) = self.locate(x, y) else {
            return x;
        };
        let room = usize::from(self.area.width - x);
        self.buffer
            .set_stringn(start.x, start.y, text, room, style)
            .0
            - self.area.x
    }

    /// Centres the text on the `width` columns from `x`.
    pub(super) fn centred(
        &mut self,
        x: u16,
        width: u16,
        y: u16,
        text: &str,
        style: impl Into<Style>,
    ) {
        self.text(
            (2 * x + width).saturating_sub(width_of(text)) / 2,
            y,
            text,
            style,
        );
    }

    pub(super) fn rule(&mut self, y: u16, glyph: char, style: impl Into<Style> + Copy) {
        for x in 0..self.area.width {
            self.put(x, y, glyph, style);
        }
    }

    /// A thin line around the edge.
    pub(super) fn outline(&mut self, colour: Color) {
        let right = self.area.width.saturating_sub(1);
        let bottom = self.area.height.saturating_sub(1);
        self.rule(0, '─', colour);
        self.rule(bottom, '─', colour);
        for (x, [top_corner, bottom_corner]) in [(0, ['╭', '╰']), (right, ['╮', '╯'])] {
            (0..bottom).for_each(|y| self.put(x, y, '│', colour));
            self.put(x, 0, top_corner, colour);
            self.put(x, bottom, bottom_corner, colour);
        }
    }

    /// A cabinet two columns thick at the sides, with half a row at the top and at the foot.
    pub(super) fn cabinet(&mut self, colour: Color) {
        if !self.colour {
            return self.outline(colour);
        }
        self.inset(0, 1, 1).fill(colour);
        self.rule(0, '▄', colour);
        self.rule(self.area.height.saturating_sub(1), '▀', colour);
    }

    /// The maker's name, a letter to a block. Gives the column after it.
    pub(super) fn logo(&mut self, x: u16, y: u16, ink: Color, block: Color) -> u16 {
        self.text(
            x,
            y,
            " d│i│g│i│t│a│l ",
            Style::new().fg(ink).bg(block).bold(),
        )
    }
}

pub(super) fn width_of(text: &str) -> u16 {
    ratatui::text::Span::raw(text)
        .width()
        .try_into()
        .unwrap_or(u16::MAX)
}
