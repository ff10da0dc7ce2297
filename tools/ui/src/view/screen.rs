//! Draws the emulated terminal: a picture tube in its case, or paper on a roll.

use bc11_emu::terminal::{Attributes, Kind, Line, LineSize, ROWS, Terminal};
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::{Modifier, Style};

use super::canvas::Canvas;
use super::theme::*;

/// What a case adds to a tube's text.
pub(super) const CASE_SIZE: Size = Size::new(8, 4);
/// The strip with the feed holes, at either side of the paper.
const PAPER_MARGIN: u16 = 4;

/// The part of the screen that a small window shows. It moves only when the cursor would leave it.
#[derive(Default)]
pub(super) struct Viewport {
    top: usize,
    left: usize,
    /// How many lines the user has scrolled back.
    pub(super) back: usize,
    /// The row and column at which the user is typing.
    pub(super) cursor: (usize, usize),
    /// The lines in view when last drawn.
    pub(super) height: usize,
}

impl Viewport {
    /// Gives the index in [`line_at`] of the first line to draw, which is negative for blank paper.
    fn follow(&mut self, terminal: &Terminal, size: Size) -> isize {
        let (width, height) = (
            usize::from(size.width.max(1)),
            usize::from(size.height.max(1)),
        );
        let (row, column) = self.cursor;
        let scrollback = terminal.scrollback().len();
        self.height = height;
        self.left = if column < width {
            0
        } else {
            column + 1 - width
        };
        self.top = self
            .top
            .clamp((row + 1).saturating_sub(height), row)
            .min(ROWS.saturating_sub(height));
        let first = if terminal.kind().is_paper() {
            (scrollback + row + 1) as isize - height as isize
        } else {
            (scrollback + self.top) as isize
        };
        self.back = self.back.min(first.max(0) as usize);
        first - self.back as isize
    }
}

/// Counts through the scrollback and then the screen.
fn line_at(terminal: &Terminal, index: isize) -> Option<&Line> {
    let index = usize::try_from(index).ok()?;
    match index.checked_sub(terminal.scrollback().len()) {
        None => terminal.scrollback().nth(index),
        Some(row) => (row < ROWS).then(|| terminal.row(row)),
    }
}

/// The width that shows the terminal whole, with its case or margins.
pub(super) fn full_width(terminal: &Terminal) -> u16 {
    terminal.columns() as u16 + CASE_SIZE.width
}

/// Gives the cursor's place in the window.
pub(super) fn draw(
    mut canvas: Canvas,
    terminal: &Terminal,
    viewport: &mut Viewport,
) -> Option<Position> {
    if terminal.kind().is_paper() {
        draw_paper(canvas, terminal, viewport);
        return None;
    }
    let has_case = canvas.area.width >= full_width(terminal) && canvas.area.height >= 8;
    if !has_case {
        return draw_tube(canvas, terminal, viewport);
    }
    canvas.cabinet(CASE);
    draw_badge(canvas.inset(4, canvas.area.height - 2, 1), terminal);
    if canvas.colour {
        // Half a row of dark glass above and below the text.
        let mut glass = canvas.inset(2, 0, 2);
        let edge = Style::new().fg(CASE).bg(TUBE);
        glass.rule(0, '▀', edge);
        glass.rule(glass.area.height - 1, '▄', edge);
        for x in [0, 1, canvas.area.width - 2, canvas.area.width - 1] {
            canvas.put(x, 0, '█', CASE);
        }
    }
    draw_tube(canvas.inset(2, 1, 3), terminal, viewport)
}

fn draw_badge(mut canvas: Canvas, terminal: &Terminal) {
    let x = canvas.logo(0, 0, CASE_INK, CASE);
    canvas.text(
        x + 1,
        0,
        terminal.kind().name(),
        Style::new().fg(CASE_INK).bold(),
    );
    if terminal.kind() == Kind::Vt100 {
        let lit = [true].into_iter().chain(terminal.leds());
        let mut x = canvas.area.width - 33;
        for (lit, legend) in lit.zip(["ON LINE", "L1", "L2", "L3", "L4"]) {
            canvas.put(
                x,
                0,
                if lit { '●' } else { '○' },
                if lit { LAMP[6] } else { CASE_INK },
            );
            x = canvas.text(x + 2, 0, legend, CASE_INK) + 2;
        }
    }
}

fn draw_tube(mut canvas: Canvas, terminal: &Terminal, viewport: &mut Viewport) -> Option<Position> {
    canvas.fill(TUBE);
    let margin = canvas.area.width.saturating_sub(terminal.columns() as u16) / 2;
    let mut canvas = canvas.inset(margin, 0, 0);
    let first = viewport.follow(terminal, canvas.area.as_size());
    let style = |mut attributes: Attributes| {
        if terminal.is_reversed() {
            attributes.toggle(Attributes::REVERSE);
        }
        let bold = attributes.contains(Attributes::BOLD);
        Style::new()
            .fg(if bold { PHOSPHOR_BRIGHT } else { PHOSPHOR })
            .add_modifier(modifiers(attributes))
    };
    for y in 0..canvas.area.height {
        if let Some(line) = line_at(terminal, first + y as isize) {
            draw_line(&mut canvas, y, line, viewport.left, style);
        }
    }
    let (row, column) = viewport.cursor;
    let stretch = if terminal.row(row).size() == LineSize::Single {
        1
    } else {
        2
    };
    let (x, y) = (
        column * stretch - viewport.left,
        row - viewport.top + viewport.back,
    );
    canvas.locate(x as u16, u16::try_from(y).ok()?)
}

fn draw_paper(mut canvas: Canvas, terminal: &Terminal, viewport: &mut Viewport) {
    let is_roll = terminal.kind() == Kind::Teletype;
    let margin = if canvas.area.width >= terminal.columns().min(80) as u16 + 2 * PAPER_MARGIN {
        PAPER_MARGIN
    } else {
        0
    };
    let platen = u16::from(canvas.area.height > 2);
    let mut sheet = canvas.inset(0, 0, platen);
    let first = viewport.follow(terminal, sheet.inset(margin, 0, 0).area.as_size());
    let discarded = terminal.lines_scrolled() - terminal.scrollback().len() as u64;
    for y in 0..sheet.area.height {
        let index = first + y as isize;
        // The bars and holes move with the paper.
        let place = (index + (discarded % 6) as isize).rem_euclid(6);
        let mut strip = sheet.part(Rect::new(0, y, sheet.area.width, 1));
        strip.fill(if is_roll { ROLL_PAPER } else { FANFOLD_PAPER });
        if !is_roll && place < 3 {
            strip.inset(margin, 0, 0).fill(GREEN_BAR);
        }
        if !is_roll && margin > 0 {
            let edge = if place % 2 == 0 {
                [" ● ┊", "┊ ● "]
            } else {
                ["   ┊", "┊   "]
            };
            strip.text(0, 0, edge[0], FAINT);
            strip.text(strip.area.width - margin, 0, edge[1], FAINT);
        }
        if let Some(line) = line_at(terminal, index) {
            draw_line(&mut strip.inset(margin, 0, 0), 0, line, viewport.left, ink);
        }
    }
    let mut platen = canvas.inset(0, canvas.area.height - platen, 0);
    platen.fill(BLACK);
    platen.rule(0, '═', FAINT);
    let name = format!(" {} ", terminal.kind().name());
    let x = platen.area.width.saturating_sub(name.len() as u16 + 2);
    platen.text(x, 0, &name, LEGEND);
    platen.put(
        margin + (viewport.cursor.1 - viewport.left) as u16,
        0,
        '▲',
        AMBER,
    );
}

fn ink(attributes: Attributes) -> Style {
    let style = Style::new().fg(INK).add_modifier(modifiers(attributes));
    if attributes.contains(Attributes::OVERSTRUCK) {
        style.bg(SMUDGE).bold()
    } else {
        style
    }
}

fn modifiers(attributes: Attributes) -> Modifier {
    let mut modifiers = Modifier::empty();
    modifiers.set(Modifier::BOLD, attributes.contains(Attributes::BOLD));
    modifiers.set(
        Modifier::UNDERLINED,
        attributes.contains(Attributes::UNDERLINE),
    );
    modifiers.set(Modifier::SLOW_BLINK, attributes.contains(Attributes::BLINK));
    modifiers.set(Modifier::REVERSED, attributes.contains(Attributes::REVERSE));
    modifiers
}

/// The host's cells have one size, so wide characters are spaced out, and tall ones drawn once.
fn draw_line(
    canvas: &mut Canvas,
    y: u16,
    line: &Line,
    left: usize,
    style: impl Fn(Attributes) -> Style,
) {
    for x in 0..canvas.area.width {
        let column = left + usize::from(x);
        let (cell, shown) = match line.size() {
            LineSize::Single => (line.cell(column), true),
            size => (
                line.cell(column / 2),
                column.is_multiple_of(2) && size != LineSize::DoubleTop,
            ),
        };
        canvas.put(
            x,
            y,
            if shown { cell.glyph() } else { ' ' },
            style(cell.attributes()),
        );
    }
}
