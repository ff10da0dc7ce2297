//! Starting a round, running it, and marking it.

use std::time::Duration;

use bc11_emu::Nanos;
use bc11_session::{OutputQueue, Speed};

use super::{Past, Race};
use crate::answer::harmless;
use crate::entry::blanked;
use crate::{Answer, Case, Condition, Finish, LaneState, Mark, Reason, Round};

/// How often the lanes are advanced: at first quickly, since most rounds are short.
const TICKS: [Duration; 2] = [Duration::from_micros(250), Duration::from_millis(10)];
/// A longer gap than this, as after a suspension, is not made up.
const LONGEST_STEP: Duration = Duration::from_millis(100);
/// A machine that prints more than this for one entry is stopped.
const LONGEST_ANSWER: usize = 4 << 20;
/// How many old rounds are kept to be seen, and how much text.
const KEPT_ROUNDS: usize = 500;
const KEPT_BYTES: usize = 32 << 20;

impl Race {
    /// When to call [`Self::advance`] next. `None` is not until there is an event.
    pub fn next_due(&self) -> Option<Duration> {
        if self.is_behind {
            return Some(self.now);
        }
        let age = self.now.saturating_sub(self.round_start);
        (self.is_busy()).then(|| self.now + (age / 4).clamp(TICKS[0], TICKS[1]))
    }

    /// Lets every machine run up to `now`.
    pub fn advance(&mut self, now: Duration) {
        let step = now.saturating_sub(self.now).min(LONGEST_STEP);
        (self.now, self.is_behind) = (now.max(self.now), false);
        self.catch_up();
        if self.is_running() {
            self.run_round(match self.speed {
                Speed::Max => Nanos::MAX,
                Speed::Times(factor) => (step.as_nanos() as f64 * factor).ceil() as Nanos,
            });
        } else if self.is_busy() {
            self.seek_reason();
        } else if self.is_over || self.has_input_ended && self.queue.is_empty() {
            (self.is_over, self.has_input_ended) = (false, false);
            self.queue.clear();
            self.leave();
        } else if let Some(entry) = self.queue.pop_front() {
            self.begin_round(entry);
            self.is_behind = true;
        }
    }

    fn catch_up(&mut self) {
        for index in 0..self.entrants.len() {
            let entrant = &mut self.entrants[index];
            if entrant.condition != Condition::CatchingUp {
                continue;
            }
            let cause = match entrant.catch_up() {
                LaneState::Working => continue,
                LaneState::Behind | LaneState::Waiting => None,
                LaneState::Ended => Some("it ended at once".to_owned()),
                LaneState::Died(cause) => Some(one_line(&cause)),
            };
            self.has_changed |= entrant.condition != Condition::CatchingUp;
            self.is_behind = true;
            if let Some(cause) = cause {
                let notice = format!("{} could not start: {cause}.", entrant.name());
                self.notify(notice);
            }
        }
    }

    fn begin_round(&mut self, entry: Vec<u8>) {
        let lines = entry.split_inclusive(|&byte| byte == b'\n');
        let hints = lines.flat_map(|line| self.hints.watch(line));
        let hints = hints
            .map(|hint| harmless(hint.to_string().as_bytes()))
            .collect();
        if entry.trim_ascii().is_empty() {
            return self.blank_lines.extend(entry);
        }
        let text = [&self.blank_lines[..], &entry].concat();
        let answers = self.entrants.iter_mut().map(|entrant| {
            if entrant.condition == Condition::Dead {
                return Answer::new(Finish::Absent);
            }
            entrant.lane.send(&text);
            Answer::new(Finish::Running)
        });
        let number = self.rounds.back().map_or(0, |round| round.number + 1);
        let mut round = Round::new(number, entry, answers.collect());
        round.hints = hints;
        while self.rounds.len() >= KEPT_ROUNDS
            || self.rounds.iter().map(Round::size).sum::<usize>() > KEPT_BYTES
        {
            self.rounds.pop_front();
        }
        self.rounds.push_back(round);
        (self.round_start, self.has_changed) = (self.now, true);
    }

    fn run_round(&mut self, allowance: Nanos) {
        let Some(round) = self.rounds.back_mut() else {
            return;
        };
        self.has_changed = true;
        let age = (self.now - self.round_start).as_nanos() as Nanos;
        for (entrant, answer) in self.entrants.iter_mut().zip(&mut round.answers) {
            if answer.finish != Finish::Running {
                continue;
            }
            let mut printed = OutputQueue::default();
            let report = entrant.lane.advance(allowance, &mut printed);
            let fits = (printed.take().iter()).all(|output| answer.print(output, LONGEST_ANSWER));
            (answer.time, answer.instructions) = (report.time.unwrap_or(age), report.instructions);
            self.is_behind |= report.state == LaneState::Behind;
            answer.finish = match report.state {
                _ if !fits => Finish::Died("it printed more than 4 MB for one line".into()),
                LaneState::Behind | LaneState::Working => Finish::Running,
                LaneState::Waiting => Finish::Done,
                LaneState::Ended => Finish::Ended,
                LaneState::Died(cause) => Finish::Died(one_line(&cause)),
            };
            if matches!(answer.finish, Finish::Ended | Finish::Died(_)) {
                entrant.kill();
                entrant.fatal.push(self.history.len());
            }
        }
        if (round.answers.iter()).all(|answer| answer.finish != Finish::Running) {
            round.judge(&self.entrants);
            let first = round.answers.iter().find(|answer| answer.is_complete());
            self.is_over = first.is_some_and(|answer| answer.finish == Finish::Ended);
            self.has_differed |= round.mark == Mark::Differed;
            self.history.push(Past {
                entry: [&std::mem::take(&mut self.blank_lines)[..], &round.entry].concat(),
                has_agreed: round.mark == Mark::Agreed,
            });
            self.is_behind = true;
        }
    }

    /// Works on the first difference that lacks a reason.
    fn seek_reason(&mut self) {
        let Some(round) = self.rounds.back_mut() else {
            return;
        };
        let Some(dissent) = round.dissents.iter_mut().find(|one| one.reason.is_none()) else {
            return;
        };
        dissent.reason = match &mut self.prover {
            None => Some(Reason::Unknown),
            Some(prover) => {
                if !self.is_proving {
                    let pair = [dissent.reference, dissent.entrant];
                    prover.begin(Case {
                        entrant: dissent.entrant,
                        programs: programs(&self.history),
                        outputs: pair.map(|index| round.answers[index].output.clone()),
                    });
                }
                prover.poll()
            }
        };
        self.is_proving = dissent.reason.is_none();
        self.is_behind |= !self.is_proving;
        self.has_changed |= !self.is_proving;
    }
}

/// The last entry alone; then after those that agreed; then after them all. An earlier difference
/// would lend its name to this one, or spoil the proof.
fn programs(history: &[Past]) -> Vec<Vec<u8>> {
    let choices: [fn(&Past) -> bool; 3] = [|_| false, |past| past.has_agreed, |_| true];
    let program = |is_kept: fn(&Past) -> bool| {
        let entries = history.iter().enumerate().flat_map(|(index, past)| {
            match is_kept(past) || index + 1 == history.len() {
                true => past.entry.clone(),
                false => blanked(&past.entry),
            }
        });
        entries.collect::<Vec<u8>>()
    };
    let mut programs = choices.map(program).to_vec();
    programs.dedup();
    programs
}

fn one_line(cause: &str) -> String {
    let cause = harmless(cause.as_bytes());
    let line = cause.lines().next().unwrap_or_default();
    line.trim_end_matches(['.', ':']).to_owned()
}
