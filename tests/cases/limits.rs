//! Input past a limit gets one message, and the session goes on.

use std::process::Command;

use crate::command::{Engine, clean, run, text};

/// `command`, with 1 GB of address space.
fn capped(command: &Command) -> Command {
    capped_at(1 << 20, command)
}

fn capped_at(kilobytes: u32, command: &Command) -> Command {
    let mut shell = clean("sh");
    shell.args(["-c", &format!("ulimit -v {kilobytes}; exec \"$@\""), "sh"]);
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

#[test]
fn filling_the_memory_is_an_ordinary_error_however_it_is_done() {
    let (bc, dc) = (Engine::Host.bc("gnu"), Engine::Host.dc("gnu"));
    let bc_ending = "\nfor (i = 0; i < 3; i++) x += i + i / 2 + 1; x\n";
    for (command, line, ending) in [
        (&bc, "for(i=0;i<16000000;i++)a[i]=i", bc_ending),
        (&bc, "for(i=0;i<16000000;i++)a[i]=2^200+i", bc_ending),
        (
            &bc,
            "y=7^99999;for(i=0;;i++){a[i]=i;if(i%9999==0)b[i]=y*y}",
            bc_ending,
        ),
        (
            &bc,
            "define f(n){auto a[];a[n]=2^200+n;f(n+1)}\nf(0)",
            bc_ending,
        ),
        (&dc, "0[dd:a1+lfx]dsfx", "\nc7p\n"),
        (&dc, "2 200^[d1+lfx]dsfx", "\nc7p\n"),
        (&dc, "[[text]Salfx]dsfx", "\nc7p\n"),
    ] {
        let result = run(&mut capped_at(100_000, command), [line, ending].concat());
        let errors = text(&result.stderr).to_lowercase();
        assert_eq!(
            errors.matches("out of memory").count(),
            1,
            "{line}: {errors}"
        );
        let seen = (&*text(&result.stdout), result.status.code());
        assert_eq!(seen, ("7\n", Some(0)), "{line}");
    }
}

#[test]
fn nesting_reaches_its_stated_limit_and_no_further() {
    for (engine, limit) in [(Engine::Host, 10_000), (Engine::Pdp11, 100)] {
        for (opening, closing) in [("(", ")"), ("{", "}"), ("if(1)", ""), ("sqrt(", ")")] {
            let nest = |depth| format!("{}1{}\n", opening.repeat(depth), closing.repeat(depth));
            let result = run(&mut engine.bc("gnu"), nest(limit) + &nest(limit + 1));
            assert_eq!(text(&result.stdout), "1\n", "{engine:?} {opening}");
            assert!(text(&result.stderr).contains("too deep"));
        }
    }
}

#[test]
fn a_chain_of_else_if_is_no_nesting() {
    for (engine, links) in [
        (Engine::Host, 11_000),
        (Engine::Pdp11, 300),
        (Engine::Pdp11, 110),
    ] {
        let chain: String = (0..links)
            .map(|n| format!("if (x == {n}) y = {} else ", n % 10))
            .collect();
        let calls = format!("f(0); f({}); f({links})", links - 2);
        let program = format!("define f(x) {{\n{chain}y = -1\nreturn (y)\n}}\n{calls}\n");
        for dialect in ["bsd", "gnu"] {
            let result = run(&mut engine.bc(dialect), &program);
            assert_eq!(text(&result.stdout), "0\n8\n-1\n", "{engine:?} {result:?}");
        }
        // In a longer chain, the name of a body's register would have a bracket in it.
        if links == 110 {
            let compiled = run(engine.bc("bsd").arg("-c"), &program).stdout;
            assert_eq!(
                run(&mut Engine::Host.dc("bsd"), compiled).stdout,
                b"0\n8\n-1\n"
            );
        }
    }
}

#[test]
fn dc_prints_a_long_number_as_bytes() {
    let result = run(&mut Engine::Host.dc("gnu"), "256 300000^1-255/65*P");
    assert!(result.stdout == [b'A'; 300_000]);
}
