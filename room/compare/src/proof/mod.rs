//! Proofs that an original's output differs from ours by its documented defects and nothing else.
//!
//! A proof covers the whole output, in two stages. First, the causes of some defects are taken out
//! of the program and the original runs it again; its two outputs may differ only as that defect
//! predicts. Then the host imitates the remaining defects, and must print just what the original did.

mod arithmetic;
mod avoid;
mod imitate;
mod library;
mod model;

use bc_job::Language;

use super::difference::Difference;
use super::verdict::{Standard, Verdict, weigh};
use super::witness::{Outcome, Runner};

/// The host and a witness that differ, with the differences that this witness is allowed.
pub(super) struct Dispute<'a> {
    pub(super) host: Runner<'a>,
    pub(super) witness: Runner<'a>,
    pub(super) standard: Standard,
    pub(super) allowed: &'a [Difference],
}

impl Dispute<'_> {
    /// The verdict that is left once all is excused that can be.
    pub(super) fn settle(
        &self,
        program: &[u8],
        ours: &Outcome,
        theirs: &Outcome,
    ) -> anyhow::Result<Verdict> {
        let (mut program, mut theirs) = (program.to_vec(), theirs.clone());
        let mut first = None;
        for &difference in self.allowed {
            let rerun = avoid::rerun(difference, self.host, self.witness, &program, ours, &theirs)?;
            if let Some(rerun) = rerun {
                (program, theirs) = rerun;
                let first = *first.get_or_insert(difference);
                let rest = weigh(self.standard, ours, &theirs);
                if rest != Verdict::Disagreement {
                    return Ok(rest.max(Verdict::Documented(first)));
                }
            }
        }
        // With `-c` nothing is computed, so no defect of the arithmetic can show.
        if self.host.job.language == Language::BcToDc {
            return Ok(Verdict::Disagreement);
        }
        let imitate = |defects: &[Difference]| {
            imitate::outcome(defects, self.host, self.witness, &program, ours)
        };
        let imitation = imitate(self.allowed)?;
        let rest = weigh(self.standard, &imitation, &theirs);
        if rest == Verdict::Disagreement {
            return Ok(rest);
        }
        // It is named after a defect without which the imitation is another.
        let mut defects = self.allowed.to_vec();
        while let (None, Some(defect)) = (first, defects.pop()) {
            first = (imitate(&defects)?.output != imitation.output).then_some(defect);
        }
        Ok(first.map_or(Verdict::Disagreement, |first| {
            rest.max(Verdict::Documented(first))
        }))
    }
}
