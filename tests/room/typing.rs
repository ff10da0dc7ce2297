//! Typing, the status line and the line's speed.

use std::time::Duration;

use bc_core::Dialect;
use bc_job::Language;
use bc11_emu::terminal::Kind;
use bc11_screen::Key::{Delete, Down, F, Home, Left, Up};
use bc11_screen::{Event, Opening, Settings, Sound};

use crate::window::{Window, bc, calculator};

#[test]
fn erase_kill_and_recall() {
    let mut window = Window::bc();
    window.expect("junk\x152^65\x7f4\r", "2^64\n18446744073709551616\n");
    window.expect("7*8\r", "\n56\n");
    window.press(&[Up, Up, Up]);
    window.expect("-1\r", "2^64-1\n18446744073709551615\n");
    window.press(&[Up, Up, Down]);
    window.expect("+2\r", "2^64-1+2\n18446744073709551617\n");
    window.send("\x04");
    assert_eq!(window.finish(), 0);
    let transcript = window.room.transcript();
    assert!(transcript.starts_with("2^64\n18446744073709551616\n7*8\n56\n"));
}

#[test]
fn the_status_line_tells_of_the_machine() {
    let mut window = Window::new(bc(&Dialect::BSD), &Settings::default(), Opening::Blank);
    window.expect("2^999 > 0\r", "\n1\n");
    let facts = ["11/70", "bsd bc", "max", "KB free", "ms ", "F1 help"];
    window.wait_until(|window| {
        let text = window.text();
        let status = text.lines().last().unwrap();
        facts.iter().all(|fact| status.contains(fact))
    });
    window.press(&[F(5)]);
    window.wait_for("│ real");
    window.press(&[F(1)]);
    window.wait_for("quit");
    window.expect("t", "2^999");
    window.expect("\x1dt", "Teletype 33");
}

#[test]
fn control_c_stops_a_calculation_and_keeps_the_variables() {
    let mut window = Window::bc();
    window.expect("x = 1979; x + 1; while (1 == 1) y =+ 1\r", "\n1980\n");
    window.expect("\x03x * 2\r", "\n3958\n");
    window.expect("x = (", "x = (");
    window.expect("\x03x * 3\r", "\n5937\n");
}

#[test]
fn a_baud_rate_holds_the_printing_back() {
    let mut settings = Settings::default();
    (settings.terminal, settings.baud) = (Some(Kind::Teletype), Some(300));
    let mut window = Window::new(bc(&Dialect::V7), &settings, Opening::Blank);
    let start = window.now;
    window.expect("2^100\r", "1267650600228229401496703205376");
    // 38 characters at 30 a second.
    let expected = Duration::from_millis(1200)..Duration::from_millis(1400);
    assert!(
        expected.contains(&(window.now - start)),
        "{:?}",
        window.now - start
    );
    let sounds = window.room.take_sounds();
    let count = |wanted| sounds.iter().filter(|&&sound| sound == wanted).count();
    assert_eq!([Sound::Strike, Sound::CarriageReturn].map(count), [36, 1]);
}

#[test]
fn a_room_at_its_prompt_has_nothing_due() {
    let mut window = Window::bc();
    window.expect("6*7\r", "\n42\n");
    window.wait_until(|window| window.room.next_due().is_none());
}

#[test]
fn a_recalled_line_can_be_edited_in_the_middle() {
    let dc = calculator(Language::Dc, &Dialect::V7);
    let mut window = Window::new(dc, &Settings::default(), Opening::Blank);
    window.expect("12 34*p\r", "\n408\n");
    window.press(&[Up, Left, Left]);
    window.expect("\x7f55", "\n12 355*p\n");
    window.wait_until(|window| window.cursor() == Some((6, 2)));
    window.press(&[Home, Delete]);
    window.expect("\r", "\n2 355*p\n710\n");
}

#[test]
fn a_hint_stays_while_the_line_is_corrected() {
    let mut window = Window::bc();
    window.expect("total = 1\r", "--dialect");
    window.expect("t = 2", "t = 2");
    assert!(window.text().contains("--dialect"));
    window.expect("; t\r", "\n2\n");
    assert!(!window.text().contains("--dialect"));
}

#[test]
fn the_window_may_be_any_size() {
    let mut window = Window::bc();
    window.expect("3^5\r", "243");
    window.resize(140, 50);
    window.wait_for("maynard, massachusetts");
    window.wait_for("VT100");
    window.resize(3, 2);
    window.expect("4^5", "^5");
    window.send("\r");
    window.resize(30, 8);
    window.wait_for("1024");
}

#[test]
fn a_pasted_sign_that_the_line_cannot_carry_is_reported() {
    let mut window = Window::bc();
    window.handle(Event::Paste("6×7".into()));
    window.wait_for("6?7");
    window.wait_for("only ASCII");
}
