//! The live view.

use bc_core::Dialect;
use bc_job::{Job, Language};
use bc11_emu::{Budget, Model};
use bc11_guest::{Guest, MemoryUse};
use bc11_screen::{Command, Debuggee, Key, LiveView};
use bc11_session::{Progress, Session, Usage, Wiring};

use crate::window::Window;

fn bytes(view: &LiveView, wanted: Usage) -> usize {
    let mut totals = view.map.totals().into_iter();
    totals
        .find(|&(usage, _)| usage == wanted)
        .map_or(0, |(_, bytes)| bytes)
}

fn after(debuggee: &mut Debuggee, line: &str) -> LiveView {
    debuggee.session_mut().send(line.as_bytes());
    while debuggee.run(Budget::UNLIMITED) == Progress::Running {}
    debuggee.live_view()
}

#[test]
fn the_map_agrees_with_the_heap_in_every_image() {
    for dialect in Dialect::ALL {
        for (language, make, free) in [
            (Language::Bc, "x=10^4000\r", "x=0\r"),
            (Language::Dc, "10 4000^sx\r", "0sx\r"),
        ] {
            let guest = Guest::new(
                &Job::new(language, dialect),
                Wiring::Terminal,
                Model::PDP11_70,
            );
            let mut debuggee = Debuggee::owning(Box::new(guest.unwrap()));
            // 4,001 digits take 1,001 words, after a header of two, in a multiple of eight bytes.
            for (line, numbers) in [("\r", 0), (make, 2008), (free, 0)] {
                let view = after(&mut debuggee, line);
                let (session, name) = (debuggee.session(), format!("{} {line}", dialect.name));
                let heap = [Usage::Free, Usage::Blocks, Usage::Numbers].map(|it| bytes(&view, it));
                assert_eq!(heap[2], numbers, "{name}");
                assert_eq!(Some(heap[0] as u32), session.status().free_memory, "{name}");
                let capacity = usize::from(MemoryUse::of(session).unwrap().capacity);
                assert_eq!(heap.iter().sum::<usize>(), capacity, "{name}");
                assert_eq!(bytes(&view, Usage::Statics) + capacity, 0o160000, "{name}");
            }
        }
    }
}

#[test]
fn looking_changes_nothing_and_shows_what_really_ran() {
    let start = || {
        let job = Job::new(Language::Bc, &Dialect::V7);
        let mut guest = Guest::new(&job, Wiring::Terminal, Model::PDP11_70).unwrap();
        guest.send(b"3^200\r");
        Debuggee::owning(Box::new(guest))
    };
    let (mut watched, mut unwatched) = (start(), start());
    let (mut ran, mut in_bignum, mut listed) = (Vec::new(), false, 0);
    loop {
        let (mode, count) = (watched.machine().mode(), watched.machine().instructions());
        unwatched.run(Budget::instructions(1));
        if watched.run(Budget::instructions(1)) != Progress::Running {
            break;
        }
        if watched.machine().instructions() > count {
            ran.push((watched.machine().last_instruction(), mode));
        }
        if count % 97 == 0 {
            let view = watched.live_view();
            in_bignum |= view.calls[0].starts_with("guest_bignum::");
            listed += view.instructions.len();
            let is_mapped = watched.machine().mmr()[0] & 1 != 0;
            for (shown, ran) in view.instructions.iter().rev().zip(ran.iter().rev()) {
                assert_eq!(shown.0, ran.0);
                assert!(
                    !is_mapped || ran.1 == watched.machine().mode(),
                    "{:?}",
                    view.instructions
                );
            }
        }
    }
    assert!(in_bignum && listed > ran.len() / 10);
    assert!(watched.session().save().unwrap() == unwatched.session().save().unwrap());
}

#[test]
fn it_shows_beside_the_terminal_and_follows_the_machine() {
    let mut window = Window::bc();
    window.press(&[Key::F(10)]);
    window.expect("x=10^4000;7\r", "\n7\n");
    window.wait_for("waiting in");
    let text = window.text();
    assert!(
        text.contains("user data space") && text.contains("2008"),
        "{text}"
    );
    assert!(text.contains("████"), "{text}");
    window.command(Command::SetLiveView(false));
    assert!(window.room.frame().live_view.is_none() && !window.text().contains('█'));
}
