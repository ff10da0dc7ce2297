//! Draws the 11/70's front panel, in a size for 80 columns and a size for large windows.

use bc11_screen::{
    ADDRESS_KNOB, DATA_KNOB, FULL_BRIGHTNESS, PanelFrame, SWITCHES, StatusLamp, Switch,
};
use ratatui::layout::{Rect, Size};
use ratatui::style::{Color, Style};

use super::canvas::{Canvas, width_of};
use super::theme::*;

pub(super) const SMALL: Size = Size::new(80, 10);
pub(super) const LARGE: Size = Size::new(118, 16);

/// The first letter of each legend is the switch's key.
const CONTROLS: [(Switch, &str); 7] = [
    (Switch::LoadAddress, "LOAD"),
    (Switch::Examine, "EXAM"),
    (Switch::Deposit, "DEP"),
    (Switch::Continue, "CONT"),
    (Switch::Halt, "HALT"),
    (Switch::Step, "INST"),
    (Switch::Start, "START"),
];

/// Where things are. `pitch` is the columns to a bit, and the rows are those of the legends.
struct Plan {
    left: u16,
    pitch: u16,
    control_pitch: u16,
    status_row: u16,
    address_row: u16,
    data_row: u16,
    switch_row: u16,
}

impl Plan {
    fn bit(&self, bit: u16) -> u16 {
        self.left + (SWITCHES - 1 - bit) * self.pitch
    }

    /// The first column to the right of the bits.
    fn right(&self) -> u16 {
        self.bit(0) + 2 * self.pitch - 1
    }

    fn is_large(&self) -> bool {
        self.pitch == 3
    }
}

struct PanelPainter<'a, 'b> {
    canvas: Canvas<'a>,
    view: &'b PanelFrame,
    plan: Plan,
    targets: Vec<(Rect, Switch)>,
}

/// Gives the places where a click moves a switch.
pub(super) fn draw(mut canvas: Canvas, view: &PanelFrame) -> Vec<(Rect, Switch)> {
    let large = canvas.area.as_size() == LARGE;
    let (mut canvas, plan) = if large {
        canvas.cabinet(WHITE);
        let plan = Plan {
            left: 2,
            pitch: 3,
            control_pitch: 6,
            status_row: 2,
            address_row: 4,
            data_row: 7,
            switch_row: 10,
        };
        (canvas.inset(2, 1, 1), plan)
    } else {
        let plan = Plan {
            left: 0,
            pitch: 2,
            control_pitch: 5,
            status_row: 0,
            address_row: 2,
            data_row: 4,
            switch_row: 6,
        };
        (canvas, plan)
    };
    canvas.fill(BLACK);
    let mut painter = PanelPainter {
        canvas,
        view,
        plan,
        targets: Vec::new(),
    };
    painter.nameplate();
    painter.status_lamps();
    painter.word_lamps();
    painter.knobs();
    painter.switches();
    painter.targets
}

/// The bits go in threes, for octal. Gives the colour of the band and that of the handle.
fn colours(group: u16) -> (Color, Color) {
    if group.is_multiple_of(2) {
        (PURPLE, PURPLE_LIT)
    } else {
        (ROSE, ROSE_LIT)
    }
}

impl PanelPainter<'_, '_> {
    fn lamp(&mut self, x: u16, y: u16, brightness: u8) {
        let glyph = match brightness {
            _ if self.canvas.colour => '●',
            0 => '·',
            1..=4 => '○',
            _ => '●',
        };
        self.canvas.put(x, y, glyph, LAMP[usize::from(brightness)]);
    }

    fn target(&mut self, area: Rect, switch: Switch) {
        self.targets.push((self.canvas.part(area).area, switch));
    }

    fn nameplate(&mut self) {
        let name = Style::new().fg(WHITE).bold();
        let width = self.canvas.area.width;
        if self.plan.is_large() {
            self.canvas.part(Rect::new(0, 0, width, 1)).fill(ROSE);
            let x = self.canvas.logo(1, 0, WHITE, ROSE);
            self.canvas.part(Rect::new(x + 1, 0, 20, 1)).fill(PURPLE);
            self.canvas.centred(x + 1, 20, 0, "p d p  1 1 / 7 0", name);
            let maker = "digital equipment corporation · maynard, massachusetts  ";
            self.canvas.text(width - width_of(maker), 0, maker, WHITE);
        } else {
            self.canvas.logo(width - 15, 0, WHITE, ROSE);
            self.canvas
                .text(width - 15, 1, "   pdp 11/70   ", name.bg(PURPLE));
            self.canvas.rule(SMALL.height - 1, '━', ROSE);
        }
    }

    fn status_lamps(&mut self) {
        let mut x = self.plan.left;
        let y = self.plan.status_row;
        for (lamp, brightness) in self.view.status_lamps {
            let legend = lamp.legend();
            let ends_group = matches!(
                lamp,
                StatusLamp::AddressError | StatusLamp::Master | StatusLamp::Data
            );
            if self.plan.is_large() {
                self.lamp(x + 1, y, brightness);
                x = self.canvas.text(x + 3, y, legend, LEGEND) + 1 + 3 * u16::from(ends_group);
            } else {
                self.lamp(x + (width_of(legend) - 1) / 2, y + 1, brightness);
                x = self.canvas.text(x, y, legend, LEGEND) + 1 + u16::from(ends_group);
            }
        }
    }

    /// A strip of purple and rose over the lowest `bits`, with a legend to end at bit 0.
    fn band(&mut self, y: u16, bits: u16, legend: &str) {
        for bit in 0..bits {
            let area = Rect::new(self.plan.bit(bit), y, self.plan.pitch, 1);
            let mut strip = self.canvas.part(area);
            strip.fill(colours(bit / 3).0);
            if !strip.colour {
                strip.rule(
                    0,
                    if (bit / 3).is_multiple_of(2) {
                        '─'
                    } else {
                        '═'
                    },
                    WHITE,
                );
            }
        }
        let x = self.plan.bit(0) + self.plan.pitch - width_of(legend);
        self.canvas.text(x, y, legend, WHITE);
    }

    fn word_lamps(&mut self) {
        let Plan {
            address_row,
            data_row,
            pitch,
            ..
        } = self.plan;
        let (address, data) = match self.view.readout {
            Some((address, data)) => (format!(" {address:08o} "), format!(" {data:06o} ")),
            None => Default::default(),
        };
        for (y, bits, name, value) in [
            (address_row, SWITCHES, " ADDRESS ", address),
            (data_row, 16, " DATA ", data),
        ] {
            self.band(y, bits, name);
            self.canvas.text(
                self.plan.bit(bits - 2),
                y,
                &value,
                Style::new().fg(WHITE).bold(),
            );
            for bit in 0..bits {
                let brightness = if y == data_row {
                    self.view.data_lamps[usize::from(bit)]
                } else {
                    self.view.address_lamps[usize::from(bit)]
                };
                self.lamp(self.plan.bit(bit) + (pitch - 1) / 2, y + 1, brightness);
            }
        }
    }

    fn knobs(&mut self) {
        let panel = self.view;
        let x = self.plan.right();
        for (y, switch, legends, position) in [
            (
                self.plan.address_row,
                Switch::AddressKnob,
                &ADDRESS_KNOB[..],
                panel.address_knob,
            ),
            (
                self.plan.data_row,
                Switch::DataKnob,
                &DATA_KNOB[..],
                panel.data_knob,
            ),
        ] {
            self.target(Rect::new(x, y, 7 * self.plan.control_pitch, 2), switch);
            for (index, legend) in (0..).zip(legends) {
                let chosen = usize::from(index) == position;
                let (x, y) = match (self.plan.is_large(), chosen) {
                    (true, _) => (x + [0, 11, 22, 32][usize::from(index / 2)], y + index % 2),
                    (false, true) => (x + 1, y + 1),
                    (false, false) => continue,
                };
                self.lamp(x, y, if chosen { FULL_BRIGHTNESS } else { 0 });
                self.canvas
                    .text(x + 2, y, legend, if chosen { LEGEND } else { FAINT });
            }
        }
    }

    /// A handle two rows tall when it could be anywhere; it stands in the upper or the lower.
    fn handle(&mut self, x: u16, width: u16, up: bool, colour: Color) {
        let y = self.plan.switch_row + 1;
        let (handle_row, slot_row, slot) = if up {
            (y, y + 1, '▀')
        } else {
            (y + 1, y, '▄')
        };
        for column in 0..width {
            // Half a column is left between neighbours.
            let glyph = match column {
                0 if width > 2 => '▐',
                _ if column == width - 1 => '▌',
                _ => '█',
            };
            self.canvas.put(x + column, handle_row, glyph, colour);
            if glyph == '█' && self.canvas.colour {
                self.canvas.put(x + column, slot_row, slot, BAR);
            }
        }
    }

    fn switches(&mut self) {
        let Plan {
            switch_row: y,
            pitch,
            control_pitch,
            ..
        } = self.plan;
        let view = self.view;
        self.band(y, SWITCHES, "");
        for bit in 0..SWITCHES {
            let x = self.plan.bit(bit);
            let selected = view.has_keyboard && bit == view.selected;
            if self.plan.is_large() || bit.is_multiple_of(3) || selected {
                let style = if selected {
                    Style::new().fg(AMBER).bg(BLACK).reversed()
                } else {
                    WHITE.into()
                };
                self.canvas.centred(x, pitch, y, &bit.to_string(), style);
            }
            self.handle(x, pitch, view.switches >> bit & 1 == 1, colours(bit / 3).1);
            self.target(Rect::new(x, y, pitch, 3), Switch::Bit(bit));
        }
        for (index, (switch, legend)) in (1..).zip(CONTROLS) {
            let x = self.plan.right() + (index - 1) * control_pitch;
            let (band, handle) = colours(index);
            let mut strip = self.canvas.part(Rect::new(x, y, control_pitch, 1));
            strip.fill(band);
            let start = (control_pitch - width_of(legend)) / 2;
            strip.text(start, 0, legend, WHITE);
            if view.has_keyboard {
                strip.text(
                    start,
                    0,
                    &legend[..1],
                    Style::new().fg(AMBER).bold().underlined(),
                );
            }
            // DEP alone is lifted, so that a hand leaning on the row cannot alter memory.
            let moved = view.pressed == Some(switch) || (switch == Switch::Halt && view.halt);
            self.handle(
                x + (control_pitch - 4) / 2,
                4,
                moved == (switch == Switch::Deposit),
                handle,
            );
            self.target(Rect::new(x, y, control_pitch, 3), switch);
        }
    }
}
