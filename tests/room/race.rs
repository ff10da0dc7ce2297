//! The race, with the host engine in slices.

use std::time::Duration;

use bc_core::Dialect;
use bc_job::{Job, Language};
use bc11_race::{
    CalculatorLane, Condition, Entrant, Finish, Lane, LaneState, Mark, Race, Report, Request, Round,
};
use bc11_screen::{Event, Key};
use bc11_session::{OutputQueue, Speed};
use bc11_ui::Grid;

const REAL: Speed = Speed::Times(1.0);

struct Track {
    race: Race,
    now: Duration,
}

impl Track {
    fn of(entrants: Vec<Entrant>, speed: Speed) -> Self {
        let now = Duration::ZERO;
        let race = Race::new(now, entrants, speed);
        Self { race, now }
    }

    fn new(job: &Job, speed: Speed) -> Self {
        Self::of(engines(job), speed)
    }

    fn run_for(&mut self, time: Duration) {
        let end = self.now + time;
        while let Some(due) = self.race.next_due().filter(|&due| due <= end) {
            self.now = due;
            self.race.advance(due);
        }
    }

    fn press(&mut self, key: Key) {
        self.race.handle(self.now, Event::Key(key));
    }

    fn start(&mut self, text: &str) {
        self.race.handle(self.now, Event::Paste(text.into()));
    }

    fn ask(&mut self, text: &str) -> &Round {
        self.start(text);
        self.run_for(Duration::from_secs(600));
        self.last()
    }

    fn last(&self) -> &Round {
        self.race.rounds().back().unwrap()
    }

    #[track_caller]
    fn all_say(&mut self, text: &str, expected: &str) {
        let round = self.ask(text);
        assert_eq!(round.mark(), Mark::Agreed, "{:?}", round.sentences());
        for answer in round.answers() {
            assert_eq!(answer.text(), expected, "{text}");
        }
    }

    fn screen(&mut self, columns: u16, rows: u16) -> String {
        let mut grid = Grid::new(columns, rows);
        grid.draw_race(&mut self.race);
        grid.text()
    }
}

fn bc() -> Job {
    Job::new(Language::Bc, &Dialect::V7)
}

fn engines(job: &Job) -> Vec<Entrant> {
    let host = Entrant::host(job, CalculatorLane::new(job));
    vec![host, Entrant::guest(job).unwrap()]
}

/// Our own bc, except that it reads each 7 as an 8, and dies of a 666.
struct Faulty(CalculatorLane, bool);

impl Lane for Faulty {
    fn restart(&mut self, entries: &[&[u8]]) {
        self.0.restart(&[]);
        self.send(&entries.concat());
    }

    fn send(&mut self, entry: &[u8]) {
        let text = String::from_utf8_lossy(entry);
        self.1 = text.contains("666");
        self.0.send(text.replace('7', "8").as_bytes());
    }

    fn advance(&mut self, allowance: u64, printed: &mut OutputQueue) -> Report {
        match self.1 {
            true => Report::new(LaneState::Died("bus error".into()), None),
            false => self.0.advance(allowance, printed),
        }
    }
}

fn with_faulty() -> Track {
    let mut entrants = engines(&bc());
    let lane = Faulty(CalculatorLane::new(&bc()), false);
    entrants.push(Entrant::outside("faulty", &bc(), lane));
    Track::of(entrants, REAL)
}

#[test]
fn definitions_and_variables_carry_on_in_every_dialect() {
    for dialect in Dialect::ALL {
        let mut track = Track::new(&Job::new(Language::Bc, dialect), Speed::Max);
        track.all_say("x = 6\n\ndefine f(n) {\n  return (n * x)\n}\n", "");
        track.all_say("f(7)\n", "42\n");
        assert_eq!(track.race.rounds().len(), 3);
        let program = b"x = 6\n\ndefine f(n) {\n  return (n * x)\n}\nf(7)\n";
        assert_eq!(track.race.program(), program);
        track.race.enter(b"1\r2\r\n3");
        assert_eq!(track.race.queued(), 3);

        let mut track = Track::new(&Job::new(Language::Dc, dialect), Speed::Max);
        track.all_say("[d\n*]sq 12\n", "");
        track.all_say("lqxp\n", "144\n");
        track.ask("q\n");
        assert_eq!(track.race.take_request(), Some(Request::Leave));
    }
}

#[test]
fn the_pdp11_keeps_to_the_chosen_speed() {
    for factor in [1.0, 10.0] {
        let mut track = Track::new(&bc(), Speed::Times(factor));
        track.start("for (i = 0; i < 30000; i++) if (i % 100 == 0) i\n");
        track.run_for(Duration::from_millis(200));
        let [host, guest] = track.last().answers() else {
            panic!("two answers");
        };
        assert_eq!(
            (host.finish(), guest.finish()),
            (&Finish::Done, &Finish::Running)
        );
        let ratio = guest.time() as f64 / track.now.as_nanos() as f64;
        assert!((ratio / factor - 1.0).abs() < 0.01, "{ratio}");
        assert!(!guest.text().is_empty() && host.text().starts_with(&*guest.text()));
    }
}

#[test]
fn the_first_digit_that_differs_is_lit_and_kept_in_view() {
    let mut track = with_faulty();
    let round = track.ask("10^900 + 7 * 10^400\n");
    let lit: Vec<_> = round.answers().iter().map(|one| one.lit()).collect();
    assert_eq!(lit, [Some(500), None, Some(500)]);
    let screen = track.screen(80, 24);
    assert!(
        screen.contains("≠ faulty differs at digit 501, for no reason"),
        "{screen}"
    );
    let row = screen.lines().find(|row| row.contains("0080")).unwrap();
    assert_eq!(row.matches("0070").count(), 2, "{screen}");
    track.all_say("1\n", "1\n");
    assert!(track.race.has_differed());
}

#[test]
fn stopping_takes_the_line_back_on_every_machine() {
    let mut track = Track::new(&bc(), REAL);
    // It is long enough to earn a checkpoint.
    track.all_say("for (i = 0; i < 40000; i++) x = x + 1\n", "");
    track.all_say("y = 2\n", "");
    track.start("while (1 == 1) x = x + 1\ny = 3\n");
    for _ in 0..50 {
        track.now += Duration::from_millis(1);
        track.race.advance(track.now);
    }
    track.press(Key::Control('c'));
    assert_eq!(track.last().mark(), Mark::Stopped);
    track.start("define f(x) {\n");
    track.race.interrupt();
    track.all_say("x + y\n", "40002\n");
    track.all_say("1 +\n", "syntax error on line 4, teletype\n");
}

#[test]
fn a_dead_machine_is_shown_so_and_catches_up_when_restarted() {
    let mut track = with_faulty();
    track.ask("x = 1\n");
    assert_eq!(track.ask("666\n").sentences(), ["faulty died: bus error."]);
    assert_eq!(track.ask("y = 2\n").answers()[2].finish(), &Finish::Absent);
    assert!(track.screen(80, 24).contains("dead: F2 restarts it"));
    track.press(Key::F(2));
    track.all_say("x + y\n", "3\n");
    assert!(!track.race.has_entrant(Condition::Dead));
}

#[test]
fn dialects_race_each_other() {
    let guest = |dialect| Entrant::guest(&Job::new(Language::Bc, dialect)).unwrap();
    let entrants = [&Dialect::V7, &Dialect::GNU].map(|one| guest(one).named_by_dialect());
    let mut track = Track::of(entrants.into(), Speed::Max);
    for (line, sentence) in [
        ("2 + 2\n", "They agree."),
        (
            "x = 5; x =- 1; x\n",
            "gnu differs at character 1: it speaks",
        ),
        ("2^300\n", "gnu differs only in how its lines are broken"),
    ] {
        let said = track.ask(line).sentences().concat();
        assert!(said.starts_with(sentence), "{said}");
    }
}

#[test]
fn any_window_can_be_drawn_and_no_answer_commands_the_terminal() {
    let mut track = with_faulty();
    track
        .race
        .enter("\"é\x1b[2J\t7\n\"; 2^700\n666\n{\n".as_bytes());
    track.ask("12345678901234567890");
    assert!(track.screen(80, 60).contains("é?[2J 8"));
    for key in [Key::Other, Key::PageUp, Key::F(3), Key::F(1)] {
        track.press(key);
        for columns in (0..14).chain([80, 200]) {
            for rows in (0..8).chain([24]) {
                assert!(!track.screen(columns, rows).contains('\x1b'));
            }
        }
    }
}
