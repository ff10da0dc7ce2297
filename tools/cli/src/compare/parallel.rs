//! Tries generated programs on every core, under a progress bar.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use bc11_compare::{Restriction, Survey, seed_of, try_generated};
use indicatif::{ProgressBar, ProgressStyle};

use super::Bench;

pub(super) fn survey(
    bench: &Bench,
    count: u64,
    survey: Survey,
    restriction: Restriction,
) -> anyhow::Result<Survey> {
    let (comparison, seed) = (&bench.comparison, survey.seed);
    let style = ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len}, {eta} left")?;
    let progress = ProgressBar::new(count).with_style(style);
    let survey = Mutex::new(survey);
    let next = AtomicU64::new(0);
    let work = || -> anyhow::Result<()> {
        while let Ok(index) = next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |index| {
            (index < count).then(|| index + 1)
        }) {
            let finding = try_generated(comparison, seed_of(seed, index), restriction)
                .and_then(|finding| bench.examine(finding))
                .inspect_err(|_| next.store(count, Ordering::Relaxed))?;
            let mut survey = survey.lock().expect("no worker panics");
            survey.record(comparison, index, finding);
            if survey.has_seen_enough() {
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
    survey.shrink_findings(comparison)?;
    Ok(survey)
}
