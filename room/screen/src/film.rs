//! Recordings that play by themselves: an animated SVG, or a web page around one.
//!
//! Each row that was ever seen is drawn once, among the definitions. Each row of the picture then
//! has one animation, which says which of those it shows when.

use std::collections::HashMap;
use std::fmt::Write;
use std::time::Duration;

/// A cell's size, and the height of its text's baseline.
const WIDTH: usize = 9;
const HEIGHT: usize = 18;
const BASELINE: usize = 14;
/// How long the last picture stays, before the film begins again.
const LAST_PAUSE: Duration = Duration::from_secs(3);
/// A browser is slow to open more.
const MOST_BYTES: usize = 32 << 20;
/// About what a change of one row adds to its animation.
const CHANGE_BYTES: usize = 18;
const MARK: &str = "<!-- A recording by bc11 -->";

/// One character of a picture. Its colours are `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FilmCell {
    glyph: char,
    ink: u32,
    paper: u32,
    is_bold: bool,
    is_underlined: bool,
}

impl FilmCell {
    /// A plain character.
    pub fn new(glyph: char, ink: u32, paper: u32) -> Self {
        Self {
            // XML has no way to write these.
            glyph: match glyph {
                '\u{fffe}' | '\u{ffff}' => '?',
                _ if glyph.is_control() => '?',
                _ => glyph,
            },
            ink,
            paper,
            is_bold: false,
            is_underlined: false,
        }
    }

    /// The same, with emphasis.
    #[must_use]
    pub fn styled(self, is_bold: bool, is_underlined: bool) -> Self {
        Self {
            is_bold,
            is_underlined,
            ..self
        }
    }

    /// Other glyphs may come from a font of another width, so only copies of one share a run.
    fn continues(&self, next: &Self) -> bool {
        let is_alike = (self.glyph.is_ascii() && next.glyph.is_ascii()) || self.glyph == next.glyph;
        let look = |cell: &Self| (cell.ink, cell.is_bold, cell.is_underlined);
        is_alike && look(self) == look(next)
    }
}

/// Gathers pictures of a window, each with its time.
#[derive(Debug)]
pub struct Film {
    title: String,
    backdrop: u32,
    columns: usize,
    /// The drawing of each distinct row, and its number.
    drawings: HashMap<String, usize>,
    /// For each row of the window, when it changed and to which drawing.
    tracks: Vec<Vec<(Duration, usize)>>,
    bytes: usize,
}

impl Film {
    /// Pictures that come closer together than this are not worth their bytes.
    pub const INTERVAL: Duration = Duration::from_millis(60);

    /// An empty film, which is of this colour wherever no cell has another.
    pub fn new(title: &str, backdrop: u32) -> Self {
        Self {
            title: escape(title.chars().map(|c| FilmCell::new(c, 0, 0).glyph)),
            backdrop,
            columns: 0,
            drawings: HashMap::from([(String::new(), 0)]),
            tracks: Vec::new(),
            bytes: 0,
        }
    }

    /// Whether a file that starts with these bytes is a film.
    pub fn recognises(start: &[u8]) -> bool {
        let start = start.strip_prefix(b"<!doctype html>\n").unwrap_or(start);
        start.starts_with(MARK.as_bytes())
    }

    /// Whether it has no picture.
    pub fn is_empty(&self) -> bool {
        self.tracks.is_empty()
    }

    /// Whether it has reached 32 MB, and takes no more pictures.
    pub fn is_full(&self) -> bool {
        self.bytes > MOST_BYTES
    }

    /// Adds what the window showed, so long after the recording began.
    pub fn add(&mut self, elapsed: Duration, rows: &[Vec<FilmCell>]) {
        if self.is_full() {
            return;
        }
        let height = self.tracks.len().max(rows.len());
        self.tracks.resize(height, vec![(Duration::ZERO, 0)]);
        for (index, track) in self.tracks.iter_mut().enumerate() {
            let cells = rows.get(index).map_or(&[][..], Vec::as_slice);
            self.columns = self.columns.max(cells.len());
            let (drawing, next) = (draw(cells, self.backdrop), self.drawings.len());
            let number = *self.drawings.entry(drawing).or_insert_with_key(|drawing| {
                self.bytes += drawing.len();
                next
            });
            if track.last().is_some_and(|&(_, last)| last != number) {
                track.push((elapsed, number));
                self.bytes += CHANGE_BYTES;
            }
        }
    }

    /// With the pause at its end.
    fn length(&self) -> f64 {
        let changes = self.tracks.iter().filter_map(|track| track.last());
        let last = changes.map(|&(time, _)| time).max().unwrap_or_default();
        (last + LAST_PAUSE).as_secs_f64()
    }

    /// The film as a picture that needs no script. A viewer that cannot animate shows its end.
    pub fn svg(&self) -> String {
        let (width, height) = (self.columns * WIDTH, self.tracks.len() * HEIGHT);
        let (title, backdrop, length) = (&self.title, self.backdrop, self.length());
        let mut svg = format!(
            r##"{MARK}
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 {width} {height}" width="{width}" height="{height}" role="img">
<title>{title}</title>
<style>text{{font:15px "DejaVu Sans Mono",Menlo,Consolas,monospace;white-space:pre}}.b{{font-weight:bold}}path{{shape-rendering:crispEdges}}</style>
<rect width="{width}" height="{height}" fill="#{backdrop:06x}"/>
<defs xml:space="preserve">
"##
        );
        let mut drawings: Vec<_> = self.drawings.iter().collect();
        drawings.sort_by_key(|&(_, number)| number);
        for (drawing, number) in drawings {
            _ = writeln!(svg, r#"<g id="r{number}">{drawing}</g>"#);
        }
        svg += "</defs>\n";
        for (index, track) in self.tracks.iter().enumerate() {
            let (mut times, mut values, mut last) = (Vec::new(), Vec::new(), 0);
            for &(time, number) in track {
                times.push(format!("{:.6}", time.as_secs_f64() / length));
                values.push(format!("#r{number}"));
                last = number;
            }
            _ = writeln!(
                svg,
                r##"<use y="{}" xlink:href="#r{last}"><animate attributeName="xlink:href" calcMode="discrete" dur="{length:.3}s" repeatCount="indefinite" keyTimes="{}" values="{}"/></use>"##,
                index * HEIGHT,
                times.join(";"),
                values.join(";"),
            );
        }
        svg + "</svg>\n"
    }

    /// The film as a page that needs no other file, with a button to pause it and a slider.
    pub fn html(&self) -> String {
        format!(
            include_str!("film.html"),
            mark = MARK,
            title = self.title,
            length = self.length(),
            svg = self.svg(),
        )
    }
}

fn escape(glyphs: impl Iterator<Item = char>) -> String {
    let text: String = glyphs.collect();
    (text.replace('&', "&amp;").replace('<', "&lt;")).replace('>', "&gt;")
}

/// Each run of cells that belong together, with its column.
fn runs(
    cells: &[FilmCell],
    belong: fn(&FilmCell, &FilmCell) -> bool,
) -> impl Iterator<Item = (usize, &[FilmCell])> {
    cells.chunk_by(belong).scan(0, |column, run| {
        *column += run.len();
        Some((*column - run.len(), run))
    })
}

fn draw(cells: &[FilmCell], backdrop: u32) -> String {
    let mut drawing = String::new();
    let block = |colour: u32, column: usize, count: usize, top: usize, height: usize| {
        let (x, width) = (column * WIDTH, count * WIDTH);
        format!(r##"<path fill="#{colour:06x}" d="M{x} {top}h{width}v{height}H{x}"/>"##)
    };
    for (column, run) in runs(cells, |one, next| one.paper == next.paper) {
        if run[0].paper != backdrop {
            drawing += &block(run[0].paper, column, run.len(), 0, HEIGHT);
        }
    }
    for (column, run) in runs(cells, FilmCell::continues) {
        let FilmCell { glyph, ink, .. } = run[0];
        if run[0].is_underlined {
            drawing += &block(ink, column, run.len(), BASELINE + 2, 1);
        }
        // A font's blocks would leave gaps between the rows.
        let shape = match glyph {
            '█' => Some((0, HEIGHT)),
            '▀' => Some((0, HEIGHT / 2)),
            '▄' => Some((HEIGHT / 2, HEIGHT / 2)),
            '─' => Some((HEIGHT / 2, 1)),
            _ => None,
        };
        let is_inked = |cell: &FilmCell| cell.glyph != ' ';
        if let Some((top, height)) = shape {
            drawing += &block(ink, column, run.len(), top, height);
        } else if let Some(first) = run.iter().position(is_inked)
            && let Some(last) = run.iter().rposition(is_inked)
        {
            let text = escape(run[first..=last].iter().map(|cell| cell.glyph));
            let (x, width) = ((column + first) * WIDTH, (last + 1 - first) * WIDTH);
            _ = write!(
                drawing,
                r##"<text x="{x}" y="{BASELINE}" fill="#{ink:06x}""##
            );
            if last > first {
                _ = write!(drawing, r#" textLength="{width}""#);
            }
            let class = if run[0].is_bold { r#" class="b""# } else { "" };
            _ = write!(drawing, "{class}>{text}</text>");
        }
    }
    drawing
}
