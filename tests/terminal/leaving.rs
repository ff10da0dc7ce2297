//! However the program ends, the host's terminal is as it was. [`Pty::finish`] checks that.

use bc11_emu::{Budget, Config, Machine, Model};
use bc11_host::{Error, Output, Progress, Session};
use portable_pty::CommandBuilder;

use crate::pty::{F1, F9, Pty, bc11_command};

fn busy_with_the_mouse_taken() -> Pty {
    let mut pty = Pty::bc11(&["--panel"]);
    pty.expect("6*7; while (1 == 1) {}\r", "\n42\n");
    assert!(pty.screen().alternate_screen());
    assert_ne!(
        pty.screen().mouse_protocol_mode(),
        vt100::MouseProtocolMode::None
    );
    pty
}

#[test]
fn by_the_menu() {
    let mut pty = busy_with_the_mouse_taken();
    pty.send(format!("{F1}q"));
    assert_eq!(pty.finish(), 0);
}

#[test]
fn by_a_signal() {
    for (name, status) in [("TERM", 143), ("HUP", 129), ("INT", 130), ("QUIT", 131)] {
        let mut pty = busy_with_the_mouse_taken();
        pty.signal(name);
        assert_eq!(pty.finish(), status);
        assert!(pty.left_behind().ends_with("\n42\n"));
    }
}

#[test]
fn for_a_while_by_a_stop() {
    for name in ["TSTP", "STOP"] {
        let mut pty = busy_with_the_mouse_taken();
        pty.signal(name);
        pty.poll_until(Pty::is_stopped);
        if name == "TSTP" {
            pty.wait_until(|pty| !pty.screen().alternate_screen());
            assert!(pty.has_first_settings());
        }
        pty.scribble("\x1b[2J$ fg");
        pty.signal("CONT");
        pty.wait_until(|pty| {
            let has_mouse = pty.screen().mouse_protocol_mode() != vt100::MouseProtocolMode::None;
            has_mouse && pty.text().contains("\n42\n") && !pty.text().contains("$ fg")
        });
        pty.send(format!("{F1}q"));
        assert_eq!(pty.finish(), 0);
    }
}

#[test]
fn a_plain_console_is_raw_again_after_a_stop() {
    let mut pty = Pty::spawn(bc11_command(&["--plain", "-e", "6*7"]), 80, 24);
    pty.wait_for("42");
    pty.signal("TSTP");
    pty.poll_until(Pty::is_stopped);
    assert!(pty.has_first_settings());
    pty.signal("CONT");
    pty.poll_until(|pty| !pty.has_first_settings());
    pty.send("\x1d");
    assert_eq!(pty.finish(), 0);
}

/// A boot block that copies its first word to the second sector, prints `@`, and halts at a key.
const WRITES_ITS_PACK: [u16; 23] = [
    0o000240, // nop
    0o012737, 0o177777, 0o177406, // mov #-1,@#177406
    0o005037, 0o177410, // clr @#177410
    0o012737, 0o000001, 0o177412, // mov #1,@#177412
    0o012737, 0o000003, 0o177404, // mov #3,@#177404
    0o105737, 0o177404, 0o100375, // tstb @#177404; bpl
    0o112737, 0o000100, 0o177566, // movb #'@,@#177566
    0o105737, 0o177560, 0o100375, // tstb @#177560; bpl
    0o000000, 0o000000, // halt
];

#[test]
fn after_an_offer_to_keep_a_changed_pack() {
    const OFFER: &str = "The program has changed a.dsk.";
    let pack = WRITES_ITS_PACK.map(u16::to_le_bytes).concat();
    for (leave, answer, said) in [
        (format!("{F1}q"), "y", "kept in a-1.dsk"),
        (" ".into(), "Y", "kept in a-1.dsk"),
        (" ".into(), "n", "were not kept"),
        (format!("{F9}{F1}q"), "", "bc11 resume"),
    ] {
        let directory = tempfile::tempdir().unwrap();
        let read = |name| std::fs::read(directory.path().join(name)).ok();
        std::fs::write(directory.path().join("a.dsk"), &pack).unwrap();
        let mut pty = Pty::bc11_in(directory.path(), &["boot", "a.dsk"]);
        pty.wait_for("@");
        pty.expect(&format!("{F1}q"), OFFER);
        pty.wait_for("sync");
        pty.send("x\x1b");
        pty.wait_until(|pty| !pty.text().contains(OFFER));
        pty.send(leave);
        if !answer.is_empty() {
            pty.wait_for(OFFER);
            pty.send(answer);
        }
        assert_eq!(pty.finish(), 0);
        let left = pty.left_behind();
        assert!(
            left.contains(said) && left.contains("not kept") == (answer == "n"),
            "{left}"
        );
        assert_eq!(read("a.dsk").as_ref(), Some(&pack));
        let written = read("a-1.dsk").map(|kept| kept[512]);
        assert_eq!(written, answer.eq_ignore_ascii_case("y").then_some(0o240));
    }
}

/// Panics at the first key.
struct Faulty(Machine);

impl Session for Faulty {
    fn machine(&self) -> &Machine {
        &self.0
    }
    fn machine_mut(&mut self) -> &mut Machine {
        &mut self.0
    }
    fn run(&mut self, _: Budget) -> Progress {
        Progress::Idle { until: None }
    }
    fn send(&mut self, _: &[u8]) {
        panic!("a planted fault");
    }
    fn end_input(&mut self) {}
    fn interrupt(&mut self) {}
    fn pending_input(&self) -> usize {
        0
    }
    fn take_output(&mut self) -> Vec<Output> {
        Vec::new()
    }
    fn kind(&self) -> &'static str {
        "faulty"
    }
    fn save(&self) -> Result<Vec<u8>, Error> {
        Ok(Vec::new())
    }
}

/// Runs itself again in a pseudo-terminal, where it plays the program that panics.
#[test]
fn by_a_panic() {
    const ROLE: &str = "BC11_TEST_PLAYS_THE_PROGRAM";
    if std::env::var_os(ROLE).is_some() {
        let mut session = Faulty(Machine::new(Config::new(Model::PDP11_70)).unwrap());
        let mut options = bc11_ui::Options::default();
        options.panel = true;
        bc11_ui::run(&mut session, &options, bc11_ui::Opening::Blank).unwrap();
        return;
    }
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args([
        "--exact",
        "leaving::by_a_panic",
        "--nocapture",
        "--color=never",
    ]);
    command.env(ROLE, "1");
    command.env("TERM", "xterm");
    let mut pty = Pty::ready(command);
    pty.send("x");
    assert_ne!(pty.finish(), 0);
    assert!(pty.left_behind().contains("a planted fault"));
}
