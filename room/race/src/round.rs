//! One entry, every machine's answer to it, and the mark.

use bc11_compare::common_length;

use crate::answer::harmless;
use crate::{Answer, Entrant, Finish, Reason};

/// A lead smaller than this is not worth a mention.
const NOTABLE_RATIO: f64 = 1.1;
/// Nor is one in a round shorter than this, in nanoseconds.
const NOTABLE_TIME: u64 = 100_000_000;

/// How a round came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// A machine is still at work.
    Running,
    /// All that ran gave the same answer.
    Agreed,
    /// An answer differs, or a machine died.
    Differed,
    /// The user stopped it, and the entry was taken back.
    Stopped,
}

/// An answer that differs from the first complete one.
#[derive(Clone, Debug)]
pub(crate) struct Dissent {
    pub(crate) entrant: usize,
    pub(crate) reference: usize,
    /// The start of a sentence, which says where.
    place: String,
    /// `None` while a proof is sought.
    pub(crate) reason: Option<Reason>,
}

/// One entry, and what came of it.
#[derive(Clone, Debug)]
pub struct Round {
    pub(crate) number: usize,
    pub(crate) entry: Vec<u8>,
    pub(crate) answers: Vec<Answer>,
    pub(crate) mark: Mark,
    pub(crate) dissents: Vec<Dissent>,
    pub(crate) hints: Vec<String>,
    /// The sentences that wait for no proof.
    remarks: Vec<String>,
}

impl Round {
    pub(crate) fn new(number: usize, entry: Vec<u8>, answers: Vec<Answer>) -> Self {
        Self {
            number,
            entry,
            answers,
            mark: Mark::Running,
            dissents: Vec::new(),
            hints: Vec::new(),
            remarks: Vec::new(),
        }
    }

    /// How many rounds came before it.
    pub fn number(&self) -> usize {
        self.number
    }

    /// What was typed.
    pub fn entry(&self) -> String {
        harmless(self.entry.trim_ascii_end())
    }

    /// One for each entrant.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    /// How it came out.
    pub fn mark(&self) -> Mark {
        self.mark
    }

    /// Advice on what was probably mistyped.
    pub fn hints(&self) -> &[String] {
        &self.hints
    }

    /// Whether nothing more will change in it.
    pub fn is_settled(&self) -> bool {
        self.mark != Mark::Running && self.dissents.iter().all(|one| one.reason.is_some())
    }

    /// The mark in sentences: one for each difference or death, or one for them all.
    pub fn sentences(&self) -> Vec<String> {
        let dissents = self.dissents.iter().map(|Dissent { place, reason, .. }| {
            let ending = match reason {
                None => ". Looking for the reason...".into(),
                Some(Reason::Documented(cause)) => format!(". Proved: {cause}."),
                Some(Reason::TooLarge) => ": it has met a limit of the PDP-11.".into(),
                Some(Reason::Resembles(cause)) => {
                    format!(". Not proved, but perhaps: {cause}.")
                }
                Some(Reason::Dialect) => ": it speaks another dialect.".into(),
                Some(Reason::Unknown) => ", for no reason that we can prove.".into(),
            };
            format!("{place}{ending}")
        });
        dissents.chain(self.remarks.iter().cloned()).collect()
    }

    pub(crate) fn size(&self) -> usize {
        self.entry.len() + self.answers.iter().map(Answer::size).sum::<usize>()
    }

    pub(crate) fn stop(&mut self) {
        for answer in &mut self.answers {
            if answer.finish == Finish::Running {
                answer.finish = Finish::Stopped;
            }
        }
        self.mark = Mark::Stopped;
        self.remarks = vec!["Stopped. Every machine is as it was before this line.".into()];
    }

    /// Marks it, once no machine is running.
    pub(crate) fn judge(&mut self, entrants: &[Entrant]) {
        let complete: Vec<usize> = (0..entrants.len())
            .filter(|&index| self.answers[index].is_complete())
            .collect();
        for &index in complete.iter().skip(1) {
            self.hold_to(complete[0], index, entrants);
        }
        for (answer, entrant) in self.answers.iter().zip(entrants) {
            let name = entrant.name();
            match &answer.finish {
                Finish::Died(cause) => self.remarks.push(format!("{name} died: {cause}.")),
                Finish::Ended if self.answers[complete[0]].finish != Finish::Ended => {
                    self.remarks.push(format!("{name} has ended."));
                }
                _ => {}
            }
        }
        self.mark = Mark::Differed;
        if self.dissents.is_empty() && self.remarks.is_empty() {
            self.mark = Mark::Agreed;
            self.remarks.push(match complete[..] {
                [] => "No machine is running.".into(),
                [only] => format!("Only {} is running.", entrants[only].name()),
                _ => format!("They agree.{}", self.lead(entrants).unwrap_or_default()),
            });
        }
    }

    fn hold_to(&mut self, reference: usize, index: usize, entrants: &[Entrant]) {
        let (ours, theirs) = (&self.answers[reference], &self.answers[index]);
        let (first, other) = (&entrants[reference], &entrants[index]);
        let is_foreign = first.job.dialect != other.job.dialect;
        let is_strict = first.is_engine && other.is_engine && !is_foreign;
        let (our_text, their_text) = (ours.text(), theirs.text());
        let mut lit = None;
        let place = if our_text != their_text {
            let common = common_length(our_text.as_bytes(), their_text.as_bytes());
            let at = *lit.insert(our_text.floor_char_boundary(common));
            place_in(&our_text, &their_text, at)
        } else if ours.output != theirs.output {
            "only in how its lines are broken".into()
        } else if is_strict && ours.errors != theirs.errors {
            "in its messages".into()
        } else {
            return;
        };
        self.answers[index].lit = lit;
        let earliest = self.answers[reference].lit.into_iter().chain(lit).min();
        self.answers[reference].lit = earliest;
        self.dissents.push(Dissent {
            entrant: index,
            reference,
            place: format!("{} differs {place}", other.name()),
            reason: is_foreign.then_some(Reason::Dialect),
        });
    }

    /// Compares the emulated machines, whose clocks are alike.
    fn lead(&self, entrants: &[Entrant]) -> Option<String> {
        let emulated = (self.answers.iter().zip(entrants))
            .filter(|(answer, _)| answer.is_complete() && answer.instructions.is_some())
            .map(|(answer, entrant)| (answer.time.max(1), entrant.name()));
        let (quickest, slowest) = (emulated.clone().min()?, emulated.max()?);
        let ratio = slowest.0 as f64 / quickest.0 as f64;
        (ratio >= NOTABLE_RATIO && slowest.0 >= NOTABLE_TIME).then(|| {
            let (winner, loser) = (quickest.1, slowest.1);
            format!(" {winner} was {ratio:.1} times as fast as {loser}.")
        })
    }
}

/// Names the place at which two texts part.
fn place_in(ours: &str, theirs: &str, at: usize) -> String {
    let before = &ours[..at];
    let start = before.rsplit('\n').next().unwrap_or_default();
    let has_digit = |text: &str| text[at..].starts_with(|next: char| next.is_ascii_digit());
    let is_number = start
        .chars()
        .all(|one| one.is_ascii_digit() || ".-".contains(one));
    let place = if is_number && has_digit(ours) && has_digit(theirs) {
        let digits = start.chars().filter(char::is_ascii_digit);
        format!("at digit {}", digits.count() + 1)
    } else {
        format!("at character {}", start.chars().count() + 1)
    };
    match before.matches('\n').count() {
        0 => place,
        lines => format!("{place} of line {}", lines + 1),
    }
}
