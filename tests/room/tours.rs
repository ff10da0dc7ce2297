//! Tours as files, the presenter's keys, and the help's page on the language.

use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use bc_core::Dialect;
use bc_job::{Job, Language};
use bc_native::Stopper;
use bc11_emu::Model;
use bc11_emu::terminal::Attributes;
use bc11_emu::terminal::Kind;
use bc11_guest::Guest;
use bc11_race::{CalculatorLane, Entrant, Race};
use bc11_screen::{Debuggee, Key, Kiosk, Opening, Settings, TourState};
use bc11_session::{Session, Speed, Wiring};
use bc11_stage::{HostAnswer, Stage, Supplies, TOURS};

use crate::window::{Window, bc};

struct Shelf;

impl Supplies for Shelf {
    fn guest(&self, job: &Job) -> Result<Box<dyn Session>, String> {
        let guest = Guest::new(job, Wiring::Terminal, Model::PDP11_70);
        Ok(Box::new(guest.map_err(|error| error.to_string())?))
    }

    /// An RK05 whose boot block prints `@`, and then echoes each key in the other case.
    fn pack(&self, path: &str) -> Result<Vec<u8>, String> {
        #[rustfmt::skip]
        let code: [u16; 17] = [
            0o012701, 0o40, 0o012700, 0o100,   //     mov #40,r1; mov #'@,r0
            0o105737, 0o177564, 0o100375,      // 1:  tstb @#xcsr; bpl 1b
            0o110037, 0o177566,                //     movb r0,@#xbuf
            0o105737, 0o177560, 0o100375,      // 2:  tstb @#rcsr; bpl 2b
            0o113700, 0o177562, 0o074100,      //     movb @#rbuf,r0; xor r1,r0
            0o000240, 0o000763,                //     nop; br 1b
        ];
        let mut pack: Vec<_> = code.iter().flat_map(|word| word.to_le_bytes()).collect();
        pack.resize(4872 * 512, 0);
        (path == "echo.rk05")
            .then_some(pack)
            .ok_or(format!("no {path}"))
    }

    fn on_host(&self, job: &Job, line: &str) -> Poll<HostAnswer> {
        let run = bc_native::capture(
            job,
            format!("{line}\n").as_bytes(),
            None,
            &Stopper::default(),
        );
        Poll::Ready(Some((run.output, 1000)))
    }

    fn race(
        &self,
        now: Duration,
        job: &Job,
        dialects: &[&'static Dialect],
    ) -> Result<Race, String> {
        let guest = |dialect| Entrant::guest(&Job::new(job.language, dialect)).unwrap();
        let entrants = match dialects {
            [] => vec![
                Entrant::host(job, CalculatorLane::new(job)),
                guest(job.dialect),
            ],
            _ => dialects
                .iter()
                .map(|&dialect| guest(dialect).named_by_dialect())
                .collect(),
        };
        Ok(Race::new(now, entrants, Speed::Max))
    }
}

pub(crate) fn open(name: &str, text: &str, kiosk: Option<Kiosk>) -> Result<Window, String> {
    let stage = Rc::new(Stage::new(Shelf));
    let prepared =
        bc11_stage::read(name, text.as_bytes(), "v7", false).and_then(|file| match kiosk {
            Some(kiosk) => file.prepare_kiosk(stage, kiosk),
            None => file.prepare(stage, false),
        });
    let (tour, session) = prepared.map_err(|error| error.to_string())?;
    let mut settings = Settings::default();
    settings.speed = Speed::Times(10.0);
    Ok(Window::new(
        Debuggee::owning(session),
        &settings,
        Opening::Tour(tour),
    ))
}

pub(crate) fn state(window: &Window) -> TourState {
    window.room.frame().tour.unwrap().state
}

/// Plays to the end, and gives each caption.
fn captions(window: &mut Window) -> Vec<String> {
    let mut captions: Vec<String> = Vec::new();
    while let Some(caption) = window.room.frame().caption.map(str::to_owned) {
        window.run_until(|window| window.room.frame().caption != Some(&caption));
        captions.push(caption);
    }
    let notice = window.room.frame().notice.unwrap();
    assert!(notice.starts_with("The keyboard is yours"), "{notice}");
    captions
}

const TALK: &str = "\
title A talk
chapter Define
say First a variable.
type x = 6
chapter Use
terminal vt52
type x * 7
say It is {answer}, which has {digits} digits.
hold
chapter Elsewhere
start gnu dc
type 2 10 ^ p
say dc says {answer}.";

#[test]
fn our_tours_play_to_their_ends() {
    let expected: [&[&str]; 3] = [
        &[
            "687 digits, every one",
            "501 digits of pi",
            "The same 61 digits on both",
        ],
        &[
            "printing 42 took",
            "It is 121932631112635269.",
            "Squaring 1,691 digits",
            "They agree.",
        ],
        &[
            "and gives 14.",
            "121 digits of pi",
            "OpenBSD says 165",
            "GNU says 99",
            "gnu differs at digit 1",
        ],
    ];
    for ((name, text), expected) in TOURS.iter().zip(expected) {
        let captions = captions(&mut open(name, text, None).unwrap()).join("\n");
        for caption in expected {
            assert!(captions.contains(caption), "{caption}:\n{captions}");
        }
    }
}

#[test]
fn a_mistake_is_reported_with_its_line() {
    for (line, cause) in [
        ("tpye 1", "`tpye` is not one of title"),
        ("say", "`say` needs something"),
        ("say {tmie}", "not {tmie}"),
        ("type 2 × 3", "only ASCII"),
        ("say \x1b[2J", "control character"),
        ("pause NaN", "number of seconds"),
        ("speed fast", "a speed is"),
        ("baud 0", "a baud rate is"),
        ("terminal adm3", "vt100, vt52"),
        ("view all", "terminal, panel"),
        ("press any", "a key is"),
        ("start sh -c ls", "`sh` is not one of v7"),
        ("start gnu bc -c", "no image"),
        ("race between v7, hp: 1", "`hp` is not a dialect"),
        ("race between v7: 1", "between 2 to 5"),
        ("race define f() {", "whole statements"),
        ("debug stpe", "not a command"),
        ("debug break nowhere", "nowhere"),
        ("debug save a.snapshot", "may not use the debugger's `save`"),
        ("debug q", "may not use the debugger's `quit`"),
        ("boot missing.dsk", "no missing.dsk"),
        ("boot ../a.dsk", "not a file in the tour's folder"),
        ("boot echo.rk05, /a.dsk", "not a file in the tour's folder"),
    ] {
        let text = format!("# A talk\r\ntype 1\r\n{line}\r\n");
        let error = open("a.tour", &text, None).err().expect(line);
        assert!(
            error.starts_with("a.tour, line 3: ") && error.contains(cause),
            "{error}"
        );
    }
    for (text, error) in [
        (
            "1\n/* a\nb */ 2\n/* c",
            "a.bc, line 4: this comment never ends",
        ),
        ("1\n\"a\n", "a.bc, line 2: this string never ends"),
        ("\n", "a.bc, line 1: there is nothing to say or to type"),
    ] {
        assert_eq!(open("a.bc", text, None).err().unwrap(), error);
    }
}

#[test]
fn a_program_is_a_tour_with_its_comments_as_captions() {
    let program = "#!/bin/bc\n/*\n * Squares. Of {all}\n * kinds\n */\ndefine f(x) {\n\n\t/* the work */\n\treturn (x*x)\n}\n\n# A call\n# or two\nf(12) /* a gross */\n\"/* # */\"\nquit\n";
    let mut window = open("a.bc", program, None).unwrap();
    assert_eq!(
        window.room.frame().tour.unwrap().chapters,
        ["Squares", "A call or two"]
    );
    assert_eq!(
        captions(&mut window),
        [
            "Squares",
            "Squares. Of {all} kinds",
            "the work",
            "A call or two",
            "a gross"
        ]
    );
    assert!(
        window.text().contains("f(12)\n144\n\"/* # */\"\n/* # */"),
        "{}",
        window.text()
    );
    window.expect("6*7\r", "\n42\n");

    let mut window = open("a.dc", "# A sum\n3 s# l# 4+p # seven\n", None).unwrap();
    assert_eq!(captions(&mut window), ["A sum", "seven"]);
    assert!(window.text().contains("4+p\n7\n"));
}

#[test]
fn the_presenter_goes_to_and_fro() {
    let mut window = open("a.tour", TALK, None).unwrap();
    window.wait_for("First a variable");
    window.press(&[Key::Down]);
    window.wait_until(|window| window.room.next_due().is_none());
    assert!(window.text().contains("1/3 PAUSED") && !window.text().contains("x = 6"));

    // The chapter that is skipped still sets its variable.
    window.press(&[Key::Right]);
    window.wait_for("It is 42, which has 2 digits.");
    window.wait_until(|window| window.room.next_due().is_none());
    assert_eq!(state(&window), TourState::Held);
    window.press(&[Key::PageDown]);
    window.wait_for("dc says 1024.");

    window.press(&[Key::Left]);
    assert!(!window.text().contains("1024"));
    window.wait_for("It is 42");
    window.press(&[Key::Left]);
    window.wait_for("First a variable");
    assert_eq!(window.room.frame().terminal.kind(), Kind::Vt100);

    window.press(&[Key::Up, Key::Up]);
    assert!(window.text().contains("▶  3  Elsewhere"));
    window.press(&[Key::Enter]);
    window.wait_for("dc says 1024.");
    assert_eq!(window.room.frame().terminal.kind(), Kind::Vt52);
}

#[test]
fn the_keyboard_is_taken_and_given_back() {
    let mut window = open("a.tour", TALK, None).unwrap();
    window.wait_for("x * ");
    window.press(&[Key::F(4)]);
    window.expect("x + 1\r", "\n7\n");
    assert_eq!(window.room.frame().terminal.kind(), Kind::Vt100);
    window.expect("x = 0; obase = 2; while (1 == 1) {}\r", "{}\n");
    window.press(&[Key::F(4)]);
    window.wait_for("It is 42,");
    assert_eq!(window.room.frame().status.speed, Speed::Times(10.0));

    window.press(&[Key::Right]);
    window.wait_for("The keyboard is yours");
    window.press(&[Key::F(1), Key::Char('k')]);
    window.wait_for("First a variable");
}

#[test]
fn a_tour_boots_a_pack_and_interrupts_a_loop() {
    let text = "type for (i = 0; 1 == 1; i++) {}\npress ctrl-c\ntype i > 0\nboot echo.rk05\nwait @\npress a\nwait A\nsay It said {answer}.\nwait never";
    let mut window = open("a.tour", text, None).unwrap();
    window.wait_for("It said A.");
    window.now += Duration::from_secs(120);
    window.wait_for("The tour has stopped: `never` was never printed.");
}

#[test]
fn a_race_takes_the_place_of_the_terminal() {
    let text = "type x = 6\nrace between v7, gnu: 1F\nhold\nrace between v7, bsd: while (1 == 1) {}\nchapter On\ntype x*7";
    let mut window = open("a.tour", text, None).unwrap();
    window.wait_for("gnu differs at digit 1: it speaks another dialect.");
    let answers = window.room.frame().terminal.row(6);
    assert_eq!(
        answers.text().split_whitespace().collect::<Vec<_>>(),
        ["25", "19"]
    );
    let is_lit = |column| answers.cell(column).attributes() == Attributes::REVERSE;
    assert_eq!([0, 1, 40, 41].map(is_lit), [true, false, true, false]);

    window.wait_until(|window| state(window) == TourState::Held);
    window.press(&[Key::Right]);
    window.wait_for("while (1 == 1)");
    window.press(&[Key::Right]);
    window.wait_for("x = 6\nx*7\n42\n");
}

#[test]
fn the_help_has_a_page_on_the_dialect_in_use() {
    for (dialect, shown) in [(&Dialect::V7, "x =+ 2"), (&Dialect::GNU, "x += 2")] {
        let mut window = Window::new(bc(dialect), &Settings::default(), Opening::Blank);
        window.press(&[Key::F(1)]);
        window.wait_for(&format!("l: the language of {} bc", dialect.name));
        window.expect("l", shown);
        window.expect("l", "the machine room");
        window.expect("l 6*7\r", "\n42\n");
    }
}

#[test]
fn each_language_page_fits_and_its_examples_run() {
    for dialect in Dialect::ALL {
        for language in [Language::Bc, Language::Dc] {
            let mut job = Job::new(language, dialect);
            job.settings.math_library = language == Language::Bc;
            let card = Shelf.guest(&job).unwrap().language_card().unwrap();
            assert!(card.rows.len() <= 19, "{}", card.name);
            let mut program = String::new();
            for (example, meaning) in card.rows {
                assert!(example.len() <= 38 && meaning.len() <= 37, "{example}");
                program += &format!("{example}\n");
            }
            let run = bc_native::capture(&job, program.as_bytes(), None, &Stopper::default());
            // The oldest dialects complain on standard output.
            let output = String::from_utf8(run.output).unwrap();
            let complains = ["error", "empty", "unimplemented"].map(|word| output.contains(word));
            assert_eq!(String::from_utf8_lossy(&run.errors), "", "{}", card.name);
            assert_eq!(complains, [false; 3], "{}: {output}", card.name);
        }
    }
}
