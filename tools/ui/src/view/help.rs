//! The help card, which is also a menu: its letters work while it shows.

use bc11_screen::{Frame, MENU, SYSTEM_MENU};
use bc11_session::LanguageCard;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::Style;

use super::canvas::Canvas;
use super::theme::*;

const TYPING: [(&str, &str); 6] = [
    ("PgUp PgDn", "scroll back through what was printed"),
    ("arrows", "recall and edit lines, in a calculator"),
    ("Ctrl-C", "in a calculator: stop, and keep variables"),
    ("Ctrl-U", "in a calculator: erase the line"),
    ("Ctrl-D", "end the input"),
    ("# @ DEL", "in old Unix: erase, erase line, interrupt"),
];

/// An empty card in the middle, with words in its upper and lower edges.
pub(super) fn card<'a>(
    canvas: &'a mut Canvas,
    (width, height): (u16, u16),
    title: &str,
    foot: &str,
) -> Canvas<'a> {
    let whole = Rect::new(0, 0, canvas.area.width, canvas.area.height);
    let area = whole.centered(Constraint::Length(width), Constraint::Length(height));
    let mut card = canvas.part(area);
    card.fill(BLACK);
    card.outline(ROSE_LIT);
    for (y, text, colour) in [
        (0, title, WHITE),
        (area.height.saturating_sub(1), foot, AMBER),
    ] {
        if !text.is_empty() {
            let style = Style::new().fg(colour).bold();
            card.centred(0, area.width, y, &format!(" {text} "), style);
        }
    }
    card
}

pub(super) fn draw(canvas: Canvas, frame: &Frame, is_system: bool) {
    match &frame.language {
        Some(language) if frame.shows_language => draw_language(canvas, language),
        _ => draw_menu(canvas, frame, is_system),
    }
}

fn draw_language(mut canvas: Canvas, language: &LanguageCard) {
    let size = (80, language.rows.len() as u16 + 4);
    let title = format!("The language of {}", language.name);
    let foot = "l turns back. Any other key closes this.";
    let mut card = card(&mut canvas, size, &title, foot);
    for (y, (example, meaning)) in (2..).zip(&language.rows) {
        card.text(2, y, example, AMBER);
        card.text(41, y, meaning, LEGEND);
    }
}

fn draw_menu(mut canvas: Canvas, frame: &Frame, is_system: bool) {
    let menu = SYSTEM_MENU.iter().filter(|_| is_system).chain(MENU);
    let typing =
        (TYPING.into_iter()).filter(|(_, text)| !(is_system && text.contains("calculator")));
    let height = (menu.clone().count() + typing.clone().count()) as u16 + 7;
    let language = frame
        .language
        .as_ref()
        .map(|card| format!("l: the language of {}", card.name));
    let tour = frame
        .tour
        .as_ref()
        .map(|_| "c: chapters ─ k: keyboard".to_owned());
    let foot = language
        .into_iter()
        .chain(tour)
        .collect::<Vec<_>>()
        .join(" ─ ");
    let mut card = card(&mut canvas, (64, height), "bc11: the machine room", &foot);
    let key = Style::new().fg(AMBER).bold();
    card.text(3, 1, "now", FAINT);
    card.text(8, 1, "any time", FAINT);
    let mut y = 2;
    for item in menu {
        card.put(4, y, item.letter, key);
        if let Some(number) = item.function_key {
            card.text(8, y, &format!("F{number}"), key);
        }
        card.text(19, y, item.description, LEGEND);
        y += 1;
    }
    for (keys, description) in typing {
        y += 1;
        card.text(8, y, keys, key);
        card.text(19, y, description, LEGEND);
    }
    card.centred(
        0,
        card.area.width,
        y + 2,
        "Ctrl-] also opens this card, and typed twice is sent.",
        FAINT,
    );
    card.centred(0, card.area.width, y + 3, "Any other key closes it.", FAINT);
}
