//! Witnesses that need no thread and no clock, for a proof in a worker. They have no time limit:
//! whoever started the worker ends it.

use std::time::Duration;

use bc_core::Dialect;
use bc_job::Job;
use bc_native::{Activity, Calculator};
use bc11_compare::{Allowance, Comparison, End, Original, Outcome, Participant, Role, Witness};
use bc11_emu::{Budget, Machine, Mode};
use bc11_session::{Error, Progress, Session, Stream};

use crate::emulated::Software;
use crate::{GenuineFiles, lane_job};

/// How many instructions, or steps of the host engine, run between looks at the limits.
const SLICE: u64 = 1_000_000;
/// A witness that writes this much is taken not to end.
const MOST_OUTPUT: usize = 64 << 20;

/// A comparison of the host engine with our bc, on this tape.
pub fn comparison_with_guest(job: &Job, tape: &[u8]) -> Result<Comparison, Error> {
    Ok(comparison(job, Software::of_tape(tape)?, Role::Engine))
}

/// A comparison of the host engine with Bell Labs' programs.
pub fn comparison_with_genuine(job: &Job, files: GenuineFiles) -> Comparison {
    let role = Role::Original(Original::of(&Dialect::V7));
    comparison(job, Software::Genuine(files), role)
}

fn comparison(job: &Job, software: Software, role: Role) -> Comparison {
    let host = Participant::new("host", HostEngine, Role::Engine);
    let other = Participant::new("PDP-11", software, role);
    Comparison::new(lane_job(job), host, vec![other], Duration::MAX)
}

struct HostEngine;

impl Witness for HostEngine {
    fn run(&self, job: &Job, program: &[u8], _: Allowance) -> anyhow::Result<Outcome> {
        let (mut calculator, mut outcome) = (Calculator::new(job), Outcome::default());
        calculator.send(program);
        calculator.end_input();
        while outcome.end == End::Stopped && has_room(&outcome) {
            if let Activity::Ended(status) = calculator.run(SLICE) {
                outcome.end = End::Exited(status as u8);
            }
            for (stream, bytes) in calculator.take_output() {
                match stream {
                    bc_core::Stream::Output => outcome.output.extend(bytes),
                    bc_core::Stream::Error => outcome.add_errors(&bytes),
                }
            }
        }
        Ok(outcome)
    }
}

impl Witness for Software {
    fn run(&self, job: &Job, program: &[u8], allowance: Allowance) -> anyhow::Result<Outcome> {
        let may_go_on = |machine: &Machine| machine.instructions() < allowance.instructions;
        Ok(outcome_of(&mut *self.start(job)?, program, may_go_on))
    }
}

fn has_room(outcome: &Outcome) -> bool {
    outcome.output.len() + outcome.errors.len() < MOST_OUTPUT
}

/// Runs a session on a whole program, for as long as `may_go_on` allows, or until 64 MB of output.
pub fn outcome_of(
    session: &mut dyn Session,
    program: &[u8],
    may_go_on: impl Fn(&Machine) -> bool,
) -> Outcome {
    let mut outcome = Outcome::default();
    session.send(program);
    session.end_input();
    while may_go_on(session.machine()) && has_room(&outcome) {
        let progress = session.run(Budget::instructions(SLICE));
        for output in session.take_output() {
            match output.stream {
                Stream::Out => outcome.output.extend(output.bytes),
                Stream::Error => outcome.add_errors(&output.bytes),
            }
        }
        match progress {
            Progress::Running | Progress::Idle { until: Some(_) } => continue,
            Progress::Halted(ending) | Progress::Exited(ending) => {
                outcome.end = match ending.explanation {
                    Some(explanation) => {
                        outcome.add_errors(explanation.as_bytes());
                        End::Crashed(ending.status)
                    }
                    None => End::Exited(ending.status),
                };
            }
            Progress::Idle { until: None } | Progress::Paused(_) => {}
        }
        break;
    }
    let machine = session.machine();
    outcome.cost = Some((machine.instructions_in(Mode::User), machine.now()));
    outcome
}
