//! An implementation that can be asked to run a program, and what it answers.

use std::time::Duration;

use bc_native::Job;

#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) name: String,
    pub(crate) text: Vec<u8>,
    /// It needs `-l`, whatever the command line said.
    pub(crate) needs_library: bool,
}

pub(crate) trait Witness: Sync {
    /// Runs `program` as the standard input of `job`. An error means that it could not be started.
    fn run(&self, job: &Job, program: &[u8], allowance: Allowance) -> anyhow::Result<Outcome>;
}

/// How long a witness may take.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub(crate) time: Duration,
    /// Binds only a witness that runs on the emulator.
    pub(crate) instructions: u64,
}

impl Allowance {
    pub(crate) fn of(time: Duration) -> Self {
        Self {
            time,
            instructions: u64::MAX,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum End {
    Exited(u8),
    /// By a signal or a trap, with the status that a shell would give.
    Crashed(u8),
    /// It used up its allowance.
    #[default]
    Stopped,
}

impl End {
    pub(crate) fn status(self) -> Option<u8> {
        match self {
            Self::Exited(status) | Self::Crashed(status) => Some(status),
            Self::Stopped => None,
        }
    }
}

/// What a witness did with a program.
#[derive(Clone, Default)]
pub(crate) struct Outcome {
    pub(crate) output: Vec<u8>,
    pub(crate) errors: Vec<u8>,
    /// For each line of `errors`, how much output came before it. Empty if that is not known.
    pub(crate) error_positions: Vec<usize>,
    pub(crate) end: End,
    /// User-mode instructions and nanoseconds on an 11/70, if it ran on one.
    pub(crate) cost: Option<(u64, u64)>,
    pub(crate) elapsed: Duration,
}

impl Outcome {
    /// Appends to `errors`, for a witness that keeps its two streams in order.
    pub(crate) fn add_errors(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.errors.last().is_none_or(|&last| last == b'\n') {
                self.error_positions.push(self.output.len());
            }
            self.errors.push(byte);
        }
    }
}

/// A witness with its options, ready for one program after another.
#[derive(Clone, Copy)]
pub(super) struct Runner<'a> {
    pub(super) witness: &'a dyn Witness,
    pub(super) job: &'a Job,
    pub(super) allowance: Allowance,
}

impl Runner<'_> {
    pub(super) fn run(&self, program: &[u8]) -> anyhow::Result<Outcome> {
        self.witness.run(self.job, program, self.allowance)
    }
}

/// The lines of a text, each with its newline.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// How many bytes two texts share at their start.
pub(crate) fn common_length(left: &[u8], right: &[u8]) -> usize {
    let pairs = left.iter().zip(right);
    pairs.take_while(|(left, right)| left == right).count()
}
