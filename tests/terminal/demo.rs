//! The tour, and recording.

use std::path::Path;

use crate::pty::{Pty, bc11_command};

/// What a player would show after each event of a recording.
fn play(cast: &Path) -> Vec<String> {
    let cast = std::fs::read_to_string(cast).unwrap();
    let mut lines = cast
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let header = lines.next().unwrap();
    assert_eq!(
        [&header["version"], &header["width"], &header["height"]],
        [2, 80, 24]
    );
    let mut player = vt100::Parser::new(24, 80, 0);
    lines
        .map(|event| {
            player.process(event[2].as_str().unwrap().as_bytes());
            player.screen().contents()
        })
        .collect()
}

#[test]
fn the_tour_plays_to_its_end_and_is_recorded() {
    let directory = tempfile::tempdir().unwrap();
    let cast = directory.path().join("tour.cast");
    let mut pty = Pty::bc11(&["demo", "--speed", "max", "--record", cast.to_str().unwrap()]);
    pty.wait_for("The keyboard is yours");
    let last_window = pty.text();
    pty.send("\x04");
    assert_eq!(pty.finish(), 0);
    let printed = pty.left_behind();
    for answer in [
        "18446744073709551615",
        "\n314159265358979323846",
        "8301194912\n",
        "17777777",
        "8.17836810361028",
    ] {
        assert!(printed.contains(answer), "{answer}: {printed}");
    }

    let frames = play(&cast);
    let caption = last_window
        .lines()
        .find(|line| line.contains("The keyboard is yours"))
        .unwrap();
    for shown in ["Teletype 33", "The same 61 digits on both", caption.trim()] {
        assert!(frames.iter().any(|frame| frame.contains(shown)), "{shown}");
    }
}

#[test]
fn any_key_takes_over() {
    let mut pty = Pty::ready(bc11_command(&["demo", "--loop", "--speed", "10x"]));
    pty.wait_for("auto s");
    pty.expect(" ", "The keyboard is yours");
    pty.expect("111*111\r", "\n12321\n");
}

#[test]
fn a_run_without_a_window_is_recorded_too() {
    let directory = tempfile::tempdir().unwrap();
    let run = crate::piped(
        directory.path(),
        &["--record", "sum.cast", "-e", "6*7; 8*9"],
    );
    assert_eq!(run.1, "42\n72\n");
    let frames = play(&directory.path().join("sum.cast"));
    assert_eq!(frames.last().unwrap(), "42\n72");
}

#[test]
fn a_recording_replaces_only_another() {
    let directory = tempfile::tempdir().unwrap();
    let program = directory.path().join("sum.bc");
    std::fs::write(&program, "6*7\n").unwrap();
    for (file, printed) in [("sum.cast", "42\n"), ("sum.cast", "42\n"), ("sum.bc", "")] {
        let run = crate::piped(directory.path(), &["--record", file, "sum.bc"]);
        assert_eq!(run.1, printed, "{file}");
    }
    assert_eq!(std::fs::read(program).unwrap(), b"6*7\n");
}

#[test]
fn a_tour_is_checked_before_it_plays() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("a.tour"), "say Hello\nboot a.dsk\n").unwrap();
    let run = crate::piped(directory.path(), &["demo", "a.tour"]);
    assert_eq!(
        run.2,
        "bc11: a.tour, line 2: a.dsk: there is no such file\n"
    );
}

#[test]
fn a_program_is_played_and_filmed() {
    let directory = tempfile::tempdir().unwrap();
    let program = "# Is 1 < 2 & </text>?\nscale = 9; 4*a(1)\n";
    std::fs::write(directory.path().join("pi.bc"), program).unwrap();
    let arguments = [
        "demo", "pi.bc", "-l", "--speed", "10x", "--record", "pi.svg",
    ];
    let mut pty = Pty::bc11_in(directory.path(), &arguments);
    pty.wait_for("The keyboard is yours");
    pty.send("\x04");
    assert_eq!(pty.finish(), 0);
    let svg = std::fs::read_to_string(directory.path().join("pi.svg")).unwrap();
    for part in [
        ">3.14159265",
        ">Is 1 &lt; 2 &amp; &lt;/text&gt;?<",
        "<animate ",
        "</svg>\n",
    ] {
        assert!(svg.contains(part), "{part}");
    }
    assert!(!svg.contains("<script"));
}

#[test]
fn a_film_replaces_only_another_recording() {
    let directory = tempfile::tempdir().unwrap();
    let read = |name| std::fs::read_to_string(directory.path().join(name)).unwrap();
    std::fs::write(directory.path().join("mine.html"), "<!doctype html>\n").unwrap();
    for (file, sum) in [("a.HTML", "6*7"), ("a.HTML", "8*9"), ("mine.html", "1")] {
        crate::piped(directory.path(), &["--record", file, "-e", sum]);
    }
    let page = read("a.HTML");
    assert!(
        page.starts_with("<!doctype html>") && page.contains(">72</text>"),
        "{page}"
    );
    assert!(!page.contains(">42</text>"));
    assert_eq!(read("mine.html"), "<!doctype html>\n");
}

#[test]
fn a_kiosk_lets_only_its_owner_out() {
    let directory = tempfile::tempdir().unwrap();
    let mut command = bc11_command(&["demo", "--kiosk", "--idle", "1", "--speed", "10x"]);
    command.cwd(directory.path());
    command.env("BC11_KIOSK_PHRASE", "let me out");
    let mut pty = Pty::ready(command);
    pty.expect("111*111\r", "\n12321\n");
    pty.expect("\x1dw", "a kiosk writes no files");
    pty.send("\x1a\x1c\x03\x04\x04");
    pty.wait_for("1979. This is bc");
    pty.send("\x1dqlet me out\r");
    assert_eq!(pty.finish(), 0);
    assert_eq!(directory.path().read_dir().unwrap().count(), 0);
}
