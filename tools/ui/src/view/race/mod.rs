//! Paints a race: a pane for each machine, the rounds down them, and the line being typed.

mod folding;
mod rows;

use bc11_race::{Condition, KEYS, Race};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Position, Rect};
use ratatui::style::{Color, Style};

use super::Depth;
use super::canvas::{Canvas, width_of};
use super::status::{draw_message, wrap};
use super::theme::*;
use rows::{Row, Shape, rows_of};

const HEAD_ROWS: u16 = 2;
/// Each pane's colour, and a lighter one for its bar.
const COLOURS: [(Color, Color); 6] = [
    (Color::from_u32(0x25607a), Color::from_u32(0x4fa3c7)),
    (PURPLE, PURPLE_LIT),
    (ROSE, ROSE_LIT),
    (Color::from_u32(0x8a5a14), AMBER),
    (Color::from_u32(0x2d6b45), Color::from_u32(0x6fcf8f)),
    (Color::from_u32(0x4a4a8c), Color::from_u32(0x8f8fe0)),
];

/// Tells the race how far it could be scrolled, and gives the cursor's place.
pub(crate) fn paint_race(race: &mut Race, depth: Depth, buffer: &mut Buffer) -> Option<Position> {
    let mut canvas = Canvas::new(buffer, depth != Depth::None);
    canvas.fill(ROOM);
    let (width, height) = (canvas.area.width, canvas.area.height);
    let band = |top: u16, rows| Rect::new(0, top, width, rows);

    let status = height.saturating_sub(1);
    let unfinished = race.unfinished();
    let typed_rows = (unfinished.lines().count() + 1).min((height / 4).max(1).into()) as u16;
    let typed = status.saturating_sub(typed_rows);
    let message = race.message().map(|text| wrap(text, width));
    let message = message.unwrap_or_default();
    let message_rows = message.len().min((height / 4).into()) as u16;
    let foot = typed.saturating_sub(message_rows);

    draw_heads(canvas.part(band(0, HEAD_ROWS)), race);
    let body = band(HEAD_ROWS, foot.saturating_sub(HEAD_ROWS));
    draw_rounds(canvas.part(body), race);
    draw_message(canvas.part(band(foot, message_rows)), &message);
    let mut cursor = draw_typing(canvas.part(band(typed, typed_rows)), &unfinished, race);
    draw_status(canvas.part(band(status, 1)), race);
    if race.shows_help() {
        draw_help(canvas);
        cursor = None;
    }
    depth.reduce(buffer);
    cursor
}

/// The panes are equally wide, so that their digits line up, and one column apart.
fn pane(width: u16, count: usize, index: usize) -> (u16, u16) {
    let pitch = (width + 1) / count as u16;
    let margin = (width + 1 - pitch * count as u16) / 2;
    (margin + pitch * index as u16, pitch.saturating_sub(1))
}

fn draw_heads(mut canvas: Canvas, race: &Race) {
    for (index, entrant) in race.entrants().iter().enumerate() {
        let (x, width) = pane(canvas.area.width, race.entrants().len(), index);
        let mut head = canvas.part(Rect::new(x, 0, width, HEAD_ROWS));
        head.fill(match entrant.condition() {
            Condition::Dead => BAR,
            _ => COLOURS[index % COLOURS.len()].0,
        });
        let base = match head.colour {
            true => Style::new().fg(WHITE),
            false => Style::new().reversed(),
        };
        (0..HEAD_ROWS).for_each(|y| head.rule(y, ' ', base));
        head.centred(0, width, 0, entrant.name(), base.bold());
        let description = entrant.description();
        let brief = description.split([',', ':']).next().unwrap_or_default();
        let fits = width_of(description) <= width;
        head.centred(0, width, 1, if fits { description } else { brief }, base);
    }
}

fn draw_rounds(mut canvas: Canvas, race: &mut Race) {
    let (width, height) = (canvas.area.width, usize::from(canvas.area.height));
    let count = race.entrants().len();
    let shape = Shape::new(width, pane(width, count, 0).1, height, race.is_folded());
    // Newest first, and only as many as can be seen.
    let mut rows = Vec::new();
    for round in race.rounds().iter().rev() {
        if rows.len() >= height.saturating_add(race.scrolled_back()) {
            break;
        }
        rows.extend(rows_of(round, &shape).into_iter().rev());
    }
    race.limit_scrolling(rows.len().saturating_sub(height));
    let shown = rows.iter().skip(race.scrolled_back()).take(height).rev();
    let empty = Row::Panes(vec![Vec::new(); count]);
    let filler = rows.is_empty().then_some(&empty).into_iter().cycle();
    for (y, row) in (0..canvas.area.height).zip(shown.chain(filler)) {
        match row {
            Row::Across(spans) => draw_spans(&mut canvas, y, spans),
            Row::Panes(cells) => {
                for (index, spans) in cells.iter().enumerate() {
                    let (x, width) = pane(width, count, index);
                    if index > 0 && !canvas.colour {
                        canvas.put(x.saturating_sub(1), y, '│', FAINT);
                    }
                    let mut cell = canvas.part(Rect::new(x, y, width, 1));
                    cell.fill(TUBE);
                    draw_spans(&mut cell, 0, spans);
                }
            }
        }
    }
}

fn draw_spans(canvas: &mut Canvas, y: u16, spans: &[(String, Style)]) {
    let mut x = 1;
    for (text, style) in spans {
        // Without colour, a background has to be shown in another way.
        let is_lit = style.bg.is_some() && !canvas.colour;
        x = canvas.text(x, y, text, if is_lit { style.reversed() } else { *style });
    }
}

fn draw_typing(mut canvas: Canvas, unfinished: &str, race: &Race) -> Option<Position> {
    canvas.fill(BLACK);
    let last = canvas.area.height.checked_sub(1)?;
    for (y, line) in (0..last).rev().zip(unfinished.lines().rev()) {
        canvas.text(3, y, line, LEGEND);
    }
    let prompt = if unfinished.is_empty() { '>' } else { '…' };
    canvas.put(1, last, prompt, Style::new().fg(AMBER).bold());
    let (line, cursor) = race.line();
    let hidden = cursor.saturating_sub(canvas.area.width.saturating_sub(5).into());
    canvas.text(3, last, &line[hidden..], WHITE);
    canvas.locate(3 + (cursor - hidden) as u16, last)
}

fn draw_status(mut canvas: Canvas, race: &Race) {
    canvas.fill(BAR);
    let base = match canvas.colour {
        true => Style::new(),
        false => Style::new().reversed(),
    };
    canvas.rule(0, ' ', base);
    let mut facts = vec![format!("11/70 at {} speed", race.speed())];
    facts.extend((race.queued() > 0).then(|| format!("{} waiting", race.queued())));
    facts.extend((race.scrolled_back() > 0).then(|| format!("↑ {}", race.scrolled_back())));
    let x = canvas.text(0, 0, " race ", base.fg(WHITE).bg(PURPLE).bold());
    let x = canvas.text(x + 1, 0, &facts.join(" │ "), base.fg(LEGEND));
    let urgent = match race.is_idle() {
        true if race.has_entrant(Condition::Dead) => ("F2", "restart"),
        true => ("Ctrl-D", "leave"),
        false => ("Ctrl-C", "stop"),
    };
    let fold = ("F3", if race.is_folded() { "unfold" } else { "fold" });
    let mut right = canvas.area.width;
    for (key, action) in [
        ("F1", "help"),
        urgent,
        ("F5", "speed"),
        ("F9", "save"),
        fold,
    ] {
        match right.checked_sub(width_of(key) + width_of(action) + 3) {
            Some(left) if left >= x => right = left,
            _ => break,
        }
        let after = canvas.text(right + 1, 0, key, base.fg(AMBER).bold());
        canvas.text(after + 1, 0, action, base.fg(LEGEND));
    }
}

fn draw_help(mut canvas: Canvas) {
    let (whole, height) = (canvas.area, KEYS.len() as u16 + 5);
    let whole = Rect::new(0, 0, whole.width, whole.height);
    let mut card = canvas.part(whole.centered(Constraint::Length(62), Constraint::Length(height)));
    card.fill(BLACK);
    card.outline(ROSE_LIT);
    let (bright, title) = (Style::new().fg(AMBER).bold(), Style::new().fg(WHITE).bold());
    card.centred(0, card.area.width, 0, " bc11: the race ", title);
    card.text(3, 1, "now  any time", FAINT);
    for (y, (letter, key, effect)) in (2..).zip(KEYS) {
        card.text(4, y, letter, bright);
        card.text(8, y, key, bright);
        card.text(19, y, effect, LEGEND);
    }
    let footnote = "Ctrl-] also opens this card. Any other key closes it.";
    card.centred(0, card.area.width, height - 2, footnote, FAINT);
}
