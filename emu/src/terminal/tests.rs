use super::*;

fn after(kind: Kind, input: &str) -> Terminal {
    let mut terminal = Terminal::new(kind);
    terminal.write(input.as_bytes());
    terminal
}

/// The screen's rows apart by `|`, without the empty ones at the foot.
fn rows(terminal: &Terminal) -> String {
    let rows: Vec<String> = (0..ROWS).map(|row| terminal.row(row).text()).collect();
    rows.join("|").trim_end_matches('|').to_owned()
}

#[track_caller]
fn check_screens(kind: Kind, table: &[(&str, &str, (usize, usize))]) {
    for &(input, text, cursor) in table {
        let terminal = after(kind, input);
        assert_eq!(
            (rows(&terminal).as_str(), terminal.cursor()),
            (text, cursor),
            "{input:?}"
        );
    }
}

#[test]
fn vt100_commands() {
    check_screens(
        Kind::Vt100,
        &[
            ("a\tb\x08\x08c", "a      cb", (0, 8)),
            ("\x1b[3g\x1b[3C\x1bH\r\tx\t", "   x", (0, 79)),
            ("\x1b[99;999H", "", (23, 79)),
            ("ab\x1b[2\rCx", "abx", (0, 3)), // a control inside a sequence
            ("\x1b[2\x18Cx", "Cx", (0, 2)),  // CAN abandons it
            ("\x1b[>1Cx\x1b[1 Cy\x1b$(0q", "xyq", (0, 3)), // later terminals' sequences
            ("a\r\nb\r\nc\r\nd\x1b[2;3r\x1b[3H\n", "a|c||d", (2, 0)),
            ("a\r\nb\r\nc\r\nd\x1b[2;3r\x1b[2H\x1bM", "a||b|d", (1, 0)),
            ("\x1b[2;3r\x1b[?6hx\x1b[9;1Hy", "|x|y", (2, 1)),
            ("\x1b[3;3rx", "x", (0, 1)),
            ("\x1b(0lqk\x1b(Bq\x1b)A\x0e#\x0f#", "┌─┐q£#", (0, 6)),
            ("\x1b(0\x1b7\x1b(B\nq\x1b8q", "─|q", (0, 1)),
            ("\x1b[20ha\nb", "a|b", (1, 1)),
            ("\x1b#6\x1b[99C", "", (0, 39)),
            ("x\x1b[?3h\x1b[999C", "", (0, 131)),
            ("x\x1b[?2l\x1bY!\"a\x1bFq\x1b<\x1b[Hq", "q|  a─", (0, 1)),
            ("x\x1b[2;5r\x1b(0\x1bcq", "q", (0, 1)),
        ],
    );
}

#[test]
fn vt52_commands() {
    check_screens(
        Kind::Vt52,
        &[
            ("\x1bY\"$x\x1bA\x1bDy\x1bHz", "z|    y|    x", (0, 1)),
            ("abc\x1bD\x1bD\x1bK\x1bIx", " x|a", (0, 2)),
            ("\n\x1bY~~", "", (1, 79)),
            ("\x1bY h\t", "", (0, 73)),
            ("\x1bFfh~\x1bGf", "°→¶f", (0, 4)),
            ("\x1b<\x1b[2Jx", "2Jx", (0, 3)),
        ],
    );
}

#[test]
fn the_right_margin() {
    let line = "x".repeat(80);
    for (kind, before, after_line, second_row, cursor) in [
        (Kind::Vt100, "", "", "", (0, 79)),
        (Kind::Vt100, "", "\r\ny", "y", (1, 1)),
        (Kind::Vt100, "", "y", "y", (1, 1)),
        (Kind::Vt100, "", "\x08", "", (0, 78)),
        (Kind::Vt100, "\x1b[?7l", "yz", "", (0, 79)),
        (Kind::Vt52, "", "yz", "", (0, 79)),
        (Kind::Teletype, "", "", "XXXXXXXX", (1, 8)),
        (Kind::Decwriter, "", "y", "", (0, 81)),
    ] {
        let terminal = after(kind, &format!("{before}{line}{after_line}"));
        let found = (terminal.row(1).text(), terminal.cursor());
        assert_eq!(
            found,
            (second_row.to_owned(), cursor),
            "{kind:?} {before:?} {after_line:?}"
        );
    }
}

#[test]
fn reports() {
    for (kind, input, reply) in [
        (Kind::Vt100, "\x1b[c\x1bZ", "\x1b[?1;2c\x1b[?1;2c"),
        (Kind::Vt100, "\x1b[5n", "\x1b[0n"),
        (
            Kind::Vt100,
            "\x1b[5;9r\x1b[?6h\x1b[2;3H\x1b[6n",
            "\x1b[2;3R",
        ),
        (Kind::Vt100, "\x1b[1x", "\x1b[3;1;1;112;112;1;0x"),
        (Kind::Vt100, "\x1b[?2l\x1bZ", "\x1b/Z"),
        (Kind::Vt52, "\x1bZ", "\x1b/K"),
        (Kind::Decwriter, "\x1bZ", ""),
    ] {
        assert_eq!(
            after(kind, input).take_replies(),
            reply.as_bytes(),
            "{input:?}"
        );
    }
}

#[test]
fn keys_follow_the_modes() {
    for (kind, setup, key, sent) in [
        (Kind::Vt100, "", Key::Up, "\x1b[A"),
        (Kind::Vt100, "\x1b[?1h", Key::Left, "\x1bOD"),
        (Kind::Vt100, "\x1b[?2l", Key::Down, "\x1bB"),
        (Kind::Vt100, "", Key::Function(4), "\x1bOS"),
        (Kind::Vt100, "", Key::Keypad(b'7'), "7"),
        (Kind::Vt100, "\x1b=", Key::Keypad(b'7'), "\x1bOw"),
        (Kind::Vt100, "\x1b=", Key::Enter, "\x1bOM"),
        (Kind::Vt100, "\x1b[20h", Key::Return, "\r\n"),
        (Kind::Vt52, "\x1b=", Key::Keypad(b'.'), "\x1b?n"),
        (Kind::Vt52, "", Key::Function(1), "\x1bP"),
        (Kind::Teletype, "", Key::Up, ""),
    ] {
        assert_eq!(
            after(kind, setup).key(key),
            sent.as_bytes(),
            "{setup:?} {key:?}"
        );
    }
}

#[test]
fn ink_stays_on_paper() {
    for (kind, input, glyph, attributes) in [
        (Kind::Decwriter, "a\x08a", 'a', Attributes::BOLD),
        (Kind::Decwriter, "_\x08a", 'a', Attributes::UNDERLINE),
        (Kind::Decwriter, "a\r_", 'a', Attributes::UNDERLINE),
        (Kind::Decwriter, "a\x08 \x08", 'a', Attributes::empty()),
        (Kind::Decwriter, "a\x08b", 'b', Attributes::OVERSTRUCK),
        (Kind::Decwriter, "=\x08/", '≠', Attributes::empty()),
        (Kind::Teletype, "a", 'A', Attributes::empty()),
        (Kind::Teletype, "{", '[', Attributes::empty()),
    ] {
        assert_eq!(
            after(kind, input).row(0).cell(0),
            Cell::new(glyph, attributes),
            "{input:?}"
        );
    }
}

#[test]
fn the_transcript_has_the_scrollback_and_joins_wrapped_lines() {
    let text: String = (0..100)
        .map(|n| format!("{}.\n", "ab ".repeat(n)))
        .collect();
    let mut terminal = after(Kind::Vt100, &text.replace('\n', "\r\n"));
    assert_eq!(terminal.transcript(), text);
    terminal.change_to(Kind::Teletype);
    assert_eq!(terminal.transcript(), text);
}

#[test]
fn noise_never_puts_a_control_in_a_cell_or_the_cursor_off_the_screen() {
    let likely = b"\x1b\x1b\x1b[[[??;;#()0123456789ABCDHJKMYhlrmgc<\n\r\t\x08";
    let mut random = fastrand::Rng::with_seed(1);
    for kind in [Kind::Vt100, Kind::Vt52, Kind::Teletype, Kind::Decwriter] {
        let mut terminal = Terminal::new(kind);
        for _ in 0..300_000 {
            let byte = likely.get(random.usize(..likely.len() + 8));
            terminal.write(&[byte.copied().unwrap_or_else(|| random.u8(..))]);
            let (row, column) = terminal.cursor();
            assert!(row < ROWS && column < terminal.columns());
        }
        assert!(
            !terminal
                .transcript()
                .contains(|c: char| c.is_control() && c != '\n')
        );
    }
}

/// A command that the `vt100` crate reads as a VT100 does, given where the cursor is.
///
/// That crate parks the cursor beyond the margin instead of in the last column, homes it to
/// the region instead of the screen, and scrolls on RI above the region.
fn common_command(random: &mut fastrand::Rng, at_margin: bool, row: usize) -> String {
    let (small, large) = (random.usize(..26), random.usize(..90));
    let text = |random: &mut fastrand::Rng| (0..large).map(|_| random.char(' '..='~')).collect();
    match random.usize(..if at_margin { 6 } else { 16 }) {
        0 | 1 => text(random),
        2 => "\r".into(),
        3 => format!("\x1b[{small};{large}H"),
        4 => format!(
            "\x1b[{}m",
            ["", "0", "1", "4", "7", "1;4", "0;7"][small % 7]
        ),
        5 => {
            let top = random.usize(1..24);
            format!("\x1b[{top};{}r\x1b[{small}H", random.usize(top + 1..=24))
        }
        6 | 7 => ["\n", "\x0b", "\x0c"][small % 3].into(),
        8 => "\x08".into(),
        9 => "\t".into(),
        10 => format!("\x1b[{large}{}", random.char('C'..='D')),
        // It also lets the cursor pass through the region from outside.
        11 => format!(
            "\x1b[r\x1b[{};{large}H\x1b[{small}{}",
            row + 1,
            random.char('A'..='B')
        ),
        12 => format!("\x1b[m\x1b[{}K", small % 3),
        13 => format!("\x1b[m\x1b[{}J", small % 3),
        14 if row > 0 => "\x1bM".into(),
        _ => format!("\x1b7\x1b[{small};{large}H\x1b[7mx\x1b8"),
    }
}

#[test]
fn agrees_with_the_vt100_crate() {
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut ours = Terminal::new(Kind::Vt100);
        let mut theirs = ::vt100::Parser::new(24, 80, 0);
        for step in 0..300 {
            let (row, column) = ours.cursor();
            let command = common_command(&mut random, column == 79, row);
            ours.write(command.as_bytes());
            theirs.process(command.as_bytes());
            let (row, column) = theirs.screen().cursor_position();
            let cursor = (usize::from(row), usize::from(column).min(79));
            assert_eq!(
                ours.cursor(),
                cursor,
                "seed {seed}, step {step}: {command:?}"
            );
            if step % 10 == 9 {
                assert_same_cells(&ours, theirs.screen(), seed);
            }
        }
    }
}

fn assert_same_cells(ours: &Terminal, theirs: &::vt100::Screen, seed: u64) {
    for (row, column) in (0..24).flat_map(|row| (0..80).map(move |column| (row, column))) {
        let cell = theirs.cell(row, column).unwrap();
        let mut attributes = Attributes::empty();
        attributes.set(Attributes::BOLD, cell.bold());
        attributes.set(Attributes::UNDERLINE, cell.underline());
        attributes.set(Attributes::REVERSE, cell.inverse());
        let expected = Cell::new(cell.contents().chars().next().unwrap_or(' '), attributes);
        let found = ours.row(row.into()).cell(column.into());
        assert_eq!(found, expected, "seed {seed}, row {row}, column {column}");
    }
}
