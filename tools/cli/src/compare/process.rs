//! Runs somebody else's bc, and sees that it does not outlive us.

use std::io::{self, Read, Seek, Write};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use bc11_compare::{End, Outcome};
pub(crate) use group::Group;

/// No witness sees it, since its files would be part of each program for only some of them.
pub(crate) const HIDDEN_VARIABLE: &str = "BC_ENV_ARGS";
/// A witness that writes this much is taken not to end.
pub(crate) const MOST_OUTPUT: usize = 64 << 20;

/// Files stand in for pipes, which could block either side, or be held open by a grandchild.
pub(super) fn run(
    words: &[String],
    flags: impl IntoIterator<Item = impl AsRef<std::ffi::OsStr>>,
    program: &[u8],
    limit: Duration,
) -> io::Result<Outcome> {
    let (mut input, output, errors) = (
        tempfile::tempfile()?,
        tempfile::tempfile()?,
        tempfile::tempfile()?,
    );
    input.write_all(program)?;
    input.rewind()?;
    let mut command = Command::new(&words[0]);
    command
        .args(&words[1..])
        .args(flags)
        .env_remove(HIDDEN_VARIABLE)
        .stdin(input)
        .stdout(output.try_clone()?)
        .stderr(errors.try_clone()?);
    let mut group = Group::spawn(&mut command)?;
    let start = Instant::now();
    let end = loop {
        if let Some(status) = group.witness.try_wait()? {
            break end_of(status);
        }
        if start.elapsed() > limit
            || output.metadata()?.len() + errors.metadata()?.len() > MOST_OUTPUT as u64
        {
            break End::Stopped;
        }
        std::thread::sleep(
            (start.elapsed() / 8).clamp(Duration::from_micros(200), Duration::from_millis(20)),
        );
    };
    drop(group);
    let contents = |mut file: std::fs::File| {
        let mut bytes = Vec::new();
        file.rewind()?;
        file.take(MOST_OUTPUT as u64)
            .read_to_end(&mut bytes)
            .map(|_| bytes)
    };
    Ok(Outcome::new(
        contents(output)?,
        contents(errors)?,
        end,
        start.elapsed(),
    ))
}

pub(crate) fn end_of(status: ExitStatus) -> End {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return End::Crashed(128 | signal as u8);
    }
    match status.code().map(u8::try_from) {
        // A shell reports in this way that its command died of a signal.
        Some(Ok(code @ 129..=192)) => End::Crashed(code),
        Some(Ok(code)) => End::Exited(code),
        _ => End::Crashed(u8::MAX),
    }
}

#[cfg(unix)]
mod group {
    use std::io::{self, Write};
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    use rustix::process::{Pid, Signal, kill_process_group};

    /// No handler of ours runs after SIGKILL, but the system still closes our end of a pipe. This
    /// script waits for that, and then kills its group, and any that the witness has made for itself.
    const WATCHDOG: &str =
        "if read witness; then read end; kill -s KILL -- -$witness; fi; kill -s KILL 0";

    /// A witness and all that it starts: older bcs fork a dc. Dropping it ends them.
    pub(crate) struct Group {
        pub(crate) witness: Child,
        watchdog: Child,
    }

    impl Group {
        pub(crate) fn spawn(command: &mut Command) -> io::Result<Self> {
            let mut watchdog = Command::new("/bin/sh")
                .args(["-c", WATCHDOG])
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .process_group(0)
                .spawn()?;
            let group = Pid::from_child(&watchdog).as_raw_nonzero().get();
            // `wait` closes the pipe first.
            let witness = command.process_group(group).spawn();
            let witness = witness.inspect_err(|_| drop(watchdog.wait()))?;
            if let Some(pipe) = &mut watchdog.stdin {
                // It fails only if the witness has already killed its own group.
                drop(pipe.write_all(format!("{}\n", witness.id()).as_bytes()));
            }
            Ok(Self { witness, watchdog })
        }
    }

    impl Drop for Group {
        fn drop(&mut self) {
            // Once the witness has been waited for, its number may be another's.
            if matches!(self.witness.try_wait(), Ok(None)) {
                _ = kill_process_group(Pid::from_child(&self.witness), Signal::KILL);
            }
            _ = kill_process_group(Pid::from_child(&self.watchdog), Signal::KILL);
            drop(self.witness.wait());
            drop(self.watchdog.wait());
        }
    }
}

#[cfg(not(unix))]
mod group {
    use std::io;
    use std::process::{Child, Command};

    /// A witness. It shares our console, so Ctrl-C ends it too. Dropping it ends it.
    pub(crate) struct Group {
        pub(crate) witness: Child,
    }

    impl Group {
        pub(crate) fn spawn(command: &mut Command) -> io::Result<Self> {
            command.spawn().map(|witness| Self { witness })
        }
    }

    impl Drop for Group {
        fn drop(&mut self) {
            drop(self.witness.kill());
            drop(self.witness.wait());
        }
    }
}
