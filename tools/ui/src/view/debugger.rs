//! Draws the debugger: code, registers and calls above, and the conversation below.

use bc11_screen::DebuggerFrame;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::canvas::{Canvas, width_of};
use super::theme::*;

const REGISTERS_WIDTH: u16 = 25;
const PROMPT: &str = "debug> ";

pub(super) fn heading(canvas: &mut Canvas, text: &str) {
    let mut bar = canvas.part(Rect::new(0, 0, canvas.area.width, 1));
    bar.fill(PURPLE);
    if !bar.colour {
        bar.rule(0, '─', WHITE);
    }
    bar.text(0, 0, &format!(" {text} "), Style::new().fg(WHITE).bold());
}

/// Gives the cursor's place, when a command is awaited.
pub(super) fn draw(mut canvas: Canvas, view: &DebuggerFrame) -> Option<Position> {
    canvas.fill(BLACK);
    let Rect { width, height, .. } = canvas.area;
    let upper = (height * 2 / 5).max(8).min(height.saturating_sub(3));
    let calls = if height >= 20 { height / 5 } else { 0 };
    if latest_answer(view, width) + 2 > usize::from(height - upper - calls) {
        return draw_conversation(canvas, view);
    }
    let left = width.saturating_sub(REGISTERS_WIDTH);
    draw_code(canvas.part(Rect::new(0, 0, left, upper)), view);
    draw_registers(
        canvas.part(Rect::new(left, 0, REGISTERS_WIDTH, upper)),
        view,
    );

    let mut calls_pane = canvas.part(Rect::new(0, upper, width, calls));
    heading(&mut calls_pane, "calls");
    for (y, line) in (1..calls).zip(&view.overview.calls) {
        calls_pane.text(1, y, line, LEGEND);
    }
    draw_conversation(canvas.inset(0, upper + calls, 0), view)
}

/// The conversation, latest first, with long lines folded to fit a pane.
fn rows(view: &DebuggerFrame, width: u16) -> impl Iterator<Item = String> {
    let width = usize::from(width.max(2) - 1);
    view.log.iter().rev().flat_map(move |line| {
        let characters: Vec<char> = line.chars().collect();
        let pieces = characters.chunks(width).rev();
        pieces.map(String::from_iter).collect::<Vec<_>>()
    })
}

/// How many rows the last command printed. Too many, and they get the whole pane.
fn latest_answer(view: &DebuggerFrame, width: u16) -> usize {
    rows(view, width)
        .take_while(|row| !row.starts_with("> "))
        .count()
}

fn draw_code(mut canvas: Canvas, view: &DebuggerFrame) {
    heading(&mut canvas, &view.heading());
    let rows = canvas.area.height.saturating_sub(1);
    for (y, line) in (1..).zip(view.code.around_pc(rows.into())) {
        let mut row = canvas.part(Rect::new(0, y, canvas.area.width.saturating_sub(1), 1));
        let mut style = Style::new().fg(LEGEND);
        if line.is_next {
            row.fill(BAR);
            row.put(1, 0, '▶', AMBER);
            style = style.fg(WHITE).bold();
        }
        if line.has_breakpoint {
            row.put(0, 0, '●', LAMP[8]);
        }
        row.text(3, 0, &format!("{:06o}", line.address), FAINT);
        row.text(11, 0, &line.text, style);
    }
}

fn draw_registers(mut canvas: Canvas, view: &DebuggerFrame) {
    let overview = &view.overview;
    heading(&mut canvas, "registers");
    for (index, register) in (0..).zip(overview.registers) {
        let (x, y) = (1 + index / 4 * 12, 1 + index % 4);
        canvas.text(x, y, register.name, FAINT);
        let style = if register.has_changed {
            Style::new().fg(AMBER).bold()
        } else {
            Style::new().fg(LEGEND)
        };
        canvas.text(x + 3, y, &format!("{:06o}", register.value), style);
    }
    canvas.text(1, 5, "ps", FAINT);
    canvas.text(
        4,
        5,
        &format!("{:06o}   {}", overview.psw, overview.flags),
        LEGEND,
    );
    canvas.text(4, 6, &overview.mode, LEGEND);
    for (y, (address, word)) in (8..canvas.area.height).zip(&overview.stack) {
        canvas.text(1, y, if y == 8 { "stack" } else { "" }, FAINT);
        canvas.text(7, y, &format!("{address:06o}:"), FAINT);
        canvas.text(16, y, &format!("{word:06o}"), LEGEND);
    }
}

fn draw_conversation(mut canvas: Canvas, view: &DebuggerFrame) -> Option<Position> {
    canvas.rule(0, '─', PURPLE_LIT);
    let last = canvas.area.height.checked_sub(1)?;
    let (width, height) = (canvas.area.width, usize::from(last.saturating_sub(1)));
    let oldest = rows(view, width).take(view.scrolled_back + height).count();
    let back = oldest.saturating_sub(height);
    let hidden = latest_answer(view, width).saturating_sub(back + height);
    if hidden > 0 {
        canvas.text(2, 0, &format!(" PgUp for {hidden} more "), AMBER);
    }
    for (y, row) in (1..last).rev().zip(rows(view, width).skip(back)) {
        canvas.text(
            1,
            y,
            &row,
            if row.starts_with("> ") { FAINT } else { LEGEND },
        );
    }
    let Some(command) = &view.command else {
        let text = if view.is_in_past {
            "Repeating the past. Keys wait for the present; F8 stops."
        } else {
            "Running. Keys go to the terminal; F8 stops."
        };
        canvas.text(1, last, text, FAINT);
        return None;
    };
    draw_prompt(canvas, last, PROMPT, command, view.after_cursor)
}

/// Draws a command that is being typed in row `y`, and gives the cursor's place.
pub(super) fn draw_prompt(
    mut canvas: Canvas,
    y: u16,
    prompt: &str,
    command: &str,
    after_cursor: usize,
) -> Option<Position> {
    let x = canvas.text(1, y, prompt, Style::new().fg(AMBER).bold());
    let hidden = (x + 1)
        .saturating_add(width_of(command))
        .saturating_sub(canvas.area.width);
    let visible: String = command.chars().skip(hidden.into()).collect();
    let x = canvas.text(x, y, &visible, WHITE);
    canvas.locate(x.saturating_sub(after_cursor as u16), y)
}
