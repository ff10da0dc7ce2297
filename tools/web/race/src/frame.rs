//! What the page draws.

use bc11_race::{Answer, Condition, Finish, Mark, Race, Round};
use serde_json::{Value, json};

/// The page gets no more of a text than this many bytes.
const EXCERPT: usize = 20_000;

/// The race, with its rounds from `unsent` on. That then passes those that are settled.
pub(crate) fn of(race: &Race, unsent: &mut usize) -> Value {
    let first = *unsent;
    let rounds = race.rounds().iter().filter(|one| one.number() >= first);
    if let Some(last) = race.rounds().back() {
        *unsent = last.number() + usize::from(last.is_settled());
    }
    let entrants = race.entrants().iter().map(|one| match one.condition() {
        Condition::Dead => json!([one.name(), "dead: Restart revives it", true]),
        _ => json!([one.name(), one.description(), false]),
    });
    json!({
        "entrants": entrants.collect::<Vec<_>>(),
        "rounds": rounds.map(round).collect::<Vec<_>>(),
        "message": race.message(),
        "unfinished": excerpt(&race.unfinished(), None, None).concat(),
        "isIdle": race.is_idle(),
    })
}

fn round(round: &Round) -> Value {
    let answers = round.answers();
    let longest = answers.iter().map(Answer::time).max().unwrap_or(0).max(1);
    let answer = |one: &Answer| {
        json!({
            "text": excerpt(&one.text(), one.lit().or(answers[0].lit()), one.lit()),
            "messages": excerpt(&one.messages(), None, None).concat(),
            // A browser's clock is coarse, and may not have moved at all.
            "clock": match one.finish() {
                Finish::Done | Finish::Ended if one.time() == 0 => "too quick to time".into(),
                _ => one.clock(),
            },
            "count": one.count(),
            "share": one.time() as f64 / longest as f64,
            "isRunning": *one.finish() == Finish::Running,
        })
    };
    json!({
        "number": round.number(),
        "entry": excerpt(&round.entry(), None, None).concat(),
        "mark": match round.mark() {
            Mark::Running => "running",
            Mark::Agreed => "agreed",
            Mark::Differed => "differed",
            _ => "stopped",
        },
        "answers": answers.iter().map(answer).collect::<Vec<_>>(),
        "sentences": round.sentences(),
        "hints": round.hints(),
    })
}

/// The text around `focus` or else its end: what comes before `lit`, that character, and the rest.
fn excerpt(text: &str, focus: Option<usize>, lit: Option<usize>) -> [String; 3] {
    let end = focus.map_or(text.len(), |focus| (focus + EXCERPT / 2).max(EXCERPT));
    let end = text.floor_char_boundary(end);
    let start = text.floor_char_boundary(end.saturating_sub(EXCERPT));
    let dots = |is_cut| if is_cut { "…" } else { "" };
    let at = lit.unwrap_or(end);
    let mut rest = &text[at..end];
    // Where an answer's line stops short, the blank after it is lit.
    let marked = lit.map(|_| match rest.chars().next() {
        None | Some('\n') => ' ',
        Some(character) => {
            rest = &rest[character.len_utf8()..];
            character
        }
    });
    [
        format!("{}{}", dots(start > 0), &text[start..at]),
        marked.into_iter().collect(),
        format!("{rest}{}", dots(end < text.len())),
    ]
}
