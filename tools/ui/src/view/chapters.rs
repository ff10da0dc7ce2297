//! The list of a tour's chapters.

use bc11_screen::TourFrame;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::help::card;
use super::theme::*;

pub(super) fn draw(mut canvas: Canvas, tour: &TourFrame) {
    let choice = tour.choice.unwrap_or(tour.chapter);
    let count = tour.chapters.len();
    let shown = count.min(canvas.area.height.saturating_sub(4).into());
    let first = choice.saturating_sub(shown / 2).min(count - shown);
    let foot = "↑ ↓ and Return, or a number. Esc closes this.";
    let mut card = card(&mut canvas, (64, shown as u16 + 4), tour.title, foot);
    let mut list = card.inset(2, 2, 2);
    for (y, (index, name)) in (0..).zip(tour.chapters.iter().enumerate().skip(first).take(shown)) {
        let (mark, style) = match index == choice {
            true => ('▶', Style::new().fg(AMBER).bold()),
            false => (' ', Style::new().fg(LEGEND)),
        };
        list.text(0, y, &format!("{mark} {:2}  {name}", index + 1), style);
    }
}
