//! Rust programs must print the same on the emulator as on the host.

#[path = "../programs/src/collections.rs"]
mod collections;
#[path = "../programs/src/control.rs"]
mod control;
#[path = "../programs/src/data.rs"]
mod data;
#[path = "../programs/src/integers.rs"]
mod integers;

use std::fmt;
use std::path::{Path, PathBuf};

use bc11_backend::Crate;
use bc11_emu::Model;

use crate::harness::Run;

type Program = fn(&mut dyn fmt::Write) -> fmt::Result;

/// Each program, after the name of its entry in the crate.
const PROGRAMS: [(&str, Program); 17] = [
    ("vectors", collections::vectors),
    ("maps", collections::maps),
    ("closures", control::closures),
    ("recursion", control::recursion),
    ("trait_objects", control::trait_objects),
    ("enums", data::enums),
    ("slices", data::slices),
    ("structures", data::structures),
    ("text", data::text),
    ("bytes", integers::bytes),
    ("words", integers::words),
    ("pairs", integers::pairs),
    ("unsigned_64", integers::unsigned_64),
    ("signed_64", integers::signed_64),
    ("unsigned_128", integers::unsigned_128),
    ("signed_128", integers::signed_128),
    ("mixed", integers::mixed),
];

/// Where `core` is built at this opt-level.
pub(crate) fn target_dir(level: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("programs-{level}"))
}

fn check_all(level: &str) {
    let ir = Crate::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs"))
        .target_dir(target_dir(level))
        .opt_level(level)
        .quiet(true)
        .emit_ir()
        .unwrap();
    let faults = PROGRAMS.map(|(name, program)| {
        check(&ir, name, program).map_err(|fault| format!("{name}: {fault}"))
    });
    let faults: Vec<_> = faults.into_iter().filter_map(Result::err).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn check(ir: &str, name: &str, program: Program) -> Result<(), String> {
    let mut expected = String::new();
    program(&mut expected).unwrap();
    let main = format!("define void @main() {{\ncall i1 @{name}()\nret void\n}}");
    let printed = Run::try_of(&format!("{ir}\n{main}"), Model::PDP11_70)?.printed();
    let mut lines = printed.lines().zip(expected.lines());
    match lines.find(|(printed, expected)| printed != expected) {
        Some((printed, expected)) => Err(format!("printed {printed}\ninstead of {expected}")),
        None if printed != expected => Err(format!("printed only {printed}")),
        None => Ok(()),
    }
}

#[test]
#[ignore = "needs rust-src"]
fn programs_compiled_for_size_agree_with_the_host() {
    check_all("z");
}

#[test]
#[ignore = "needs rust-src"]
fn programs_compiled_for_speed_agree_with_the_host() {
    check_all("3");
}
