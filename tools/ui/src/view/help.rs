//! The help card, which is also a menu: its letters work while it shows.

use bc11_screen::MENU;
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

pub(super) fn draw(mut canvas: Canvas) {
    let height = (MENU.len() + TYPING.len()) as u16 + 7;
    let whole = Rect::new(0, 0, canvas.area.width, canvas.area.height);
    let mut card = canvas.part(whole.centered(Constraint::Length(64), Constraint::Length(height)));
    card.fill(BLACK);
    card.outline(ROSE_LIT);
    let (key, title) = (Style::new().fg(AMBER).bold(), Style::new().fg(WHITE).bold());
    card.centred(0, card.area.width, 0, " bc11: the machine room ", title);
    card.text(3, 1, "now", FAINT);
    card.text(8, 1, "any time", FAINT);
    let mut y = 2;
    for item in MENU {
        card.put(4, y, item.letter, key);
        if let Some(number) = item.function_key {
            card.text(8, y, &format!("F{number}"), key);
        }
        card.text(19, y, item.description, LEGEND);
        y += 1;
    }
    for (keys, description) in TYPING {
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
