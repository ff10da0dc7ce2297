//! The tours that bc11 comes with. Every answer and time in them is computed as they play.

use bc11_emu::Nanos;
use bc11_emu::terminal::Kind;
use bc11_screen::{Scene, duration};

/// A VT100's usual line. Without a limit, a page of digits would appear all at once.
pub const BAUD: u32 = 9600;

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

/// The line that the [`introduction`] ends by running on both engines.
pub const SUM: &str = "scale = 60; s = 0; for (i = 1; i <= 2000; i++) s =+ 1/i; s";

fn digits(answer: &str) -> usize {
    answer.chars().filter(char::is_ascii_digit).count()
}

/// Ninety seconds of the `v7` bc, for a machine at its real speed on a line of [`BAUD`].
///
/// `sum_on_host` gives what the host engine prints for [`SUM`] and the time that it takes, unless
/// that engine cannot be had.
pub fn introduction(sum_on_host: impl Fn() -> Option<(Vec<u8>, Nanos)> + 'static) -> Vec<Scene> {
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
        .then(move |answer, time| race(answer, time, sum_on_host())),
    ]
}

/// Compares what the PDP-11 has just printed with the host's answer.
fn race(answer: &str, time: Nanos, host: Option<(Vec<u8>, Nanos)>) -> String {
    match host {
        Some((output, host_time)) if output == answer.as_bytes() => format!(
            "The same {} digits on both: {} on the PDP-11, {} on this computer.",
            digits(answer),
            duration(time),
            duration(host_time)
        ),
        Some((output, _)) => format!(
            "They differ! This computer says {}",
            String::from_utf8_lossy(&output).trim()
        ),
        None => format!(
            "The PDP-11 took {}. This computer's own engine has not answered.",
            duration(time)
        ),
    }
}
