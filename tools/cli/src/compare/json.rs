//! The report for scripts. `docs/compare.md` describes its fields.

use bc11_compare::{Comparison, End, Finding, Role, Survey, Verdict, seed_of};
use serde_json::{Value, json};

use super::report::{repeat_command, seconds};

pub(super) fn finding(comparison: &Comparison, finding: &Finding) -> Value {
    let witnesses =
        comparison
            .participants
            .iter()
            .zip(&finding.outcomes)
            .map(|(witness, outcome)| {
                json!({
                    "name": witness.name,
                    "original": matches!(witness.role, Role::Original(_)),
                    "output": String::from_utf8_lossy(&outcome.output),
                    "errors": String::from_utf8_lossy(&outcome.errors),
                    "status": outcome.end.status(),
                    "crashed": matches!(outcome.end, End::Crashed(_)),
                    "instructions": outcome.cost.map(|(instructions, _)| instructions),
                    "emulated_seconds": outcome.cost.map(|(_, time)| seconds(time)),
                })
            });
    let difference = match finding.verdict {
        Verdict::Documented(difference) => Some(difference.description()),
        _ => None,
    };
    let mut program = json!({
        "name": finding.program.name,
        "program": String::from_utf8_lossy(&finding.program.text),
        "library": finding.program.needs_library || comparison.job.settings.math_library,
        "verdict": finding.verdict.name(),
        "difference": difference,
        "resembles": finding.resembles.map(|difference| difference.description()),
        "dissenter": (finding.verdict != Verdict::Same).then(|| &comparison.participants[finding.dissenter].name),
        "witnesses": witnesses.collect::<Vec<_>>(),
    });
    if let Some(reason) = &finding.reason {
        program["reason"] = reason.as_str().into();
    }
    program
}

pub(super) fn document(
    comparison: &Comparison,
    counts: impl Iterator<Item = (Verdict, u64)>,
    programs: Vec<Value>,
    seed: Option<u64>,
) -> String {
    let mut totals =
        json!({ "same": 0, "documented": 0, "too_large": 0, "stopped": 0, "disagreement": 0 });
    for (verdict, count) in counts {
        let total = &mut totals[verdict.name()];
        *total = (total.as_u64().unwrap_or(0) + count).into();
    }
    // A seed is a string because JavaScript would round it.
    let seed = seed.map(|seed| seed.to_string());
    format!(
        "{:#}\n",
        json!({ "dialect": comparison.job.dialect.name, "seed": seed, "counts": totals, "programs": programs })
    )
}

pub(super) fn survey(comparison: &Comparison, survey: &Survey) -> String {
    let programs = survey.findings.iter().map(|(&index, each)| {
        let mut program = finding(comparison, each);
        program["repeat"] = repeat_command(seed_of(survey.seed, index)).into();
        if let Some(size) = survey.group_size(index) {
            program["alike"] = size.into();
        }
        program
    });
    let counts = survey
        .counts
        .iter()
        .map(|(&verdict, &count)| (verdict, count));
    document(comparison, counts, programs.collect(), Some(survey.seed))
}
