//! `bc11 build`, by the manual's own program and commands.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::blocks;

const MANUAL: &str = include_str!("../../docs/building.md");
const GREETING: &str = "Hello from the PDP-11!\n";
const ANSWER: &str = "20! = 2432902008176640000\n";

/// Whether the commands succeed, and all that they print.
fn shell(directory: &Path, commands: &str) -> (bool, String) {
    let ours = Path::new(env!("CARGO_BIN_EXE_bc11")).parent().unwrap();
    let path = format!("{}:{}", ours.display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-ec", &format!("exec 2>&1\n{commands}")])
        .env("PATH", path)
        // `core` is built once for all of these tests.
        .env(
            "CARGO_TARGET_DIR",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("building"),
        )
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

/// Makes a crate without the runtime, and gives the path of its source. Tests that run at once need
/// different names, since they share a target folder.
fn new_library(directory: &Path, name: &str) -> PathBuf {
    check(
        directory,
        &format!("cargo new --lib hello --name {name}"),
        true,
        &[],
    );
    directory.join("hello/src/lib.rs")
}

/// Makes a crate with the runtime and this program.
fn new_program(name: &str, program: &str) -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    check(directory.path(), &format!("bc11 new {name}"), true, &[]);
    fs::write(directory.path().join(name).join("src/main.rs"), program).unwrap();
    directory
}

/// Copies a crate of this checkout, and the runtime that it names by a relative path.
fn copy_crates(directory: &Path, crates: &[&str]) {
    check(
        directory,
        "bc11 new spare; mv spare/pdp11 runtime",
        true,
        &[],
    );
    for path in crates {
        let from = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
        let from = from.display();
        let copy = format!("mkdir -p {path}; cp -R '{from}/src' '{from}'/Cargo.* {path}");
        check(directory, &copy, true, &[]);
    }
}

#[test]
#[ignore = "needs rust-src and simh"]
fn the_manual_leads_to_a_program_that_is_run_tested_and_debugged() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    let (commands, programs) = (blocks(MANUAL, "sh"), blocks(MANUAL, "rust"));
    check(directory, &commands[0], true, &["hello.map", GREETING]);
    let source = directory.join("hello/src/main.rs");
    assert_eq!(
        fs::read_to_string(&source).unwrap().trim(),
        programs[0].trim()
    );
    check(
        directory,
        &commands[1],
        true,
        &[GREETING, "HALT instruction"],
    );

    fs::write(&source, programs[1].trim_start()).unwrap();
    let report = &blocks(MANUAL, "text")[0];
    let report: Vec<_> = report.trim().split("  ...\n").chain([ANSWER]).collect();
    check(directory, &commands[2], false, &report);
    check(directory, &commands[3], true, &["2 passed; 0 failed"]);
    let names = [
        "breakpoint 1\n",
        "src/main.rs:7  let product",
        "src/main.rs:14\n",
        "%  hello::factorial\n",
        ANSWER,
    ];
    check(directory, &commands[4], true, &names);

    fs::write(
        &source,
        programs[1]
            .replace("120)", "121)")
            .replace("= \"too", "= \"very"),
    )
    .unwrap();
    let failures = [
        "left: 120",
        "should hold \"very large\"",
        "0 passed; 2 failed",
    ];
    check(
        directory,
        "cd hello/src; bc11 build --test",
        false,
        &failures,
    );
    let filtered = ["0 passed; 1 failed; 0 ignored; 1 filtered out"];
    check(
        directory,
        "bc11 build hello --test --a-out -- five",
        false,
        &filtered,
    );
}

#[test]
#[ignore = "needs rust-src"]
fn the_runtime_serves_a_tape_and_an_executable_alike() {
    let directory = new_program("uses", include_str!("building/runtime.rs"));
    let directory = directory.path();
    for options in ["", "--a-out", "--a-out --split"] {
        check(
            directory,
            &format!("bc11 build uses -o program {options}"),
            true,
            &[],
        );
        for (arguments, phrases) in [
            ("echo 'a b' ''", &["[\"a b\", \"\"]\n=0"][..]),
            ("lines", &["\"é\" \"\\u{4}\" \"last\" =0"]),
            ("exit", &["=42"]),
            ("aligned", &["aligned\n=0"]),
            ("assembly", &["assembled\n=0"]),
            (
                "recurse",
                &[
                    "stack overflow\n",
                    "uses::recurse at src/main.rs:",
                    "more times",
                    "=134",
                ],
            ),
            (
                "hoard",
                &["panicked at alloc", "memory allocation of", "=101"],
            ),
            (
                "show",
                &["[src/main.rs:", "] 1 + 1 = 2\n", "(2, \"a\")\n", "=0"],
            ),
            (
                "trap",
                &["the program trapped", "uses::main at src/main.rs:"],
            ),
        ] {
            let input = r"printf '\303\251\r\n\004\nlast'";
            let run = format!("{input} | bc11 run program {arguments} && echo =0 || echo =$?");
            check(directory, &run, true, phrases);
        }
    }
    check(
        directory,
        "bc11 run program devices",
        true,
        &["None Err(NoDevice)"],
    );
    let exit = shell(directory, "bc11 run program exit-138 || echo =$?");
    assert_eq!(exit.1, "=138\n");
    check(directory, "bc11 build uses --release", true, &[]);
    let with_panel = "bc11 run --switches 17 uses.lda devices";
    check(directory, with_panel, true, &["Some(15) Ok(())\n3 ticks"]);
    let without_panel = "bc11 run --model 11/23 uses.lda devices";
    check(directory, without_panel, true, &["None Ok(())\n3 ticks"]);
    check(directory, "bc11 run uses.lda trap", false, &["trap to 4"]);
}

#[test]
#[ignore = "needs rust-src"]
fn a_tape_and_an_executable_each_keep_their_symbols() {
    let program = "#![no_std]\nuse pdp11 as _;\nfn main() {\n    panic!()\n}";
    let directory = new_program("twins", program);
    let directory = directory.path();
    for options in ["", "--a-out", "--a-out", "", "", "--a-out"] {
        check(directory, &format!("bc11 build twins {options}"), true, &[]);
        for file in ["twins.lda", "twins.out"] {
            if directory.join(file).exists() {
                let report = ["\n  twins::main at src/main.rs:4\n"];
                check(directory, &format!("bc11 run {file}"), false, &report);
            }
        }
    }
    // The second frame's call is the last instruction of its function.
    let script = "printf 'break ./src/main.rs:4:5\\nc\\nbt\\nbreak inlined\\n' > commands";
    let debug = format!("{script}; bc11 run --debug-script commands twins.lda");
    check(
        directory,
        &debug,
        false,
        &["  main+4  ", "`break FILE.rs:LINE`"],
    );
}

#[test]
#[ignore = "needs rust-src"]
fn tests_check_what_cargo_test_does() {
    let program = r#"#![no_std]
        use pdp11 as _;
        fn main() {}
        #[test] #[should_panic(expected = "overflow")]
        fn sums() { core::hint::black_box(core::hint::black_box(usize::MAX) + 1); }
        #[test] fn assertions() { debug_assert!(false) }"#;
    let directory = new_program("checked", program);
    let directory = directory.path();
    let report = [
        "test sums ... ok",
        "checked::assertions::{closure#0} at src/main.rs:6\n\ntest result: FAILED. 1 passed",
    ];
    check(directory, "bc11 build checked --test", false, &report);
    let names = shell(directory, "bc11 build -q checked --test -- --list");
    assert_eq!(names.1, "assertions: test\nsums: test\n");
}

#[test]
#[ignore = "needs rust-src"]
fn a_newcomers_mistakes_are_explained() {
    let directory = new_program("wrong", "");
    let directory = directory.path();
    let main = |body: &str| {
        format!("#![no_std]\nuse pdp11 as _;\nfn main() {{ part() }}\nfn part() {{\n{body}\n}}")
    };
    let place = "(in `wrong::part`, at src/main.rs:5)";
    let user = "`absent` is not defined, but `wrong::part` needs it, at src/main.rs:5";
    for (program, advice) in [
        ("fn main() {}".into(), "main.rs with `#![no_std]`"),
        ("#![no_std] fn main() {}".into(), "add `use pdp11 as _;`"),
        (main("println!()"), "with `use pdp11::prelude::*;`"),
        (main("use std::fs;"), "has no `std`; look in `core`"),
        (main("extern crate std;"), "has no `std`; look in `core`"),
        (main("use core::sync::atomic::AtomicU8;"), "has no atomics"),
        (main("2_f32.sqrt();"), "`libm` has them"),
        (
            main(r#"unsafe { core::arch::asm!("nop") }"#),
            "`pdp11::asm!` takes",
        ),
        (
            main(r#"unsafe { pdp11::asm!("nop", out("r0") _) }"#),
            "\"r12\" for R0",
        ),
        (main(r#"unsafe { pdp11::asm!("frob r0") }"#), place),
        (main(r#"unsafe { pdp11::asm!("jsr pc, absent") }"#), user),
        (
            main(r#"unsafe extern "C" { safe fn absent(); } absent()"#),
            user,
        ),
    ] {
        fs::write(directory.join("wrong/src/main.rs"), program).unwrap();
        check(directory, "bc11 build wrong", false, &[advice]);
    }
    let with_std = "cd wrong; cargo add hex@0.4; bc11 build";
    check(directory, with_std, false, &["hint: `hex` needs `std`"]);
}

#[test]
#[ignore = "needs rust-src"]
fn crates_from_the_registry_give_the_hosts_results() {
    const CRATE: &str = "tests/terminal/building/crates";
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    copy_crates(directory, &[CRATE]);
    for (name, options) in [
        ("floats", ""),
        ("text", "--a-out --split"),
        ("maths", "--a-out --split"),
        ("data", "--a-out --split"),
    ] {
        let commands = format!(
            "cargo run -q --locked --manifest-path {CRATE}/Cargo.toml --bin {name} > host
             bc11 build -q {CRATE} --bin {name} {options} --run > ours
             test $(wc -l < host) -gt 5; diff host ours"
        );
        check(directory, &commands, true, &[]);
    }
}

#[test]
#[ignore = "needs rust-src"]
fn a_library_is_a_program_too_and_its_mistakes_are_explained() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    let source = new_library(directory, "hello");
    let bare = |items: &str| {
        let handler = "#[panic_handler] fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }";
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
    let huge = main("core::hint::black_box([0u8; 30_000])[1].into()");
    let half = bare(
        "#![feature(f16)] #[unsafe(no_mangle)] extern \"C\" fn main() -> u16 { double() }
         fn double() -> u16 { (core::hint::black_box(2.0f16) * 2.0).to_bits() }",
    );
    for (text, cause) in [
        (main("\"text\""), "could not compile"),
        (bare(""), "the crate has no entry"),
        (tables(16_000, 10), ""),
        (
            tables(16_000, 14_000),
            "too large: its code, data and stack",
        ),
        (huge, "is not supported on the PDP-11 (in `main`)"),
        (
            half,
            "`f16` is not supported on the PDP-11 (in `hello::double`, at src/lib.rs:3)",
        ),
    ] {
        fs::write(&source, text).unwrap();
        check(directory, "bc11 build hello", cause.is_empty(), &[cause]);
    }
    let counts = "#[unsafe(no_mangle)] extern \"C\" fn main(argc: u16) -> u16 { 39 + argc }";
    fs::write(&source, bare(counts)).unwrap();
    for options in ["--a-out", "--a-out --split"] {
        let commands = format!("bc11 build -q hello {options}; bc11 run hello.out a b || echo =$?");
        check(directory, &commands, true, &["=42\n"]);
    }
    fs::write(&source, main("[1][core::hint::black_box(1)]")).unwrap();
    let run = "bc11 build hello --run";
    check(
        directory,
        run,
        false,
        &["iot", "the program panicked", "main at src/lib.rs:2"],
    );
    let endless =
        "fn down(n: u16) -> u16 { core::hint::black_box(down(core::hint::black_box(n))) }";
    fs::write(&source, main(&format!("{endless} down(1)"))).unwrap();
    check(directory, run, false, &["the program overflowed its stack"]);

    let catches_the_panic = r#"#![feature(asm_experimental_arch)]
        core::arch::global_asm!(".ifdef pdp11", ".section .vectors", ".org 0o20", ".word caught, 0",
            ".text", "caught: mov #0o1234, r0", "halt", ".endif");
        #[unsafe(no_mangle)] extern "C" fn main() -> u16 { panic!() }"#;
    fs::write(&source, bare(catches_the_panic)).unwrap();
    check(directory, run, true, &["R0=001234"]);
}

#[test]
#[ignore = "needs rust-src"]
fn the_examples_run() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    copy_crates(directory, &["examples/primes", "examples/lamps"]);
    let (succeeded, printed) = shell(directory, &blocks(MANUAL, "sh")[5]);
    let runs = printed.matches("   193   197   199\n46 primes\n").count();
    assert!(succeeded && runs == 2, "{printed}");
    check(
        directory,
        "bc11 build examples/lamps --run",
        true,
        &["3600 ticks"],
    );
    // The third tick moves the bar.
    let script = "printf 'watch 177570\\nc\\nc\\nc\\nc\\nx __idle_lamps 1\\nquit\\n' > commands";
    let watch = format!("{script}; bc11 run --debug-script commands lamps.lda");
    check(directory, &watch, true, &[" 000036 "]);
}

/// Each program halts with 1234 (octal) in R0 if it was compiled rightly.
#[test]
#[ignore = "needs rust-src"]
fn programs_that_test_the_compiler_run_rightly() {
    let directory = tempfile::tempdir().unwrap();
    let source = new_library(directory.path(), "hard");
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
    fs::write(
        new_library(directory, "moved"),
        include_str!("building/addresses.rs"),
    )
    .unwrap();
    fs::create_dir(directory.join(".cargo")).unwrap();
    let elsewhere = "build.build-dir = 'elsewhere/{workspace-path-hash}'\n";
    for layout in ["", "unstable.build-dir-new-layout = true"] {
        fs::write(
            directory.join(".cargo/config.toml"),
            [elsewhere, layout].concat(),
        )
        .unwrap();
        check(directory, "bc11 build hello --run", true, &["R0=001234"]);
        fs::remove_dir_all(directory.join("elsewhere")).unwrap();
    }
}

#[test]
fn what_is_missing_is_named() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    let no_crate = ["hello/Cargo.toml does not exist"];
    check(directory, "bc11 build hello", false, &no_crate);
    check(directory, "bc11 build", false, &["`bc11 new NAME`"]);
    check(
        directory,
        "bc11 new 9lives",
        false,
        &["cannot be a crate's name"],
    );
    check(
        directory,
        "bc11 new hello; bc11 new hello",
        false,
        &["exists already"],
    );
    let no_dashes = "cd hello; bc11 build --test sums";
    check(directory, no_dashes, false, &["names of tests follow `--`"]);
    let file = "bc11 build hello/src/main.rs";
    check(directory, file, false, &["give the folder"]);
    let without_source = "__CARGO_TESTS_ONLY_SRC_ROOT=nowhere bc11 build hello";
    let remedy = ["rustup component add rust-src"];
    check(directory, without_source, false, &remedy);
}
