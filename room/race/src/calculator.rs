//! The host engine as a lane.

use bc_job::Job;
use bc_native::{Activity, Calculator, Stopper};
use bc11_emu::Nanos;
use bc11_session::{OutputQueue, Stream};

use crate::{Lane, LaneState, Report, lane_job};

const STEPS: u64 = 1000;

/// The host engine, computing inside [`Lane::advance`]. One huge operation holds up its caller, so
/// a front end gives it a thread or a worker.
#[derive(Debug)]
pub struct CalculatorLane {
    job: Job,
    calculator: Calculator,
    stopper: Option<Stopper>,
}

impl CalculatorLane {
    /// One that speaks the job's language.
    pub fn new(job: &Job) -> Self {
        let job = lane_job(job);
        Self {
            calculator: Calculator::new(&job),
            job,
            stopper: None,
        }
    }

    /// Lets another thread break off a huge operation.
    #[must_use]
    pub fn with_stopper(mut self, stopper: Stopper) -> Self {
        self.stopper = Some(stopper);
        self
    }
}

impl Lane for CalculatorLane {
    fn restart(&mut self, entries: &[&[u8]]) {
        self.calculator = Calculator::new(&self.job);
        self.calculator.send(&entries.concat());
    }

    fn send(&mut self, entry: &[u8]) {
        self.calculator.send(entry);
    }

    fn advance(&mut self, _: Nanos, printed: &mut OutputQueue) -> Report {
        let activity = match &self.stopper {
            Some(stopper) => self.calculator.run_until_stopped(STEPS, stopper),
            None => self.calculator.run(STEPS),
        };
        for (stream, bytes) in self.calculator.take_output() {
            match stream {
                bc_core::Stream::Output => printed.push(Stream::Out, &bytes),
                bc_core::Stream::Error => printed.push(Stream::Error, &bytes),
            }
        }
        let state = match activity {
            Activity::Running => LaneState::Behind,
            Activity::Waiting => LaneState::Waiting,
            _ => LaneState::Ended,
        };
        Report::new(state, None)
    }
}
