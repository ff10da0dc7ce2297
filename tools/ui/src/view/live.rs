//! Draws the live view: the data space, the functions that are running, and the latest instructions.

use bc11_screen::LiveView;
use bc11_session::Usage;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};

use super::canvas::{Canvas, width_of};
use super::debugger::heading;
use super::theme::*;

/// The map's addresses, and the margins around them.
const GUTTER: u16 = 8;
const NARROW: u16 = GUTTER + 32 + 1;
const WIDE: u16 = GUTTER + 64 + 1;
/// Below the terminal: a heading, the map and its legend.
const STRIP_HEIGHT: u16 = 12;
const LEGEND_WIDTH: u16 = 20;
/// What must be left: for the terminal with its case and without, and for the debugger too.
const CASED_WIDTH: u16 = 88;
const TERMINAL_WIDTH: u16 = 80;
const LEAST_HEIGHT: u16 = 6;
const DEBUGGER_HEIGHT: u16 = 23;

/// Cuts the view's place from the side of `area`, or else from its foot, if it can spare either.
pub(super) fn take_place(area: &mut Rect, has_debugger: bool) -> Option<Rect> {
    let whole = *area;
    let widths = [(WIDE, CASED_WIDTH), (NARROW, TERMINAL_WIDTH)];
    if let Some((width, _)) = widths
        .into_iter()
        .find(|(own, rest)| whole.width >= own + rest)
    {
        area.width -= width;
        return Some(Rect {
            x: area.right(),
            width,
            ..whole
        });
    }
    let least = if has_debugger {
        DEBUGGER_HEIGHT
    } else {
        LEAST_HEIGHT
    };
    area.height = whole
        .height
        .checked_sub(STRIP_HEIGHT)
        .filter(|&rest| rest >= least)?;
    Some(Rect {
        y: area.bottom(),
        height: STRIP_HEIGHT,
        ..whole
    })
}

/// Each has a shape of its own within one map, for a terminal without colour.
fn look(usage: Usage) -> (char, Color) {
    match usage {
        Usage::Numbers => ('█', AMBER),
        Usage::Data => ('█', PHOSPHOR),
        Usage::Blocks | Usage::Instructions => ('▒', PURPLE_LIT),
        Usage::Stack => ('▓', ROSE_LIT),
        Usage::Statics | Usage::Devices => ('░', LEGEND),
        Usage::Zeros => ('-', FAINT),
        Usage::Free => ('·', FAINT),
        _ => (' ', FAINT),
    }
}

pub(super) fn draw(mut canvas: Canvas, view: &LiveView) {
    canvas.fill(BLACK);
    let Rect { width, height, .. } = canvas.area;
    let mut rest = if height <= STRIP_HEIGHT {
        draw_map(canvas.part(Rect::new(0, 0, NARROW, height)), view, 8);
        canvas.part(Rect::new(NARROW, 0, width.saturating_sub(NARROW), height))
    } else {
        let rows = if height >= 40 { 16 } else { 8 };
        let top = rows + 4;
        draw_map(canvas.part(Rect::new(0, 0, width, top)), view, rows);
        canvas.inset(0, top, 0)
    };
    let Rect { width, height, .. } = rest.area;
    let calls = height - (height / 2).min(17);
    draw_calls(rest.part(Rect::new(0, 0, width, calls)), view);
    draw_instructions(rest.inset(0, calls, 0), view);
}

fn draw_map(mut canvas: Canvas, view: &LiveView, rows: u16) {
    let columns: u16 = if canvas.area.width >= WIDE { 64 } else { 32 };
    let cells = view.map.cells(usize::from(rows * columns));
    let bytes = (1 << 16) / cells.len();
    heading(
        &mut canvas,
        &format!("{}, {bytes} bytes a cell", view.map_title),
    );
    for (y, row) in (0..).zip(cells.chunks(columns.into())) {
        let address = usize::from(y * columns) * bytes;
        canvas.text(1, 1 + y, &format!("{address:06o}"), FAINT);
        for (x, &usage) in (GUTTER..).zip(row) {
            let (glyph, colour) = look(usage);
            canvas.put(x, 1 + y, glyph, colour);
        }
    }
    let across = (canvas.area.width / LEGEND_WIDTH).max(1);
    for (index, (usage, bytes)) in (0..).zip(view.map.totals()) {
        let (x, y) = (1 + index % across * LEGEND_WIDTH, 1 + rows + index / across);
        let (glyph, colour) = look(usage);
        canvas.put(x, y, glyph, colour);
        canvas.text(x + 2, y, usage.name(), FAINT);
        let bytes = bytes.to_string();
        canvas.text(x + LEGEND_WIDTH - 1 - width_of(&bytes), y, &bytes, LEGEND);
    }
}

fn draw_calls(mut canvas: Canvas, view: &LiveView) {
    heading(
        &mut canvas,
        if view.is_waiting {
            "waiting in"
        } else {
            "running"
        },
    );
    let room = usize::from(canvas.area.width.saturating_sub(2));
    for (y, name) in (1..canvas.area.height).zip(&view.calls) {
        let style = if y == 1 {
            Style::new().fg(WHITE).bold()
        } else {
            Style::new().fg(LEGEND)
        };
        // The end of a path says most.
        let text = match name.chars().count().saturating_sub(room) {
            0 => name.clone(),
            excess => ['…']
                .into_iter()
                .chain(name.chars().skip(excess + 1))
                .collect(),
        };
        canvas.text(1, y, &text, style);
    }
}

fn draw_instructions(mut canvas: Canvas, view: &LiveView) {
    heading(&mut canvas, &format!("{} instructions", view.count));
    let rows = (1..canvas.area.height).rev();
    for (y, (address, text)) in rows.zip(view.instructions.iter().rev()) {
        canvas.text(1, y, &format!("{address:06o}"), FAINT);
        canvas.text(GUTTER, y, text, LEGEND);
    }
}
