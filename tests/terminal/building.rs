//! `bc11 build`, by the manual's own program and commands.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::blocks;

const MANUAL: &str = include_str!("../../docs/building.md");
const ANSWER: &str = "20! = 2432902008176640000";

/// Whether the commands succeed, and all that they print.
fn shell(directory: &Path, commands: &str) -> (bool, String) {
    let ours = Path::new(env!("CARGO_BIN_EXE_bc11")).parent().unwrap();
    let path = format!("{}:{}", ours.display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-ec", &format!("exec 2>&1\n{commands}")])
        .env("PATH", path)
        .current_dir(directory)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).replace('\r', "");
    (output.status.success(), printed)
}

#[track_caller]
fn check(directory: &Path, commands: &str, succeeds: bool, phrases: &[&str]) {
    let (succeeded, printed) = shell(directory, commands);
    let has_all = phrases.iter().all(|phrase| printed.contains(phrase));
    assert!(succeeded == succeeds && has_all, "{commands}\n{printed}");
}

/// Makes the manual's crate, and gives the path of its source.
fn new_crate(directory: &Path) -> PathBuf {
    check(directory, &blocks(MANUAL, "sh")[0], true, &[]);
    directory.join("hello/src/lib.rs")
}

#[test]
#[ignore = "needs rust-src and simh"]
fn the_manual_leads_to_a_running_program_and_mistakes_are_explained() {
    let directory = tempfile::tempdir().unwrap();
    let (directory, commands, program) = (
        directory.path(),
        blocks(MANUAL, "sh"),
        &blocks(MANUAL, "rust")[0],
    );
    let source = new_crate(directory);
    fs::write(&source, program).unwrap();
    check(directory, &commands[1], true, &["hello.map", ANSWER]);
    check(directory, &commands[2], true, &[ANSWER, "HALT instruction"]);
    let names = ["breakpoint 1\n", "  main+", "%  hello::factorial\n", ANSWER];
    check(directory, &commands[3], true, &names);

    let bare = |items: &str| {
        let handler = &program[program.find("#[panic_handler]").unwrap()..];
        format!("#![no_std]\n{items}\n{handler}")
    };
    let main = |body: &str| {
        bare(&format!(
            "#[unsafe(no_mangle)] extern \"C\" fn main() -> u16 {{ {body} }}"
        ))
    };
    let tables = |fixed: u16, stacked: u16| {
        main(&format!(
            "use core::hint::black_box as keep; static TABLE: [u16; {fixed}] = [7; {fixed}];
             keep(&TABLE)[9] + keep(&[keep(1); {stacked}])[9]"
        ))
    };
    let float = main("(core::hint::black_box(2.0f32) * 1.5) as u16");
    for (text, cause) in [
        (main("\"text\""), "could not compile"),
        (bare(""), "the crate has no entry"),
        (tables(16_000, 10), ""),
        (
            tables(16_000, 14_000),
            "too large: its code, data and stack",
        ),
        (float, "not supported on the PDP-11"),
    ] {
        fs::write(&source, text).unwrap();
        check(directory, "bc11 build hello", cause.is_empty(), &[cause]);
    }
    fs::write(&source, main("core::hint::black_box(42)")).unwrap();
    for options in ["--a-out", "--a-out --split"] {
        let commands = format!("bc11 build -q hello {options}; bc11 run hello.out || echo =$?");
        check(directory, &commands, true, &["=42\n"]);
    }
    fs::write(&source, main("[1][core::hint::black_box(1)]")).unwrap();
    check(
        directory,
        "bc11 build hello; bc11 run hello.lda",
        false,
        &["iot"],
    );

    let catches_the_panic = r#"#![feature(asm_experimental_arch)]
        core::arch::global_asm!(".ifdef pdp11", ".section .vectors", ".org 0o20", ".word caught, 0",
            ".text", "caught: mov #0o1234, r0", "halt", ".endif");
        #[unsafe(no_mangle)] extern "C" fn main() -> u16 { panic!() }"#;
    fs::write(&source, bare(catches_the_panic)).unwrap();
    check(directory, &commands[1], true, &["R0=001234"]);
}

#[test]
#[ignore = "needs rust-src"]
fn the_example_runs_bare_and_under_unix() {
    let directory = tempfile::tempdir().unwrap();
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/primes");
    let copy = format!(
        "mkdir -p examples/primes; cp -R '{0}/src' '{0}/Cargo.toml' examples/primes",
        example.display()
    );
    let (succeeded, printed) = shell(
        directory.path(),
        &format!("{copy}{}", blocks(MANUAL, "sh")[4]),
    );
    let runs = printed.matches(" 193 197 199\n46 primes\n").count();
    assert!(succeeded && runs == 2, "{printed}");
}

/// Each program halts with 1234 (octal) in R0 if it was compiled rightly.
#[test]
#[ignore = "needs rust-src"]
fn programs_that_test_the_compiler_run_rightly() {
    let directory = tempfile::tempdir().unwrap();
    let source = new_crate(directory.path());
    for program in [
        include_str!("building/sign_after_reload.rs"),
        include_str!("building/vector_table.rs"),
        include_str!("building/addresses.rs"),
    ] {
        fs::write(&source, program).unwrap();
        let commands = "bc11 build hello; bc11 run hello.lda";
        check(directory.path(), commands, true, &["R0=001234"]);
    }
    check(directory.path(), "cat hello.map", true, &[" SIGNATURE\n"]);
    let warning = ["warning: the section `.signature` means nothing"];
    check(directory.path(), "bc11 build -q hello", true, &warning);
}

/// A cargo that does not know the new layout warns, and keeps the old.
#[test]
#[ignore = "needs rust-src"]
fn cargo_may_keep_its_files_anywhere() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    fs::write(new_crate(directory), &blocks(MANUAL, "rust")[0]).unwrap();
    fs::create_dir(directory.join(".cargo")).unwrap();
    let elsewhere = "build.build-dir = 'elsewhere/{workspace-path-hash}'\n";
    for layout in ["", "unstable.build-dir-new-layout = true"] {
        fs::write(
            directory.join(".cargo/config.toml"),
            [elsewhere, layout].concat(),
        )
        .unwrap();
        check(directory, &blocks(MANUAL, "sh")[1], true, &[ANSWER]);
        fs::remove_dir_all(directory.join("elsewhere")).unwrap();
    }
}

#[test]
fn what_is_missing_is_named() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    let no_crate = ["hello/Cargo.toml does not exist"];
    check(directory, "bc11 build hello", false, &no_crate);
    new_crate(directory);
    let without_source = "__CARGO_TESTS_ONLY_SRC_ROOT=nowhere bc11 build hello";
    let remedy = ["rustup component add rust-src"];
    check(directory, without_source, false, &remedy);
}
