//! Keys, clicks and pastes as a terminal sends them, and the window.

use crate::pty::{F1, F5, F6, F7, F8, Pty, bc11_command};

#[test]
fn keys_and_clicks_reach_the_room() {
    let mut pty = Pty::bc11(&[]);
    pty.expect("junk\x152^65\x7f4\r", "2^64\n18446744073709551616\n");
    pty.expect("7*8\r", "\n56\n");
    pty.expect("\x1b[A\x1b[A\x1b[B+2\r", "7*8+2\n58\n");
    pty.expect("\x1b[A\x1b[D\x1b[D\x7f9\x1b[H\x1b[3~6\r", "6*9+2\n56\n");
    pty.expect(F5, "│ real");
    pty.expect(F6, "START");
    pty.click("HALT", 1);
    pty.wait_for("HALTED");
    pty.expect(F7, "Type octal");
    pty.expect(F8, "debug>");
    pty.send("\x1dq");
    assert_eq!(pty.finish(), 0);
    assert!(
        pty.left_behind()
            .starts_with("2^64\n18446744073709551616\n7*8\n56\n")
    );
}

#[test]
fn a_hint_outlasts_the_window() {
    let mut pty = Pty::bc11(&[]);
    pty.expect("total = 1\r", "--dialect");
    pty.send("\x04");
    pty.finish();
    assert!(pty.left_behind().contains("--dialect"));
}

#[test]
fn a_paste_of_100_kb_loses_nothing() {
    let lines: Vec<String> = (1..=2000)
        .map(|n| format!("s = s + {n} /* {} */", "padding ".repeat(4)))
        .collect();
    let text = lines.join("\n") + "\ns\n";
    assert!(text.len() > 100_000);
    for (before, after) in [("\x1b[200~", "\x1b[201~"), ("", "")] {
        let mut pty = Pty::bc11(&[]);
        pty.send(format!("{before}{}{after}", text.replace('\n', "\r")));
        pty.wait_for("\n2001000\n");
        pty.send("quit\r");
        assert_eq!(pty.finish(), 0);
        assert!(pty.left_behind() == format!("{text}2001000\nquit\n"));
    }
}

#[test]
fn the_window_follows_the_terminals_size() {
    let mut pty = Pty::bc11(&["dc"]);
    pty.wait_for("Type 2 100^p");
    pty.resize(140, 50);
    pty.wait_for("maynard, massachusetts");
}

#[test]
fn the_guest_cannot_command_the_host_terminal() {
    let print = r#"print "\x1b]0;owned\x07\x1b[?1049l\x1b[7mdone\n""#
        .replace(r"\x1b", "\x1b")
        .replace(r"\x07", "\x07");
    let mut pty = Pty::bc11(&["--dialect", "gnu", "-q", "-e", &print]);
    pty.wait_for("done");
    assert!(pty.screen().alternate_screen());
    pty.send(format!("{F1}q"));
    pty.finish();
    assert!(!pty.bytes.windows(2).any(|pair| pair == b"\x1b]"));
}

#[test]
#[cfg(unix)]
fn the_hosts_keypad_follows_the_guest_into_application_mode() {
    // Prints ESC =, and then echoes each key with bit 6 set, which shows ESC as a bracket.
    let words = "112737 33 177566 112737 75 177566 \
        105737 177560 100375 113700 177562 52700 100 110037 177566 766";
    let deposits: String = (0o1000..)
        .step_by(2)
        .zip(words.split(' '))
        .map(|(address, word)| format!("d {address:o} {word}\n"))
        .collect();
    let folder = tempfile::TempDir::new().unwrap();
    std::fs::write(folder.path().join("keys.ini"), deposits + "go 1000\n").unwrap();
    let mut pty = Pty::bc11_in(folder.path(), &["run", "keys.ini"]);
    pty.wait_until(|pty| pty.screen().application_keypad());
    pty.expect("\x1bOq\x1bOk", "[Oq[Ol");
    pty.send("\x1dq");
    pty.finish();
    assert!(!pty.screen().application_keypad());
}

#[test]
fn no_color_and_plain() {
    let mut command = bc11_command(&["--panel"]);
    command.env("NO_COLOR", "1");
    let mut pty = Pty::ready(command);
    pty.expect("6*7\r", "42");
    let written = String::from_utf8_lossy(&pty.bytes);
    assert!(!written.contains("38;") && !written.contains("48;"));

    let mut pty = Pty::spawn(bc11_command(&["--plain", "-e", "1"]), 80, 24);
    pty.wait_for("1\n");
    pty.send("6*7\rquit\r");
    assert_eq!(pty.finish(), 0);
    assert_eq!(pty.bytes, b"1\r\n6*7\r\n42\r\nquit\r\n");
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_unix_takes_a_paste_of_100_kb() {
    let pack = std::env::var("BC11_MEDIA").unwrap() + "/rk0.img";
    let mut pty = Pty::bc11(&["boot", &pack]);
    pty.wait_for("@");
    pty.expect("unix\r", "login:");
    pty.expect("root\r", "\n#");
    pty.send("cat >/tmp/pasted\r");
    let text = "the quick brown fox jumps over the lazy dog 12345\r".repeat(2048);
    pty.send(format!("\x1b[200~{text}\x1b[201~\x04wc /tmp/pasted\r"));
    pty.wait_for("20480");
    pty.expect("ls -l /tmp/pasted\r", "102400");
}
