//! An implementation that can be asked to run a program, and what it answers.

use std::time::Duration;

use bc_job::{Job, Source};

/// A text to compare.
#[derive(Clone)]
#[non_exhaustive]
pub struct Program {
    /// What a report calls it.
    pub name: String,
    /// Its bytes, already decoded.
    pub text: Vec<u8>,
    /// It needs `-l`, whatever the command line said.
    pub needs_library: bool,
    /// What `read()` finds on standard input. The program is then given as a file.
    pub data: Option<Vec<u8>>,
}

impl Program {
    /// A program that needs no option.
    pub fn new(name: String, text: Vec<u8>) -> Self {
        Self {
            name,
            text,
            needs_library: false,
            data: None,
        }
    }
}

/// A bc or dc that can be asked to run a program.
pub trait Witness: Sync {
    /// Runs `program` as the standard input of `job`. An error means that it could not be started.
    fn run(&self, job: &Job, program: &[u8], allowance: Allowance) -> anyhow::Result<Outcome>;

    /// Runs `program` as a file, with `data` as the standard input. Unless this is replaced, the
    /// file comes first among the job's sources.
    fn run_with_data(
        &self,
        job: &Job,
        program: &[u8],
        data: &[u8],
        allowance: Allowance,
    ) -> anyhow::Result<Outcome> {
        let mut job = job.clone();
        let (name, bytes) = ("program".to_owned(), program.to_vec());
        job.sources.insert(0, Source::Text { name, bytes });
        self.run(&job, data, allowance)
    }
}

/// How long a witness may take.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Allowance {
    /// By the host's clock, which the witness itself must watch.
    pub time: Duration,
    /// Binds only a witness that runs on the emulator.
    pub instructions: u64,
}

impl Allowance {
    /// That much time, and any number of instructions.
    pub fn of(time: Duration) -> Self {
        Self {
            time,
            instructions: u64::MAX,
        }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// By itself, with this status.
    Exited(u8),
    /// By a signal or a trap, with the status that a shell would give.
    Crashed(u8),
    /// It used up its allowance.
    #[default]
    Stopped,
}

impl End {
    /// The exit status, unless it was stopped.
    pub fn status(self) -> Option<u8> {
        match self {
            Self::Exited(status) | Self::Crashed(status) => Some(status),
            Self::Stopped => None,
        }
    }
}

/// What a witness did with a program.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// Standard output.
    pub output: Vec<u8>,
    /// Standard error.
    pub errors: Vec<u8>,
    /// For each line of `errors`, how much output came before it. Empty if that is not known.
    pub error_positions: Vec<usize>,
    /// How it ended.
    pub end: End,
    /// User-mode instructions and nanoseconds on an 11/70, if it ran on one.
    pub cost: Option<(u64, u64)>,
    /// How long it took, by the host's clock.
    pub elapsed: Duration,
}

impl Outcome {
    /// The outcome of a witness whose two streams were collected apart.
    pub fn new(output: Vec<u8>, errors: Vec<u8>, end: End, elapsed: Duration) -> Self {
        Self {
            output,
            errors,
            end,
            elapsed,
            ..Self::default()
        }
    }

    /// Appends to `errors`, for a witness that keeps its two streams in order.
    pub fn add_errors(&mut self, bytes: &[u8]) {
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
pub(crate) struct Runner<'a> {
    pub(crate) witness: &'a dyn Witness,
    pub(crate) job: &'a Job,
    pub(crate) data: Option<&'a [u8]>,
    pub(crate) allowance: Allowance,
}

impl Runner<'_> {
    pub(crate) fn run(&self, program: &[u8]) -> anyhow::Result<Outcome> {
        let Self {
            witness,
            job,
            allowance,
            ..
        } = *self;
        match self.data {
            Some(data) => witness.run_with_data(job, program, data, allowance),
            None => witness.run(job, program, allowance),
        }
    }
}

/// What a file says that a program prints.
pub struct Recorded(pub Vec<u8>);

impl Witness for Recorded {
    fn run(&self, _: &Job, _: &[u8], _: Allowance) -> anyhow::Result<Outcome> {
        Ok(Outcome::new(
            self.0.clone(),
            Vec::new(),
            End::Exited(0),
            Duration::ZERO,
        ))
    }
}

/// The lines of a text, each with its newline.
pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// How many bytes two texts share at their start.
pub fn common_length(left: &[u8], right: &[u8]) -> usize {
    let pairs = left.iter().zip(right);
    pairs.take_while(|(left, right)| left == right).count()
}
