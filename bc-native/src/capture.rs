//! Runs of the host engine inside a program, which share nothing with one another.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use bc_core::{Exit, Status};

use crate::engine::{self, Connections};
use crate::{Decoded, Job};

/// A run that writes more than this is stopped.
const MOST_OUTPUT: usize = 256 << 20;

/// How often the time limit and the [`Stopper`] are looked at.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// Stops runs from another thread. Its clones are the same switch, and it stays thrown.
#[derive(Clone, Debug, Default)]
pub struct Stopper(pub(crate) Arc<AtomicBool>);

impl Stopper {
    /// Stops every run that was given this stopper.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`stop`](Self::stop) has been called.
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What a run wrote, and how it ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Captured {
    /// Standard output.
    pub output: Vec<u8>,
    /// Standard error.
    pub errors: Vec<u8>,
    /// Whether it succeeded.
    pub status: Status,
    /// The exit status, which in some dialects tells kinds of failure apart.
    pub exit: Exit,
    /// It was cut short: by the time limit, by the [`Stopper`], or for writing 256 MB.
    pub stopped: bool,
}

struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MOST_OUTPUT {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs `job` on the host engine, with `input` as its standard input.
///
/// ```
/// use bc_native::{Job, Language, Stopper, capture};
///
/// let job = Job::new(Language::Bc, &bc_core::Dialect::V7);
/// assert_eq!(capture(&job, b"2^10\n", None, &Stopper::default()).output, b"1024\n");
/// ```
///
/// # Panics
///
/// If the system cannot start a thread.
pub fn capture(
    job: &Job,
    input: &[u8],
    time_limit: Option<Duration>,
    stopper: &Stopper,
) -> Captured {
    let start = Instant::now();
    let interrupt = Arc::new(AtomicBool::new(false));
    let (mut output, mut errors) = (Bounded(Vec::new()), Bounded(Vec::new()));
    let (sender, receiver) = mpsc::channel();
    let outcome = thread::scope(|scope| {
        let (output, errors, flag) = (&mut output, &mut errors, Arc::clone(&interrupt));
        let work = move || {
            let input = Box::new(Decoded::new(input));
            let connections = Connections {
                input,
                output,
                errors,
                is_interactive: false,
                interrupt: flag,
            };
            sender.send(engine::run(job, connections).ok())
        };
        engine::thread()
            .spawn_scoped(scope, work)
            .expect("a thread for the engine");
        loop {
            match receiver.recv_timeout(WATCH_INTERVAL) {
                Err(RecvTimeoutError::Timeout) => {}
                outcome => return outcome.ok().flatten(),
            }
            if stopper.is_stopped() || time_limit.is_some_and(|limit| start.elapsed() >= limit) {
                interrupt.store(true, Ordering::Relaxed);
            }
        }
    });
    let exit = outcome.unwrap_or(job.dialect.fatal_exit());
    Captured {
        output: output.0,
        errors: errors.0,
        status: exit.into(),
        exit,
        stopped: outcome.is_none() || interrupt.load(Ordering::Relaxed),
    }
}

#[cfg(test)]
mod tests {
    use bc_core::Dialect;

    use super::*;
    use crate::{Language, Source};

    #[test]
    fn sources_run_in_order_and_the_streams_stay_apart() {
        let mut job = Job::new(Language::Bc, &Dialect::GNU);
        let file = Source::Text {
            name: "p.bc".into(),
            bytes: b"x=read()\n1/0\n".to_vec(),
        };
        job.sources = vec![
            Source::Expressions(b"y=2\n".to_vec()),
            file,
            Source::StandardInput,
        ];
        let run = capture(&job, b"21\nx*y\n", None, &Stopper::default());
        assert_eq!(
            (&run.output[..], run.status, run.stopped),
            (&b"42\n"[..], Status::Success, false)
        );
        assert!(String::from_utf8_lossy(&run.errors).contains("p.bc"));
    }

    #[test]
    fn endless_runs_stop_and_disturb_no_other() {
        let (bc, dc) = (
            Job::new(Language::Bc, &Dialect::GNU),
            Job::new(Language::Dc, &Dialect::V7),
        );
        let (stopper, unused) = (Stopper::default(), Stopper::default());
        thread::scope(|scope| {
            let spared = scope.spawn(|| capture(&dc, b"1p [lax]dsax 2p", None, &stopper));
            let timed = capture(&bc, b"1\nwhile (1) {}\n2\n", Some(Duration::ZERO), &unused);
            assert!(timed.stopped && !timed.output.contains(&b'2'));
            assert!(!spared.is_finished());
            stopper.stop();
            assert!(spared.join().unwrap().stopped);
        });
    }
}
