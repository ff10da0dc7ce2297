//! Paints the machine room. Nothing here changes the machine, or knows the time.

mod canvas;
mod debugger;
mod help;
mod layout;
mod panel;
mod screen;
mod status;
mod theme;

use bc11_emu::terminal::Terminal;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use crate::panel::Switch;
use canvas::Canvas;
pub(crate) use debugger::DebuggerView;
use layout::Layout;
pub(crate) use layout::has_room_for_panel;
pub(crate) use panel::PanelView;
pub(crate) use screen::Viewport;
pub(crate) use status::{Field, StatusView};
pub(crate) use theme::Depth;

/// All that is on show.
pub(crate) struct View<'a> {
    pub(crate) terminal: &'a Terminal,
    pub(crate) panel: Option<PanelView<'a>>,
    pub(crate) debugger: Option<DebuggerView<'a>>,
    pub(crate) notice: Option<String>,
    pub(crate) status: Option<StatusView>,
    pub(crate) help: bool,
    pub(crate) depth: Depth,
}

/// Where things turned out to be.
#[derive(Default)]
pub(crate) struct Painted {
    pub(crate) cursor: Option<Position>,
    /// Empty if the panel does not show.
    pub(crate) switches: Vec<(Rect, Switch)>,
}

impl View<'_> {
    pub(crate) fn paint(&self, buffer: &mut Buffer, viewport: &mut Viewport) -> Painted {
        let mut canvas = Canvas::new(buffer, self.depth != Depth::None);
        canvas.fill(theme::ROOM);
        let mut area = canvas.area;
        if let Some(status) = self.status.as_ref().filter(|_| area.height > 1) {
            area.height -= 1;
            status::draw(canvas.inset(0, area.height, 0), status);
        }
        let mut layout = self.layout(area);
        let notice = self
            .notice
            .as_ref()
            .map(|text| status::wrap(text, area.width))
            .unwrap_or_default();
        let rows = (notice.len() as u16).min(area.height / 3);
        let foot = |layout: &Layout| layout.debugger.unwrap_or(layout.terminal).bottom();
        // In a window with room to spare, nothing moves for a notice.
        if foot(&layout) > area.height - rows {
            layout = self.layout(Rect {
                height: area.height - rows,
                ..area
            });
        }
        let banner = Rect {
            y: foot(&layout),
            height: rows,
            ..area
        };
        status::draw_notice(canvas.part(banner), &notice);

        let mut painted = Painted {
            cursor: screen::draw(canvas.part(layout.terminal), self.terminal, viewport),
            switches: Vec::new(),
        };
        if let Some((view, area)) = self.panel.as_ref().zip(layout.panel) {
            painted.switches = panel::draw(canvas.part(area), view);
            painted.cursor = painted.cursor.filter(|_| !view.focused);
        }
        if let Some((view, area)) = self.debugger.as_ref().zip(layout.debugger) {
            painted.cursor = debugger::draw(canvas.part(area), view).or(painted.cursor);
        }
        if self.help {
            help::draw(canvas.part(area));
            painted.cursor = None;
        }
        self.depth.reduce(buffer);
        painted
    }

    fn layout(&self, area: Rect) -> Layout {
        Layout::new(
            area,
            self.terminal,
            self.panel.is_some(),
            self.debugger.is_some(),
        )
    }
}
