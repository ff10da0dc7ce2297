//! A machine in the race: its lane, its name, and whether it is fit to run.

use bc_core::Dialect;
use bc_job::{Job, Source};
use bc11_emu::Nanos;
use bc11_guest::{command_name, image_for};
use bc11_session::{Error, OutputQueue};

use crate::emulated::{EmulatedLane, Software};
use crate::entry::blanked;
use crate::{GenuineFiles, Lane, LaneState};

/// `job` as a lane runs it: on standard input alone, and without hints, which the race gives once.
pub fn lane_job(job: &Job) -> Job {
    let mut job = job.clone();
    job.sources = vec![Source::StandardInput];
    (job.hints, job.interactive) = (false, false);
    job.is_typed = job.dialect.stops_at_errors();
    job
}

/// Whether a machine can take part in a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// It is starting, or running the earlier entries again.
    CatchingUp,
    /// It has had every entry.
    Ready,
    /// It takes no part until it is restarted.
    Dead,
}

/// A machine in the race.
pub struct Entrant {
    name: String,
    description: String,
    pub(crate) job: Job,
    /// It is one of our two engines, whose messages must agree too.
    pub(crate) is_engine: bool,
    pub(crate) lane: Box<dyn Lane>,
    pub(crate) condition: Condition,
    /// The entries that killed it, which it is spared when it restarts.
    pub(crate) fatal: Vec<usize>,
}

impl Entrant {
    fn new(name: &str, description: String, job: &Job, lane: impl Lane + 'static) -> Self {
        Self {
            name: name.replace(char::is_control, "?"),
            description,
            job: job.clone(),
            is_engine: true,
            lane: Box::new(lane),
            condition: Condition::CatchingUp,
            fatal: Vec::new(),
        }
    }

    /// Our host engine, in a lane that is or wraps a [`CalculatorLane`](crate::CalculatorLane).
    pub fn host(job: &Job, lane: impl Lane + 'static) -> Self {
        let description = format!("our {}, on this computer", command_name(job));
        Self::new("host", description, job, lane)
    }

    /// Our built-in image, on an 11/70.
    pub fn guest(job: &Job) -> Result<Self, Error> {
        Self::guest_from_tape(job, image_for(job)?.tape())
    }

    /// The same, for a front end that fetches the image itself.
    pub fn guest_from_tape(job: &Job, tape: &[u8]) -> Result<Self, Error> {
        let lane = EmulatedLane::new(lane_job(job), Software::of_tape(tape)?)?;
        let description = format!("our {}, on an 11/70", command_name(job));
        Ok(Self::new("PDP-11", description, job, lane))
    }

    /// Bell Labs' programs, on an 11/70. They speak the v7 dialect, whatever the job's is.
    pub fn genuine(job: &Job, files: GenuineFiles) -> Result<Self, Error> {
        let mut job = lane_job(job);
        job.dialect = &Dialect::V7;
        let lane = EmulatedLane::new(job.clone(), Software::Genuine(files))?;
        let description = format!("1979's {}, on an 11/70", command_name(&job));
        Ok(Self {
            is_engine: false,
            ..Self::new("genuine V7", description, &job, lane)
        })
    }

    /// Somebody else's program, which is expected to speak the job's dialect.
    pub fn outside(name: &str, job: &Job, lane: impl Lane + 'static) -> Self {
        Self {
            is_engine: false,
            ..Self::new(name, "a command of this host".into(), job, lane)
        }
    }

    /// Calls it after its dialect, for a race between dialects.
    #[must_use]
    pub fn named_by_dialect(mut self) -> Self {
        self.name = self.job.dialect.name.to_owned();
        self
    }

    /// What the race calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is, or what ails it, in a few words.
    pub fn description(&self) -> &str {
        match self.condition {
            Condition::Ready => &self.description,
            Condition::CatchingUp => "getting ready",
            Condition::Dead => "dead: F2 restarts it",
        }
    }

    /// Whether it can take part.
    pub fn condition(&self) -> Condition {
        self.condition
    }

    pub(crate) fn restart<'a>(&mut self, history: impl Iterator<Item = &'a [u8]>) {
        let spare = |(index, entry): (usize, &[u8])| match self.fatal.contains(&index) {
            true => blanked(entry),
            false => entry.to_vec(),
        };
        let entries: Vec<_> = history.enumerate().map(spare).collect();
        let entries: Vec<_> = entries.iter().map(Vec::as_slice).collect();
        self.lane.restart(&entries);
        self.condition = Condition::CatchingUp;
    }

    pub(crate) fn kill(&mut self) {
        self.lane.stop();
        self.condition = Condition::Dead;
    }

    /// Runs unseen and at full speed.
    pub(crate) fn catch_up(&mut self) -> LaneState {
        let report = self.lane.advance(Nanos::MAX, &mut OutputQueue::default());
        match report.state {
            LaneState::Behind | LaneState::Working => {}
            LaneState::Waiting => self.condition = Condition::Ready,
            LaneState::Ended | LaneState::Died(_) => self.kill(),
        }
        report.state
    }
}
