//! A terminal's screen as SVG. Blocks and dots are drawn as shapes, so that no font leaves gaps.

use std::collections::BTreeMap;

use vt100::{Cell, Color, Screen};

const WIDTH: usize = 9;
const HEIGHT: usize = 18;

fn colour(colour: Color) -> String {
    match colour {
        Color::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}"),
        _ => "#000".into(),
    }
}

/// The left, top, width and height of a glyph that is a rectangle.
fn block(glyph: &str) -> Option<[usize; 4]> {
    Some(match glyph {
        "█" => [0, 0, WIDTH, HEIGHT],
        "▀" => [0, 0, WIDTH, HEIGHT / 2],
        "▄" => [0, HEIGHT / 2, WIDTH, HEIGHT / 2],
        "▌" => [0, 0, WIDTH / 2, HEIGHT],
        "▐" => [WIDTH - WIDTH / 2, 0, WIDTH / 2, HEIGHT],
        "━" => [0, HEIGHT / 2 - 2, WIDTH, 4],
        "╸" => [0, HEIGHT / 2 - 2, 2, 4],
        "│" => [WIDTH / 2, 0, 1, HEIGHT],
        _ => return None,
    })
}

fn is_text(cell: &Cell) -> bool {
    !matches!(cell.contents(), "" | " " | "●") && block(cell.contents()).is_none()
}

/// Neighbouring cells that are alike, with the left edge of the first.
fn runs<'a>(
    row: &'a [&'a Cell],
    alike: impl Fn(&Cell, &Cell) -> bool,
) -> impl Iterator<Item = (usize, &'a [&'a Cell])> {
    row.chunk_by(move |a, b| alike(a, b)).scan(0, |x, run| {
        Some((std::mem::replace(x, *x + run.len() * WIDTH), run))
    })
}

pub(super) fn draw(screen: &Screen) -> String {
    let (rows, columns) = screen.size();
    // Backgrounds and then blocks, each as one path to a colour.
    let mut paths = BTreeMap::<(u8, String), String>::new();
    let mut fill = |layer, shade, [x, y, width, height]: [usize; 4]| {
        *paths.entry((layer, colour(shade))).or_default() +=
            &format!("M{x} {y}h{width}v{height}h-{width}z");
    };
    let mut marks = String::new();
    for row in 0..rows {
        let y = usize::from(row) * HEIGHT;
        let cells: Vec<&Cell> = (0..columns)
            .filter_map(|column| screen.cell(row, column))
            .collect();
        for (x, run) in runs(&cells, |a, b| a.bgcolor() == b.bgcolor()) {
            fill(0, run[0].bgcolor(), [x, y, run.len() * WIDTH, HEIGHT]);
        }
        let alike = |a: &Cell, b: &Cell| {
            let wide_blocks = a.contents() == b.contents()
                && block(a.contents()).is_some_and(|block| block[2] == WIDTH);
            (wide_blocks || is_text(a) && is_text(b))
                && (a.fgcolor(), a.bold()) == (b.fgcolor(), b.bold())
        };
        for (x, run) in runs(&cells, alike) {
            let (cell, ink) = (run[0], colour(run[0].fgcolor()));
            if let Some([left, top, width, height]) = block(cell.contents()) {
                fill(
                    1,
                    cell.fgcolor(),
                    [x + left, y + top, width * run.len(), height],
                );
            } else if cell.contents() == "●" {
                marks += &format!(
                    r#"<circle cx="{}.5" cy="{}" r="4.5" fill="{ink}"/>"#,
                    x + WIDTH / 2,
                    y + HEIGHT / 2
                );
            } else if is_text(cell) {
                let text: String = run.iter().map(|cell| cell.contents()).collect();
                let text = text.replace('&', "&amp;").replace('<', "&lt;");
                let weight = if cell.bold() {
                    r#" font-weight="bold""#
                } else {
                    ""
                };
                let (baseline, length) = (y + 14, run.len() * WIDTH);
                marks += &format!(
                    r#"<text x="{x}" y="{baseline}" textLength="{length}" fill="{ink}"{weight}>{text}</text>"#
                );
            }
        }
        marks.push('\n');
    }
    let paths: String = paths
        .iter()
        .map(|((_, fill), path)| format!("<path fill=\"{fill}\" d=\"{path}\"/>\n"))
        .collect();
    let (width, height) = (usize::from(columns) * WIDTH, usize::from(rows) * HEIGHT);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-size=\"15\" \
         font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\">\n\
         <g shape-rendering=\"crispEdges\">\n{paths}</g>\n{}\n</svg>\n",
        marks.trim()
    )
}
