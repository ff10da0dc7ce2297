//! The debugger and the profiler on our own bc.

use crate::piped;

/// A Rust function that the division goes through. Which ones are inlined varies with the images.
fn function() -> String {
    let (_, _, profile) = piped(".".as_ref(), &["--profile", "-e", "3^50/7^20"]);
    let mut words = profile.split_whitespace();
    let path = words.find_map(|word| word.strip_prefix("guest_bignum::"));
    path.unwrap().to_owned()
}

#[test]
fn a_script_needs_no_terminal() {
    let directory = tempfile::tempdir().unwrap();
    let function = function();
    let script = format!("break {function}\ncontinue\nbacktrace\nregisters\n");
    std::fs::write(directory.path().join("commands"), script).unwrap();
    let (status, output, _) = piped(
        directory.path(),
        &["--debug-script", "commands", "-e", "3^50/7^20"],
    );
    let frames: Vec<_> = output
        .lines()
        .filter(|line| line.starts_with('#'))
        .collect();
    assert!(
        frames.len() > 2 && frames[0].contains(&function),
        "{output}"
    );
    assert!(status == 0 && output.ends_with("\n8997087\n"), "{output}");
}

#[test]
fn the_profile_adds_up_to_the_statistics() {
    let (_, _, report) = piped(".".as_ref(), &["--profile", "--stats", "-e", "2^500"]);
    let count = |label: &str| -> u64 {
        let line = report.lines().find(|line| line.contains(label)).unwrap();
        line.split_whitespace()
            .find_map(|word| word.parse().ok())
            .unwrap()
    };
    assert_eq!(
        count("total, on an 11/70") - count("kernel instructions: "),
        count("instructions: ")
    );
    for name in ["  bc_core::", "  guest_kernel::"] {
        assert!(report.contains(name), "{report}");
    }
}

#[test]
fn the_caller_is_known_inside_the_unrolled_loops() {
    let directory = tempfile::tempdir().unwrap();
    for routine in ["columns_of_limbs", "column_of_limbs"] {
        let script = format!("break {routine}\ncontinue\ndelete\nstep 13\nbt\nfinish\n");
        std::fs::write(directory.path().join("commands"), script).unwrap();
        let arguments = ["--debug-script", "commands", "-e", "length(3^900/7^200)"];
        let (status, output, _) = piped(directory.path(), &arguments);
        let frame = |number| output.lines().find_map(|line| line.strip_prefix(number));
        let (here, caller) = frame("#0  ").zip(frame("#1  ")).expect(&output);
        assert!(here.contains(routine), "{output}");
        assert!(output.contains(&format!("at {caller}:")), "{output}");
        assert!(status == 0 && output.ends_with("\n261\n"), "{output}");
    }
}
