//! The interactive program, driven through a pseudo-terminal as a person would. What needs no
//! terminal is in `tests/room`.
#![cfg(unix)]

mod building;
mod debugger;
mod demo;
mod leaving;
mod pty;
mod race;
mod snapshots;
mod typing;
mod vttest;

use std::path::Path;
use std::process::{Command, Stdio};

/// Runs `bc11` with no terminal and no input. Gives its status, its output and its errors.
fn piped(directory: &Path, arguments: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bc11"));
    command
        .args(arguments)
        .env_clear()
        .current_dir(directory)
        .stdin(Stdio::null());
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

/// The text of each fenced block of a page that is in this language.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| Some(block.strip_prefix(language)?.replace("\r\n", "\n")))
        .collect()
}
