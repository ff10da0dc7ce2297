//! Our VT100 under vttest. Each page is held to what its own caption says it should look like.

use bc11_emu::terminal::{Attributes, Kind, ROWS, Terminal};
use portable_pty::CommandBuilder;

use crate::pty::Pty;

/// The screen at each `Push <RETURN>` of one item of the main menu.
fn pages(item: u8) -> Vec<Terminal> {
    let mut command = CommandBuilder::new("vttest");
    command.env("TERM", "vt100");
    let mut pty = Pty::spawn(command, 80, 24);
    let mut terminal = Terminal::new(Kind::Vt100);
    let mut pages = Vec::new();
    let mut chosen = false;
    loop {
        let prompts: [&[u8]; 3] = [b"\x1b[0c", b"Push <RETURN>", b"): "];
        pty.wait_until(|pty| prompts.iter().any(|prompt| pty.bytes.ends_with(prompt)));
        let bytes = std::mem::take(&mut pty.bytes);
        terminal.write(&bytes);
        // It discards what is typed before it is ready.
        std::thread::sleep(std::time::Duration::from_millis(200));
        match prompts.iter().position(|prompt| bytes.ends_with(prompt)) {
            Some(0) => pty.send(terminal.take_replies()),
            Some(1) => {
                pages.push(terminal.clone());
                pty.send("\r");
            }
            _ if chosen => return pages,
            _ => {
                pty.send(format!("{item}\r"));
                chosen = true;
            }
        }
    }
}

fn rows(page: &Terminal) -> Vec<String> {
    (0..ROWS).map(|row| page.row(row).text()).collect()
}

/// A border of `*` and `+`, and a frame of `E` around 58 by 6 free positions in the middle.
fn check_frames(page: &Terminal, columns: usize) {
    let left = (columns - 60) / 2;
    for (row, column) in (0..ROWS).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let depth = row
            .min(ROWS - 1 - row)
            .min(column)
            .min(columns - 1 - column);
        let inside = |inset: usize| {
            (8 + inset..16 - inset).contains(&row)
                && (left + inset..left + 60 - inset).contains(&column)
        };
        let expected = match depth {
            0 => '*',
            1 => '+',
            _ if inside(2) => continue,
            _ if inside(0) && !inside(1) => 'E',
            _ => ' ',
        };
        assert_eq!(
            page.row(row).cell(column).glyph(),
            expected,
            "{row}, {column}"
        );
    }
}

#[test]
#[ignore = "needs vttest"]
fn cursor_movements() {
    let pages = pages(1);
    for (index, columns) in [80, 132].into_iter().enumerate() {
        check_frames(&pages[index], columns);
        let margins =
            ('I'..='Z').map(|c| format!("{c}{:>1$}", c.to_ascii_lowercase(), columns - 1));
        assert_eq!(rows(&pages[2 + index])[2..20], margins.collect::<Vec<_>>());
    }
    assert_eq!(rows(&pages[4])[3..7], ["A B C D E F G H I"; 4]);
    assert_eq!(rows(&pages[5])[3], "This is a correct sentence");
}

#[test]
#[ignore = "needs vttest"]
fn screen_features() {
    let pages = pages(2);
    let text: Vec<_> = pages.iter().map(rows).collect();
    let stars = "*".repeat(80);
    assert_eq!(text[0][..4], [&stars, &stars, &stars, ""]);
    let stops = format!(" {}", "     *".repeat(13));
    assert_eq!(text[1][..2], [stops.as_str(); 2]);
    for page in &pages[2..6] {
        let shade = if page.is_reversed() { "light" } else { "dark" };
        let claim = format!("{} column mode, {shade}", page.columns());
        assert!(page.row(2).text().contains(&claim), "{claim}");
    }
    for (page, region) in [(6, 11..13), (7, 0..24), (8, 11..13), (9, 0..24)] {
        for (row, line) in text[page].iter().enumerate() {
            if region.contains(&row) && row > region.start {
                let number = 30 - (row - region.start);
                assert!(
                    line.ends_with(&format!("Line {number}")),
                    "page {page}: {line}"
                );
            } else {
                assert_eq!(line.is_empty(), row != region.start, "page {page}: {line}");
            }
        }
    }
    assert!(
        text[10][22].contains("one above the bottom") && text[10][23].contains("at the bottom")
    );
    assert!(text[11][0].contains("at the top") && text[11][23].contains("at the bottom"));
    for (row, column) in (3..18).step_by(2).flat_map(|row| [(row, 0), (row, 39)]) {
        let half = &text[12][row][column..column + 39.min(text[12][row].len() - column)];
        let mut expected = Attributes::empty();
        expected.set(Attributes::BOLD, half.contains("bold"));
        expected.set(Attributes::UNDERLINE, half.contains("underline"));
        expected.set(Attributes::BLINK, half.contains("blink"));
        expected.set(Attributes::REVERSE, half.contains("negative"));
        assert_eq!(
            pages[12]
                .row(row)
                .cell(column + half.len() - half.trim_start().len())
                .attributes(),
            expected,
            "{half}"
        );
    }
    assert_eq!(text[14][..5], ["AAAAA", "AAAAA", "AAAAA", "AAAAA", ""]);
    for flavour in ["*", "─", "x", "◆"] {
        let five_tens = vec![flavour.repeat(10); 5].join("  ");
        assert!(
            text[14].iter().any(|line| line.ends_with(&five_tens)),
            "{flavour}"
        );
    }
}
