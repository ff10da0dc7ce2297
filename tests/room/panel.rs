//! The front panel's switches, by key and by mouse.

use bc11_screen::Key;

use crate::window::Window;

#[test]
fn a_program_can_be_toggled_in_and_run() {
    let mut window = Window::bc();
    window.expect("6*7\r", "42");
    window.press(&[Key::F(7)]);
    window.expect("l", "HALT it first");
    // The manual's example, which prints the alphabet.
    window.send(
        &"h 1000l 12700d 101d 105737d 177564d 100375d 110037d 177566d 5200d 20027d 133d 1367d 0d"
            .replace(' ', ""),
    );
    window.expect("1004le", " 105737 ");
    window.expect("e", " 177564 ");
    window.expect("1000lsi", " 00001004 ");
    window.wait_for(" 000101 ");
    window.expect("hc", "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    window.wait_for(" 00001030 ");
    window.expect("17777700le", " 000133 ");
}

#[test]
fn the_mouse_works_the_switches_and_bc_survives_a_halt() {
    let mut window = Window::bc();
    window.expect("x = 6; x * 7\r", "42");
    window.press(&[Key::F(6)]);
    window.wait_for("START");
    window.click("HALT", 1);
    window.wait_for("HALTED");
    window.click("9", 2);
    window.click("LOAD", 1);
    // bc's kernel leaves switch 15 up.
    window.wait_for(" 00101000 ");
    window.click("HALT", 2);
    window.click("CONT", 1);
    window.expect("x * 9\r", "\n54\n");
}

#[test]
fn control_c_at_a_halted_bc_says_how_to_go_on_and_loses_nothing() {
    for (switches, advice, to_go_on) in
        [("h", "F7, H, C and F7", "hc"), ("hh", "F7, C and F7", "c")]
    {
        let mut window = Window::bc();
        let operate = |window: &mut Window, keys| {
            window.press(&[Key::F(7)]);
            window.send(keys);
            window.press(&[Key::F(7)]);
        };
        window.expect("x = 6; x * 7\r", "42");
        operate(&mut window, switches);
        window.expect("\x03", advice);
        operate(&mut window, to_go_on);
        window.expect("x * 9\r", "\n54\n");
        operate(&mut window, switches);
        window.send("\x04");
        assert_eq!(window.finish(), 0);
    }
}
