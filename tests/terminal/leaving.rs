//! However the program ends, the host's terminal is as it was. [`Pty::finish`] checks that.

use bc11_emu::{Budget, Config, Machine, Model};
use bc11_host::{Error, Output, Progress, Session};
use portable_pty::CommandBuilder;

use crate::pty::{F1, Pty};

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
