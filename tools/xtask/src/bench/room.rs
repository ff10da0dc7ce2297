//! What the window and the front panel cost, at the prompt and during a computation.

use std::process::Command;
use std::time::Duration;

use anyhow::Result;

use super::{Bench, heading, measure, row};
use crate::window::Window;

const REST: Duration = Duration::from_secs(10);

/// A name, a program of one line, and how its answer ends.
const COMPUTATIONS: [(&str, &str, &str); 2] = [
    (
        "a loop",
        "for (i = 0; i < 400000; i++) s = s + i; s",
        "79999800000",
    ),
    (
        "long products",
        "x = 3^9000; for (i = 0; i < 200; i++) y = x*x; y % 10^9",
        "593960001",
    ),
];

pub(super) fn race(bench: &Bench) -> Result<()> {
    heading(&["CPU seconds", "in a pipe", "with the panel", "speed kept"]);
    for (name, program, answer) in COMPUTATIONS {
        let input = format!("{program}\n");
        let piped = measure::least(bench.runs, &mut bench.command("bc11"), input.as_bytes())?;
        let mut shown = f64::INFINITY;
        for _ in 0..bench.runs {
            let dialogue = [(&*input, answer)];
            shown = shown.min(session(&bench.command("bc11"), &dialogue, Duration::ZERO)?);
        }
        row(&[
            name.to_owned(),
            format!("{:.2}", piped.cpu_seconds),
            format!("{shown:.2}"),
            format!("{:.0}%", 100.0 * piped.cpu_seconds / shown),
        ]);
    }

    heading(&["At the prompt, with the panel", "share of a core"]);
    at_rest("bc", &bench.command("bc11"), &[("6*7\r", "42")])?;
    if let Some(media) = &bench.media {
        let mut unix = bench.command("bc11");
        unix.arg("boot").arg(media.join("rk0.img"));
        let login = [("", "@"), ("unix\r", "login:"), ("root\r", "#")];
        at_rest("Unix V6", &unix, &login)?;
    }
    Ok(())
}

/// The same run with and without a rest at its end leaves out the cost of starting.
fn at_rest(name: &str, command: &Command, dialogue: &[(&str, &str)]) -> Result<()> {
    let extra = session(command, dialogue, REST)? - session(command, dialogue, Duration::ZERO)?;
    let share = extra.max(0.0) / REST.as_secs_f64();
    row(&[name.to_owned(), format!("{:.1}%", 100.0 * share)]);
    Ok(())
}

/// The CPU seconds for a dialogue of keys and their answers, and a rest after it.
fn session(command: &Command, dialogue: &[(&str, &str)], rest: Duration) -> Result<f64> {
    let mut window = Window::open(command)?;
    window.expect("", "ADDRESS")?;
    for (keys, answer) in dialogue {
        window.expect(keys, answer)?;
    }
    std::thread::sleep(rest);
    window.close()
}
