//! One program on all the witnesses, and the verdict. The host is the first witness, and each of the
//! others is held to it.

use std::time::Duration;

use bc_job::{Job, Language};

use crate::accepted::Accepted;
use crate::difference::Difference;
use crate::original::Original;
use crate::proof::Dispute;
use crate::resemblance;
use crate::syntax::{Tokens, dc_line_ends};
use crate::verdict::{Standard, Verdict, weigh};
use crate::witness::{Allowance, Outcome, Program, Runner, Witness};

/// How many statements that meet a limit are taken out of a program, to compare the rest of it.
const MOST_REMOVALS: usize = 8;

/// What is known of a witness, which decides what may be excused in it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Role {
    /// One of our two.
    Engine,
    /// The program that the dialect copies, whose defects may be excused.
    Original(&'static Original),
    /// Any other.
    Unknown,
    /// It plainly speaks another dialect.
    Foreign,
    /// It is the [`Recorded`](crate::Recorded) output of one program, and knows no other.
    Recording,
}

/// A witness, and what is known of it.
#[non_exhaustive]
pub struct Participant {
    /// What a report calls it.
    pub name: String,
    /// What runs the programs.
    pub witness: Box<dyn Witness>,
    /// What may be excused in it.
    pub role: Role,
    /// It would find a library for `-l`.
    pub has_library: bool,
}

impl Participant {
    /// One that has a library.
    pub fn new(name: &str, witness: impl Witness + 'static, role: Role) -> Self {
        Self {
            name: name.to_owned(),
            witness: Box::new(witness),
            role,
            has_library: true,
        }
    }
}

/// The witnesses, and the options that they all run with.
#[non_exhaustive]
pub struct Comparison {
    /// The language, dialect and settings. Its only source is standard input.
    pub job: Job,
    /// The host, and then the others.
    pub participants: Vec<Participant>,
    /// How long each may take on one program.
    pub timeout: Duration,
}

/// What one program showed.
#[derive(Clone)]
#[non_exhaustive]
pub struct Finding {
    /// The program, or what shrinking left of it.
    pub program: Program,
    /// One for each participant.
    pub outcomes: Vec<Outcome>,
    /// The gravest verdict on any participant.
    pub verdict: Verdict,
    /// The participant that the verdict is about.
    pub dissenter: usize,
    /// What a disagreement looks like, though that was not proved.
    pub resembles: Option<Difference>,
    /// The disagreement shows once the statements that met a limit are left out.
    pub is_past_limit: bool,
    /// Why the user accepts its first difference, if that is the verdict.
    pub reason: Option<String>,
    /// The differences that this is known not to be, and must not be shrunk to.
    pub(crate) accepted: Option<Accepted>,
}

/// The host and one other witness, each with its allowance.
pub(crate) struct Pair<'a> {
    pub(crate) host: Runner<'a>,
    pub(crate) other: Runner<'a>,
    role: Role,
}

impl Comparison {
    /// Holds each of `others` to `host`.
    pub fn new(job: Job, host: Participant, others: Vec<Participant>, timeout: Duration) -> Self {
        let participants = [host].into_iter().chain(others).collect();
        Self {
            job,
            participants,
            timeout,
        }
    }

    /// Runs a program on every witness. An error means that one could not be started.
    pub fn try_program(&self, program: Program) -> anyhow::Result<Finding> {
        self.try_on(program, |_| true)
    }

    /// The same for a program that has been cut down, of which a recording can say nothing.
    pub(crate) fn try_part(&self, program: Program) -> anyhow::Result<Finding> {
        self.try_on(program, |role| !matches!(role, Role::Recording))
    }

    fn try_on(&self, program: Program, counts: fn(Role) -> bool) -> anyhow::Result<Finding> {
        let (job, allowance) = (self.job_for(&program), Allowance::of(self.timeout));
        let pair = |other| self.pair(&job, program.data.as_deref(), other, [allowance; 2]);
        let outcomes: Vec<Outcome> = (0..self.participants.len())
            .map(|index| pair(index).other.run(&program.text))
            .collect::<Result<_, _>>()?;
        let (mut verdict, mut dissenter) = (Verdict::Same, 0);
        for (index, theirs) in outcomes.iter().enumerate().skip(1) {
            let found = pair(index).judge(&program.text, &outcomes[0], theirs)?;
            if found > verdict && counts(self.participants[index].role) {
                (verdict, dissenter) = (found, index);
            }
        }
        let (ours, theirs) = (&outcomes[0], &outcomes[dissenter]);
        let pair = pair(dissenter);
        let differs = verdict == Verdict::Disagreement;
        let candidates = match pair.role {
            Role::Original(_) | Role::Unknown if differs => Original::of(job.dialect).differences,
            _ => &[],
        };
        Ok(Finding {
            resembles: resemblance::find(candidates, &job, &program.text, ours, theirs),
            is_past_limit: differs && pair.weigh(ours, theirs) == Verdict::TooLarge,
            reason: None,
            accepted: None,
            program,
            outcomes,
            verdict,
            dissenter,
        })
    }

    pub(crate) fn job_for(&self, program: &Program) -> Job {
        let mut job = self.job.clone();
        job.settings.math_library |= program.needs_library;
        job
    }

    pub(crate) fn pair<'a>(
        &'a self,
        job: &'a Job,
        data: Option<&'a [u8]>,
        other: usize,
        allowances: [Allowance; 2],
    ) -> Pair<'a> {
        let runner = |index: usize, allowance| Runner {
            witness: &*self.participants[index].witness,
            job,
            data,
            allowance,
        };
        Pair {
            host: runner(0, allowances[0]),
            other: runner(other, allowances[1]),
            role: self.participants[other].role,
        }
    }
}

impl Pair<'_> {
    pub(crate) fn judge(
        &self,
        program: &[u8],
        ours: &Outcome,
        theirs: &Outcome,
    ) -> anyhow::Result<Verdict> {
        let verdict = self.judge_up_to_limit(program, ours, theirs)?;
        if verdict == Verdict::TooLarge && self.differs_past_limit(program)? {
            return Ok(Verdict::Disagreement);
        }
        Ok(verdict)
    }

    fn standard(&self) -> Standard {
        match (self.role, self.host.job.language) {
            (Role::Engine, _) => Standard::Everything,
            // The status of the Seventh Edition's `bc -c` means nothing.
            (_, Language::BcToDc) => Standard::Output,
            _ => Standard::OutputAndSuccess,
        }
    }

    fn weigh(&self, ours: &Outcome, theirs: &Outcome) -> Verdict {
        weigh(self.standard(), ours, theirs)
    }

    fn judge_up_to_limit(
        &self,
        program: &[u8],
        ours: &Outcome,
        theirs: &Outcome,
    ) -> anyhow::Result<Verdict> {
        let verdict = self.weigh(ours, theirs);
        let allowed = match self.role {
            _ if verdict != Verdict::Disagreement => return Ok(verdict),
            Role::Engine => &[Difference::Limits],
            Role::Original(original) => original.differences,
            Role::Unknown | Role::Foreign | Role::Recording => return Ok(verdict),
        };
        let dispute = Dispute {
            host: self.host,
            witness: self.other,
            standard: self.standard(),
            allowed,
        };
        dispute.settle(program, ours, theirs)
    }

    fn run_up_to_limit(&self, program: &[u8]) -> anyhow::Result<Verdict> {
        self.judge_up_to_limit(program, &self.host.run(program)?, &self.other.run(program)?)
    }

    /// After a limit the two hold different values, so the rest of their outputs says nothing. They
    /// are compared again without the statement that met it.
    fn differs_past_limit(&self, program: &[u8]) -> anyhow::Result<bool> {
        let mut program = program.to_vec();
        for _ in 0..MOST_REMOVALS {
            let mut differs = false;
            self.remove_first(&mut program, |beginning| {
                let verdict = self.run_up_to_limit(beginning)?;
                differs |= verdict == Verdict::Disagreement;
                Ok(verdict == Verdict::TooLarge)
            })?;
            match self.run_up_to_limit(&program)? {
                _ if differs => return Ok(true),
                Verdict::TooLarge => {}
                verdict => return Ok(verdict == Verdict::Disagreement),
            }
        }
        Ok(false)
    }

    /// Takes out the statement with which the program's beginning first `shows` something, and
    /// gives that beginning.
    pub(crate) fn remove_first(
        &self,
        program: &mut Vec<u8>,
        mut shows: impl FnMut(&[u8]) -> anyhow::Result<bool>,
    ) -> anyhow::Result<Vec<u8>> {
        let mut ends = match self.host.job.language {
            Language::Dc => dc_line_ends(program),
            _ => Tokens::new(program).statement_ends(),
        };
        ends.insert(0, 0);
        ends.push(program.len());
        ends.dedup();
        let beginning = |end: usize| [&program[..ends[end]], b"\n"].concat();
        let (mut without, mut with) = (0, ends.len() - 1);
        while without + 1 < with {
            let middle = without.midpoint(with);
            if shows(&beginning(middle))? {
                with = middle;
            } else {
                without = middle;
            }
        }
        let shortest = beginning(with);
        program.splice(ends[without]..ends[with], [b'\n']);
        Ok(shortest)
    }
}
