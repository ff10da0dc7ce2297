//! Input past a limit gets one message, and the session goes on.

use std::process::Command;

use crate::command::{Engine, clean, run, text};

/// `command`, with 1 GB of address space.
fn capped(command: &Command) -> Command {
    let mut shell = clean("sh");
    shell.args(["-c", "ulimit -v 1048576; exec \"$@\"", "sh"]);
    shell.arg(command.get_program()).args(command.get_args());
    shell
}

fn check_refusal(command: &Command, input: &str, message: &str) {
    let result = run(&mut capped(command), input);
    let (errors, shown) = (
        text(&result.stderr).to_lowercase(),
        &input[..input.len().min(60)],
    );
    assert!(
        errors.contains(message) && errors.lines().count() == 1,
        "{shown}: {errors}"
    );
    assert_eq!(
        (&result.stdout[..], result.status.code()),
        (&b"7\n"[..], Some(0)),
        "{shown}"
    );
}

#[test]
fn the_host_refuses_and_runs_the_next_line() {
    let brackets = format!("{}1{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    let blocks = format!("{}1{}", "{".repeat(100_000), "}".repeat(100_000));
    for (dialect, line, message) in [
        ("gnu", "2^(2^40)", "too large"),
        ("bsd", "2^(2^40)", "too large"),
        ("gnu", "9^(2^31-1)", "too large"),
        ("gnu", "scale=2000000000; 1/3", "too large"),
        ("bsd", "scale=2000000000; sqrt(2)", "too large"),
        ("gnu", "define f(n) { return f(n+1) }\nf(0)", "too deep"),
        (
            "v7",
            "define f(n) {\nauto a[]\na[0]=n\nreturn (f(n+1))\n}\nf(0)",
            "too deep",
        ),
        ("gnu", &brackets, "too deep"),
        ("v7", &brackets, "too deep"),
        ("gnu", &blocks, "too deep"),
    ] {
        check_refusal(
            &Engine::Host.bc(dialect),
            &format!("x=7\n{line}\nx\n"),
            message,
        );
    }
}

#[test]
fn dc_refuses_and_runs_the_next_line() {
    for engine in Engine::BOTH {
        for (dialect, line, on_host) in [
            ("v7", "[lax p]dsax 1p", "too deep"),
            ("bsd", "[1 lax]dsax 1p", "out of memory"),
            ("bsd", "[1Sb lax]dsax 1p", "out of memory"),
            ("bsd", "2 2 40^^p", "too large"),
        ] {
            let message = if engine == Engine::Host {
                on_host
            } else {
                "dc: stdin:2: "
            };
            check_refusal(
                &engine.dc(dialect),
                &format!("7sx\n{line}\nc lxp\n"),
                message,
            );
        }
    }
}

#[test]
fn a_far_subscript_costs_one_element() {
    let program =
        "for (i=0; i<9; i++) a[16777215-i*99999]=b[16777215]=i\na[16777215-99999]+b[16777215]\n";
    for engine in Engine::BOTH {
        assert_eq!(run(&mut capped(&engine.bc("gnu")), program).stdout, b"9\n");
    }
}

#[test]
fn long_scripts_and_long_lines_run() {
    let lines = "s=s+1\n".repeat(1_000_000) + "s\n";
    let sum = "12.5+".repeat(199_999) + "12.5\n";
    for dialect in ["v7", "gnu"] {
        for (input, output) in [(&lines, "1000000\n"), (&sum, "2500000.0\n")] {
            let result = run(&mut capped(&Engine::Host.bc(dialect)), input);
            assert_eq!(
                (&*text(&result.stdout), &*text(&result.stderr)),
                (output, "")
            );
        }
    }
}

#[test]
fn the_point_of_a_long_wrapped_number_is_in_its_place() {
    let expected = format!("1{}.25", "0".repeat(9000));
    for engine in Engine::BOTH {
        for dialect in ["v7", "bsd", "gnu"] {
            let output = run(&mut engine.bc(dialect), "10^9000+.25\n").stdout;
            let joined = text(&output).replace("\\\n", "");
            assert_eq!(joined.trim_end(), expected, "{engine:?} {dialect}");
        }
    }
}
