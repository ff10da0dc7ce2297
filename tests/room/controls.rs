//! What a front end with controls of its own relies on.

use bc_core::Dialect;
use bc11_emu::terminal::Kind;
use bc11_guest::Guest;
use bc11_screen::{Command, Debuggee, Key, Opening, Scene, Settings, Switch, Tour};
use bc11_session::Speed;

use crate::window::{Window, bc};

#[test]
fn choices_outlast_the_session() {
    let mut window = Window::bc();
    window.command(Command::SetSpeed(Speed::Times(3.0)));
    window.command(Command::SetTerminal(Kind::Vt52));
    window.command(Command::SetBaud(Some(4800)));
    window.expect("x = 7; x * x\r", "\n49\n");
    window.command(Command::Quit);
    assert_eq!(window.finish(), 0);

    window
        .room
        .replace(window.now, bc(&Dialect::GNU), Opening::Blank);
    let frame = window.room.frame();
    assert_eq!(frame.terminal.kind(), Kind::Vt52);
    assert_eq!(frame.status.speed, Speed::Times(3.0));
    assert_eq!(frame.status.baud, Some(4800));
    assert_eq!(frame.status.title, "gnu bc");
    assert_eq!(window.room.transcript(), "");
    window.wait_until(|window| window.room.session().status().at_prompt);
    window.press(&[Key::Up]);
    window.expect(" + 1\r", "x = 7; x * x + 1\n50\n");
}

#[test]
fn a_snapshot_resumes_in_the_same_room() {
    let mut window = Window::bc();
    window.expect("x = 1979; x + 1\r", "\n1980\n");
    window.command(Command::SaveSnapshot);
    window.expect("x = 1; x + 76\r", "\n77\n");
    let snapshot = window.snapshots.pop().unwrap();
    let debuggee = Debuggee::owning(Box::new(Guest::restore(&snapshot.state).unwrap()));
    let opening = Opening::Resumed(Box::new(snapshot.terminal.unwrap()));
    window.room.replace(window.now, debuggee, opening);
    window.expect("x * 2\r", "\n1980\nx * 2\n3958\n");
}

#[test]
fn a_snapshot_that_cannot_be_stored_is_reported() {
    let mut window = Window::bc();
    window.press(&[Key::F(9)]);
    window.room.take_request().unwrap();
    window.room.reply(window.now, Err("no space".into()));
    assert_eq!(window.room.frame().notice, Some("Not saved: no space"));
    window.expect("6*7\r", "\n42\n");
}

#[test]
fn an_interrupt_ends_a_loop() {
    let mut window = Window::bc();
    window.command(Command::Type("x = 6; x * 7; while (1 == 1) {}\n".into()));
    window.wait_for("\n42\n");
    window.command(Command::Interrupt);
    window.expect("x * 9\r", "\n54\n");
}

#[test]
fn a_switch_or_a_rate_that_cannot_be_does_no_harm() {
    let mut window = Window::bc();
    window.command(Command::SetBaud(Some(0)));
    window.command(Command::Press(Switch::Bit(99)));
    window.wait_for("no such switch");
    window.expect("6*7\r", "\n42\n");
}

#[test]
fn a_tour_gives_the_terminal_back() {
    let scenes = vec![
        Scene::new("On paper", "6*7")
            .on(Kind::Teletype, 110)
            .then(|answer, _| format!("It is {}.", answer.trim())),
    ];
    let tour = Opening::Tour(Tour::new(scenes, false).suggesting("1+1"));
    let mut window = Window::new(bc(&Dialect::V7), &Settings::default(), tour);
    for shown in ["On paper", "Teletype 33", "It is 42.", "Try 1+1, or F1"] {
        window.wait_for(shown);
    }
    let frame = window.room.frame();
    assert_eq!(
        (frame.terminal.kind(), frame.status.baud),
        (Kind::Vt100, None)
    );
}

#[test]
fn the_same_calls_have_the_same_results() {
    let run = || {
        let mut window = Window::bc();
        window.command(Command::SetSpeed(Speed::Times(1.0)));
        window.expect("length(7^900); while (1 == 1) {}\r", "\n761\n");
        let saved = window.room.session().save().unwrap();
        (window.now, window.room.frame().panel, saved)
    };
    assert!(run() == run());
}
