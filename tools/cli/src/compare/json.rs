//! The report for scripts. `docs/compare.md` describes its fields.

use serde_json::{Value, json};

use super::generate::seed_of;
use super::report::{repeat_command, seconds};
use super::survey::Survey;
use super::trial::{Court, Trial, Verdict};

fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Same => "same",
        Verdict::Documented(_) => "documented",
        Verdict::TooLarge => "too_large",
        Verdict::Stopped => "stopped",
        Verdict::Disagreement => "disagreement",
    }
}

fn trial(court: &Court, trial: &Trial) -> Value {
    let witnesses = court
        .witnesses
        .iter()
        .zip(&trial.testimonies)
        .map(|(witness, testimony)| {
            json!({
                "name": witness.name(),
                "output": String::from_utf8_lossy(&testimony.output),
                "errors": String::from_utf8_lossy(&testimony.errors),
                "status": testimony.status,
                "instructions": testimony.cost.map(|(instructions, _)| instructions),
                "emulated_seconds": testimony.cost.map(|(_, time)| seconds(time)),
            })
        });
    let difference = match trial.verdict {
        Verdict::Documented(difference) => Some(difference.description()),
        _ => None,
    };
    json!({
        "name": trial.program.name,
        "program": String::from_utf8_lossy(&trial.program.text),
        "library": trial.program.needs_library || court.job.settings.math_library,
        "verdict": verdict_name(trial.verdict),
        "difference": difference,
        "dissenter": (trial.verdict != Verdict::Same).then(|| court.witnesses[trial.dissenter].name()),
        "witnesses": witnesses.collect::<Vec<_>>(),
    })
}

fn document(
    court: &Court,
    counts: impl Iterator<Item = (Verdict, u64)>,
    programs: Vec<Value>,
    seed: Option<u64>,
) -> String {
    let mut totals =
        json!({ "same": 0, "documented": 0, "too_large": 0, "stopped": 0, "disagreement": 0 });
    for (verdict, count) in counts {
        let total = &mut totals[verdict_name(verdict)];
        *total = (total.as_u64().unwrap_or(0) + count).into();
    }
    // A seed is a string because JavaScript would round it.
    let seed = seed.map(|seed| seed.to_string());
    format!(
        "{:#}\n",
        json!({ "dialect": court.job.dialect.name, "seed": seed, "counts": totals, "programs": programs })
    )
}

pub(super) fn trials(court: &Court, trials: &[Trial]) -> String {
    let programs = trials.iter().map(|each| trial(court, each)).collect();
    document(
        court,
        trials.iter().map(|trial| (trial.verdict, 1)),
        programs,
        None,
    )
}

pub(super) fn survey(court: &Court, survey: &Survey) -> String {
    let programs = survey.findings.iter().map(|(&index, finding)| {
        let mut program = trial(court, finding);
        program["repeat"] = repeat_command(seed_of(survey.seed, index)).into();
        program
    });
    let counts = survey
        .counts
        .iter()
        .map(|(&verdict, &count)| (verdict, count));
    document(court, counts, programs.collect(), Some(survey.seed))
}
