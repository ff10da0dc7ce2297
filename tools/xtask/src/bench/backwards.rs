//! What stepping backwards costs: the time for one step, and the history's time and memory.

use std::fs;
use std::io::{BufRead, BufReader, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::{Bench, heading, measure, row};

/// More than a minute of an 11/70's time.
const RUN_UP: u64 = 60_000_000;
const SAMPLES: usize = 40;
/// Between samples, so that they fall at every distance from a checkpoint.
const STRIDE: u64 = 137_000;

pub(super) fn race(bench: &Bench) -> Result<()> {
    heading(&[
        "After a minute",
        "emulated seconds",
        "a step back, mean ms",
        "worst ms",
        "peak MB",
        "CPU seconds, debugger open",
        "closed",
    ]);
    let input = "for (i = 0; i < 150; i++) x = 7^3000 / 3^2000\n";
    measure_run("bc", input, || bench.command("bc11"))?;
    if let Some(media) = &bench.media {
        let input = format!(
            "unix\nroot\n{}",
            "ls -l /bin >list\nsort list >sorted\n".repeat(40)
        );
        measure_run("Unix V6", &input, || {
            let mut unix = bench.command("bc11");
            unix.arg("boot").arg(media.join("rk0.img"));
            unix
        })?;
    }
    Ok(())
}

fn measure_run(name: &str, input: &str, command: impl Fn() -> Command) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let scripted = |script: &str| {
        let path = folder.path().join("script");
        fs::write(&path, script)?;
        let mut command = command();
        command.arg("--stats").arg("--debug-script").arg(path);
        anyhow::Ok(command)
    };
    let closed = measure::once(&mut command(), input.as_bytes())?;
    let open = measure::once(&mut scripted("continue\nquit\n")?, input.as_bytes())?;
    ensure!(
        open.output.len() > closed.output.len(),
        "{name} did not run to its end"
    );
    let run_up = format!("step {RUN_UP}\n");
    let minute = measure::once(&mut scripted(&format!("{run_up}quit\n"))?, input.as_bytes())?;

    let sample = format!("step {STRIDE}\nback\nstep\n");
    let script = format!("{run_up}{}quit\n", sample.repeat(SAMPLES));
    let times = times_of_back(scripted(&script)?, input)?;
    ensure!(
        times.len() == SAMPLES,
        "{name} ended before the last step back"
    );
    row(&[
        name.to_owned(),
        format!("{:.0}", minute.statistic("time on an 11/70")?),
        format!("{:.1}", times.iter().sum::<f64>() / times.len() as f64),
        format!("{:.1}", times.iter().copied().fold(0.0, f64::max)),
        format!("{:.0}", open.peak_bytes as f64 / 1e6),
        format!("{:.2}", open.cpu_seconds),
        format!("{:.2}", closed.cpu_seconds),
    ]);
    Ok(())
}

/// The milliseconds from the line before each `back` to its echo, which is printed when it is done.
fn times_of_back(mut command: Command, input: &str) -> Result<Vec<f64>> {
    let mut input = measure::file_of(input.as_bytes())?;
    input.rewind()?;
    let mut child = command
        .stdin(input)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let output = BufReader::new(child.stdout.take().context("there is no pipe")?);
    let (mut last, mut times) = (Instant::now(), Vec::new());
    for line in output.split(b'\n') {
        let previous = std::mem::replace(&mut last, Instant::now());
        if line?.ends_with(b"> back") {
            times.push((last - previous).as_secs_f64() * 1e3);
        }
    }
    ensure!(child.wait()?.success(), "the script failed");
    Ok(times)
}
