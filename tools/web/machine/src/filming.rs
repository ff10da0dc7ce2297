//! Records the page's terminal and captions.

use std::time::Duration;

use bc11_emu::terminal::Attributes;
use bc11_screen::{Film, FilmCell};
use bc11_web_room::message;
use wasm_bindgen::prelude::*;

const ROOM: u32 = 0x1c1a1f;
const CAPTION: u32 = 0xffc35c;
/// Ink and paper.
const ON_SCREEN: [u32; 2] = [0xc6e2e6, 0x0d1213];
const ON_PAPER: [u32; 2] = [0x2a2630, 0xf0e0a8];

/// The page's lines, its columns, its cursor, whether it prints on paper, and the caption.
type Shot = (
    Vec<(u8, Vec<(String, u8)>)>,
    usize,
    (usize, usize),
    bool,
    String,
);

/// A recording in the making.
#[wasm_bindgen]
pub struct Camera(Film);

#[wasm_bindgen]
impl Camera {
    /// An empty one.
    #[wasm_bindgen(constructor)]
    pub fn new(title: &str) -> Camera {
        Self(Film::new(title, ROOM))
    }

    /// Adds a picture, which is given as JSON. Says whether there is room for more.
    pub fn shoot(&mut self, milliseconds: u32, shot: &str) -> Result<bool, String> {
        let (lines, columns, cursor, is_paper, caption): Shot =
            serde_json::from_str(shot).map_err(message)?;
        let colours = if is_paper { ON_PAPER } else { ON_SCREEN };
        let mut rows = Vec::new();
        for (row, (_, runs)) in lines.iter().enumerate() {
            let cells = (runs.iter())
                .flat_map(|(text, bits)| text.chars().map(move |glyph| (glyph, *bits)));
            let cells = cells
                .chain(std::iter::repeat((' ', 0)))
                .take(columns)
                .enumerate();
            let cell = |(column, (glyph, bits))| {
                let has = |attribute| Attributes::from_bits_truncate(bits).contains(attribute);
                let is_reversed =
                    usize::from(has(Attributes::REVERSE) != (cursor == (row, column)));
                FilmCell::new(glyph, colours[is_reversed], colours[1 - is_reversed])
                    .styled(has(Attributes::BOLD), has(Attributes::UNDERLINE))
            };
            rows.push(cells.map(cell).collect());
        }
        let mut captions: Vec<Vec<FilmCell>> = vec![Vec::new()];
        for word in caption.split(' ') {
            let cells = [' '].into_iter().chain(word.chars());
            let cells = cells.map(|glyph| FilmCell::new(glyph, CAPTION, ROOM));
            match captions.last_mut() {
                Some(line) if line.len() + word.chars().count() < columns => line.extend(cells),
                _ => captions.push(cells.collect()),
            }
        }
        rows.extend(captions);
        (self.0).add(Duration::from_millis(milliseconds.into()), &rows);
        Ok(!self.0.is_full())
    }

    /// The film so far, as a page or as a picture.
    pub fn film(&self, as_page: bool) -> String {
        if as_page { self.0.html() } else { self.0.svg() }
    }
}
