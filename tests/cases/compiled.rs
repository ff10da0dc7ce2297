//! `bc -c` piped into dc must print what bc prints.

use crate::command::{Engine, run, text};
use crate::recorded::{Case, check_folder};

/// After an error bc abandons a statement and dc does not, and the library is no dc program.
fn is_translatable(case: &Case) -> bool {
    const MESSAGES: [&str; 7] = [
        "syntax error",
        "divide by 0",
        "exp ",
        "sqrt of neg",
        "too big",
        "neg index",
        "L?",
    ];
    let output = text(&case.expected_output().unwrap_or_default());
    !case.error
        && case.original.is_none()
        && !case
            .args
            .iter()
            .any(|arg| ["-l", "-c"].contains(&arg.as_str()))
        && !MESSAGES.iter().any(|message| output.contains(message))
}

fn check(engine: Engine, dialect: &str) {
    let mut tried = 0;
    check_folder(dialect, |case| {
        is_translatable(case).then(|| tried += 1)?;
        let mut compiler = engine.bc(dialect);
        compiler.arg("-c");
        let mut dc = engine.dc(dialect);
        dc.args(case.args.iter().filter(|arg| *arg == "--v7-rounding"));
        case.fault(&run(&mut dc, case.run(compiler).stdout))
    });
    assert!(tried > 20, "only {tried} cases were translated");
}

#[test]
fn v7() {
    Engine::BOTH
        .into_iter()
        .for_each(|engine| check(engine, "v7"));
}

#[test]
fn ultrix() {
    check(Engine::Host, "ultrix");
}

#[test]
fn bsd() {
    Engine::BOTH
        .into_iter()
        .for_each(|engine| check(engine, "bsd"));
}
