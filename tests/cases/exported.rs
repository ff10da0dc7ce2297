//! The images as `bc11 image` writes them, without our launcher: on SIMH, and on the bare emulator.

use std::fs;
use std::path::Path;

use crate::command::{clean, run};

const POWER: &str = "1267650600228229401496703205376\r\n";

fn export(folder: &Path, name: &str) {
    let mut command = clean(env!("CARGO_BIN_EXE_bc11"));
    assert!(
        run(
            command.current_dir(folder).args(["image", name, "bc.lda"]),
            ""
        )
        .status
        .success()
    );
}

/// Loads an image after `setup`, types at its console, and gives all that was printed.
fn session(simulator: &[&str], name: &str, setup: &str, keys: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    export(folder.path(), name);
    fs::write(
        folder.path().join("square.bc"),
        "define q(x){\nreturn(x*x)\n}\n",
    )
    .unwrap();
    fs::write(
        folder.path().join("bc.ini"),
        format!("{setup}\nload bc.lda\ngo\ne r0\nquit\n"),
    )
    .unwrap();
    // SIMH types without waiting for the kernel to start, and the first keys may be lost.
    let keys = " ".repeat(if name == "bc-modern" { 200 } else { 16 }) + keys;
    let mut command = clean(simulator[0]);
    let output = run(
        command
            .current_dir(folder.path())
            .args(&simulator[1..])
            .arg("bc.ini"),
        keys,
    );
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn check_tapes(simulator: &[&str]) {
    for (name, setup, keys, answer) in [
        ("bc", "set cpu 11/70", "2^100\rquit\r", POWER),
        ("bc", "set cpu 11/45", "7\x152^109\x7f0\r\x04", POWER),
        (
            "bc",
            "set cpu 11/70\nd sr 1",
            "4*a(1)\r\x04",
            "3.14159265358979323844\r\n",
        ),
        (
            "bc",
            "set cpu 11/70\natt ptr square.bc",
            "q(2^50)\r\x04",
            POWER,
        ),
        (
            "bc-gnu",
            "set cpu 11/70",
            "big=2; big^=100; big\r\x04",
            POWER,
        ),
        (
            "bc-modern",
            "set cpu 11/70",
            "1/0\rabs(-2e0)^1e2\r\x04",
            POWER,
        ),
        (
            "bc-modern",
            "set cpu 11/45\nd sr 1",
            "bshl(1,100)\r\x04",
            POWER,
        ),
        ("dc", "set cpu 11/70", "2 100^pq\r", POWER),
        (
            "bc-small",
            "set cpu 11/40\nset cpu 64k",
            "2^100\r\x04",
            POWER,
        ),
        (
            "bc-small",
            "set cpu 11/40\nset cpu 64k\nd sr 1",
            "e(1)\r\x04",
            "2.71828182845904523536\r\n",
        ),
    ] {
        let printed = session(simulator, name, setup, keys);
        assert!(
            printed.contains(answer) && printed.contains("R0:\t000000"),
            "{name} after {setup:?}:\n{printed}"
        );
    }
}

#[test]
fn the_tapes_compute_on_our_emulator() {
    check_tapes(&[env!("CARGO_BIN_EXE_bc11"), "run"]);
}

#[test]
#[ignore = "needs simh"]
fn the_tapes_compute_on_simh() {
    check_tapes(&["pdp11"]);
}
