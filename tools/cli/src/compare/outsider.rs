//! Runs somebody else's bc.

use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use super::witness::{MOST_OUTPUT, Testimony};

/// Files stand in for pipes, which could block either side, or be held open by a grandchild.
pub(super) fn run(
    words: &[String],
    flags: impl Iterator<Item = &'static str>,
    program: &[u8],
    limit: Duration,
) -> anyhow::Result<Testimony> {
    let (mut input, output, errors) = (
        tempfile::tempfile()?,
        tempfile::tempfile()?,
        tempfile::tempfile()?,
    );
    input.write_all(program)?;
    input.rewind()?;
    let mut command = Command::new(&words[0]);
    // Older bcs fork a dc, which must be stopped with them.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command
        .args(&words[1..])
        .args(flags)
        .env_remove(super::HIDDEN_VARIABLE)
        .stdin(input)
        .stdout(output.try_clone()?)
        .stderr(errors.try_clone()?)
        .spawn()?;
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break Some(status.code().map_or(u8::MAX, |code| code as u8));
        }
        if start.elapsed() > limit
            || output.metadata()?.len() + errors.metadata()?.len() > MOST_OUTPUT as u64
        {
            kill(&mut child)?;
            child.wait()?;
            break None;
        }
        std::thread::sleep(
            (start.elapsed() / 8).clamp(Duration::from_micros(200), Duration::from_millis(20)),
        );
    };
    let contents = |mut file: std::fs::File| {
        let mut bytes = Vec::new();
        file.rewind()?;
        file.take(MOST_OUTPUT as u64)
            .read_to_end(&mut bytes)
            .map(|_| bytes)
    };
    Ok(Testimony {
        output: contents(output)?,
        errors: contents(errors)?,
        status,
        ..Testimony::default()
    })
}

#[cfg(unix)]
fn kill(child: &mut Child) -> io::Result<()> {
    use rustix::process::{Pid, Signal, kill_process_group};
    Ok(kill_process_group(Pid::from_child(child), Signal::KILL)?)
}

#[cfg(not(unix))]
fn kill(child: &mut Child) -> io::Result<()> {
    child.kill()
}
