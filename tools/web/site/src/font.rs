//! Makes a TrueType font of the dots in `page/glyphs.txt`, drawn as a terminal's beam drew them.

use anyhow::{Context, Result, ensure};

const EM: i32 = 1000;
/// A cell is ten dots wide and ten scan lines high.
const DOT: i32 = 54;
const LINE: i32 = 100;
const ADVANCE: i32 = 10 * DOT;
const ASCENT: i32 = 850;
const DESCENT: i32 = ASCENT - EM;
const BOUNDS: [i32; 4] = [0, -2 * LINE, ADVANCE, ASCENT];
/// The dark between two scan lines, and how much of each corner of a stroke is cut off.
const GAP: i32 = 8;
const CORNER: i32 = 18;
const FIRST: u8 = b' ';
const LAST: u8 = b'~';

/// Each table is a list of 16-bit words, signed or not.
fn words(values: &[i32]) -> Vec<u8> {
    let bytes = values.iter().map(|&value| (value as u16).to_be_bytes());
    bytes.flatten().collect()
}

pub(crate) fn make(drawing: &str) -> Result<Vec<u8>> {
    // The glyph for a missing character, and the space, are empty.
    let (mut outlines, mut offsets) = (Vec::new(), vec![0; 3]);
    let mut lines = drawing.lines().filter(|line| !line.starts_with("//"));
    for character in (FIRST + 1..=LAST).map(char::from) {
        let rows = lines.next().and_then(|line| line.strip_prefix(character));
        let rows = rows.with_context(|| format!("glyphs.txt lacks {character}"))?;
        outlines.extend(outline(rows).with_context(|| format!("in the glyph {character}"))?);
        offsets.push(outlines.len() as i32 / 2);
    }
    let count = offsets.len() as i32 - 1;
    let (first, last) = (i32::from(FIRST), i32::from(LAST));
    let [left, bottom, right, top] = BOUNDS;
    let name: Vec<_> = "bc11".bytes().map(i32::from).collect();
    let names = [1, 4, 6].map(|id| [3, 1, 0x409, id, 2 * name.len() as i32, 0]);
    #[rustfmt::skip]
    let tables = [
        (b"OS/2", words(&[
            2, ADVANCE, 400, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 50, 300, 0, 0x200, 9, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0,
            0x2020, 0x2020, 0x40, first, last, ASCENT, DESCENT, 0, ASCENT, -DESCENT, 0, 1, 0, 0,
            5 * LINE, 7 * LINE, 0, first, 0,
        ])),
        (b"cmap", words(&[
            0, 1, 3, 1, 0, 12,
            4, 32, 0, 4, 4, 1, 0, last, 0xffff, 0, first, 0xffff, 1 - first, 1, 0, 0,
        ])),
        (b"glyf", outlines),
        (b"head", words(&[
            1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 3, EM, 0, 0, 0, 0, 0, 0, 0, 0,
            left, bottom, right, top, 0, 8, 2, 0, 0,
        ])),
        (b"hhea", words(&[1, 0, ASCENT, DESCENT, 0, ADVANCE, 0, 0, right, 1, 0, 0, 0, 0, 0, 0, 0, count])),
        (b"hmtx", words(&[ADVANCE, 0].repeat(count as usize))),
        (b"loca", words(&offsets)),
        (b"maxp", words(&[1, 0, count, 8 * 36, 36, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0])),
        (b"name", words(&[&[0, 3, 42][..], &names.concat(), &name].concat())),
        (b"post", words(&[3, 0, 0, 0, -LINE, LINE, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0])),
    ];
    let mut font = words(&[1, 0, tables.len() as i32, 128, 3, 32]);
    let (start, mut contents) = (font.len() + 16 * tables.len(), Vec::new());
    for (tag, mut table) in tables {
        let (offset, length) = ((start + contents.len()) as u32, table.len() as u32);
        table.resize(table.len().next_multiple_of(4), 0);
        let longs = table.as_chunks().0.iter().copied().map(u32::from_be_bytes);
        let checksum = longs.fold(0, u32::wrapping_add);
        font.extend(tag);
        font.extend([checksum, offset, length].map(u32::to_be_bytes).concat());
        contents.extend(table);
    }
    Ok([font, contents].concat())
}

/// A stroke for each run of dots. The beam stays on for one dot more, as the VT100's did.
fn outline(rows: &str) -> Result<Vec<u8>> {
    let mut points = Vec::new();
    for (row, dots) in (0..).zip(rows.split_whitespace()) {
        ensure!(row < 9 && dots.len() == 7, "a glyph is 7 dots by 9 at most");
        let (bottom, mut column) = ((6 - row) * LINE + GAP / 2, 1);
        let top = bottom + LINE - GAP;
        for run in dots.split('.').map(|run| run.len() as i32) {
            let (left, right) = (column * DOT, (column + run + 1) * DOT);
            column += run + 1;
            if run > 0 {
                points.extend([
                    (left, bottom + CORNER),
                    (left, top - CORNER),
                    (left + CORNER, top),
                    (right - CORNER, top),
                    (right, top - CORNER),
                    (right, bottom + CORNER),
                    (right - CORNER, bottom),
                    (left + CORNER, bottom),
                ]);
            }
        }
    }
    let strokes = points.len() as i32 / 8;
    let ends: Vec<_> = (1..=strokes).map(|stroke| 8 * stroke - 1).collect();
    let steps = |coordinate: fn(&(i32, i32)) -> i32| -> Vec<i32> {
        let values = points.iter().map(coordinate);
        (values.scan(0, |last, value| {
            Some(value - std::mem::replace(last, value))
        }))
        .collect()
    };
    let on_curve = vec![0x0101; points.len() / 2];
    let (xs, ys) = (steps(|point| point.0), steps(|point| point.1));
    let parts = [&[strokes][..], &BOUNDS, &ends, &[0], &on_curve, &xs, &ys];
    Ok(words(&parts.concat()))
}
