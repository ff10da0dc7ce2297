//! `BC11_EXECUTION`, which changes nothing but the speed.

use std::process::Output;

use super::{command, folder};

fn run(execution: &str, arguments: &str) -> Output {
    let folder = folder(&[(
        "pi.bc",
        b"scale = 60\nfor (i = 0; i < 20; i++) x = 4 * a(1)\nx\nquit\n",
    )]);
    let mut command = command(&folder, arguments);
    command.env("BC11_EXECUTION", execution).output().unwrap()
}

#[test]
fn every_choice_gives_the_same_answer_counts_and_time() {
    let expected = run("general", "-l --stats pi.bc");
    assert!(expected.stdout.starts_with(b"3.14159"), "{expected:?}");
    for execution in ["", "blocks", "translate", "translate-all"] {
        assert_eq!(run(execution, "-l --stats pi.bc"), expected, "{execution}");
    }
}

#[test]
fn an_unknown_choice_is_refused() {
    for (arguments, status) in [("pi.bc", 1), ("compare pi.bc", 2)] {
        let output = run("fast", arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            message.contains("BC11_EXECUTION is `fast`: choose"),
            "{message}"
        );
        assert_eq!(output.status.code(), Some(status), "{arguments}");
    }
}
