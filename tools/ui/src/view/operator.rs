//! Draws the operator's console: the drives above, and the conversation below.

use bc11_screen::{DriveFrame, LogLine, OperatorFrame};
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::canvas::{Canvas, width_of};
use super::debugger::{draw_prompt, heading};
use super::status::wrap;
use super::theme::*;

const PROMPT: &str = "operator> ";
const REEL: u16 = 8;
/// The columns for all but the file's name.
const LEFT: u16 = 20;
const RIGHT: u16 = 39;
/// An answer longer than this takes the place of the drives.
const LONG_ANSWER: usize = 8;

/// Gives the cursor's place.
pub(super) fn draw(mut canvas: Canvas, view: &OperatorFrame) -> Option<Position> {
    canvas.fill(BLACK);
    let Rect { width, height, .. } = canvas.area;
    heading(&mut canvas, "operator's console");
    let rows = rows(view, width);
    let mut listed = (view.drives.len().max(1) as u16).min(height.saturating_sub(6));
    let is_answer = |row: &&Row| !row.is_command;
    let answer = rows.iter().rev().take_while(is_answer).count();
    if answer > LONG_ANSWER.max(height.saturating_sub(listed + 3).into()) {
        listed = 0;
    }
    let mut list = canvas.part(Rect::new(0, 1, width, listed));
    let hidden = view.drives.len().saturating_sub(listed.into());
    for (y, drive) in (0..listed - u16::from(hidden > 0 && listed > 0)).zip(&view.drives) {
        draw_drive(list.part(Rect::new(0, y, width, 1)), drive);
    }
    if view.drives.is_empty() {
        list.text(
            1,
            0,
            "The drives are empty. Try `attach rk0 FILE`, and `boot rk0`.",
            FAINT,
        );
    } else if hidden > 0 {
        let more = format!("There is no room for {} more drives.", hidden + 1);
        list.text(1, listed.saturating_sub(1), &more, FAINT);
    }

    let mut talk = canvas.inset(0, listed + u16::from(listed > 0), 0);
    if listed > 0 {
        talk.rule(0, '─', PURPLE_LIT);
    }
    let last = talk.area.height.checked_sub(1)?;
    let space = usize::from(last.saturating_sub(1));
    let back = view.scrolled_back.min(rows.len().saturating_sub(space));
    let hidden = answer.saturating_sub(back + space);
    if hidden > 0 {
        talk.text(24, 0, &format!(" PgUp for {hidden} more "), AMBER);
    }
    for (y, row) in (1..last).rev().zip(rows.iter().rev().skip(back)) {
        talk.text(1, y, &row.text, row.style);
    }
    draw_prompt(talk, last, PROMPT, &view.command, view.after_cursor)
}

struct Row {
    text: String,
    style: Style,
    is_command: bool,
}

fn rows(view: &OperatorFrame, width: u16) -> Vec<Row> {
    let (width, mut rows) = (width.saturating_sub(2).max(1), Vec::new());
    for line in view.log {
        let (text, colour) = match line {
            LogLine::Command(text) => (format!("> {text}"), FAINT),
            LogLine::Answer(text) => (text.clone(), LEGEND),
            LogLine::Refusal(text) => (text.clone(), ROSE_LIT),
        };
        for piece in wrap(&text, width + 1) {
            let characters: Vec<char> = piece.chars().collect();
            rows.extend(characters.chunks(width.into()).map(|chunk| Row {
                text: String::from_iter(chunk),
                style: colour.into(),
                is_command: matches!(line, LogLine::Command(_)),
            }));
        }
    }
    rows
}

fn draw_drive(mut row: Canvas, drive: &DriveFrame) {
    row.text(1, 0, &drive.name, Style::new().fg(WHITE).bold());
    row.text(5, 0, &drive.model, FAINT);
    for (x, letter, is_lit) in [(13, 'R', drive.is_reading), (16, 'W', drive.is_writing)] {
        let (glyph, brightness) = if is_lit { ('●', 8) } else { ('○', 2) };
        row.put(x, 0, letter, FAINT);
        row.put(x + 1, 0, glyph, LAMP[brightness]);
    }
    let right = row.area.width.saturating_sub(RIGHT).max(LEFT + 12);
    let file = &drive.file;
    let excess = usize::from(width_of(file).saturating_sub(right - LEFT - 1));
    let file = match excess {
        0 => file.clone(),
        _ => std::iter::once('…')
            .chain(file.chars().skip(excess + 1))
            .collect(),
    };
    row.text(LEFT, 0, &file, LEGEND);
    let state = match (drive.is_locked, drive.has_changed) {
        (true, _) => "locked",
        (_, true) => "changed",
        _ => "",
    };
    row.text(right, 0, state, AMBER);
    let mut x = right + 8;
    if let Some(progress) = drive.progress {
        let wound = (u16::from(progress) * REEL).div_ceil(100);
        for place in 0..REEL {
            let (glyph, colour) = if place < wound {
                ('━', ROSE_LIT)
            } else {
                ('─', FAINT)
            };
            row.put(x + place, 0, glyph, colour);
        }
        x += REEL + 1;
    }
    row.text(x, 0, &drive.extent, FAINT);
}
