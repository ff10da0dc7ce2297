//! The race as lines of text, for a pipe or a screen reader.

use crate::answer::harmless;
use crate::{Answer, Finish, Mark, Race, Round};

/// How many characters are shown on each side of the first that differs.
const CONTEXT: usize = 30;

/// Follows a race, and gives each machine's answer once it and those before it are complete.
#[derive(Debug, Default)]
pub struct Transcript {
    round: usize,
    /// How many of that round's answers have been given, once it has been opened.
    answers: Option<usize>,
    /// The user's terminal has shown the entry already.
    omits_entries: bool,
}

impl Transcript {
    /// One that leaves out what was typed.
    pub fn without_entries() -> Self {
        Self {
            omits_entries: true,
            ..Self::default()
        }
    }

    /// What there is to add since the last call.
    pub fn take(&mut self, race: &Race) -> String {
        let mut text = String::new();
        let rounds = race.rounds();
        let first = rounds.partition_point(|round| round.number < self.round);
        for round in rounds.range(first..) {
            if self.answers.is_none() && !self.omits_entries {
                text += &indented("> ", &round.entry());
            }
            let given = self.answers.get_or_insert(0);
            while let Some(answer) = round.answers.get(*given)
                && answer.finish != Finish::Running
            {
                text += &part(
                    race.entrants()[*given].name(),
                    answer,
                    &round.answers[..*given],
                );
                *given += 1;
            }
            if !round.is_settled() {
                break;
            }
            text += &conclusion(race, round);
            (self.round, self.answers) = (round.number + 1, None);
        }
        text
    }
}

fn indented(margin: &str, text: &str) -> String {
    text.lines()
        .map(|line| format!("{margin}{line}\n"))
        .collect()
}

fn part(name: &str, answer: &Answer, earlier: &[Answer]) -> String {
    let count = answer
        .count()
        .map(|count| format!(", {count} instructions"));
    let head = format!("{name} ({}{})", answer.clock(), count.unwrap_or_default());
    let is_alike = |other: &Answer| other.output == answer.output && other.errors == answer.errors;
    if answer.size() == 0 || answer.finish == Finish::Stopped {
        format!("{head}\n")
    } else if earlier.last().is_some_and(is_alike) {
        format!("{head}: the same\n")
    } else {
        let streams = [harmless(&answer.output), answer.messages()];
        format!(
            "{head}:\n{}",
            streams.map(|text| indented("  ", &text)).concat()
        )
    }
}

fn conclusion(race: &Race, round: &Round) -> String {
    let mut text = indented("", &round.sentences().join("\n"));
    if round.mark == Mark::Differed {
        text += &pointers(race, round);
    }
    text + &indented("", &round.hints.join("\n"))
}

/// For each difference, the two answers around it, one above the other, and a caret.
fn pointers(race: &Race, round: &Round) -> String {
    let mut text = String::new();
    for dissent in &round.dissents {
        let Some(at) = round.answers[dissent.entrant].lit else {
            continue;
        };
        let pair = [dissent.reference, dissent.entrant];
        let names = pair.map(|index| race.entrants()[index].name());
        let width = names[0].chars().count().max(names[1].chars().count());
        let mut column = 0;
        for (index, name) in pair.into_iter().zip(names) {
            let answer = round.answers[index].text();
            let is_in_line = |character: &char| *character != '\n';
            let before = answer[..at].chars().rev().take_while(is_in_line);
            let before: Vec<char> = before.take(CONTEXT).collect();
            let after = answer[at..].chars().take_while(is_in_line).take(CONTEXT);
            column = before.len();
            let excerpt: String = before.into_iter().rev().chain(after).collect();
            text += &format!("  {name:width$}  {}\n", harmless(excerpt.as_bytes()));
        }
        text += &format!("  {:width$}  {:column$}^\n", "", "");
    }
    text
}
