//! The line at the foot of the window.

use ratatui::style::Style;

use super::canvas::{Canvas, width_of};
use super::theme::*;

/// A fact for the status line, in a full and a brief wording.
pub(crate) struct Field {
    pub(crate) full: String,
    pub(crate) brief: String,
}

impl Field {
    pub(crate) fn new(full: impl Into<String>, brief: impl Into<String>) -> Self {
        Self {
            full: full.into(),
            brief: brief.into(),
        }
    }

    pub(crate) fn fixed(text: impl Into<String>) -> Self {
        let text = text.into();
        Self::new(text.clone(), text)
    }
}

pub(crate) struct StatusView {
    /// The first is the machine's badge. When room is short the last are dropped.
    pub(crate) fields: Vec<Field>,
    /// Keys and what they do. When room is short the first are dropped; the last always shows.
    pub(crate) keys: Vec<(&'static str, &'static str)>,
}

pub(super) fn draw(mut canvas: Canvas, view: &StatusView) {
    canvas.fill(BAR);
    let base = if canvas.colour {
        Style::new()
    } else {
        Style::new().reversed()
    };
    canvas.rule(0, ' ', base);
    let key_width = |(key, action): &(&str, &str)| width_of(key) + width_of(action) + 3;
    let room = canvas
        .area
        .width
        .saturating_sub(view.keys.last().map_or(0, key_width));
    let mut texts: Vec<&str> = view
        .fields
        .iter()
        .map(|field| field.full.as_str())
        .collect();
    let total = |texts: &[&str]| {
        texts
            .iter()
            .map(|text| width_of(text) + 3)
            .sum::<u16>()
            .saturating_sub(2)
    };
    for index in (0..texts.len()).rev() {
        if total(&texts) > room {
            texts[index] = &view.fields[index].brief;
        }
    }
    while total(&texts) > room {
        texts.pop();
    }
    let mut x = 0;
    for (index, text) in texts.iter().enumerate() {
        let style = if index == 0 {
            base.fg(WHITE).bg(PURPLE).bold()
        } else {
            base.fg(LEGEND)
        };
        if index > 1 {
            x = canvas.text(x, 0, "│", base.fg(FAINT));
        }
        x = canvas.text(x, 0, &format!(" {text} "), style);
    }
    let mut right = canvas.area.width;
    for entry @ (key, action) in view.keys.iter().rev() {
        match right.checked_sub(key_width(entry)) {
            Some(left) if left >= x => right = left,
            _ => break,
        }
        let after = canvas.text(right + 1, 0, key, base.fg(AMBER).bold());
        canvas.text(after + 1, 0, action, base.fg(LEGEND));
    }
}

/// A sentence for the user, which must not get into the guest's screen.
pub(super) fn draw_notice(mut canvas: Canvas, lines: &[String]) {
    for (y, line) in (0..).zip(lines) {
        canvas.centred(0, canvas.area.width, y, line, Style::new().fg(AMBER).bold());
    }
}

/// Breaks text at blanks into lines that fit.
pub(super) fn wrap(text: &str, width: u16) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if width_of(line).saturating_add(width_of(word)) < width => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
