//! Saving and resuming.

use std::path::{Path, PathBuf};

use crate::piped;
use crate::pty::{F9, Pty, bc11_command};

const PROGRAM: &str = "for (i = 1; i < 40; i++) 7^(i*9)\nquit\n";

fn bc11_in(directory: &Path, arguments: &[&str]) -> Pty {
    let mut command = bc11_command(arguments);
    command.cwd(directory);
    Pty::ready(command)
}

/// Saves in the middle of a line, with a variable set.
fn save_at_the_terminal(directory: &Path) -> PathBuf {
    let mut pty = bc11_in(directory, &[]);
    pty.expect("x = 1979; x + 1\r", "\n1980\n");
    pty.expect("x * ", "x *");
    pty.expect(F9, "bc11 resume bc11-1.snapshot");
    directory.join("bc11-1.snapshot")
}

fn check_resumes(snapshot: &Path) {
    let mut pty = Pty::bc11(&["resume", snapshot.to_str().unwrap()]);
    pty.expect("2\r", "x = 1979; x + 1\n1980\nx * 2\n3958\n");
}

#[test]
fn the_screen_and_the_line_being_typed_come_back() {
    let directory = tempfile::tempdir().unwrap();
    check_resumes(&save_at_the_terminal(directory.path()));
}

#[test]
fn the_fixture_of_format_1_resumes() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/terminal/format-1.snapshot");
    if std::env::var_os("BC11_WRITE_FIXTURE").is_some() {
        let directory = tempfile::tempdir().unwrap();
        let bytes = std::fs::read(save_at_the_terminal(directory.path())).unwrap();
        std::fs::write(&fixture, bytes).unwrap();
    }
    check_resumes(&fixture);
}

#[test]
fn a_broken_run_gives_the_same_output_and_counts_as_an_unbroken_one() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    std::fs::write(directory.join("powers.b"), PROGRAM).unwrap();
    assert_eq!(piped(directory, &["image", "--a-out", "bc", "bc.out"]).0, 0);
    for (command, arguments) in [
        (&[][..], &["powers.b"][..]),
        (&["run"], &["--root", ".", "bc.out", "powers.b"]),
    ] {
        let whole = piped(directory, &[command, &["--stats"], arguments].concat());
        assert!(whole.2.contains("instructions: "));
        for steps in [1, 30_011, 150_001] {
            std::fs::write(
                directory.join("save"),
                format!("step {steps}\nsave half\nquit\n"),
            )
            .unwrap();
            let (_, first, _) = piped(
                directory,
                &[command, &["--debug-script", "save"], arguments].concat(),
            );
            let is_answer = |line: &&str| line.starts_with(|c: char| c.is_ascii_digit());
            let first: String = first.split_inclusive('\n').filter(is_answer).collect();
            let (status, second, statistics) = piped(directory, &["resume", "--stats", "half"]);
            assert!(!second.is_empty());
            assert_eq!(
                (status, first + &second, statistics),
                whole,
                "{command:?} {steps}"
            );
        }
    }
}

#[test]
fn a_damaged_snapshot_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    let mut bytes = include_bytes!("format-1.snapshot").to_vec();
    bytes[5000] ^= 1;
    std::fs::write(directory.path().join("bad"), bytes).unwrap();
    let refusal = "bc11: bad: the snapshot is damaged: its checksum is wrong\n";
    assert_eq!(
        piped(directory.path(), &["resume", "bad"]),
        (1, String::new(), refusal.into())
    );
}
