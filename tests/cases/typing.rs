//! The host commands at a terminal.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use portable_pty::CommandBuilder;

use crate::command::{Engine, finish, text};
use crate::pty::Pty;

fn start(command: &Command) -> Pty {
    let mut builder = CommandBuilder::new(command.get_program());
    builder.args(command.get_args());
    builder.env_clear();
    builder.env("TERM", "xterm");
    let mut pty = Pty::spawn(builder, 80, 50);
    wait_for_editor(&mut pty, 0);
    pty
}

/// Waits until the editor begins a line, having written `since` bytes before. Only then is a
/// control key its own and not the terminal driver's.
fn wait_for_editor(pty: &mut Pty, since: usize) {
    const PASTE_MODE: &[u8] = b"\x1b[?2004h";
    pty.wait_until(|pty| {
        pty.bytes[since..]
            .windows(PASTE_MODE.len())
            .any(|w| w == PASTE_MODE)
    });
}

#[track_caller]
fn expect(pty: &mut Pty, keys: &str, lines: &str) {
    pty.send(keys);
    pty.wait_until(|pty| pty.text().contains(lines));
}

#[track_caller]
fn enter(pty: &mut Pty, keys: &str, lines: &str) {
    let since = pty.bytes.len();
    expect(pty, keys, lines);
    wait_for_editor(pty, since);
}

#[test]
fn lines_are_edited_and_recalled() {
    let mut pty = start(&Engine::Host.bc("gnu"));
    assert!(pty.text().contains("gnu dialect"));
    enter(&mut pty, "6*8\x7f7\x011\r", "16*7\n112\n");
    enter(&mut pty, "\x1b[A+1\r", "16*7+1\n113\n");
    enter(&mut pty, "print \"Age? \"; read()*2\r", "\nAge?\n");
    enter(&mut pty, "21\r", "\nAge? 21\n42\n");
    enter(&mut pty, "2,5\r", "stdin:4: hint: a comma");
    // Lines that arrive together must all run.
    expect(&mut pty, "x=300\rx+1\rx+2\r", "301\nx+2\n302\n");
}

#[test]
fn ctrl_c_stops_the_computation_and_keeps_the_variables() {
    let mut pty = start(Engine::Host.bc("gnu").arg("-q"));
    enter(&mut pty, "x=1000\r", "x=1000\n");
    for (round, slow) in ["while (1) {}", "while (1) y=7^50000000"]
        .into_iter()
        .enumerate()
    {
        expect(
            &mut pty,
            &format!("x+=1; -x; {slow}\r"),
            &format!("\n-100{}\n", round + 1),
        );
        enter(&mut pty, "\x03", "nterrupted");
    }
    enter(&mut pty, "x=5\x03", "x=5");
    enter(&mut pty, "x+y\r", "x+y\n1002\n");
}

#[test]
fn ctrl_c_stops_a_dc_macro() {
    let mut pty = start(&Engine::Host.dc("v7"));
    expect(&mut pty, "6 7*p [lax]dsax 0p\r", "\n42\n");
    enter(&mut pty, "\x03", "interrupted");
    enter(&mut pty, "1+p\r", "interrupted\n1+p\n43\n");
}

#[test]
fn on_a_pipe_only_an_interactive_run_survives_sigint() {
    for (option, signal, rest) in [("-q", Some(2), ""), ("-i", None, "7\n")] {
        let mut child = Engine::Host.bc("gnu").arg(option).spawn().unwrap();
        child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(b"x=7; 1; while (1) {}\n")
            .unwrap();
        BufReader::new(child.stdout.as_mut().unwrap())
            .read_line(&mut String::new())
            .unwrap();
        let kill = format!("kill -INT {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        let result = finish(child, b"x\n");
        assert_eq!(
            (result.status.signal(), &*text(&result.stdout)),
            (signal, rest)
        );
    }
}

#[test]
fn a_typed_tab_is_kept() {
    let mut pty = start(&Engine::Host.bc("gnu"));
    enter(
        &mut pty,
        "if (0) 1 else\tx=5; \"a\tb\"; x\r",
        "\na       b5\n",
    );
}

#[test]
fn a_quotient_of_zero_is_explained_once_on_both_engines() {
    let mut pty = start(&Engine::Host.bc("v7"));
    enter(&mut pty, "1/3\r", "0\nstdin:1: hint: division");
    enter(&mut pty, "2/3; 77\r", "0\n77\n");
    assert_eq!(pty.text().matches("hint").count(), 1);

    for line in ["1/3\r", "(1+1)/3\r"] {
        let mut pty = Pty::bc11(&[]);
        pty.expect(line, "hint: division");
        pty.expect("2/3; 77\r", "0\n77\n");
        pty.send("\x04");
        pty.finish();
        assert!(!pty.left_behind().contains("stdin:2"));
    }
}

#[test]
fn a_fatal_signal_at_the_prompt_leaves_the_terminal_as_it_was() {
    for name in ["TERM", "HUP", "QUIT"] {
        let mut pty = start(&in_shell("ulimit -c 0; exec \"$0\""));
        pty.expect("1+", "1+");
        pty.signal(name);
        assert_ne!(pty.finish(), 0, "{name}");
    }
}

/// A shell script, in which `$0` is `bc-native`.
fn in_shell(script: &str) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_bc-native")]);
    shell
}

#[test]
fn a_stopped_job_gives_the_terminal_back_and_takes_it_again() {
    let script = "set -m; before=$(stty -g); sh -c 'echo $$; exec \"$0\"' \"$0\"
        [ $(stty -g) = $before ] && echo restored; fg >/dev/null";
    for by_key in [true, false] {
        let mut pty = start(&in_shell(script));
        let kill = format!("kill -TSTP {}", pty.text().lines().next().unwrap());
        pty.expect("6*8", "6*8");
        let since = pty.bytes.len();
        if by_key {
            pty.send("\x1a");
        } else {
            assert!(in_shell(&kill).status().unwrap().success());
        }
        pty.wait_for("restored");
        wait_for_editor(&mut pty, since);
        enter(&mut pty, "\x011\r", "16*8\n128\n");
        pty.send("\x04");
        assert_eq!(pty.finish(), 0);
    }
}

#[test]
fn ctrl_z_does_nothing_without_a_shell_to_return_to() {
    let mut pty = start(&Engine::Host.bc("v7"));
    pty.expect("6*", "6*");
    enter(&mut pty, "\x1a", "6*");
    enter(&mut pty, "7\r", "\n42\n");
}

#[test]
#[cfg(target_os = "linux")]
fn interrupted_operations_do_not_pile_up() {
    use std::process::Stdio;

    let mut command = in_shell("ulimit -v 2000000; exec \"$0\" --dialect gnu -i 2>&1");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut input = child.stdin.take().unwrap();
    let kill = format!("kill -INT {}", child.id());
    for _ in 0..20 {
        input.write_all(b"1; while (1) y=7^(10^8)\n").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), "1");
        assert!(in_shell(&kill).status().unwrap().success());
        assert!(lines.next().unwrap().unwrap().contains("nterrupted"));
    }
    let threads = std::fs::read_dir(format!("/proc/{}/task", child.id()))
        .unwrap()
        .count();
    assert!(threads <= 4, "{threads} threads");
    input.write_all(b"6*7; halt\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "42");
    assert!(child.wait().unwrap().success());
}
