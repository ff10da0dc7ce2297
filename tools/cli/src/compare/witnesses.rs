//! The witnesses that this host can run: our two engines, the genuine V7 binaries, and commands.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use bc_native::{Job, Language, Stopper};
use bc11_compare::{
    Allowance, End, Original, Outcome, Participant, Role, Witness, original_by_version,
};
use bc11_emu::Model;
use bc11_emu::formats::{Aout, Tape};
use bc11_guest::{Guest, command_name, image_for};
use bc11_host::{Console, Session, Unix, UnixRoot, read_file};

use super::process;

const MODEL: Model = Model::PDP11_70;

pub(crate) fn host() -> Participant {
    Participant::new("host", HostEngine, Role::Engine)
}

pub(crate) fn guest(job: &Job, image: Option<&Path>) -> anyhow::Result<Participant> {
    let tape = match image {
        Some(path) => Tape::parse(&read_file(path)?).with_context(|| path.display().to_string())?,
        None => Tape::parse(image_for(job)?.tape())?,
    };
    Ok(Participant::new("PDP-11", GuestEngine(tape), Role::Engine))
}

/// What `--v7-root` names, if it has what the job needs.
pub(crate) fn v7_root(job: &Job, path: &Path) -> anyhow::Result<UnixRoot> {
    let root = UnixRoot::open(path)?;
    if job.settings.math_library {
        root.ensure_library()?;
    }
    program_in(job, &root)?;
    Ok(root)
}

fn program_in(job: &Job, root: &UnixRoot) -> anyhow::Result<Aout> {
    let name = Path::new("bin").join(command_name(job));
    let path = || root.place().1.join(&name).display().to_string();
    Aout::parse(&root.read(&name)?).with_context(path)
}

pub(crate) fn genuine(job: &Job, root: &UnixRoot) -> anyhow::Result<Participant> {
    ensure!(
        Original::V7.speaks(job.dialect),
        "--v7-root applies to the v7 dialect"
    );
    let witness = UnixProgram {
        binary: program_in(job, root)?,
        root: root.clone(),
    };
    let mut genuine = Participant::new("genuine V7", witness, Role::Original(&Original::V7));
    // The V7 tape has none.
    genuine.has_library = root.has_library();
    Ok(genuine)
}

/// A command that is the dialect's original if its `--version` says so, within `limit`.
pub(crate) fn command(job: &Job, line: &str, limit: Duration) -> anyhow::Result<Participant> {
    let command = HostCommand::parse(line)?;
    let version = command.start(["--version"], b"", limit)?.output;
    let role = original_by_version(job.dialect, &version).map_or(Role::Unknown, Role::Original);
    Ok(Participant::new(line, command, role))
}

/// A command that the user says is the dialect's original.
pub(crate) fn original_command(job: &Job, line: &str) -> anyhow::Result<Participant> {
    let role = Role::Original(Original::of(job.dialect));
    Ok(Participant::new(line, HostCommand::parse(line)?, role))
}

struct HostEngine;

impl Witness for HostEngine {
    fn run(&self, job: &Job, program: &[u8], allowance: Allowance) -> anyhow::Result<Outcome> {
        let start = Instant::now();
        let run = bc_native::capture(job, program, Some(allowance.time), &Stopper::default());
        let end = if run.stopped {
            End::Stopped
        } else {
            End::Exited(run.exit as u8)
        };
        Ok(Outcome::new(run.output, run.errors, end, start.elapsed()))
    }
}

struct GuestEngine(Tape);

impl Witness for GuestEngine {
    fn run(&self, job: &Job, program: &[u8], allowance: Allowance) -> anyhow::Result<Outcome> {
        let mut guest = Guest::from_tape(job, Console::Pipe.into(), MODEL, &self.0)?;
        Ok(emulate(&mut guest, program, allowance))
    }
}

struct UnixProgram {
    root: UnixRoot,
    binary: Aout,
}

impl Witness for UnixProgram {
    fn run(&self, job: &Job, program: &[u8], allowance: Allowance) -> anyhow::Result<Outcome> {
        let arguments: Vec<&str> = [command_name(job)]
            .into_iter()
            .chain(portable_flags(job))
            .collect();
        let root = Some(&self.root);
        let mut unix = Unix::in_root(MODEL, &self.binary, &arguments, root, Console::Pipe)?;
        Ok(emulate(&mut unix, program, allowance))
    }

    fn run_with_data(&self, _: &Job, _: &[u8], _: &[u8], _: Allowance) -> anyhow::Result<Outcome> {
        anyhow::bail!("a program has a data file, and the genuine bc has no read()")
    }
}

struct HostCommand {
    line: String,
    words: Vec<String>,
}

impl HostCommand {
    fn parse(line: &str) -> anyhow::Result<Self> {
        Ok(Self {
            words: command_words(line)?,
            line: line.to_owned(),
        })
    }

    fn start(
        &self,
        flags: impl IntoIterator<Item = impl AsRef<OsStr>>,
        input: &[u8],
        limit: Duration,
    ) -> anyhow::Result<Outcome> {
        process::run(&self.words, flags, input, limit)
            .with_context(|| format!("cannot run {}", self.line))
    }
}

impl Witness for HostCommand {
    fn run(&self, job: &Job, program: &[u8], allowance: Allowance) -> anyhow::Result<Outcome> {
        self.start(portable_flags(job), program, allowance.time)
    }

    fn run_with_data(
        &self,
        job: &Job,
        program: &[u8],
        data: &[u8],
        allowance: Allowance,
    ) -> anyhow::Result<Outcome> {
        let mut file = tempfile::NamedTempFile::new()?;
        file.write_all(program)?;
        let path = file.into_temp_path();
        let arguments = portable_flags(job)
            .map(|flag| flag.as_ref())
            .chain([path.as_os_str()]);
        self.start(arguments, data, allowance.time)
    }
}

pub(crate) fn command_words(line: &str) -> anyhow::Result<Vec<String>> {
    let words = shlex::split(line).filter(|words| !words.is_empty());
    words.with_context(|| format!("--against {line:?} is not a command"))
}

/// The options that every bc knows.
pub(crate) fn portable_flags(job: &Job) -> impl Iterator<Item = &'static str> {
    let compile = (job.language == Language::BcToDc).then_some("-c");
    compile
        .into_iter()
        .chain(job.settings.math_library.then_some("-l"))
}

fn emulate(session: &mut dyn Session, program: &[u8], allowance: Allowance) -> Outcome {
    let start = Instant::now();
    let mut outcome = bc11_race::outcome_of(session, program, |machine| {
        machine.instructions() < allowance.instructions && start.elapsed() < allowance.time
    });
    outcome.elapsed = start.elapsed();
    outcome
}
