//! `bc11 race` with its threads and processes: in a window, with `--plain`, and in a pipe.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::piped;
use crate::pty::{F9, Pty, bc11_command};

const NATIVE: &str = env!("CARGO_BIN_EXE_bc-native");

/// Gives the status and the transcript.
fn race(arguments: &[&str], input: &str) -> (i32, String) {
    let mut child = Command::new(env!("CARGO_BIN_EXE_bc11"))
        .arg("race")
        .args(arguments)
        .env_clear()
        .env("PATH", "/usr/bin:/bin")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    drop(stdin);
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
    )
}

fn v7_root() -> String {
    let media = PathBuf::from(std::env::var_os("BC11_MEDIA").expect("BC11_MEDIA"));
    media.join("v7").display().to_string()
}

#[test]
fn a_window_races_stops_and_saves_a_file_for_compare() {
    let folder = tempfile::tempdir().unwrap();
    let mut pty = Pty::bc11_in(folder.path(), &["race", "--dialect", "gnu"]);
    pty.expect("x = 2^64; x\r", "They agree.");
    assert_eq!(pty.text().matches("18446744073709551616").count(), 2);
    // The host would take many seconds over this one operation.
    pty.expect("x = 0; x = 7^(10^8)\r", "> x = 0");
    pty.expect("\x03", "Stopped.");
    pty.send("x + 1\r");
    pty.wait_until(|pty| pty.text().matches("18446744073709551617").count() == 2);
    pty.wait_for("Ctrl-D leave");
    pty.expect(F9, "race.bc");
    pty.send("\x04");
    assert_eq!(pty.finish(), 0);
    let saved = std::fs::read_to_string(folder.path().join("race.bc")).unwrap();
    assert_eq!(saved, "x = 2^64; x\nx + 1\n");
    assert_eq!(piped(folder.path(), &["compare", "race.bc"]).0, 0);
    let (status, _, errors) = piped(folder.path(), &["race", "--save", "race.bc"]);
    assert_eq!((status, errors.contains("left alone")), (2, true));
}

#[test]
fn plain_lines_are_raced_and_stopped() {
    let mut pty = Pty::spawn(bc11_command(&["race", "--plain"]), 80, 24);
    pty.wait_for("Each line goes to: host, PDP-11.");
    pty.expect("x = 7\rfor (i = 0; i < 10^6; i++) x = 8; 12 * 12\r", "144");
    pty.expect("\x03", "Stopped.");
    pty.expect("x * 111\r", "777");
    pty.send("\x04");
    assert_eq!(pty.finish(), 0);
}

#[test]
fn compare_says_that_it_waits_for_the_keyboard() {
    let mut pty = Pty::spawn(bc11_command(&["compare"]), 100, 24);
    pty.wait_for("use `bc11 race`");
    pty.expect("1\r\x04", "the outputs agree");
    assert_eq!(pty.finish(), 0);
}

#[test]
fn an_outside_command_keeps_its_line_numbers_column_and_last_value() {
    let input = "x = 3\n\"abc\"\n2^300\n.\ndefine f(n) {\nreturn (n * x)\n}\n\n1 +\nf(5)";
    for dialect in ["v7", "gnu"] {
        let command = format!("'{NATIVE}' --dialect {dialect}");
        let (status, transcript) = race(&["--dialect", dialect, "--against", &command], input);
        assert_eq!(status, 0, "{transcript}");
        assert_eq!(transcript.matches("They agree.").count(), 7, "{transcript}");
        assert!(transcript.contains("\n  15\n"), "{transcript}");
    }
}

#[test]
fn an_outside_command_that_dies_is_restarted_in_a_pipe() {
    let command = format!("'{NATIVE}' --exit-on-error");
    let (status, transcript) = race(&["--against", &command], "x = 3\n1 / 0\nx\n");
    assert_eq!(status, 1);
    assert!(
        transcript.contains("died: it exited with status 1."),
        "{transcript}"
    );
    assert!(
        transcript.ends_with("): the same\nThey agree.\n"),
        "{transcript}"
    );
    assert_eq!(
        transcript
            .rsplit("> x\n")
            .next()
            .unwrap()
            .matches("the same")
            .count(),
        2
    );
    let (_, transcript) = race(&["--dialect", "gnu", "--against", "cat"], "x = read ()\n");
    assert!(transcript.contains("cannot race a line that calls read()"));
    for command in ["no-such-command-here", "false", ""] {
        assert_eq!(
            piped(Path::new("."), &["race", "--against", command]).0,
            2,
            "{command}"
        );
    }
}

#[test]
fn only_an_original_has_its_reason_proved() {
    let (command, input) = (format!("'{NATIVE}' --v7-rounding"), "x = -1.25\nx * 1.25\n");
    for (option, sentence) in [
        ("--against-original", "differs at digit 3. Proved: V7 cuts"),
        ("--against", "differs at digit 3. Not proved"),
    ] {
        let (status, transcript) = race(&[option, &command], input);
        assert_eq!(
            (status, transcript.contains(sentence)),
            (1, true),
            "{transcript}"
        );
    }
    let (_, transcript) = race(&["--dialect", "gnu"], "length(10^200000)\n");
    assert!(transcript.contains("it has met a limit"), "{transcript}");
}

#[test]
#[ignore = "needs media"]
fn media_the_genuine_quotient_is_wrong_and_its_product_slow() {
    let input = "1982842116/9954\n-1.25*1.25\na = 7^591; b = 3^1047\na * b\n";
    let (status, transcript) = race(&["--v7-root", &v7_root()], input);
    assert_eq!(status, 1);
    for text in [
        "genuine V7 differs at digit 4. Proved: V7's quotient can be wrong",
        "  host        199200\n  genuine V7  199100\n                 ^\n",
        "differs at digit 3. Proved: V7 cuts",
    ] {
        assert!(transcript.contains(text), "{transcript}");
    }
    assert!(
        transcript.ends_with("times as fast as genuine V7.\n"),
        "{transcript}"
    );
    let (status, transcript) = race(&["--dc", "--v7-root", &v7_root()], "2 64^\np\n");
    assert_eq!(
        (status, transcript.matches("the same").count()),
        (0, 2),
        "{transcript}"
    );
}

#[test]
#[ignore = "needs GNU bc"]
fn gnu_bc_races_line_by_line() {
    let input = "if (1)\n  5\nprint \"a\"\n2^300\nlast\nscale = 2; (-.01)^3\n";
    let (_, transcript) = race(&["--dialect", "gnu", "--against", "bc"], input);
    assert_eq!(transcript.matches("They agree.").count(), 4, "{transcript}");
    assert!(
        transcript.contains("Proved: GNU keeps the sign"),
        "{transcript}"
    );
}
