//! Shares the window among the panel, the terminal and the debugger.

use bc11_emu::terminal::{ROWS, Terminal};
use ratatui::layout::{Constraint, Rect, Size};

use super::{panel, screen};

const DEBUGGER_WIDTH: u16 = 80;
const DEBUGGER_HEIGHT: u16 = 20;
/// Below this the terminal is no use, and the panel gives way.
const LEAST_TERMINAL_HEIGHT: u16 = 5;
const CASED_HEIGHT: u16 = ROWS as u16 + screen::CASE_SIZE.height;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Layout {
    pub(super) panel: Option<Rect>,
    pub(super) terminal: Rect,
    pub(super) debugger: Option<Rect>,
}

/// Whether the panel can show without hiding any of the terminal.
pub(super) fn has_room_for_panel(window: Size, terminal: &Terminal, debugger: bool) -> bool {
    let area = Rect::new(0, 0, window.width, window.height.saturating_sub(1));
    let layout = Layout::new(area, terminal, true, debugger);
    let case = if layout.terminal.width >= screen::full_width(terminal) {
        CASED_HEIGHT
    } else {
        ROWS as u16
    };
    layout.panel.is_some() && layout.terminal.height >= case
}

fn centred(area: Rect, size: Size) -> Rect {
    area.centered(
        Constraint::Length(size.width),
        Constraint::Length(size.height),
    )
}

/// The first `height` rows of `area`, and the rest.
fn split(area: Rect, height: u16) -> (Rect, Rect) {
    let height = height.min(area.height);
    (
        Rect { height, ..area },
        Rect {
            y: area.y + height,
            height: area.height - height,
            ..area
        },
    )
}

impl Layout {
    pub(super) fn new(area: Rect, terminal: &Terminal, panel: bool, debugger: bool) -> Self {
        let width = screen::full_width(terminal);
        let mut layout = Self::default();
        let mut rest = area;
        if debugger && area.width >= 80 + DEBUGGER_WIDTH {
            let left = width.min(area.width - DEBUGGER_WIDTH);
            let left = if panel && area.width >= panel::LARGE.width + DEBUGGER_WIDTH {
                left.max(panel::LARGE.width)
            } else {
                left
            };
            rest.width = left;
            layout.debugger = Some(Rect {
                x: area.x + left,
                width: area.width - left,
                ..area
            });
        } else if debugger {
            // What stands above stays whole if that leaves the debugger enough.
            let above = [
                CASED_HEIGHT + if panel { panel::LARGE.height } else { 0 },
                CASED_HEIGHT,
            ];
            let mut heights = above
                .into_iter()
                .map(|above| area.height.saturating_sub(above));
            let height = heights
                .find(|&height| height >= DEBUGGER_HEIGHT)
                .unwrap_or(area.height - area.height.div_ceil(4));
            let (upper, lower) = split(area, area.height - height);
            rest = upper;
            layout.debugger = Some(centred(lower, Size::new(panel::LARGE.width, height)));
        }
        if panel {
            (layout.panel, rest) = place_panel(rest, terminal);
        }
        layout.terminal = place_terminal(rest, terminal, layout.panel.is_some());
        layout
    }
}

/// Above the terminal; or beside it, if only that leaves it whole. Also gives what is left.
fn place_panel(area: Rect, terminal: &Terminal) -> (Option<Rect>, Rect) {
    let width = screen::full_width(terminal);
    let above = |size: Size, terminal_height: u16| {
        let spare = area.height.checked_sub(size.height + terminal_height)?;
        let margin = if terminal_height == CASED_HEIGHT && !terminal.kind().is_paper() {
            spare / 2
        } else {
            0
        };
        let (upper, rest) = split(split(area, margin).1, size.height);
        let rest = Rect {
            height: rest.height - margin,
            ..rest
        };
        (area.width >= size.width).then(|| (Some(centred(upper, size)), rest))
    };
    let beside = |size: Size| {
        let margin = area.width.checked_sub(size.width + width)? / 3;
        let left = Rect {
            x: area.x + margin,
            width: size.width,
            ..area
        };
        let rest = Rect {
            x: left.right() + margin,
            width,
            ..area
        };
        (area.height >= size.height).then(|| (Some(centred(left, size)), rest))
    };
    above(panel::LARGE, CASED_HEIGHT)
        .or_else(|| beside(panel::LARGE))
        .or_else(|| above(panel::SMALL, CASED_HEIGHT))
        .or_else(|| beside(panel::SMALL))
        .or_else(|| above(panel::SMALL, LEAST_TERMINAL_HEIGHT))
        .unwrap_or((None, area))
}

fn place_terminal(area: Rect, terminal: &Terminal, crowded: bool) -> Rect {
    let width = screen::full_width(terminal);
    if terminal.kind().is_paper() {
        return centred(area, Size::new(width, area.height));
    }
    // A case is not worth rows of text, unless some are hidden anyway.
    let whole_without_case = (ROWS as u16..CASED_HEIGHT).contains(&area.height);
    let cased =
        area.width >= width && (area.height >= CASED_HEIGHT || (crowded && !whole_without_case));
    centred(
        area,
        if cased {
            Size::new(width, CASED_HEIGHT)
        } else {
            Size::new(width - 4, ROWS as u16)
        },
    )
}
