//! The line at the foot of the window.

use bc11_screen::{Frame, StatusFrame, TerminalTab, TourFrame, TourState, duration, size_in_words};
use ratatui::style::Style;

use super::System;
use super::canvas::{Canvas, width_of};
use super::theme::*;

/// Less typing ahead than this is not worth a mention.
const NOTABLE_QUEUE: usize = 1024;
const NEWS: &str = "new: ";

/// A fact for the status line, in a full and a brief wording.
struct Field {
    full: String,
    brief: String,
}

impl Field {
    fn new(full: impl Into<String>, brief: impl Into<String>) -> Self {
        Self {
            full: full.into(),
            brief: brief.into(),
        }
    }

    fn fixed(text: impl Into<String>) -> Self {
        let text = text.into();
        Self::new(text.clone(), text)
    }
}

/// Which terminal shows, which others have printed, and which lines have callers.
fn terminal_fields(tabs: &[TerminalTab]) -> Vec<Field> {
    let named = |label: &str, is_wanted: fn(&&TerminalTab) -> bool| {
        let lines = tabs
            .iter()
            .filter(is_wanted)
            .map(|tab| tab.line.to_string());
        let lines: Vec<_> = lines.collect();
        let more = match lines.len() {
            0 => return None,
            1 => String::new(),
            count => format!(" +{}", count - 1),
        };
        Some(Field::new(
            format!("{label}{}", lines.join(" ")),
            format!("{label}{}{more}", lines[0]),
        ))
    };
    let fields = [
        named("on ", |tab| tab.is_shown),
        named(NEWS, |tab| tab.has_news),
        named("telnet: ", |tab| tab.has_caller),
    ];
    fields.into_iter().flatten().collect()
}

/// The first is the machine's badge. When room is short the last are dropped.
fn fields(status: &StatusFrame, scrolled_back: usize) -> Vec<Field> {
    let model = status.model;
    let short_title: String = status.title.chars().take(12).collect();
    let mut fields = vec![
        Field::new(format!("PDP-{model}"), model.to_string()),
        Field::new(&status.title, short_title),
        match status.speed {
            _ if !status.is_running => Field::fixed("HALTED"),
            speed => Field::new(format!("{speed} speed"), speed.to_string()),
        },
    ];
    if scrolled_back > 0 {
        fields.push(Field::fixed(format!("↑ {scrolled_back} lines")));
    }
    if status.pending_input > NOTABLE_QUEUE {
        fields.push(Field::fixed(format!(
            "{} to type",
            size_in_words(status.pending_input as u64)
        )));
    }
    if let Some(free) = status.free_memory {
        fields.push(Field::fixed(format!("{} free", size_in_words(free.into()))));
    }
    if let Some(time) = status.answer_time.map(duration) {
        let about = if model.timing_is_estimate() { "~" } else { "" };
        fields.push(Field::new(
            format!("{about}{time} on a real {model}"),
            format!("{about}{time} real"),
        ));
    }
    fields.extend(status.baud.map(|baud| Field::fixed(format!("{baud} baud"))));
    fields
}

/// Keys and what they do. When room is short the first are dropped; the last always shows.
fn keys(frame: &Frame, system: &System) -> Vec<(&'static str, &'static str)> {
    let state = frame.tour.as_ref().map(|tour| tour.state);
    let last = match state {
        Some(TourState::Playing) => Some(("any key", "takes over")),
        Some(TourState::Paused) => Some(("↓", "plays on")),
        Some(TourState::Held) => Some(("→", "goes on")),
        _ => None,
    };
    if let Some(last) = last {
        let steering = [
            ("F5", "speed"),
            ("↓", "pause"),
            ("↑", "chapters"),
            ("← →", "skip"),
        ];
        let others = steering.into_iter().filter(|(key, _)| *key != last.0);
        return others.chain([last]).collect();
    }
    let help = if frame.terminal.has_application_keypad() {
        "Ctrl-]"
    } else {
        "F1"
    };
    let mut keys = vec![
        ("F9", "snapshot"),
        ("F8", "debugger"),
        ("F7", "switches"),
        ("F5", "speed"),
        ("F6", "panel"),
        (help, "help"),
    ];
    if system.open_console().is_some() {
        keys.push(("Esc", "closes"));
    } else if system.operator.is_some() && help == "F1" {
        let terminals = (!system.tabs.is_empty()).then_some(("F2", "terminal"));
        let place = keys.len() - 1;
        keys.splice(
            place..place,
            [("F3", "drives")].into_iter().chain(terminals),
        );
    }
    if let Some(tour) = &frame.tour {
        keys.insert(keys.len() - 1, ("F4", "tour"));
        keys.retain(|&(key, _)| !(tour.is_kiosk && key == "F9"));
    }
    keys
}

fn place_in(tour: &TourFrame) -> Option<Field> {
    let place = format!("{}/{}", tour.chapter + 1, tour.chapters.len());
    match tour.state {
        TourState::Playing => Some(Field::new(format!("chapter {place}"), place)),
        TourState::Paused => Some(Field::fixed(format!("{place} PAUSED"))),
        TourState::Held => Some(Field::fixed(place)),
        _ => None,
    }
}

pub(super) fn draw(mut canvas: Canvas, frame: &Frame, system: &System, scrolled_back: usize) {
    let (mut fields, keys) = (fields(&frame.status, scrolled_back), keys(frame, system));
    fields.splice(2..2, frame.tour.as_ref().and_then(place_in));
    fields.splice(2..2, terminal_fields(&system.tabs));
    canvas.fill(BAR);
    let base = if canvas.colour {
        Style::new()
    } else {
        Style::new().reversed()
    };
    canvas.rule(0, ' ', base);
    let key_width = |(key, action): &(&str, &str)| width_of(key) + width_of(action) + 3;
    // A presenter needs the way to the chapters more than the last facts.
    let shown = if frame.caption.is_some() {
        3
    } else {
        1 + usize::from(!system.tabs.is_empty())
    };
    let needed = keys.iter().rev().take(shown).map(key_width).sum();
    let room = canvas.area.width.saturating_sub(needed);
    let mut texts: Vec<&str> = fields.iter().map(|field| field.full.as_str()).collect();
    let total = |texts: &[&str]| {
        texts
            .iter()
            .map(|text| width_of(text) + 3)
            .sum::<u16>()
            .saturating_sub(2)
    };
    for index in (0..texts.len()).rev() {
        if total(&texts) > room {
            texts[index] = &fields[index].brief;
        }
    }
    while total(&texts) > room {
        texts.pop();
    }
    let mut x = 0;
    for (index, text) in texts.iter().enumerate() {
        let style = if index == 0 {
            base.fg(WHITE).bg(PURPLE).bold()
        } else if text.starts_with(NEWS) {
            base.fg(AMBER)
        } else {
            base.fg(LEGEND)
        };
        if index > 1 {
            x = canvas.text(x, 0, "│", base.fg(FAINT));
        }
        x = canvas.text(x, 0, &format!(" {text} "), style);
    }
    let mut right = canvas.area.width;
    for entry @ (key, action) in keys.iter().rev() {
        match right.checked_sub(key_width(entry)) {
            Some(left) if left >= x => right = left,
            _ => break,
        }
        let after = canvas.text(right + 1, 0, key, base.fg(AMBER).bold());
        canvas.text(after + 1, 0, action, base.fg(LEGEND));
    }
}

/// A sentence for the user, which must not get into the guest's screen.
pub(super) fn draw_message(mut canvas: Canvas, lines: &[String]) {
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
