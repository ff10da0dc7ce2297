//! Saving and resuming.

use std::path::{Path, PathBuf};

use crate::piped;
use crate::pty::{F9, Pty};

const PROGRAM: &str = "for (i = 1; i < 40; i++) 7^(i*9)\nquit\n";
/// Each kind of run, as one that ends up at bc's prompt.
const KINDS: [(&str, &[&str]); 3] = [
    ("bc", &[]),
    ("machine", &["run", "bc.lda"]),
    ("unix", &["run", "bc.out"]),
];

fn directory_with_images() -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    for arguments in [
        &["image", "bc", "bc.lda"][..],
        &["image", "--a-out", "bc", "bc.out"],
    ] {
        assert_eq!(piped(directory.path(), arguments).0, 0);
    }
    directory
}

fn fixture(kind: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/terminal/format-1/{kind}.snapshot"))
}

/// Saves in the middle of a line, with a variable set.
fn save_at_the_terminal(arguments: &[&str]) -> Vec<u8> {
    let directory = directory_with_images();
    let mut pty = Pty::bc11_in(directory.path(), arguments);
    pty.expect("x = 1979; x + 1\r", "\n1980\n");
    pty.expect("x *", "x *");
    pty.expect(F9, "bc11 resume bc11-1.snapshot");
    std::fs::read(directory.path().join("bc11-1.snapshot")).unwrap()
}

fn check_resumes(snapshot: &[u8]) {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("bc11-1.snapshot"), snapshot).unwrap();
    let mut pty = Pty::bc11_in(directory.path(), &["resume", "bc11-1.snapshot"]);
    pty.expect(" 2\r", "x = 1979; x + 1\n1980\nx * 2\n3958\n");
    pty.send("quit\r");
    assert_eq!(pty.finish(), 0);
}

#[test]
fn the_screen_and_the_line_being_typed_come_back() {
    for (_, arguments) in KINDS {
        check_resumes(&save_at_the_terminal(arguments));
    }
}

/// A fixture that is there is never written again.
#[test]
fn the_fixtures_of_format_1_resume() {
    for (kind, arguments) in KINDS {
        let path = fixture(kind);
        if std::env::var_os("BC11_WRITE_FIXTURE").is_some() && !path.exists() {
            std::fs::write(&path, save_at_the_terminal(arguments)).unwrap();
        }
        check_resumes(&std::fs::read(path).unwrap());
    }
}

#[test]
fn a_broken_run_gives_the_same_output_and_counts_as_an_unbroken_one() {
    let directory = directory_with_images();
    let directory = directory.path();
    std::fs::write(directory.join("powers.b"), PROGRAM).unwrap();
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
            // What the program printed lies between the debugger's first two lines.
            let first = first[first.find('\n').unwrap() + 1..first.find("at ").unwrap()].to_owned();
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
    let mut bytes = std::fs::read(fixture("bc")).unwrap();
    bytes[5000] ^= 1;
    std::fs::write(directory.path().join("bad"), bytes).unwrap();
    let refusal = "bc11: bad: the snapshot is damaged: its checksum is wrong\n";
    assert_eq!(
        piped(directory.path(), &["resume", "bad"]),
        (1, String::new(), refusal.into())
    );
}
