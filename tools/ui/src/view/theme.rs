//! The colours. Views paint in 24 bits, and [`Depth::reduce`] fits the result to the host.

use ratatui::buffer::Buffer;
use ratatui::style::Color;

const fn rgb(hex: u32) -> Color {
    Color::from_u32(hex)
}

pub(super) const ROOM: Color = rgb(0x1c1a1f);
pub(super) const PURPLE: Color = rgb(0x6b2d7b);
pub(super) const ROSE: Color = rgb(0xb8365c);
pub(super) const PURPLE_LIT: Color = rgb(0x9c5cb4);
pub(super) const ROSE_LIT: Color = rgb(0xe8688c);
pub(super) const BLACK: Color = rgb(0x0a090b);
pub(super) const WHITE: Color = rgb(0xf2eee4);
pub(super) const LEGEND: Color = rgb(0xc4bfc4);
pub(super) const FAINT: Color = rgb(0x85808a);
pub(super) const AMBER: Color = rgb(0xffc35c);
pub(super) const BAR: Color = rgb(0x322d38);
pub(super) const CASE: Color = rgb(0xd5cbb0);
pub(super) const CASE_INK: Color = rgb(0x3a342c);
pub(super) const TUBE: Color = rgb(0x0d1213);
pub(super) const PHOSPHOR: Color = rgb(0xc6e2e6);
pub(super) const PHOSPHOR_BRIGHT: Color = rgb(0xffffff);
pub(super) const ROLL_PAPER: Color = rgb(0xf0e0a8);
pub(super) const FANFOLD_PAPER: Color = rgb(0xf6f4ea);
pub(super) const GREEN_BAR: Color = rgb(0xd6eed2);
pub(super) const INK: Color = rgb(0x2a2630);
pub(super) const SMUDGE: Color = rgb(0xb5ad98);

/// A red lamp, from dark to full.
pub(super) const LAMP: [Color; bc11_screen::FULL_BRIGHTNESS as usize + 1] = [
    rgb(0x3a1a1a),
    rgb(0x621512),
    rgb(0x7e1812),
    rgb(0x9a1b12),
    rgb(0xb41f13),
    rgb(0xcc2415),
    rgb(0xe22c19),
    rgb(0xf43820),
    rgb(0xff4a2c),
];

/// How many colours the host's terminal shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    None,
    Indexed,
    Full,
}

impl Depth {
    pub(crate) fn from_environment() -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        if !variable("NO_COLOR").is_empty() || variable("TERM").starts_with("vt") {
            Self::None
        } else if matches!(variable("COLORTERM").as_str(), "truecolor" | "24bit") {
            Self::Full
        } else {
            Self::Indexed
        }
    }

    pub(super) fn reduce(self, buffer: &mut Buffer) {
        let convert = match self {
            Self::None => |_| Color::Reset,
            Self::Indexed => indexed,
            Self::Full => return,
        };
        // Neighbours mostly share their colours.
        let mut last = [(Color::Reset, Color::Reset); 2];
        for cell in &mut buffer.content {
            for (colour, last) in [&mut cell.fg, &mut cell.bg].into_iter().zip(&mut last) {
                if *colour != last.0 {
                    *last = (*colour, convert(*colour));
                }
                *colour = last.1;
            }
        }
    }
}

/// The nearest of xterm's 256 colours: a cube of 6 by 6 by 6 from 16, and 24 greys from 232.
fn indexed(colour: Color) -> Color {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    let Color::Rgb(red, green, blue) = colour else {
        return colour;
    };
    let channels = [red, green, blue];
    let (low, high) = (red.min(green).min(blue), red.max(green).max(blue));
    if high - low < 14 || high < 64 {
        let grey = low.midpoint(high);
        return Color::Indexed(232 + (grey.saturating_sub(3) / 10).min(23));
    }
    // The cube's first step is so large that rounding up to it would turn rose brown, and red orange.
    let nearest = |value: u8| {
        let steps = 0..if value < 80 { 1 } else { 6 };
        steps.min_by_key(|&step| LEVELS[usize::from(step)].abs_diff(value))
    };
    let [red, green, blue]: [u8; 3] = channels.map(|value| nearest(value).unwrap_or(0));
    Color::Indexed(16 + 36 * red + 6 * green + blue)
}
