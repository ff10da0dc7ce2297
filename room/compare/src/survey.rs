//! Generated programs, and the tally of their verdicts.

use std::collections::BTreeMap;

use bc_job::Language;

use crate::comparison::{Comparison, Finding, Role};
use crate::generate::Recipe;
use crate::original::Original;
use crate::shrink::shrink;
use crate::verdict::Verdict;
use crate::witness::Program;

/// The survey ends once it has this many disagreements, since more would repeat them.
pub const MOST_DISAGREEMENTS: u64 = 5;

/// The tally of a run of generated programs.
#[non_exhaustive]
pub struct Survey {
    /// The run's seed: see [`seed_of`](crate::seed_of).
    pub seed: u64,
    /// For each verdict, how many programs had it.
    pub counts: BTreeMap<Verdict, u64>,
    /// Every disagreement, shrunk, and the first example of each other verdict; by program number.
    pub findings: BTreeMap<u64, Finding>,
}

impl Survey {
    /// An empty tally.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            counts: BTreeMap::new(),
            findings: BTreeMap::new(),
        }
    }

    /// How many programs had that verdict.
    pub fn count(&self, verdict: Verdict) -> u64 {
        self.counts.get(&verdict).copied().unwrap_or(0)
    }

    /// Whether there have been [`MOST_DISAGREEMENTS`].
    pub fn has_seen_enough(&self) -> bool {
        self.count(Verdict::Disagreement) >= MOST_DISAGREEMENTS
    }

    /// Shrinks each finding in which the outputs differ.
    pub fn shrink_findings(&mut self, comparison: &Comparison) -> anyhow::Result<()> {
        for finding in self.findings.values_mut() {
            if matches!(
                finding.verdict,
                Verdict::Disagreement | Verdict::Documented(_)
            ) {
                shrink(comparison, finding)?;
            }
        }
        Ok(())
    }

    /// Counts the finding of the `index`th program.
    pub fn record(&mut self, index: u64, finding: Finding) {
        *self.counts.entry(finding.verdict).or_default() += 1;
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
pub fn try_generated(comparison: &Comparison, seed: u64) -> anyhow::Result<Finding> {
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
        grammar,
        dc: job.language == Language::Dc,
        library: job.language == Language::Bc && participants.iter().all(|each| each.has_library),
    };
    let generated = recipe.program(seed);
    comparison.try_program(Program {
        name: format!("seed {seed}"),
        text: generated.text.into_bytes(),
        needs_library: generated.needs_library,
    })
}
