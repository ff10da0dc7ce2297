//! `bc11` between pipes.

use std::io::{BufRead, BufReader, Read, Write};

use crate::command::{Engine, clean, run};

#[test]
fn a_script_can_converse_with_it() {
    let mut child = Engine::Pdp11.bc("v7").spawn().unwrap();
    let (mut questions, mut answers) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()),
    );
    let mut value = "3\n".to_owned();
    for _ in 0..4 {
        writeln!(questions, "{} ^ 2", value.trim()).unwrap();
        value.clear();
        answers.read_line(&mut value).unwrap();
    }
    assert_eq!(value, "43046721\n");
    drop(questions);
    assert!(child.wait().unwrap().success());
}

#[test]
fn every_byte_of_a_string_passes_through() {
    let text: Vec<u8> = (1..=255).filter(|byte| !b"\"\r[]".contains(byte)).collect();
    let program = [b"1\n\"", &text[..], b"\"\n"].concat().repeat(300);
    let output = run(&mut Engine::Pdp11.bc("bsd"), program);
    assert!(output.stdout == [b"1\n", &text[..]].concat().repeat(300));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = Engine::Pdp11
        .bc("v7")
        .args(["-e", "while (1) i++"])
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_long_expression_option_is_not_limited_by_the_guests_stack() {
    let sum = vec!["1"; 5000].join("+");
    assert_eq!(
        run(Engine::Pdp11.bc("gnu").args(["-e", &sum]), "").stdout,
        b"5000\n"
    );
}

#[test]
fn statistics_are_repeatable_and_grow_with_the_work() {
    let statistics = |program: &str| {
        let errors = run(Engine::Pdp11.bc("v7").arg("--stats"), program).stderr;
        let figure = |name: &str| -> f64 {
            let text = String::from_utf8_lossy(&errors);
            let line = text
                .lines()
                .find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
            line.unwrap_or_else(|| panic!("{text}"))
                .split(' ')
                .next()
                .unwrap()
                .parse()
                .unwrap()
        };
        [
            "instructions",
            "kernel instructions",
            "time on an 11/70",
            "peak memory",
        ]
        .map(figure)
    };
    let (small, large) = (statistics("2 ^ 10\n"), statistics("2 ^ 9000\n"));
    assert_eq!(small, statistics("2 ^ 10\n"));
    assert!(
        small
            .iter()
            .zip(large)
            .all(|(&small, large)| 0.0 < small && small < large),
        "{small:?} {large:?}"
    );
}

#[test]
fn mistakes_on_the_command_line_are_named() {
    let many_files = vec!["a-file-with-a-long-name.bc"; 100];
    for (arguments, cause) in [
        (&["--model", "11/20"][..], "11/45 or 11/70"),
        (&["--dialect", "bsd", "dc"], "options go after the command"),
        (&["image", "bc-small", "-", "--a-out"], "only as a tape"),
        (&many_files, "room for 2048"),
    ] {
        let output = run(clean(env!("CARGO_BIN_EXE_bc11")).args(arguments), "");
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && errors.contains(cause),
            "{arguments:?}: {errors}"
        );
    }
}

#[test]
fn dc_tells_its_version_as_bc_does() {
    for flag in ["-v", "-V", "--version"] {
        let output = run(clean(env!("CARGO_BIN_EXE_bc11")).args(["dc", flag]), "");
        let text = String::from_utf8_lossy(&output.stdout);
        assert!(text.contains(env!("CARGO_PKG_VERSION")), "{output:?}");
    }
}

#[test]
fn completions_and_manual_pages_cover_all_three_commands() {
    let bc11 = || clean(env!("CARGO_BIN_EXE_bc11"));
    let folder = tempfile::tempdir().unwrap();
    assert!(
        run(bc11().arg("man").arg(folder.path()), "")
            .status
            .success()
    );
    for command in ["bc11", "bc-native", "dc-native"] {
        let page = std::fs::read_to_string(folder.path().join(format!("{command}.1"))).unwrap();
        let script = run(bc11().args(["completions", "bash", command]), "").stdout;
        assert!(
            page.contains("exit status") && String::from_utf8_lossy(&script).contains("--dialect"),
            "{command}"
        );
    }
    assert!(folder.path().join("bc11-compare.1").is_file());
}

#[cfg(unix)]
#[test]
fn a_hint_follows_the_answer_to_its_line_on_both_engines() {
    for engine in [env!("CARGO_BIN_EXE_bc11"), env!("CARGO_BIN_EXE_bc-native")] {
        let mut command = clean("sh");
        command.args(["-c", "\"$0\" --dialect gnu 2>&1", engine]);
        let output = String::from_utf8(run(&mut command, "2.5E+3\n7\n").stdout).unwrap();
        let starts: Vec<_> = output
            .lines()
            .map(|line| line.split(':').next().unwrap())
            .collect();
        assert_eq!(starts, ["5.59", "stdin", "7"], "{engine}");
    }
}
