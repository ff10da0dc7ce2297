//! One program before all the witnesses, and the verdict. The host is the first witness, and each
//! of the others is held to it.

use std::time::Duration;

use bc_core::Error;
use bc_native::Job;

use super::clues::calls_library;
use super::documented::{self, Difference};
use super::shrink::{self, Evidence};
use super::witness::{Patience, Testimony, Witness};

#[derive(Clone)]
pub(super) struct Program {
    pub(super) name: String,
    pub(super) text: Vec<u8>,
    /// It needs `-l`, whatever the command line said.
    pub(super) needs_library: bool,
}

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Same,
    Documented(Difference),
    TooLarge,
    Stopped,
    Disagreement,
}

pub(super) struct Trial {
    pub(super) program: Program,
    /// One for each witness.
    pub(super) testimonies: Vec<Testimony>,
    pub(super) verdict: Verdict,
    /// The witness that the verdict is about.
    pub(super) dissenter: usize,
}

pub(super) struct Court {
    pub(super) job: Job,
    pub(super) witnesses: Vec<Witness>,
    pub(super) timeout: Duration,
}

impl Court {
    pub(super) fn hear(
        &self,
        witness: usize,
        program: &Program,
        patience: Patience,
    ) -> anyhow::Result<Testimony> {
        self.witnesses[witness].hear(&self.job_for(program), &program.text, patience)
    }

    pub(super) fn try_program(&self, program: Program) -> anyhow::Result<Trial> {
        let patience = self.patience();
        let testimonies =
            (0..self.witnesses.len()).map(|witness| self.hear(witness, &program, patience));
        let mut trial = Trial {
            testimonies: testimonies.collect::<Result<_, _>>()?,
            program,
            verdict: Verdict::Same,
            dissenter: 0,
        };
        let mut gravest = (Verdict::Same, 0);
        for witness in 1..self.witnesses.len() {
            trial.dissenter = witness;
            trial.verdict = self.weigh(witness, &trial.testimonies[0], &trial.testimonies[witness]);
            if let Some(difference) = self.excuse(&trial)? {
                trial.verdict = Verdict::Documented(difference);
            }
            if trial.verdict > gravest.0 {
                gravest = (trial.verdict, witness);
            }
        }
        (trial.verdict, trial.dissenter) = gravest;
        Ok(trial)
    }

    /// The verdict on one witness, before documented differences are considered. Our engines must
    /// agree in their messages and exit status too.
    pub(super) fn weigh(&self, witness: usize, host: &Testimony, other: &Testimony) -> Verdict {
        let is_ours = self.witnesses[witness].is_ours();
        if host.status.is_none() || other.status.is_none() {
            let agree_so_far = host
                .output
                .iter()
                .zip(&other.output)
                .all(|(ours, theirs)| ours == theirs);
            if agree_so_far {
                return Verdict::Stopped;
            }
        } else if host.output == other.output
            && (!is_ours || (&host.errors, host.status) == (&other.errors, other.status))
        {
            return Verdict::Same;
        }
        if other.cost.is_some() && ran_out_of_room(other, host) {
            Verdict::TooLarge
        } else {
            Verdict::Disagreement
        }
    }

    /// The documented difference that accounts for a disagreement. It is sought in the smallest
    /// program that shows the disagreement, where little but the cause is left.
    fn excuse(&self, trial: &Trial) -> anyhow::Result<Option<Difference>> {
        let witness = &self.witnesses[trial.dissenter];
        if trial.verdict != Verdict::Disagreement
            || witness.is_ours() && !documented::may_excuse_engines(&trial.program)
        {
            return Ok(None);
        }
        if self.is_only_rounding(trial)? {
            return Ok(Some(Difference::ROUNDING));
        }
        if !witness.is_ours() && self.is_only_line_ends(trial)? {
            return Ok(Some(Difference::LINE_ENDS));
        }
        let smallest = shrink::evidence(self, trial)?;
        if !witness.is_ours() && self.is_only_precision(trial.dissenter, &smallest)? {
            return Ok(Some(Difference::LIBRARY));
        }
        Ok(documented::find(&self.job, witness.is_ours(), &smallest))
    }

    fn is_only_rounding(&self, trial: &Trial) -> anyhow::Result<bool> {
        let mut job = self.job_for(&trial.program);
        if job.settings.v7_rounding || !matches!(job.dialect.name, "v7" | "ultrix") {
            return Ok(false);
        }
        job.settings.v7_rounding = true;
        let rounded = Witness::Host.hear(&job, &trial.program.text, self.patience())?;
        Ok(rounded.output == trial.testimonies[trial.dissenter].output)
    }

    fn is_only_line_ends(&self, trial: &Trial) -> anyhow::Result<bool> {
        let mut plain = trial.program.clone();
        plain.text.retain(|&byte| byte != b'\r');
        if !plain.text.ends_with(b"\n") {
            plain.text.push(b'\n');
        }
        Ok(plain.text != trial.program.text
            && self.hear(trial.dissenter, &plain, self.patience())?.output
                == trial.testimonies[0].output)
    }

    /// Whether the witness gives our answer to the last line, once its library has places to spare.
    fn is_only_precision(&self, witness: usize, evidence: &Evidence) -> anyhow::Result<bool> {
        let job = self.job_for(&evidence.program);
        if !job.settings.math_library || !matches!(job.dialect.name, "bsd" | "gnu") {
            return Ok(false);
        }
        let text = String::from_utf8_lossy(&evidence.program.text);
        let text = text.trim_end();
        let (before, last) = text.split_at(text.rfind(['\n', ';']).map_or(0, |end| end + 1));
        let wider = format!("{before}scale += 40; x = {last}; scale -= 40; x / 1\n");
        let again = self.witnesses[witness].hear(&job, wider.as_bytes(), self.patience())?;
        Ok(calls_library(last) && again.output == evidence.ours.output)
    }

    fn job_for(&self, program: &Program) -> Job {
        let mut job = self.job.clone();
        job.settings.math_library |= program.needs_library;
        job
    }

    fn patience(&self) -> Patience {
        Patience {
            time: self.timeout,
            instructions: u64::MAX,
        }
    }
}

/// Whether a PDP-11 program, ours or Bell Labs', met a limit that the host did not.
fn ran_out_of_room(testimony: &Testimony, host: &Testimony) -> bool {
    let errors = [
        Error::OutOfMemory,
        Error::TooLarge,
        Error::CallsTooDeep,
        Error::NestedTooDeep,
    ];
    let ranges = ["scale out of range", "scale too large", "idx too big"];
    let theirs = [
        "out of space",
        "out of stack space",
        "program too big",
        "out of headers",
        "nesting depth",
    ];
    let [said, host_said] = [testimony, host].map(|testimony| {
        String::from_utf8_lossy(&[&testimony.output[..], &testimony.errors].concat()).to_lowercase()
    });
    let mut messages = (errors.map(Error::message).into_iter())
        .chain(ranges)
        .chain(theirs);
    messages.any(|words| said.matches(words).count() > host_said.matches(words).count())
}
