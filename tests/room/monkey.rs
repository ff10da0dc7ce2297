//! A kiosk that is fed random keys, with its memory counted.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::time::Duration;

use bc11_screen::{Event, Key, Kiosk};
use bc11_stage::TOURS;

use crate::tours::open;

thread_local! {
    /// The bytes that this thread has allocated and not freed.
    static HELD: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[allow(unsafe_code, reason = "only an allocator can count what is held")]
// SAFETY: each call goes to the system's allocator unchanged, and the count allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get() + layout.size() as isize);
        // SAFETY: the caller's promises hold for this call too.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size() as isize);
        // SAFETY: `alloc` had the pointer from the same allocator.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn random_event(random: &mut fastrand::Rng) -> Event {
    use Key::*;
    let named = [
        Esc, Tab, Backspace, Delete, Up, Down, Left, Right, Home, End, PageUp, PageDown,
    ];
    let lines = [
        "quit\n",
        "save a\n",
        "while(1==1) 9^99\n",
        "c\n",
        "d pc 0\n",
        "x 0 9999\n",
    ];
    Event::Key(match random.u16(..1000) {
        ..700 => Char(random.char(' '..='~')),
        700..800 => Enter,
        800..890 => random.choice(named).unwrap(),
        890..940 => Control(random.char('@'..='_')),
        940..985 => F(random.u8(1..=12)),
        985..990 => Char(random.char(..)),
        990..995 => return Event::AltKey(Char(random.char(' '..='~'))),
        _ => return Event::Paste(random.choice(lines).unwrap().into()),
    })
}

#[test]
fn a_kiosk_is_still_touring_after_100_000_random_keys() {
    let idle = Duration::from_secs(5);
    let (name, text) = TOURS[0];
    let mut window = open(name, text, Some(Kiosk::new(idle))).unwrap();
    let mut random = fastrand::Rng::with_seed(11);
    let (mut held, mut most) = (Vec::new(), 0);
    for _ in 0..10 {
        for count in 0..10_000 {
            window.now += Duration::from_millis(random.u64(..40));
            window.room.handle(window.now, random_event(&mut random));
            // A turn of a busy machine costs far more than a key.
            if count % 16 == 0 {
                window.room.advance(window.now);
            }
            if count % 500 == 0 {
                window.handle(Event::Scroll(0));
            }
            assert!(window.room.take_request().is_none());
            most = most.max(HELD.get());
        }
        // The last visitor takes the keyboard, and goes away.
        window.handle(Event::Paste(String::new()));
        window.room.advance(window.now + Duration::from_secs(1));
        window.now += 2 * idle;
        window.wait_for("1979. This is bc");
        held.push(HELD.get());
    }
    window.wait_for("18446744073709551615");
    assert!(window.snapshots.is_empty() && !window.has_ended());
    assert!(held[9] <= held[0] + 16_000, "{held:?}");
    assert!(most <= held[0] + 8_000_000, "{most} against {held:?}");
}
