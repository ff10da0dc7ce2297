//! How a witness ends.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Command;

use super::{shell, verdict};
use crate::command::clean;

#[test]
fn the_right_output_does_not_make_up_for_a_bad_end() {
    for (script, program, expected) in [
        ("bc", "2+2\n", "same"),
        ("bc; ulimit -c 0; kill -s SEGV $$", "2+2\n", "disagreement"),
        ("bc; exit 139", "2+2\n", "disagreement"),
        ("bc; exit 1", "2+2\n", "disagreement"),
        ("bc; exit 1", "2+2\n1/0\n", "same"),
    ] {
        for claim in ["--against", "--against-original"] {
            let arguments = ["--dialect", "gnu", claim, &shell("gnu", script)];
            assert_eq!(verdict(&arguments, program), expected, "{script}");
        }
    }
}

#[test]
fn a_witness_that_ends_early_differs_from_one_that_is_stopped() {
    let arguments = ["--timeout", "1", "--against-original", "echo 1"];
    assert_eq!(
        verdict(&arguments, "1\n2\nwhile (1) i = 1\n"),
        "disagreement"
    );
}

/// The witness and its child hold a FIFO open, which reaches its end only when both are gone.
#[test]
fn a_witness_ends_with_compare_whatever_the_signal() {
    for signal in ["INT", "TERM", "HUP", "KILL"] {
        let folder = tempfile::tempdir().unwrap();
        let fifo = folder.path().join("fifo");
        assert!(
            Command::new("mkfifo")
                .arg(&fifo)
                .status()
                .unwrap()
                .success()
        );
        let script = "grep -q 77 || exit; exec >fifo; (echo a; sleep 60; echo survived) & wait";
        let mut compare = clean(env!("CARGO_BIN_EXE_bc11"))
            .current_dir(folder.path())
            .args([
                "compare",
                "--timeout",
                "100",
                "--against",
                &shell("v7", script),
            ])
            .spawn()
            .unwrap();
        compare.stdin.take().unwrap().write_all(b"77\n").unwrap();
        let mut fifo = File::open(fifo).unwrap();
        fifo.read_exact(&mut [0; 2]).unwrap();
        // A test run in the background inherits an ignored signal, which KILL then makes up for.
        let kill = format!("kill -s {signal} {0}; kill -s KILL {0}", compare.id());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
        compare.wait().unwrap();
        let mut rest = String::new();
        fifo.read_to_string(&mut rest).unwrap();
        assert_eq!(rest, "", "{signal}");
    }
}
