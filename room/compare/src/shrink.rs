//! Cuts a program down while its verdict stays the same.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use crate::accepted::Accepted;
use crate::comparison::{Comparison, Finding, Role};
use crate::verdict::{Verdict, parting};
use crate::witness::{Allowance, End, Outcome, Program};

/// Replaces a finding by that of a smaller program with the same verdict, if there is one.
pub fn shrink(comparison: &Comparison, finding: &mut Finding) -> anyhow::Result<()> {
    if matches!(
        comparison.participants[finding.dissenter].role,
        Role::Recording
    ) {
        return Ok(());
    }
    let smaller = comparison.try_part(smallest(comparison, finding)?)?;
    if smaller.verdict == finding.verdict {
        *finding = Finding {
            accepted: finding.accepted.take(),
            ..smaller
        };
    }
    Ok(())
}

fn smallest(comparison: &Comparison, finding: &Finding) -> anyhow::Result<Program> {
    let [ours, theirs] = [0, finding.dissenter].map(|witness| &finding.outcomes[witness]);
    let timeout = comparison.timeout;
    let allowance = |outcome: &Outcome| Allowance {
        // A cut can make a loop endless. Where instructions are counted, they decide that.
        time: if outcome.cost.is_some() {
            timeout
        } else {
            timeout.min(outcome.elapsed * 4 + Duration::from_millis(100))
        },
        instructions: outcome.cost.map_or(0, |(count, _)| {
            count.saturating_mul(2).min(count + 20_000_000) + 1_000_000
        }),
    };
    let mut shrinker = Shrinker {
        comparison,
        dissenter: finding.dissenter,
        verdict: finding.verdict,
        was_stopped: theirs.end == End::Stopped,
        allowances: [allowance(ours), allowance(theirs)],
        time_left: timeout.saturating_mul(3).min(Duration::from_secs(600)),
        parting: Some(parting(ours, theirs).map(<[u8]>::to_vec)),
        best: finding.program.clone(),
        complaints: complaints(ours),
        their_complaints: complaints(theirs).len(),
        accepted: finding.accepted.as_ref(),
    };
    // Holding on to the same wrong answer at first keeps one fault from being traded for another.
    shrinker.remove_runs(lines, usize::MAX)?;
    shrinker.remove_runs(statements, 2)?;
    shrinker.parting = None;
    loop {
        let before = shrinker.best.text.len();
        shrinker.remove_runs(statements, 3)?;
        shrinker.print_bracketed()?;
        shrinker.keep_alternatives()?;
        shrinker.unwrap_brackets()?;
        shrinker.remove_runs(tokens, 6)?;
        shrinker.shorten_numbers()?;
        if shrinker.best.text.len() == before {
            break;
        }
    }
    if shrinker.best.needs_library {
        shrinker.consider(Program {
            needs_library: false,
            ..shrinker.best.clone()
        })?;
    }
    Ok(shrinker.best)
}

/// The error messages, without their line numbers. V7's syntax errors are on standard output.
pub(crate) fn complaints(outcome: &Outcome) -> BTreeSet<String> {
    let [output, errors] =
        [&outcome.output, &outcome.errors].map(|text| String::from_utf8_lossy(text));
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

/// How many blocks have a statement straight after them, which is hard to read and is not POSIX.
fn run_on_blocks(text: &[u8]) -> usize {
    let sequels = text.split(|&byte| byte == b'}').skip(1);
    let next = sequels.filter_map(|sequel| sequel.iter().find(|&&byte| byte != b' '));
    next.filter(|byte| !b"\r\n;".contains(byte)).count()
}

struct Shrinker<'a> {
    comparison: &'a Comparison,
    dissenter: usize,
    verdict: Verdict,
    /// The dissenter did not end. Otherwise no cut may keep it from ending.
    was_stopped: bool,
    allowances: [Allowance; 2],
    /// How much longer the witnesses may run, in all.
    time_left: Duration,
    /// The wrong answer that must be kept, if not just any will do.
    parting: Option<[Vec<u8>; 2]>,
    best: Program,
    /// The host's, on the best program.
    complaints: BTreeSet<String>,
    /// How many the dissenter has. Their words may change with the program, or from run to run.
    their_complaints: usize,
    accepted: Option<&'a Accepted>,
}

impl Shrinker<'_> {
    /// Keeps the candidate if it has the same verdict, and says so.
    fn consider(&mut self, program: Program) -> anyhow::Result<bool> {
        // Without a parameter, a function's calls would be wrong, which V7 does not notice.
        if self.time_left.is_zero() || !heads(&program).is_subset(&heads(&self.best)) {
            return Ok(false);
        }
        let job = self.comparison.job_for(&program);
        let pair = self.comparison.pair(
            &job,
            program.data.as_deref(),
            self.dissenter,
            self.allowances,
        );
        let ours = pair.host.run(&program.text)?;
        self.time_left = self.time_left.saturating_sub(ours.elapsed);
        // No cut may bring in a new error: that would be a different subject.
        let complaints = complaints(&ours);
        if ours.end == End::Stopped || !complaints.is_subset(&self.complaints) {
            return Ok(false);
        }
        let theirs = pair.other.run(&program.text)?;
        self.time_left = self.time_left.saturating_sub(theirs.elapsed);
        let their_complaints = self::complaints(&theirs).len();
        let is_kept = (self.parting.as_ref())
            .is_none_or(|wanted| *wanted == parting(&ours, &theirs))
            && their_complaints <= self.their_complaints
            && !(self.accepted).is_some_and(|accepted| accepted.lists(&program, [&ours, &theirs]))
            && (self.was_stopped || theirs.end != End::Stopped)
            && pair.judge(&program.text, &ours, &theirs)? == self.verdict;
        if is_kept {
            (self.best, self.complaints) = (program, complaints);
            self.their_complaints = their_complaints;
        }
        Ok(is_kept)
    }

    /// Tries the program without these spans, which are in order.
    fn cut(&mut self, spans: &[Range<usize>]) -> anyhow::Result<bool> {
        let mut program = self.best.clone();
        for span in spans.iter().rev() {
            program.text.drain(span.clone());
        }
        // The originals ignore a last line without a newline, which is not the subject either.
        if self.best.text.ends_with(b"\n") && !program.text.ends_with(b"\n") {
            program.text.push(b'\n');
        }
        Ok(program.text.len() < self.best.text.len()
            && run_on_blocks(&program.text) <= run_on_blocks(&self.best.text)
            && self.consider(program)?)
    }

    /// Removes runs of pieces, from the end backwards: halves, then quarters, down to single ones.
    fn remove_runs(
        &mut self,
        split: fn(&[u8]) -> Vec<Range<usize>>,
        longest: usize,
    ) -> anyhow::Result<()> {
        let mut run = split(&self.best.text).len().div_ceil(2).min(longest);
        while run > 0 {
            let pieces = split(&self.best.text);
            let mut end = pieces.len();
            while end >= run && !self.time_left.is_zero() {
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
        let text = self.best.text.clone();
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
        for line in lines(&self.best.text).into_iter().rev() {
            let mut words = self.best.text[line.clone()].windows(ELSE.len());
            if let Some(at) = words.position(|word| word == ELSE) {
                let head = line.start..line.start + at + ELSE.len();
                self.cut(&[head])?;
            }
        }
        Ok(())
    }

    /// Tries each pair of brackets gone, with the word before it, and with or without its contents.
    fn unwrap_brackets(&mut self) -> anyhow::Result<()> {
        let mut open = self.best.text.len();
        while let Some(found) = self.best.text[..open]
            .iter()
            .rposition(|byte| b"([{".contains(byte))
        {
            let text = &self.best.text;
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
        for Range { start, mut end } in tokens(&self.best.text).into_iter().rev() {
            if !self.best.text[start].is_ascii_digit() {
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
