//! The front panel's switches, by key and by mouse.

use crate::pty::{F6, F7, Pty};

#[test]
fn a_program_can_be_toggled_in_and_run() {
    let mut pty = Pty::bc11(&[]);
    pty.expect("6*7\r", "42");
    pty.expect(&format!("{F7}l"), "HALT it first");
    // The manual's example, which prints the alphabet.
    pty.send(
        "h 1000l 12700d 101d 105737d 177564d 100375d 110037d 177566d 5200d 20027d 133d 1367d 0d"
            .replace(' ', ""),
    );
    pty.expect("1004le", " 105737 ");
    pty.expect("e", " 177564 ");
    pty.expect("1000lsi", " 00001004 ");
    pty.wait_for(" 000101 ");
    pty.expect("hc", "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    pty.wait_for(" 00001030 ");
    pty.expect("17777700le", " 000133 ");
}

#[test]
fn the_mouse_works_the_switches_and_bc_survives_a_halt() {
    let mut pty = Pty::bc11(&[]);
    pty.expect("x = 6; x * 7\r", "42");
    pty.expect(F6, "START");
    pty.click("HALT", 1);
    pty.wait_for("HALTED");
    pty.click("9", 2);
    pty.click("LOAD", 1);
    // bc's kernel leaves switch 15 up.
    pty.wait_for(" 00101000 ");
    pty.click("HALT", 2);
    pty.click("CONT", 1);
    pty.expect("x * 9\r", "\n54\n");
}
