//! The driver that runs a session in memory.

use bc11_emu::Budget;

use crate::{Ending, Progress, Session, Stream};

/// What a run in memory produced.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Captured {
    /// Standard output.
    pub stdout: Vec<u8>,
    /// Standard error.
    pub stderr: Vec<u8>,
    /// How it ended, or `None` if it reached the limit.
    pub ending: Option<Ending>,
}

/// Runs a session on the whole of its input, unthrottled, for at most `instruction_limit`
/// instructions. It also gives up after 64 MB of output.
pub fn run_captured(session: &mut dyn Session, input: &[u8], instruction_limit: u64) -> Captured {
    const MOST_OUTPUT: usize = 64 << 20;
    session.send(input);
    session.end_input();
    let mut captured = Captured::default();
    let mut left = instruction_limit;
    while left > 0
        && captured.ending.is_none()
        && captured.stdout.len() + captured.stderr.len() < MOST_OUTPUT
    {
        let before = session.machine().instructions();
        let progress = session.run(Budget::instructions(left));
        // A slice counts for something even if it only waited, so that the limit always comes.
        left = left.saturating_sub(
            session
                .machine()
                .instructions()
                .saturating_sub(before)
                .max(1),
        );
        for output in session.take_output() {
            match output.stream {
                Stream::Out => captured.stdout.extend(output.bytes),
                Stream::Error => captured.stderr.extend(output.bytes),
            }
        }
        captured.ending = match progress {
            Progress::Idle { until: None } => Some(Ending::starved()),
            progress => progress.ending(session.machine()),
        };
    }
    captured
}
