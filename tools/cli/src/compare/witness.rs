//! The implementations that can be asked to run a program.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use bc_native::{Job, Language, Stopper};
use bc11_emu::formats::{Aout, Tape};
use bc11_emu::{Budget, Mode, Model, Nanos};
use bc11_host::{Console, Progress, Session, Stream, Unix, read_file};

use super::outsider;
use crate::guest::{Guest, command_name, image_for};

const MODEL: Model = Model::PDP11_70;
/// A witness that writes this much is taken not to end.
pub(super) const MOST_OUTPUT: usize = 64 << 20;
/// How many instructions run between looks at the clock.
const SLICE: u64 = 1_000_000;

pub(super) enum Witness {
    Host,
    Guest(Tape),
    Genuine { root: PathBuf, program: Aout },
    Command { line: String, words: Vec<String> },
}

/// How long a witness may take.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    pub(super) time: Duration,
    pub(super) instructions: u64,
}

/// What a witness did with a program.
#[derive(Clone, Default)]
pub(super) struct Testimony {
    pub(super) output: Vec<u8>,
    pub(super) errors: Vec<u8>,
    /// `None` if it had to be stopped.
    pub(super) status: Option<u8>,
    /// User-mode instructions and the time on an 11/70, if it ran on one.
    pub(super) cost: Option<(u64, Nanos)>,
    pub(super) elapsed: Duration,
}

impl Witness {
    pub(super) fn guest(job: &Job, image: Option<&Path>) -> anyhow::Result<Self> {
        Ok(Self::Guest(match image {
            Some(path) => {
                Tape::parse(&read_file(path)?).with_context(|| path.display().to_string())?
            }
            None => Tape::parse(image_for(job)?.tape())?,
        }))
    }

    pub(super) fn genuine(job: &Job, root: &Path) -> anyhow::Result<Self> {
        ensure!(
            job.dialect.name == "v7",
            "--v7-root applies to the v7 dialect"
        );
        let path = root.join("bin").join(command_name(job));
        let program =
            Aout::parse(&read_file(&path)?).with_context(|| path.display().to_string())?;
        Ok(Self::Genuine {
            root: root.to_owned(),
            program,
        })
    }

    pub(super) fn command(line: &str) -> anyhow::Result<Self> {
        let words = shlex::split(line).filter(|words| !words.is_empty());
        let words = words.with_context(|| format!("--against {line:?} is not a command"))?;
        Ok(Self::Command {
            line: line.to_owned(),
            words,
        })
    }

    pub(super) fn name(&self) -> &str {
        match self {
            Self::Host => "host",
            Self::Guest(_) => "PDP-11",
            Self::Genuine { .. } => "genuine V7",
            Self::Command { line, .. } => line,
        }
    }

    pub(super) fn is_ours(&self) -> bool {
        matches!(self, Self::Host | Self::Guest(_))
    }

    /// Whether it would find a library for `-l`. The V7 tape has none.
    pub(super) fn has_library(&self) -> bool {
        match self {
            Self::Genuine { root, .. } => root.join("usr/lib/lib.b").is_file(),
            _ => true,
        }
    }

    pub(super) fn hear(
        &self,
        job: &Job,
        program: &[u8],
        patience: Patience,
    ) -> anyhow::Result<Testimony> {
        let start = Instant::now();
        let mut testimony = match self {
            Self::Host => {
                let run =
                    bc_native::capture(job, program, Some(patience.time), &Stopper::default());
                let status = (!run.stopped).then_some(run.status as u8);
                Testimony {
                    output: run.output,
                    errors: run.errors,
                    status,
                    ..Testimony::default()
                }
            }
            Self::Guest(tape) => emulate(
                &mut Guest::from_tape(job, Console::Pipe, MODEL, tape)?,
                program,
                patience,
            ),
            Self::Genuine {
                root,
                program: binary,
            } => {
                let arguments: Vec<&str> = [command_name(job)]
                    .into_iter()
                    .chain(portable_flags(job))
                    .collect();
                emulate(
                    &mut Unix::new(MODEL, binary, &arguments, Some(root), Console::Pipe)?,
                    program,
                    patience,
                )
            }
            Self::Command { line, words } => {
                outsider::run(words, portable_flags(job), program, patience.time)
                    .with_context(|| format!("cannot run {line}"))?
            }
        };
        testimony.elapsed = start.elapsed();
        Ok(testimony)
    }
}

/// The options that every bc knows.
fn portable_flags(job: &Job) -> impl Iterator<Item = &'static str> {
    let compile = (job.language == Language::BcToDc).then_some("-c");
    compile
        .into_iter()
        .chain(job.settings.math_library.then_some("-l"))
}

fn emulate(session: &mut dyn Session, program: &[u8], patience: Patience) -> Testimony {
    let start = Instant::now();
    let mut testimony = Testimony::default();
    session.send(program);
    session.end_input();
    while session.machine().instructions() < patience.instructions
        && start.elapsed() < patience.time
        && testimony.output.len() + testimony.errors.len() < MOST_OUTPUT
    {
        let progress = session.run(Budget::instructions(SLICE));
        for output in session.take_output() {
            match output.stream {
                Stream::Out => testimony.output.extend(output.bytes),
                Stream::Error => testimony.errors.extend(output.bytes),
            }
        }
        match progress {
            Progress::Running | Progress::Idle { until: Some(_) } => continue,
            Progress::Halted(ending) | Progress::Exited(ending) => {
                testimony
                    .errors
                    .extend(ending.explanation.unwrap_or_default().bytes());
                testimony.status = Some(ending.status);
            }
            Progress::Idle { until: None } | Progress::Paused(_) => {}
        }
        break;
    }
    let machine = session.machine();
    testimony.cost = Some((machine.instructions_in(Mode::User), machine.now()));
    testimony
}
