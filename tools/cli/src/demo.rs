//! `bc11 demo`: a tour that types itself. Every answer and time in it is computed as it plays.

use std::time::Instant;

use bc_native::{Job, Language, Stopper};
use bc11_emu::terminal::Kind;
use bc11_emu::{Model, Nanos};
use bc11_guest::Guest;
use bc11_host::Speed;
use bc11_session::Wiring;
use bc11_ui::{Opening, Scene, Tour, duration};

use crate::front::{self, Front};

/// A VT100's usual line. Without a limit, a page of digits would appear all at once.
const BAUD: u32 = 9600;

/// The Seventh Edition's scale stops at 99, so this counts in units of 10^-505.
const PI: &str = "\
define t(n) {
  auto s, p, k
  s = p = 10^505 / n
  for (k = 3; p != 0; k =+ 2) { p = -p/(n*n); s =+ p/k }
  return (s)
}
(16*t(5) - 4*t(239)) / 10^5";

/// Each line puts the base back, since a visitor may take over after any of them.
const BASES: &str = "\
obase = 8; 2^22 - 1; obase = 10
obase = 2; 1979; obase = 10
obase = 60; scale = 8; sqrt(2); obase = 10";

const SUM: &str = "scale = 60; s = 0; for (i = 1; i <= 2000; i++) s =+ 1/i; s";

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// Play the tour over and over, until a key is pressed
    #[arg(long = "loop")]
    repeat: bool,
    #[command(flatten)]
    front: Front,
}

pub(crate) fn main(mut options: Options) -> anyhow::Result<u8> {
    let room = &mut options.front.room;
    room.speed.get_or_insert(Speed::Times(1.0));
    room.baud.get_or_insert(BAUD);
    room.panel = !room.no_panel;
    let mut guest = Guest::new(&job(), Wiring::Terminal, Model::PDP11_70)?;
    let tour = Tour::new(scenes(), options.repeat).suggesting("2^100");
    front::drive_from(Opening::Tour(tour), &mut guest, &options.front)
}

fn job() -> Job {
    Job::new(Language::Bc, &bc_core::Dialect::V7)
}

fn digits(answer: &str) -> usize {
    answer.chars().filter(char::is_ascii_digit).count()
}

fn scenes() -> Vec<Scene> {
    let count = |answer: &str, time| {
        format!(
            "{} digits, every one exact, in {}.",
            digits(answer),
            duration(time)
        )
    };
    vec![
        Scene::new(
            "1979. This is bc, the calculator of Unix, on a PDP-11/70 at its real speed.",
            "scale = 0; 2 + 2\n2^64 - 1",
        )
        .then(|_, _| {
            "The grains of wheat on a chessboard, from a machine whose words hold 65535.".into()
        }),
        Scene::new(
            "Numbers grow as long as they need. This was the largest prime known in 1952.",
            "2^2281 - 1",
        )
        .then(count),
        Scene::new(
            "bc is a language too. This is Machin's formula of 1706, for pi.",
            PI,
        )
        .then(|answer, time| {
            let places = digits(answer).saturating_sub(1);
            format!(
                "Pi to {places} places, without its point, in {}.",
                duration(time)
            )
        }),
        Scene::new(
            "Any base will do: octal, as on the front panel; binary; even Babylon's sixty.",
            BASES,
        ),
        Scene::new(
            "Many people met bc on paper, at ten characters a second.",
            "scale = 50; sqrt(2)",
        )
        .on(Kind::Teletype, 110),
        Scene::new(
            "The same bc also runs on the computer in front of you. One sum, on both:",
            SUM,
        )
        .then(race),
    ]
}

/// Runs the sum natively, and compares that with what the PDP-11 has just printed.
fn race(answer: &str, time: Nanos) -> String {
    let start = Instant::now();
    let native = bc_native::capture(
        &job(),
        format!("{SUM}\n").as_bytes(),
        None,
        &Stopper::default(),
    );
    let native_time = duration(start.elapsed().as_nanos() as Nanos);
    if native.output == answer.as_bytes() {
        format!(
            "The same {} digits on both: {} on the PDP-11, {native_time} on this computer.",
            digits(answer),
            duration(time)
        )
    } else {
        format!(
            "They differ! This computer says {}",
            String::from_utf8_lossy(&native.output).trim()
        )
    }
}
