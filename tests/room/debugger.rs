//! The debugger's pane.

use bc_core::Dialect;
use bc11_debugger::Script;
use bc11_screen::{Command, Key, Opening, Settings};

use crate::window::{Window, bc};

/// A Rust function that the division goes through. Which ones are inlined varies with the images.
fn function() -> String {
    let mut debuggee = bc(&Dialect::V7);
    debuggee.start_profile();
    let mut window = Window::new(debuggee, &Settings::default(), Opening::Blank);
    window.expect("3^50/7^20\r", "\n8997087\n");
    let profile = window.room.into_debuggee().profile_report().unwrap();
    let mut words = profile.split_whitespace();
    let path = words.find_map(|word| word.strip_prefix("guest_bignum::"));
    path.unwrap().to_owned()
}

#[test]
fn a_breakpoint_stops_bc_in_a_rust_function() {
    let mut window = Window::bc();
    window.expect("1+1\r", "\n2\n");
    window.press(&[Key::F(8)]);
    window.wait_for("debug>");
    window.expect(&format!("break {}\r", function()), "breakpoint 1 at");
    window.expect("c\r", "Running.");
    window.expect("3^50/7^20\r", "breakpoint 1\n");
    window.expect("bt\r", "bc_core::");
    window.expect("delete\rfinish\r\x04", "\n8997087\n");
}

#[test]
fn a_command_opens_the_debugger_and_the_frame_shows_its_effect() {
    let mut window = Window::bc();
    window.command(Command::Debug("deposit r3 1234".into()));
    let frame = window.room.frame();
    let pane = frame.debugger.unwrap();
    assert!(!frame.status.is_running);
    assert_eq!(pane.overview.registers[3].value, 0o1234);
    assert_eq!(pane.log.back().unwrap(), "> deposit r3 1234");
    let next = pane.code.around_pc(9).into_iter().find(|line| line.is_next);
    assert_eq!(next.unwrap().address, pane.overview.registers[7].value);
    window.command(Command::CloseDebugger);
    window.expect("6*7\r", "\n42\n");
}

#[test]
fn a_script_waits_for_each_snapshot_to_be_stored() {
    let mut debuggee = bc(&Dialect::V7);
    debuggee.set_script(Script::parse("script", "save a\nstep 9\nsave b\nquit").unwrap());
    let mut window = Window::new(debuggee, &Settings::default(), Opening::Blank);
    assert_eq!(window.room.next_due(), None);
    assert_eq!(window.finish(), 0);
    assert_eq!(window.snapshots.len(), 2);
    assert!(window.snapshots[0] != window.snapshots[1]);
}
