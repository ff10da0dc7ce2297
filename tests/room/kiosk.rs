//! A kiosk among visitors.

use std::time::Duration;

use bc11_screen::{Event, Key, Kiosk, TourState};
use bc11_session::Speed;

use crate::tours::{open, state};
use crate::window::Window;

const IDLE: Duration = Duration::from_secs(5);
const TOUR: &str = "say Welcome.\ntype x + 6*7\nhold\nsay It is {answer}.";

fn kiosk() -> Window {
    open("a.tour", TOUR, Some(Kiosk::new(IDLE))).unwrap()
}

#[test]
fn the_tour_loops_and_forgets_each_visitor() {
    let mut window = kiosk();
    for shown in ["It is 42.", "Welcome.", "It is 42."] {
        window.wait_for(shown);
    }
    window.expect("x = 100; x\r", "\n100\n");
    window.press(&[Key::F(5), Key::F(9)]);
    window.wait_for("a kiosk writes no files");
    let left_at = window.now;
    window.wait_for("Welcome.");
    assert!(window.now >= left_at + IDLE - Duration::from_secs(1));
    assert_eq!(window.room.frame().status.speed, Speed::Times(10.0));
    window.wait_for("It is 42.");
    window.press(&[Key::F(4), Key::Up]);
    window.expect("\r1+1\r", "\n2\n");
    assert!(!window.text().contains("100"));
}

#[test]
fn nothing_that_a_visitor_does_ends_or_wedges_it() {
    for (keys, text) in [
        (&[][..], " \x04"),
        (&[], " quit\r"),
        (&[], " while (1 == 1) {}\r"),
        (&[], " /* \x1a\x1c\x13"),
        (&[Key::F(1)], "q"),
        (&[Key::F(1)], "l"),
        (&[Key::F(2)], ""),
        (&[Key::F(3)], ""),
        (&[Key::F(7)], "h0ls"),
        (&[Key::F(8)], ""),
        (&[Key::F(8)], "save a\rquit\r"),
        (&[Key::F(8)], "d pc 1\rc\r"),
    ] {
        let mut window = kiosk();
        window.wait_for("x + 6");
        window.press(keys);
        window.send(text);
        window.run_until(|window| window.room.frame().tour.unwrap().clearings > 0);
        window.wait_for("It is 42.");
        assert!(
            window.snapshots.is_empty() && !window.has_ended(),
            "{keys:?} {text}"
        );
    }
}

#[test]
fn only_the_owners_phrase_quits() {
    let mut window = open(
        "a.tour",
        TOUR,
        Some(Kiosk::new(IDLE).with_phrase("open up")),
    )
    .unwrap();
    window.expect("\x1dq", "type the owner's phrase");
    window.expect("open\r", "It is 42.");
    window.send("\x1dqopen upp\x7f");
    assert!(!window.text().contains("open up"));
    window.send("\r");
    assert_eq!(window.finish(), 0);
}

#[test]
fn a_key_that_is_stuck_does_not_hold_it_for_ever() {
    let mut window = kiosk();
    for _ in 0..1000 {
        window.now += Duration::from_secs(1);
        window.room.handle(window.now, Event::Key(Key::Char('1')));
        window.room.advance(window.now);
    }
    assert_eq!(window.room.frame().tour.unwrap().clearings, 1);
    window.wait_until(|window| state(window) == TourState::Playing);
}
