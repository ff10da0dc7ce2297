//! Gathers what is to be seen, for the views to paint.

use std::io;
use std::time::Instant;

use bc11_host::Speed;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};

use super::{PanelChoice, Room};
use crate::debugger::{Inspector, printable};
use crate::record::Recorder;
use crate::units;
use crate::view::{DebuggerView, Field, PanelView, StatusView, View, has_room_for_panel};
use crate::window::Window;

/// Less typing ahead than this is not worth a mention.
const NOTABLE_QUEUE: usize = 1024;
const SWITCH_KEYS: &str =
    "Type octal (or ← → Space), then a lit letter. A and R turn knobs. Esc leaves.";

impl Room<'_, '_> {
    pub(super) fn draw(&mut self, window: &mut Window) -> io::Result<()> {
        if let Some(note) = window.recorder.as_mut().and_then(Recorder::take_failure) {
            self.notes.push(note.clone());
            self.notify(note);
        }
        (self.dirty, self.drawn_at) = (false, Instant::now());
        window.draw(self.console.terminal.take_bell(), |frame| {
            if let Some(cursor) = self.paint(frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        })?;
        window.capture_mouse(self.panel_choice == PanelChoice::Shown && !self.switches.is_empty())
    }

    pub(super) fn paint(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let mut viewport = std::mem::take(&mut self.viewport);
        viewport.behind = self.editor.behind();
        let painted = self
            .view(buffer.area.as_size())
            .paint(buffer, &mut viewport);
        (self.viewport, self.switches) = (viewport, painted.switches);
        if self.operating && self.switches.is_empty() {
            self.operating = false;
            self.notify("There is no room for the panel: it needs 80 columns and 17 rows.");
        }
        painted.cursor
    }

    fn view(&self, window: Size) -> View<'_> {
        let terminal = &self.console.terminal;
        let shows_panel = match self.panel_choice {
            PanelChoice::Automatic => has_room_for_panel(window, terminal, self.debugging),
            choice => choice == PanelChoice::Shown,
        };
        let notice = self.notice.as_ref().map(|(text, _)| text.as_str());
        let offer = self.offer.as_ref().map(|offer| offer.text.as_str());
        let caption = self.tour.as_ref().map(|tour| tour.caption());
        let hints = Some(self.hints.join(" ")).filter(|hints| !hints.is_empty());
        let advice = hints.as_deref().or(self.greeting.as_deref());
        View {
            terminal,
            panel: shows_panel.then(|| self.panel_view()),
            debugger: (self.debugging && !self.operating).then(|| DebuggerView {
                debugger: &self.engine.debugger,
                inspector: Inspector::new(self.engine.session()),
                command: (!self.is_running())
                    .then(|| String::from_utf8_lossy(self.prompt.line.line()).into()),
                behind: self.prompt.line.behind(),
                back: self.prompt.back,
            }),
            notice: offer
                .or(notice)
                .or(self.operating.then_some(SWITCH_KEYS))
                .or(caption)
                .or(advice.filter(|_| !self.debugging))
                .map(str::to_owned),
            status: self.status_line.then(|| self.status_view()),
            help: self.help,
            depth: self.depth,
        }
    }

    fn panel_view(&self) -> PanelView<'_> {
        let machine = self.engine.machine();
        let (address, data, _) = self.panel.reading(machine, false);
        PanelView {
            panel: &self.panel,
            switches: machine.switches(),
            readout: (!self.is_running()).then_some((address, data)),
            focused: self.operating,
            pressed: self.pressed.map(|(switch, _)| switch),
        }
    }

    fn status_view(&self) -> StatusView {
        let session = self.engine.session();
        let (status, model) = (session.status(), session.machine().config().model);
        let title = printable(&status.title);
        let short_title: String = title.chars().take(12).collect();
        let mut fields = vec![
            Field::new(format!("PDP-{model}"), model.to_string()),
            Field::new(title, short_title),
        ];
        fields.push(match self.throttle.speed() {
            _ if !self.is_running() => Field::fixed("HALTED"),
            Speed::Times(1.0) => Field::new("real speed", "real"),
            speed => Field::new(format!("{speed} speed"), speed.to_string()),
        });
        if self.viewport.back > 0 {
            fields.push(Field::fixed(format!("↑ {} lines", self.viewport.back)));
        }
        if session.pending_input() > NOTABLE_QUEUE {
            fields.push(Field::fixed(format!(
                "{} to type",
                units::bytes(session.pending_input())
            )));
        }
        if let Some(free) = status.free_memory {
            fields.push(Field::fixed(format!(
                "{} free",
                units::bytes(free as usize)
            )));
        }
        if let Some(time) = self.stopwatch.shown {
            let time = format!(
                "{}{}",
                if model.timing_is_estimate() { "~" } else { "" },
                units::duration(time)
            );
            fields.push(Field::new(
                format!("{time} on a real {model}"),
                format!("{time} real"),
            ));
        }
        fields.extend(
            self.console
                .baud
                .map(|baud| Field::fixed(format!("{baud} baud"))),
        );
        let help = if self.console.terminal.has_application_keypad() {
            "Ctrl-]"
        } else {
            "F1"
        };
        let keys = match self.tour {
            Some(_) => vec![("F5", "speed"), ("any key", "takes over")],
            None => vec![
                ("F9", "snapshot"),
                ("F8", "debugger"),
                ("F7", "switches"),
                ("F5", "speed"),
                ("F6", "panel"),
                (help, "help"),
            ],
        };
        StatusView { fields, keys }
    }
}
