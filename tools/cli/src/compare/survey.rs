//! Many generated programs, on every core.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use bc_native::Language;
use indicatif::{ProgressBar, ProgressStyle};

use super::generate::{Recipe, seed_of};
use super::trial::{Court, Program, Trial, Verdict};
use super::{DIFFERENT, SAME, TROUBLE, shrink};

/// The survey ends once it has this many disagreements, since more would repeat them.
pub(super) const MOST_DISAGREEMENTS: u64 = 5;

pub(super) struct Survey {
    pub(super) seed: u64,
    /// For each verdict, how many programs had it.
    pub(super) counts: BTreeMap<Verdict, u64>,
    /// Every disagreement, shrunk, and the first example of each other verdict; by program number.
    pub(super) findings: BTreeMap<u64, Trial>,
}

impl Survey {
    pub(super) fn count(&self, verdict: Verdict) -> u64 {
        self.counts.get(&verdict).copied().unwrap_or(0)
    }

    pub(super) fn status(&self) -> u8 {
        match (
            self.count(Verdict::Disagreement),
            self.count(Verdict::Stopped),
        ) {
            (0, 0) => SAME,
            (0, _) => TROUBLE,
            _ => DIFFERENT,
        }
    }

    fn record(&mut self, index: u64, trial: Trial) {
        *self.counts.entry(trial.verdict).or_default() += 1;
        let example = self
            .findings
            .iter()
            .find(|(_, found)| found.verdict == trial.verdict)
            .map(|(&index, _)| index);
        match (trial.verdict, example) {
            (Verdict::Same, _) => return,
            (Verdict::Disagreement, _) | (_, None) => {}
            (_, Some(earlier)) if earlier < index => return,
            (_, Some(later)) => drop(self.findings.remove(&later)),
        }
        self.findings.insert(index, trial);
    }
}

pub(super) fn run(court: &Court, count: u64, seed: u64) -> anyhow::Result<Survey> {
    let recipe = Recipe {
        dialect: court.job.dialect.name,
        dc: court.job.language == Language::Dc,
        for_original: !court.witnesses.iter().all(|witness| witness.is_ours()),
        library: court.job.language == Language::Bc
            && court.witnesses.iter().all(|witness| witness.has_library()),
    };
    let style = ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len}, {eta} left")?;
    let progress = ProgressBar::new(count).with_style(style);
    let survey = Mutex::new(Survey {
        seed,
        counts: BTreeMap::new(),
        findings: BTreeMap::new(),
    });
    let next = AtomicU64::new(0);
    let work = || -> anyhow::Result<()> {
        while let Ok(index) = next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |index| {
            (index < count).then(|| index + 1)
        }) {
            let trial = try_generated(court, recipe, seed_of(seed, index))
                .inspect_err(|_| next.store(count, Ordering::Relaxed))?;
            let mut survey = survey.lock().expect("no worker panics");
            survey.record(index, trial);
            if survey.count(Verdict::Disagreement) >= MOST_DISAGREEMENTS {
                next.store(count, Ordering::Relaxed);
            }
            progress.inc(1);
        }
        Ok(())
    };
    let outcome = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .try_for_each(|worker| worker.join().expect("no worker panics"))
    });
    progress.finish_and_clear();
    outcome?;
    let mut survey = survey.into_inner().expect("no worker panics");
    for trial in survey.findings.values_mut() {
        if matches!(
            trial.verdict,
            Verdict::Disagreement | Verdict::Documented(_)
        ) {
            let verdict = trial.verdict;
            *trial = Trial {
                verdict,
                ..court.try_program(shrink::smallest(court, trial)?)?
            };
        }
    }
    Ok(survey)
}

fn try_generated(court: &Court, recipe: Recipe, seed: u64) -> anyhow::Result<Trial> {
    let generated = recipe.program(seed);
    let name = format!("seed {seed}");
    court.try_program(Program {
        name,
        text: generated.text.into_bytes(),
        needs_library: generated.needs_library,
    })
}
