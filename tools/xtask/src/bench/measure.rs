//! One command on one input: what it printed, and what that cost.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, ensure};
use wait4::Wait4;

pub(super) struct Run {
    pub(super) output: Vec<u8>,
    pub(super) errors: String,
    /// User and system time together: the kernel's split of a short run between them is a guess.
    pub(super) cpu_seconds: f64,
    pub(super) wall_seconds: f64,
    pub(super) peak_bytes: u64,
}

pub(super) fn once(command: &mut Command, input: &[u8]) -> anyhow::Result<Run> {
    let (mut run, mut output) = on_files(command, &file_of(input)?)?;
    output.read_to_end(&mut run.output)?;
    Ok(run)
}

pub(super) fn file_of(bytes: &[u8]) -> anyhow::Result<File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(bytes)?;
    Ok(file)
}

/// Like [`once`], but the output stays in a file. A child's peak memory counts its parent's, so
/// this is the way to measure that.
pub(super) fn on_files(command: &mut Command, mut source: &File) -> anyhow::Result<(Run, File)> {
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    source.rewind()?;
    // Where Linux allows it, this forgets our own earlier peak.
    drop(fs::write("/proc/self/clear_refs", "5"));
    for variable in [
        "BC_DIALECT",
        "BC_ENV_ARGS",
        "BC_LINE_LENGTH",
        "POSIXLY_CORRECT",
    ] {
        command.env_remove(variable);
    }
    command
        .stdin(source.try_clone()?)
        .stdout(output.try_clone()?)
        .stderr(errors.try_clone()?);
    let start = Instant::now();
    let mut child = command
        .spawn()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let usage = child.wait4()?;
    let mut run = Run {
        wall_seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: (usage.rusage.utime + usage.rusage.stime).as_secs_f64(),
        peak_bytes: usage.rusage.maxrss,
        output: Vec::new(),
        errors: String::new(),
    };
    output.rewind()?;
    errors.rewind()?;
    errors.read_to_string(&mut run.errors)?;
    ensure!(
        usage.status.success(),
        "{} failed: {}",
        command.get_program().display(),
        run.errors
    );
    Ok((run, output))
}

/// The cheapest of several runs. One of over a second is not repeated: noise is small beside it.
pub(super) fn least(runs: u32, command: &mut Command, input: &[u8]) -> anyhow::Result<Run> {
    least_of(runs, || once(command, input))
}

pub(super) fn least_of(
    runs: u32,
    mut run: impl FnMut() -> anyhow::Result<Run>,
) -> anyhow::Result<Run> {
    let mut best = run()?;
    for _ in 1..runs {
        if best.cpu_seconds > 1.0 {
            break;
        }
        best = std::cmp::min_by(best, run()?, |left, right| {
            left.cpu_seconds.total_cmp(&right.cpu_seconds)
        });
    }
    Ok(best)
}

impl Run {
    /// The number on one of the lines that `--stats` prints.
    pub(super) fn statistic(&self, name: &str) -> anyhow::Result<f64> {
        let value = self.errors.lines().find_map(|line| {
            line.strip_prefix(name)?
                .strip_prefix(": ")?
                .split(' ')
                .next()?
                .parse()
                .ok()
        });
        value.with_context(|| format!("no {name:?} in {:?}", self.errors))
    }
}
