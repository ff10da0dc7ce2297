//! The lanes that run on the emulator: our bc, and the genuine one.

use std::path::Path;

use bc_job::{Job, Language};
use bc11_emu::formats::{Aout, Tape};
use bc11_emu::{Budget, Mode, Model, Nanos};
use bc11_guest::{Guest, command_name};
use bc11_session::{
    Error, Files, InFile, MemoryFiles, OutputQueue, Progress, Session, Unix, Wiring,
};

use crate::{Lane, LaneState, Report};

const MODEL: Model = Model::PDP11_70;
/// Short enough for keys to be noticed at once, with several lanes running.
const SLICE: u64 = 400_000;
/// What a return from the session counts as, so that a slice full of system calls is short too.
const RETURN_COST: u64 = 200;
/// A restart begins from a checkpoint, which is renewed after this many instructions.
const CHECKPOINT_INTERVAL: u64 = 5_000_000;

/// Bell Labs' bc and dc, copied into memory, so that no line can change the user's files.
#[derive(Clone, Debug)]
pub struct GenuineFiles(MemoryFiles);

impl GenuineFiles {
    /// Reads what `job` needs from a Seventh Edition's root folder.
    pub fn read(job: &Job, files: &dyn Files, root: &Path) -> Result<Self, Error> {
        let copy = MemoryFiles::new();
        for name in Self::names(job) {
            let path = root.join(name);
            let bytes = files.read(&path)?;
            if name.starts_with("bin/") {
                Aout::parse(&bytes).in_file(&path)?;
            }
            copy.insert(name, &bytes)?;
        }
        Ok(Self(copy))
    }

    /// The files that `job` needs, from the root.
    pub fn names(job: &Job) -> Vec<&'static str> {
        let needs = [
            ("bin/bc", job.language != Language::Dc),
            ("bin/dc", job.language != Language::BcToDc),
            ("usr/lib/lib.b", job.settings.math_library),
        ];
        let needed = needs.into_iter().filter(|&(_, is_needed)| is_needed);
        needed.map(|(name, _)| name).collect()
    }
}

/// What an emulated machine runs.
pub(crate) enum Software {
    Ours(Tape),
    Genuine(GenuineFiles),
}

impl Software {
    pub(crate) fn of_tape(tape: &[u8]) -> Result<Self, Error> {
        let tape = Tape::parse(tape).map_err(|error| Error::Machine(error.to_string()))?;
        Ok(Self::Ours(tape))
    }

    pub(crate) fn start(&self, job: &Job) -> Result<Box<dyn Session>, Error> {
        let files = match self {
            Self::Ours(tape) => {
                return Ok(Box::new(Guest::from_tape(job, Wiring::Pipe, MODEL, tape)?));
            }
            Self::Genuine(GenuineFiles(files)) => files,
        };
        let (name, root) = (command_name(job), Path::new("/"));
        let path = Path::new("bin").join(name);
        let program = Aout::parse(&files.read(&path)?).in_file(&path)?;
        let mut arguments = vec![name];
        arguments.extend((job.language == Language::BcToDc).then_some("-c"));
        arguments.extend(job.settings.math_library.then_some("-l"));
        let root = Some(files.open_folder(root, true).in_file(root)?);
        let unix = Unix::new(MODEL, &program, &arguments, root, Wiring::Pipe, 0)?;
        Ok(Box::new(unix))
    }

    fn restore(&self, saved: &[u8]) -> Result<Box<dyn Session>, Error> {
        Ok(match self {
            Self::Ours(_) => Box::new(Guest::restore(saved)?),
            Self::Genuine(GenuineFiles(files)) => {
                Box::new(Unix::restore(saved, files, Some(Path::new("/")))?)
            }
        })
    }
}

#[derive(Default)]
struct Checkpoint {
    /// How many entries the machine had finished.
    entries: usize,
    instructions: u64,
    saved: Vec<u8>,
}

/// A session has finished its entry when it waits for input, so nothing is added to what it reads.
pub(crate) struct EmulatedLane {
    job: Job,
    software: Software,
    session: Box<dyn Session>,
    entries: usize,
    checkpoint: Checkpoint,
    /// The machine's time and count when it got its entry.
    start: (Nanos, u64),
    /// The machine's time up to which it may run.
    deadline: Nanos,
}

impl EmulatedLane {
    pub(crate) fn new(job: Job, software: Software) -> Result<Self, Error> {
        Ok(Self {
            session: software.start(&job)?,
            job,
            software,
            entries: 0,
            checkpoint: Checkpoint::default(),
            start: (0, 0),
            deadline: 0,
        })
    }

    fn begin(&mut self, text: &[u8]) {
        let machine = self.session.machine();
        self.start = (machine.now(), machine.instructions_in(Mode::User));
        self.deadline = machine.now();
        self.session.send(text);
    }

    fn run(&mut self) -> LaneState {
        let mut left = SLICE;
        while left > 0 {
            let machine = self.session.machine();
            let (before, time) = (
                machine.instructions(),
                self.deadline.saturating_sub(machine.now()),
            );
            if time == 0 {
                return LaneState::Working;
            }
            // An allowance without limit must not overflow the machine's clock.
            let budget = Budget::instructions(left).and_time(time.min(1 << 40));
            let progress = self.session.run(budget);
            if progress == (Progress::Idle { until: None }) {
                return LaneState::Waiting;
            }
            let machine = self.session.machine();
            if let Some(ending) = progress.ending(machine) {
                return ending.explanation.map_or(LaneState::Ended, LaneState::Died);
            }
            left = left.saturating_sub(machine.instructions() - before + RETURN_COST);
        }
        // A host that cannot keep up does not try to make up the time.
        self.deadline = self.session.machine().now();
        LaneState::Behind
    }
}

impl Lane for EmulatedLane {
    fn restart(&mut self, entries: &[&[u8]]) {
        let has_checkpoint = (1..=entries.len()).contains(&self.checkpoint.entries);
        let restored = has_checkpoint.then(|| self.software.restore(&self.checkpoint.saved));
        self.session = if let Some(Ok(session)) = restored {
            session
        } else {
            self.checkpoint = Checkpoint::default();
            (self.software.start(&self.job)).expect("the same software has started before")
        };
        self.entries = entries.len();
        self.begin(&entries[self.checkpoint.entries..].concat());
    }

    fn send(&mut self, entry: &[u8]) {
        let instructions = self.session.machine().instructions();
        if instructions > self.checkpoint.instructions + CHECKPOINT_INTERVAL
            && let Ok(saved) = self.session.save()
        {
            self.checkpoint = Checkpoint {
                entries: self.entries,
                instructions,
                saved,
            };
        }
        self.entries += 1;
        self.begin(entry);
    }

    fn advance(&mut self, allowance: Nanos, printed: &mut OutputQueue) -> Report {
        self.deadline = self.deadline.saturating_add(allowance);
        let state = self.run();
        for output in self.session.take_output() {
            printed.push(output.stream, &output.bytes);
        }
        let machine = self.session.machine();
        Report {
            state,
            time: Some(machine.now() - self.start.0),
            instructions: Some(machine.instructions_in(Mode::User) - self.start.1),
        }
    }
}
