//! Paints a room's frame in character cells. Nothing here changes the machine, or touches the host.

mod canvas;
mod chapters;
mod debugger;
mod grid;
mod help;
mod layout;
mod live;
mod operator;
mod panel;
mod race;
mod screen;
mod status;
mod theme;

use std::time::Duration;

use bc11_screen::{Fit, Frame, OperatorFrame, PanelChoice, Room, Switch, TerminalTab};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};

use canvas::Canvas;
pub use grid::Grid;
use layout::{Layout, has_room_for_panel};
pub(crate) use race::paint_race;
use screen::Viewport;
pub(crate) use theme::Depth;

/// What a room has to show of a whole system.
struct System<'a> {
    operator: Option<OperatorFrame<'a>>,
    tabs: Vec<TerminalTab>,
}

impl System<'_> {
    fn open_console(&self) -> Option<&OperatorFrame<'_>> {
        self.operator.as_ref().filter(|console| console.is_open)
    }
}

/// Paints, and remembers where things turned out to be.
pub(crate) struct Painter {
    depth: Depth,
    viewport: Viewport,
    /// Empty if the panel does not show.
    switches: Vec<(Rect, Switch)>,
    wants_mouse: bool,
}

impl Painter {
    pub(crate) fn new(depth: Depth) -> Self {
        Self {
            depth,
            viewport: Viewport::default(),
            switches: Vec::new(),
            wants_mouse: false,
        }
    }

    pub(crate) fn switch_at(&self, column: u16, row: u16) -> Option<Switch> {
        let is_hit = |(area, _): &&(Rect, Switch)| area.contains(Position::new(column, row));
        self.switches.iter().find(is_hit).map(|&(_, switch)| switch)
    }

    /// A panel that merely happens to fit leaves the mouse to the host, for selecting text.
    pub(crate) fn wants_mouse(&self) -> bool {
        self.wants_mouse
    }

    /// Tells the room how its frame fitted, and gives the cursor's place.
    pub(crate) fn paint(
        &mut self,
        now: Duration,
        room: &mut Room,
        buffer: &mut Buffer,
    ) -> Option<Position> {
        room.take_changed();
        let frame = room.frame();
        let system = System {
            operator: room.operator_frame(),
            tabs: room.terminal_tabs(),
        };
        let cursor = self.paint_frame(&frame, &system, buffer);
        let has_panel = !self.switches.is_empty();
        self.wants_mouse = has_panel && frame.panel.choice == PanelChoice::Shown;
        if frame.panel.has_keyboard && !has_panel {
            let text = "There is no room for the panel: it needs 80 columns and 17 rows.";
            room.notify(now, text);
        }
        room.fit(Fit::new(
            has_panel,
            self.viewport.height,
            self.viewport.back,
        ));
        cursor
    }

    fn paint_frame(
        &mut self,
        frame: &Frame,
        system: &System,
        buffer: &mut Buffer,
    ) -> Option<Position> {
        let mut canvas = Canvas::new(buffer, self.depth != Depth::None);
        canvas.fill(theme::ROOM);
        let mut area = canvas.area;
        let has_status = frame.shows_status && area.height > 1;
        // The operator's console takes the debugger's place.
        let has_debugger = frame.debugger.is_some() || system.open_console().is_some();
        area.height -= u16::from(has_status);
        let above_status = area;
        if let Some(view) = &frame.live_view
            && let Some(place) = live::take_place(&mut area, has_debugger)
        {
            live::draw(canvas.part(place), view);
        }
        let has_panel = match frame.panel.choice {
            PanelChoice::Automatic => {
                let window = Size::new(area.width, area.height + u16::from(has_status));
                has_room_for_panel(window, frame.terminal, has_debugger)
            }
            choice => choice == PanelChoice::Shown,
        };
        let lay_out = |area| Layout::new(area, frame.terminal, has_panel, has_debugger);
        let mut layout = lay_out(area);
        let message = frame
            .message()
            .map(|text| status::wrap(&text, area.width))
            .unwrap_or_default();
        let rows = (message.len() as u16).min(area.height / 3);
        let foot = |layout: &Layout| layout.debugger.unwrap_or(layout.terminal).bottom();
        // In a window with room to spare, nothing moves for a message.
        if foot(&layout) > area.height - rows {
            layout = lay_out(Rect {
                height: area.height - rows,
                ..area
            });
        }
        let banner = Rect {
            y: foot(&layout),
            height: rows,
            ..area
        };
        status::draw_message(canvas.part(banner), &message);

        (self.viewport.cursor, self.viewport.back) = (frame.cursor, frame.scrolled_back);
        let mut cursor = screen::draw(
            canvas.part(layout.terminal),
            frame.terminal,
            &mut self.viewport,
        );
        self.switches.clear();
        if let Some(area) = layout.panel {
            self.switches = panel::draw(canvas.part(area), &frame.panel);
            cursor = cursor.filter(|_| !frame.panel.has_keyboard);
        }
        if let Some((view, area)) = system.open_console().zip(layout.debugger) {
            cursor = operator::draw(canvas.part(area), view);
        } else if let Some((view, area)) = frame.debugger.as_ref().zip(layout.debugger) {
            cursor = debugger::draw(canvas.part(area), view).or(cursor);
        }
        if has_status {
            status::draw(
                canvas.inset(0, above_status.height, 0),
                frame,
                system,
                self.viewport.back,
            );
        }
        if let Some(tour) = frame.tour.as_ref().filter(|tour| tour.choice.is_some()) {
            chapters::draw(canvas.part(area), tour);
            cursor = None;
        }
        if frame.shows_help {
            help::draw(canvas.part(above_status), frame, system.operator.is_some());
            cursor = None;
        }
        self.depth.reduce(buffer);
        cursor
    }
}
