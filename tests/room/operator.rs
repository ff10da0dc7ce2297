//! The operator's console, and the terminals on further lines.

use std::path::Path;
use std::sync::Arc;

use bc11_emu::Model;
use bc11_emu::devices::DeviceKind;
use bc11_screen::{Command, Debuggee, Event, Key, Kiosk, Opening, OperatorCommand, Settings};
use bc11_session::{Computer, LineId, LineInput, MemoryFiles, Setup, Snapshot, Wiring};

use crate::window::Window;

const DZ0: LineId = LineId::Further(DeviceKind::DZ11, 0);

/// A pack that holds the program of `echo.txt`.
pub(crate) fn echo_pack() -> Vec<u8> {
    let mut pack = vec![0; 1024];
    for row in include_str!("echo.txt").lines() {
        let numbers = row.split(';').next().unwrap().split_whitespace();
        let numbers = Vec::from_iter(numbers.map(|it| u16::from_str_radix(it, 8).unwrap()));
        for (index, word) in numbers.iter().skip(1).enumerate() {
            pack[usize::from(numbers[0]) + 2 * index..][..2].copy_from_slice(&word.to_le_bytes());
        }
    }
    pack
}

fn window_on(computer: Computer, opening: Opening) -> Window {
    let debuggee = Debuggee::owning(Box::new(computer));
    Window::new(debuggee, &Settings::default(), opening)
}

fn bare() -> Window {
    let files = MemoryFiles::new();
    files.insert(Path::new("echo.dsk"), &echo_pack()).unwrap();
    let record = [
        &512_u32.to_le_bytes()[..],
        &echo_pack()[..512],
        &512_u32.to_le_bytes(),
    ]
    .concat();
    files
        .insert(Path::new("echo.tap"), &record.repeat(4))
        .unwrap();
    let setup = Setup::new(Model::PDP11_70, Wiring::Terminal);
    window_on(
        Computer::bare(&setup, Arc::new(files)).unwrap(),
        Opening::Bare,
    )
}

fn echoing() -> Window {
    let mut window = bare();
    window.press(&[Key::F(6), Key::F(3)]);
    window.send("set dz enabled\rattach rk0 echo.dsk\rboot rk0\r");
    window.press(&[Key::Esc]);
    window.wait_until(|window| window.room.terminal_tabs().len() == 3);
    window
}

fn screen(window: &Window) -> String {
    window.room.frame().terminal.transcript().trim().into()
}

#[test]
fn the_operator_mounts_locks_boots_and_rewinds() {
    let mut window = bare();
    window.press(&[Key::F(6), Key::F(3)]);
    window.wait_for("The drives are empty");
    window.expect("set dz enabled\rattach tm0 echo.tap\r", "0 bytes of 2.0 KB");
    window.expect("set tm0 locked\r", "locked  ─");
    window.expect("boot tm0\r", "R● W○");
    window.wait_for("R○ W○");
    assert!(window.room.frame().status.is_running);
    assert!(!window.text().contains(" 0 bytes of"), "{}", window.text());
    window.expect("rewind tm0\r", " 0 bytes of");
    window.expect("frobnicate\r", "> frobnicate");
    assert_eq!(screen(&window), "", "the guest heard the operator");
    window.press(&[Key::Up, Key::Up]);
    window.wait_for("operator> rewind tm0");
    window.expect("\x15detach tm0\r", "The drives are empty");
    for (columns, rows) in [(1, 1), (20, 4), (40, 9), (200, 60)] {
        window.resize(columns, rows);
    }
    window.send("quit\r");
    assert_eq!(window.finish(), 0);
}

#[test]
fn each_line_has_a_terminal_and_the_status_line_follows_them() {
    let mut window = echoing();
    window.wait_for("on console");
    window.press(&[Key::F(2)]);
    window.expect("first", "on dz0 │ new: console");
    window.press(&[Key::F(2)]);
    window.expect("second", "second");
    assert_eq!(screen(&window), "second");
    window.press(&[Key::F(1), Key::Char('n')]);
    window.wait_for("firstsecond");
    assert!(!window.text().contains("new:"));
    window.press(&[Key::F(2)]);
    assert_eq!(screen(&window), "first");
}

#[test]
fn a_paste_and_the_screens_go_on_from_a_snapshot() {
    let mut window = echoing();
    window.press(&[Key::F(2)]);
    window.press(&[Key::F(5)]);
    window.handle(Event::Paste("x".repeat(900) + "end"));
    window.wait_for("xxxx");
    assert!(!window.text().contains("end"));
    let bytes = window.room.snapshot().unwrap().to_bytes().unwrap();
    let snapshot = Snapshot::from_bytes(&bytes).unwrap();
    let computer = Computer::restore(&snapshot.state, Arc::new(MemoryFiles::new())).unwrap();
    let mut window = window_on(computer, Opening::Blank);
    window.room.restore_terminals(snapshot.further_terminals);
    window.press(&[Key::F(2)]);
    window.run_until(|window| screen(window).ends_with("end"));
    assert_eq!(screen(&window).matches('x').count(), 900);
}

#[test]
fn going_back_repeats_a_lines_input_and_not_its_output() {
    let mut window = echoing();
    window.press(&[Key::F(2)]);
    window.command(Command::Debug("continue".into()));
    window.expect("abc", "abc");
    let instructions = window.room.session().machine().instructions();
    window.command(Command::Debug("reverse-continue".into()));
    assert!(window.room.session().machine().instructions() < instructions);
    assert_eq!(window.room.transcript().trim(), "");
    window.command(Command::Debug("continue".into()));
    window.expect("d", "abcd");
    window.wait_until(|window| window.room.transcript().trim() == "abcd");
    assert_eq!(screen(&window), "abcd");
}

#[test]
fn a_shared_line_is_a_callers_until_the_user_types_on_it() {
    let mut window = echoing();
    let connected = |window: &Window| {
        let lines = window.room.session().lines().into_iter();
        Vec::from_iter(
            lines
                .filter(|it| it.is_connected)
                .map(|it| it.id.to_string()),
        )
    };
    window.room.share_lines();
    window.press(&[Key::F(2), Key::F(2)]);
    assert_eq!(connected(&window), ["dz1"]);
    window.expect("mine", "mine");
    window.press(&[Key::F(2)]);
    for input in [LineInput::Connect, LineInput::Keys(b"theirs".into())] {
        window.room.tell_line(window.now, DZ0, &input);
    }
    window.wait_for("minetheirs");
    window.wait_for("telnet: dz0");
    window.run_until(|window| window.room.session().machine().is_waiting());
    let output = window.room.take_output_for_callers().into_iter();
    assert_eq!(
        Vec::from_iter(output.flat_map(|(_, bytes)| bytes)),
        b"theirs"
    );
    window.press(&[Key::F(2)]);
    assert_eq!(screen(&window), "mine");
}

#[test]
fn a_kiosk_has_no_operator() {
    let kiosk = Kiosk::new(std::time::Duration::from_secs(60));
    let mut window = crate::tours::open("a.tour", "say Welcome.\nhold", Some(kiosk)).unwrap();
    window.wait_for("Welcome.");
    // START makes the machine a whole computer's.
    window.press(&[Key::F(4), Key::F(7)]);
    window.send("hs");
    assert_eq!(window.room.session().kind(), Computer::KIND);
    window.press(&[Key::Esc, Key::F(1), Key::Char('m')]);
    window.command(Command::Operator(OperatorCommand::Obey(
        "set dz enabled".into(),
    )));
    assert!(window.room.operator_frame().is_none());
    assert_eq!(window.room.session().lines(), []);
}
