//! Cuts a program down while two witnesses still disagree about it.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::trial::{Court, Program, Trial, Verdict};
use super::witness::{Patience, Testimony};

/// A program, with what the host and the dissenter made of it.
pub(super) struct Evidence {
    pub(super) program: Program,
    pub(super) ours: Testimony,
    pub(super) theirs: Testimony,
}

/// The first line of output on which two witnesses part.
pub(super) fn parting(ours: &Testimony, theirs: &Testimony) -> [Vec<u8>; 2] {
    let common = ours
        .output
        .iter()
        .zip(&theirs.output)
        .take_while(|(left, right)| left == right)
        .count();
    let start = ours.output[..common]
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(0, |newline| newline + 1);
    [ours, theirs].map(|testimony| {
        testimony.output[start..]
            .iter()
            .copied()
            .take_while(|&byte| byte != b'\n')
            .collect()
    })
}

pub(super) fn smallest(court: &Court, trial: &Trial) -> anyhow::Result<Program> {
    Ok(evidence(court, trial)?.program)
}

pub(super) fn evidence(court: &Court, trial: &Trial) -> anyhow::Result<Evidence> {
    let [ours, theirs] = [0, trial.dissenter].map(|witness| &trial.testimonies[witness]);
    let patience = |testimony: &Testimony| Patience {
        // A cut can make a loop endless. Where instructions are counted, they decide that.
        time: if testimony.cost.is_some() {
            court.timeout
        } else {
            court
                .timeout
                .min(testimony.elapsed * 4 + Duration::from_millis(30))
        },
        instructions: testimony.cost.map_or(0, |(count, _)| {
            count.saturating_mul(2).min(count + 20_000_000) + 1_000_000
        }),
    };
    let mut shrinker = Shrinker {
        court,
        dissenter: trial.dissenter,
        patience: [patience(ours), patience(theirs)],
        deadline: Instant::now()
            + court
                .timeout
                .saturating_mul(3)
                .min(Duration::from_secs(600)),
        parting: Some(parting(ours, theirs)),
        best: Evidence {
            program: trial.program.clone(),
            ours: ours.clone(),
            theirs: theirs.clone(),
        },
    };
    // Holding on to the same wrong answer at first keeps one fault from being traded for another.
    shrinker.remove_runs(lines, usize::MAX)?;
    shrinker.remove_runs(statements, 2)?;
    shrinker.parting = None;
    loop {
        let before = shrinker.best.program.text.len();
        shrinker.remove_runs(statements, 3)?;
        shrinker.print_bracketed()?;
        shrinker.keep_alternatives()?;
        shrinker.unwrap_brackets()?;
        shrinker.remove_runs(tokens, 6)?;
        shrinker.shorten_numbers()?;
        if shrinker.best.program.text.len() == before {
            break;
        }
    }
    if shrinker.best.program.needs_library {
        shrinker.consider(Program {
            needs_library: false,
            ..shrinker.best.program.clone()
        })?;
    }
    Ok(shrinker.best)
}

/// The error messages, without their line numbers. V7's syntax errors are on standard output.
fn complaints(testimony: &Testimony) -> BTreeSet<String> {
    let [output, errors] =
        [&testimony.output, &testimony.errors].map(|text| String::from_utf8_lossy(text));
    let syntax_errors = output.lines().filter(|line| line.contains("syntax error"));
    (errors.lines().chain(syntax_errors))
        .map(|line| line.replace(|character: char| character.is_ascii_digit(), ""))
        .collect()
}

/// The name and parameters of each function.
fn heads(program: &Program) -> BTreeSet<String> {
    let text = String::from_utf8_lossy(&program.text);
    let definitions = text.split("define").skip(1);
    definitions
        .filter_map(|rest| Some(rest.split_once(')')?.0.to_owned()))
        .collect()
}

struct Shrinker<'a> {
    court: &'a Court,
    dissenter: usize,
    patience: [Patience; 2],
    deadline: Instant,
    /// The disagreement that must be kept, if not just any will do.
    parting: Option<[Vec<u8>; 2]>,
    best: Evidence,
}

impl Shrinker<'_> {
    /// Keeps the candidate if the witnesses disagree about it, and says so.
    fn consider(&mut self, program: Program) -> anyhow::Result<bool> {
        // Without a parameter, a function's calls would be wrong, which V7 does not notice.
        let keeps_parameters = heads(&program).is_subset(&heads(&self.best.program));
        if !keeps_parameters || Instant::now() > self.deadline {
            return Ok(false);
        }
        let ours = self.court.hear(0, &program, self.patience[0])?;
        // No cut may bring in a new error: that would be a different subject.
        if ours.status.is_none() || !complaints(&ours).is_subset(&complaints(&self.best.ours)) {
            return Ok(false);
        }
        let theirs = self
            .court
            .hear(self.dissenter, &program, self.patience[1])?;
        let is_kept = self.court.weigh(self.dissenter, &ours, &theirs) == Verdict::Disagreement
            && self
                .parting
                .as_ref()
                .is_none_or(|wanted| *wanted == parting(&ours, &theirs));
        if is_kept {
            self.best = Evidence {
                program,
                ours,
                theirs,
            };
        }
        Ok(is_kept)
    }

    /// Tries the program without these spans, which are in order.
    fn cut(&mut self, spans: &[Range<usize>]) -> anyhow::Result<bool> {
        let mut program = self.best.program.clone();
        for span in spans.iter().rev() {
            program.text.drain(span.clone());
        }
        // The originals ignore a last line without a newline, which is not the subject either.
        if self.best.program.text.ends_with(b"\n") && !program.text.ends_with(b"\n") {
            program.text.push(b'\n');
        }
        Ok(program.text.len() < self.best.program.text.len() && self.consider(program)?)
    }

    /// Removes runs of pieces, from the end backwards: halves, then quarters, down to single ones.
    fn remove_runs(
        &mut self,
        split: fn(&[u8]) -> Vec<Range<usize>>,
        longest: usize,
    ) -> anyhow::Result<()> {
        let mut run = split(&self.best.program.text)
            .len()
            .div_ceil(2)
            .min(longest);
        while run > 0 {
            let pieces = split(&self.best.program.text);
            let mut end = pieces.len();
            while end >= run && Instant::now() < self.deadline {
                let span = pieces[end - run].start..pieces[end - 1].end;
                end -= if self.cut(&[span])? || run > 6 {
                    run
                } else {
                    1
                };
            }
            run = if run > 6 { run / 2 } else { run - 1 };
        }
        Ok(())
    }

    /// Tries ending the program with the contents of a pair of brackets, in place of the line that
    /// holds them. A wrong value is then printed, where it only steered a condition or a call.
    fn print_bracketed(&mut self) -> anyhow::Result<()> {
        let text = self.best.program.text.clone();
        for open in (0..text.len()).filter(|&at| b"([".contains(&text[at])) {
            let Some(close) = closing(&text, open) else {
                continue;
            };
            let before = text[..open].iter().rposition(|&byte| byte == b'\n');
            let line = before.map_or(0, |newline| newline + 1);
            let statement = text[line..open].iter().rposition(|&byte| byte == b';');
            let start = statement.map_or(line, |semicolon| line + semicolon + 1);
            if self.cut(&[start..open + 1, close..text.len()])? {
                break;
            }
        }
        Ok(())
    }

    /// Tries what follows each `else` in place of its whole line.
    fn keep_alternatives(&mut self) -> anyhow::Result<()> {
        const ELSE: &[u8] = b"else";
        for line in lines(&self.best.program.text).into_iter().rev() {
            let mut words = self.best.program.text[line.clone()].windows(ELSE.len());
            if let Some(at) = words.position(|word| word == ELSE) {
                let head = line.start..line.start + at + ELSE.len();
                self.cut(&[head])?;
            }
        }
        Ok(())
    }

    /// Tries each pair of brackets gone, with the word before it, and with or without its contents.
    fn unwrap_brackets(&mut self) -> anyhow::Result<()> {
        let mut open = self.best.program.text.len();
        while let Some(found) = self.best.program.text[..open]
            .iter()
            .rposition(|byte| b"([{".contains(byte))
        {
            let text = &self.best.program.text;
            open = found;
            let Some(close) = closing(text, open) else {
                continue;
            };
            let before = text[..open].trim_ascii_end();
            let word = before
                .iter()
                .rposition(|byte| !byte.is_ascii_lowercase())
                .map_or(0, |other| other + 1);
            let whole = word..close + 1;
            if self.cut(&[whole])? || self.cut(&[word..open + 1, close..close + 1])? {
                open = word;
            }
        }
        Ok(())
    }

    fn shorten_numbers(&mut self) -> anyhow::Result<()> {
        for Range { start, mut end } in tokens(&self.best.program.text).into_iter().rev() {
            if !self.best.program.text[start].is_ascii_digit() {
                continue;
            }
            for length in [32, 16, 8, 4, 2, 1] {
                while end - start > length {
                    let (head, tail) = (start..start + length, end - length..end);
                    if !(self.cut(&[tail])? || self.cut(&[head])?) {
                        break;
                    }
                    end -= length;
                }
            }
        }
        Ok(())
    }
}

fn closing(text: &[u8], open: usize) -> Option<usize> {
    let mut depth = 0_usize;
    (open..text.len()).find(|&at| {
        depth += usize::from(b"([{".contains(&text[at]));
        depth -= usize::from(b")]}".contains(&text[at]));
        depth == 0
    })
}

/// Divides the text wherever `ends` holds of the bytes on either side.
fn divide(text: &[u8], ends: impl Fn(u8, u8) -> bool) -> Vec<Range<usize>> {
    let mut start = 0;
    let span = |piece: &[u8]| {
        start += piece.len();
        start - piece.len()..start
    };
    text.chunk_by(|&left, &right| !ends(left, right))
        .map(span)
        .collect()
}

fn lines(text: &[u8]) -> Vec<Range<usize>> {
    divide(text, |left, _| left == b'\n')
}

fn statements(text: &[u8]) -> Vec<Range<usize>> {
    divide(text, |left, right| {
        b"\n;{}".contains(&left) || right == b'}'
    })
}

/// Numbers, and other words and signs with the blanks after them.
fn tokens(text: &[u8]) -> Vec<Range<usize>> {
    divide(text, |left, right| match (left, right) {
        (b'0'..=b'9', b'0'..=b'9') | (b'a'..=b'z', b'a'..=b'z') => false,
        (b'0'..=b'9', _) => true,
        _ => right != b' ',
    })
}
