//! The printing terminals. They know no escape sequences, and ink stays where it falls.

use super::{Attributes, Cell, Kind, Terminal};

/// Pairs that were struck together to make a sign which the type box lacked.
const COMPOSITES: [(char, char, char); 7] = [
    ('/', '=', '≠'),
    ('/', 'O', 'Ø'),
    ('/', 'c', '¢'),
    ('-', ':', '÷'),
    ('-', 'L', '£'),
    ('-', '|', '†'),
    ('+', 'o', '⊕'),
];

impl Terminal {
    pub(super) fn print_on_paper(&mut self, byte: u8) {
        match byte {
            0o07 => self.bell = true,
            0o10 => self.screen.left(1),
            b'\t' => self.screen.tab(),
            b'\n' => self.screen.index(),
            b'\r' => self.screen.carriage_return(),
            b' '..=b'~' => {
                // A Model 33 has 64 characters, and takes the last 32 codes for the 32 before them.
                let folds = self.kind == Kind::Teletype && byte >= b'`';
                let glyph = char::from(if folds { byte - 0o40 } else { byte });
                self.screen.put_over(|under| strike(under, glyph));
            }
            _ => {}
        }
    }
}

fn strike(under: Cell, glyph: char) -> Cell {
    let (glyph, added) = match (under.glyph(), glyph) {
        (' ', only) | (only, ' ') => (only, Attributes::empty()),
        (old, new) if old == new => (new, Attributes::BOLD),
        ('_', other) | (other, '_') => (other, Attributes::UNDERLINE),
        pair => COMPOSITES
            .iter()
            .find(|&&(a, b, _)| pair == (a, b) || pair == (b, a))
            .map_or((glyph, Attributes::OVERSTRUCK), |&(_, _, sign)| {
                (sign, Attributes::empty())
            }),
    };
    Cell::new(glyph, under.attributes() | added)
}
