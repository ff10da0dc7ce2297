//! `bc11 compare`.

#[cfg(unix)]
mod liars;
mod originals;
#[cfg(unix)]
mod processes;
#[cfg(unix)]
mod test_bench;

use std::fs;
use std::process::Output;

use bc11_emu::formats::Tape;
use bc11_emu::symbols::SymbolMap;
use bc11_images::{Image, Program};
use serde_json::Value;

use crate::command::{clean, run};

fn compare(arguments: &[&str], input: &str) -> Output {
    let mut command = clean(env!("CARGO_BIN_EXE_bc11"));
    run(
        command
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .arg("compare")
            .args(arguments),
        input,
    )
}

/// The exit status and the report.
fn text(arguments: &[&str], input: &str) -> (i32, String) {
    let output = compare(arguments, input);
    let report = [output.stdout, output.stderr].concat();
    (
        output.status.code().unwrap(),
        String::from_utf8(report).unwrap(),
    )
}

fn json(arguments: &[&str], input: &str) -> Value {
    let output = compare(&[arguments, &["--json"]].concat(), input);
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}

fn verdict(arguments: &[&str], program: &str) -> String {
    let report = json(arguments, program);
    report["programs"][0]["verdict"]
        .as_str()
        .unwrap()
        .to_owned()
}

/// A witness that runs `script`, in which `bc` and `dc` are our host engine in `dialect`.
#[cfg(unix)]
fn shell(dialect: &str, script: &str) -> String {
    let [bc, dc] = [
        env!("CARGO_BIN_EXE_bc-native"),
        env!("CARGO_BIN_EXE_dc-native"),
    ]
    .map(|path| shlex::try_quote(path).unwrap());
    let script = format!(
        "flags=$*; bc() {{ {bc} --dialect {dialect} $flags \"$@\"; }}; dc() {{ {dc} --dialect {dialect}; }}; {script}"
    );
    shlex::try_join(["sh", "-c", &script, "sh"]).unwrap()
}

fn assert_all_agree(arguments: &[&str]) {
    let (status, report) = text(arguments, "");
    assert_eq!(status, 0, "{arguments:?}\n{report}");
}

#[test]
fn each_file_is_a_program_unless_they_are_joined() {
    let files = ["bench/pdp11/sqrt.bc", "bench/pdp11/factorial.bc"];
    let (status, report) = text(&files, "");
    assert_eq!(
        (status, report.matches(".bc: the outputs agree").count()),
        (0, 2),
        "{report}"
    );
    let joined = json(&["--together", files[1], "-"], "length(f)\n");
    let output = joined["programs"][0]["witnesses"][1]["output"]
        .as_str()
        .unwrap();
    assert!(output.ends_with("\n615\n"), "{output}");
}

#[test]
fn generated_programs_agree_in_every_dialect() {
    for dialect in ["v7", "ultrix", "bsd", "gnu"] {
        assert_all_agree(&["--random", "150", "--seed", "1", "--dialect", dialect]);
        assert_all_agree(&[
            "--random",
            "80",
            "--seed",
            "1",
            "--dialect",
            dialect,
            "--dc",
        ]);
    }
    assert_all_agree(&["--random", "80", "--seed", "2", "--v7-rounding"]);
    assert_all_agree(&["--random", "80", "--seed", "3", "-c", "--dialect", "bsd"]);
}

#[test]
fn verdicts_are_told_apart() {
    let fill = "for (i = 0; i < 2000; i++) a[i] = 10 ^ 200 + i\ni\n";
    for (arguments, program, verdict, status) in [
        (&[][..], "2 ^ 100\n", "same", 0),
        (&["--dialect", "gnu"], "1\nlimits\n", "documented", 1),
        (&[], fill, "too_large", 1),
        (&["--dialect", "gnu"], fill, "too_large", 1),
        (
            &["--dialect", "bsd"],
            "scale = 40000; scale\n",
            "too_large",
            1,
        ),
        (&["--timeout", "0.2"], "while (1) i = 1\n", "stopped", 2),
    ] {
        assert_eq!(
            json(arguments, program)["programs"][0]["verdict"],
            verdict,
            "{program}"
        );
        assert_eq!(text(arguments, program).0, status, "{program}");
    }
}

#[test]
fn trouble_is_named_and_gives_status_2() {
    for (arguments, cause) in [
        (&["absent.bc"][..], "absent.bc"),
        (&["--no-such-option"], "--no-such-option"),
        (&["--against", "./no-such-bc"], "cannot run ./no-such-bc"),
        (&["--v7-root", "docs"], "bc"),
        (&["--random", "1", "bench/pdp11/sqrt.bc"], "takes no files"),
    ] {
        let (status, report) = text(arguments, "1\n");
        assert!(
            status == 2 && report.contains(cause),
            "{arguments:?}: {status}, {report}"
        );
    }
}

#[test]
fn a_disagreement_is_shrunk_and_shown_side_by_side() {
    let other = shlex::try_join([env!("CARGO_BIN_EXE_bc-native"), "--dialect", "gnu"]).unwrap();
    let (status, report) = text(
        &["--shrink", "--against", &other],
        "1 + 1\nx = 7\nx * 6\n3 - 2 + .5 - 1\n9\n",
    );
    assert_eq!(status, 1, "{report}");
    assert!(
        report.contains("The program:\n    .5\n") && report.contains("1  0.5  | .5\n"),
        "{report}"
    );
}

#[test]
fn a_limit_hides_nothing_before_or_after_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bsd.lda");
    fs::write(&path, Image::find(Program::Bc, "bsd").unwrap().tape()).unwrap();
    let options = ["--image", path.to_str().unwrap()];
    for (program, expected) in [
        (".5\n", "disagreement"),
        (".5\nx=9^9999\ny=x^9\n", "disagreement"),
        ("x=9^9999\ny=x^9\n.5\n", "disagreement"),
        ("x=9^9999; y=x^9; y=x^9; .5\n", "disagreement"),
        ("limits=1\nlimits\n.5\n", "disagreement"),
        ("1\nx=9^9999\ny=x^9\ny/x^9\n", "too_large"),
    ] {
        assert_eq!(verdict(&options, program), expected, "{program}");
    }
    let (_, report) = text(&options, "1\n");
    assert!(
        report.contains("PDP-11 speaks the bsd dialect, not v7"),
        "{report}"
    );
}

#[test]
fn a_witness_of_another_dialect_draws_a_warning_and_no_excuse() {
    let other = shlex::try_join([env!("CARGO_BIN_EXE_bc-native"), "--dialect", "gnu"]).unwrap();
    for option in ["--against", "--against-original"] {
        let (status, report) = text(&[option, &other, "-e", "length(.01)"], "");
        assert!(
            status == 1
                && report.starts_with("-e: the outputs differ")
                && report.contains("speaks the gnu dialect, not v7")
                && !report.contains("V7"),
            "{report}"
        );
    }
    let (_, report) = text(&["--dialect", "gnu", "--against", &other], "1\n");
    assert!(!report.contains("warning"), "{report}");
}

#[test]
fn files_in_the_environment_are_not_taken_for_the_program() {
    let mut command = clean(env!("CARGO_BIN_EXE_bc11"));
    command.args(["compare", "--dialect", "gnu"]);
    let output = run(command.env("BC_ENV_ARGS", "absent.bc"), "1\n");
    assert!(
        output.stdout.starts_with(b"stdin: the outputs agree"),
        "{output:?}"
    );
}

/// The check can fail: the INC with which the guest's addition carries is made a NOP.
#[test]
fn a_lost_carry_in_the_guest_is_caught_shrunk_and_repeatable() {
    const HEADER: usize = 16;
    const INC: [u8; 2] = 0o005210_u16.to_le_bytes();
    const NOP: [u8; 2] = 0o000240_u16.to_le_bytes();
    let image = Image::find(Program::Bc, "v7").unwrap();
    let symbols: SymbolMap = image.symbols().parse().unwrap();
    let routine = symbols.named("add_limbs").unwrap();
    let code = &image.a_out()[HEADER + usize::from(routine.address)..][..routine.size.into()];
    let mut tape = Tape::parse(image.tape()).unwrap();
    let on_tape = tape.blocks.iter_mut().find_map(|block| {
        let at = block.data.windows(code.len()).position(|run| run == code)?;
        Some(&mut block.data[at..][..code.len()])
    });
    let mut words = on_tape.unwrap().as_chunks_mut().0.iter_mut();
    *words.find(|word| **word == INC).unwrap() = NOP;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("faulty.lda");
    fs::write(&path, tape.to_bytes()).unwrap();

    let options = ["--image", path.to_str().unwrap(), "--timeout", "2"];
    let survey = json(
        &[&options[..], &["--random", "20", "--seed", "1"]].concat(),
        "",
    );
    let found = survey["programs"]
        .as_array()
        .unwrap()
        .iter()
        .find(|program| program["verdict"] == "disagreement");
    let found = found.unwrap_or_else(|| panic!("{survey:#}"));
    assert!(
        found["program"].as_str().unwrap().lines().count() <= 4,
        "{found:#}"
    );
    let seed = found["repeat"]
        .as_str()
        .unwrap()
        .rsplit(' ')
        .next()
        .unwrap();
    let again = json(
        &[&options[..], &["--random", "1", "--seed", seed]].concat(),
        "",
    );
    assert_eq!(again["counts"]["disagreement"], 1, "{again:#}");
}
