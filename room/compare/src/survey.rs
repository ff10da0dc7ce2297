//! Generated programs, and the tally of their verdicts.

use std::collections::BTreeMap;

use bc_job::Language;

use crate::comparison::{Comparison, Finding, Role};
use crate::generate::Recipe;
use crate::likeness::Likeness;
use crate::original::Original;
use crate::shrink::{complaints, shrink};
use crate::verdict::Verdict;
use crate::witness::{Allowance, End, Program};

/// The survey ends once it has this many disagreements, since more would repeat them.
pub const MOST_DISAGREEMENTS: u64 = 5;

/// How often a program is written afresh because the host finds an error in it.
const MOST_REWRITES: u64 = 100;

/// Which programs are generated, from the widest choice to the narrowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Restriction {
    /// Any in the dialect, mistakes included.
    #[default]
    None,
    /// Those that the host runs without a message.
    ErrorFree,
    /// Of those, the ones that use only what POSIX and the dialect both have.
    Posix,
}

/// The tally of a run of generated programs.
#[non_exhaustive]
pub struct Survey {
    /// The run's seed: see [`seed_of`](crate::seed_of).
    pub seed: u64,
    /// For each verdict, how many programs had it.
    pub counts: BTreeMap<Verdict, u64>,
    /// Every disagreement, shrunk, and the first example of each other verdict; by program number.
    pub findings: BTreeMap<u64, Finding>,
    /// If like findings are grouped: for each group, its example's number and its size.
    groups: Option<BTreeMap<Likeness, (u64, u64)>>,
}

impl Survey {
    /// An empty tally.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            counts: BTreeMap::new(),
            findings: BTreeMap::new(),
            groups: None,
        }
    }

    /// One that never has seen enough, and keeps one example of each [`Likeness`]. Disagreements
    /// must be shrunk before they are recorded.
    pub fn grouped(seed: u64) -> Self {
        Self {
            groups: Some(BTreeMap::new()),
            ..Self::new(seed)
        }
    }

    /// How many programs the finding with this number stands for, if they are grouped.
    pub fn group_size(&self, index: u64) -> Option<u64> {
        let mut groups = self.groups.as_ref()?.values();
        groups.find_map(|&(example, size)| (example == index).then_some(size))
    }

    /// How many programs had that verdict.
    pub fn count(&self, verdict: Verdict) -> u64 {
        self.counts.get(&verdict).copied().unwrap_or(0)
    }

    /// Whether there have been [`MOST_DISAGREEMENTS`].
    pub fn has_seen_enough(&self) -> bool {
        self.groups.is_none() && self.count(Verdict::Disagreement) >= MOST_DISAGREEMENTS
    }

    /// Shrinks each finding in which the outputs differ.
    pub fn shrink_findings(&mut self, comparison: &Comparison) -> anyhow::Result<()> {
        for finding in self.findings.values_mut() {
            let is_whole = match finding.verdict {
                Verdict::Disagreement => self.groups.is_none(),
                verdict => matches!(verdict, Verdict::Documented(_)),
            };
            if is_whole {
                shrink(comparison, finding)?;
            }
        }
        Ok(())
    }

    /// Counts the finding of the `index`th program.
    pub fn record(&mut self, comparison: &Comparison, index: u64, finding: Finding) {
        *self.counts.entry(finding.verdict).or_default() += 1;
        if let Some(groups) = self
            .groups
            .as_mut()
            .filter(|_| finding.verdict != Verdict::Same)
        {
            let likeness = Likeness::of(comparison, &finding);
            let (example, size) = groups.entry(likeness).or_insert((index, 0));
            *size += 1;
            if index <= *example {
                self.findings.remove(&std::mem::replace(example, index));
                self.findings.insert(index, finding);
            }
            return;
        }
        let example = self
            .findings
            .iter()
            .find(|(_, found)| found.verdict == finding.verdict)
            .map(|(&index, _)| index);
        match (finding.verdict, example) {
            (Verdict::Same, _) => return,
            (Verdict::Disagreement, _) | (_, None) => {}
            (_, Some(earlier)) if earlier < index => return,
            (_, Some(later)) => drop(self.findings.remove(&later)),
        }
        self.findings.insert(index, finding);
    }
}

/// Generates the program of a seed, and compares it.
pub fn try_generated(
    comparison: &Comparison,
    seed: u64,
    restriction: Restriction,
) -> anyhow::Result<Finding> {
    let Comparison {
        job, participants, ..
    } = comparison;
    let mut grammar = Original::of(job.dialect).grammar;
    if participants
        .iter()
        .any(|each| !matches!(each.role, Role::Engine))
    {
        grammar = grammar.for_original();
    }
    let recipe = Recipe {
        grammar: grammar.restricted(restriction),
        dc: job.language == Language::Dc,
        library: job.language == Language::Bc && participants.iter().all(|each| each.has_library),
    };
    for rewrites in 0..MOST_REWRITES {
        let generated = recipe.program(seed ^ rewrites << 56);
        let mut program = Program::new(format!("seed {seed}"), generated.text.into_bytes());
        program.needs_library = generated.needs_library;
        if restriction == Restriction::None || is_error_free(comparison, &program)? {
            return comparison.try_program(program);
        }
    }
    anyhow::bail!("with these options, every program that is generated has an error")
}

/// The generator avoids the errors that it can foresee, but it does not know what variables hold.
fn is_error_free(comparison: &Comparison, program: &Program) -> anyhow::Result<bool> {
    let (job, allowance) = (
        comparison.job_for(program),
        Allowance::of(comparison.timeout),
    );
    let outcome = (comparison.participants[0].witness).run(&job, &program.text, allowance)?;
    Ok(matches!(outcome.end, End::Exited(0) | End::Stopped) && complaints(&outcome).is_empty())
}
