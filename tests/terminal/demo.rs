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
