//! The differences that a user has looked at, and does not want to hear of again.

use std::sync::Arc;

use anyhow::{Context, bail, ensure};

use crate::comparison::{Comparison, Finding, Role};
use crate::shrink::shrink;
use crate::verdict::{Verdict, parting};
use crate::witness::{Allowance, Outcome, Program};

/// How many accepted differences are taken out of one program, to compare the rest of it.
const MOST_REMOVALS: usize = 50;
const WILDCARD: &str = "...";

/// A file of accepted differences. `docs/compare-in-ci.md` describes the format.
#[derive(Clone)]
pub struct Accepted(Arc<[Entry]>);

#[derive(Default)]
struct Entry {
    reason: String,
    name: Option<String>,
    program: Option<String>,
    ours: Option<String>,
    theirs: Option<String>,
}

impl Accepted {
    /// Reads the file's text. An error names the line.
    pub fn parse(text: &str) -> anyhow::Result<Self> {
        let mut entries = Vec::new();
        for (number, line) in (1..).zip(text.lines()) {
            let line = line.trim();
            if !line.is_empty() && !line.starts_with('#') {
                read_line(&mut entries, line).with_context(|| format!("line {number}"))?;
            }
        }
        for Entry {
            reason,
            name,
            program,
            ours,
            theirs,
        } in &entries
        {
            ensure!(
                [name, program, ours, theirs]
                    .iter()
                    .any(|pattern| pattern.is_some()),
                "the entry \"{reason}\" would accept everything: give it a name, a program, ours or theirs"
            );
        }
        Ok(Self(entries.into()))
    }

    /// Gives an accepted finding if every difference in the program is listed, and otherwise the
    /// finding of what is left without those that are.
    pub fn apply(&self, comparison: &Comparison, whole: Finding) -> anyhow::Result<Finding> {
        let (mut rest, mut first_reason) = (whole.clone(), None);
        for _ in 0..MOST_REMOVALS {
            let role = comparison.participants[rest.dissenter].role;
            // Nothing excuses a difference between our own engines.
            if rest.verdict != Verdict::Disagreement || matches!(role, Role::Engine) {
                break;
            }
            // A recording cannot be asked about another program, so it is accepted whole or not at all.
            let by_name = self
                .0
                .iter()
                .find(|entry| entry.is_for_whole_file() && entry.matches(&rest));
            let is_recording = matches!(role, Role::Recording);
            let entry = by_name.or_else(|| {
                self.0
                    .iter()
                    .find(|entry| is_recording && entry.matches(&rest))
            });
            if let Some(entry) = entry {
                return Ok(accept(whole, first_reason.unwrap_or(&entry.reason)));
            }
            if is_recording {
                break;
            }
            let (first, without) = split_off_first(comparison, &rest)?;
            let Some(entry) = self.entry_for(comparison, first)? else {
                rest.accepted = Some(self.clone());
                break;
            };
            first_reason.get_or_insert(&entry.reason);
            rest = without;
        }
        Ok(match first_reason {
            Some(reason) if rest.verdict < Verdict::Stopped => {
                match against_recording(comparison, &whole) {
                    Some(other) if !self.0.iter().any(|entry| entry.matches(&other)) => other,
                    _ => accept(whole, reason),
                }
            }
            _ => rest,
        })
    }

    /// Shrinking can trade one fault for another, so only an entry that asks for the smallest
    /// program is shown it. The others see the lines that really differed.
    fn entry_for(
        &self,
        comparison: &Comparison,
        mut finding: Finding,
    ) -> anyhow::Result<Option<&Entry>> {
        let (of_programs, of_lines): (Vec<_>, Vec<_>) =
            self.0.iter().partition(|entry| entry.program.is_some());
        let found = of_lines.into_iter().find(|entry| entry.matches(&finding));
        if found.is_some() || of_programs.is_empty() {
            return Ok(found);
        }
        shrink(comparison, &mut finding)?;
        Ok(of_programs
            .into_iter()
            .find(|entry| entry.matches(&finding)))
    }

    /// Whether an entry fits the first difference between these outcomes of the program.
    pub(crate) fn lists(&self, program: &Program, sides: [&Outcome; 2]) -> bool {
        self.0.iter().any(|entry| entry.describes(program, sides))
    }
}

fn accept(finding: Finding, reason: &str) -> Finding {
    Finding {
        verdict: Verdict::Accepted,
        reason: Some(reason.to_owned()),
        resembles: None,
        ..finding
    }
}

/// The finding as a disagreement with the recorded output, if there is one and the host differs.
fn against_recording(comparison: &Comparison, finding: &Finding) -> Option<Finding> {
    let mut roles = comparison
        .participants
        .iter()
        .map(|participant| participant.role);
    let dissenter = roles.position(|role| matches!(role, Role::Recording))?;
    let differs = finding.outcomes[dissenter].output != finding.outcomes[0].output;
    differs.then(|| Finding {
        dissenter,
        ..finding.clone()
    })
}

/// The findings of the program up to its first difference, and without the statement that shows it.
fn split_off_first(
    comparison: &Comparison,
    finding: &Finding,
) -> anyhow::Result<(Finding, Finding)> {
    let program = &finding.program;
    let (job, allowance) = (
        comparison.job_for(program),
        Allowance::of(comparison.timeout),
    );
    let pair = comparison.pair(
        &job,
        program.data.as_deref(),
        finding.dissenter,
        [allowance; 2],
    );
    let mut without = program.text.clone();
    let beginning = pair.remove_first(&mut without, |text| {
        let verdict = pair.judge(text, &pair.host.run(text)?, &pair.other.run(text)?)?;
        Ok(verdict == Verdict::Disagreement)
    })?;
    let try_text = |text| {
        comparison.try_part(Program {
            text,
            ..program.clone()
        })
    };
    Ok((try_text(beginning)?, try_text(without)?))
}

fn read_line(entries: &mut Vec<Entry>, line: &str) -> anyhow::Result<()> {
    let (key, value) = line
        .split_once(':')
        .context("expected a key, a colon and its text")?;
    let (key, value) = (key.trim().to_ascii_lowercase(), value.trim().to_owned());
    if key == "reason" {
        entries.push(Entry {
            reason: value,
            ..Entry::default()
        });
        return Ok(());
    }
    let entry = entries
        .last_mut()
        .context("an entry begins with `reason:`")?;
    let pattern = match key.as_str() {
        "name" => &mut entry.name,
        "program" => &mut entry.program,
        "ours" => &mut entry.ours,
        "theirs" => &mut entry.theirs,
        _ => bail!("`{key}` is not one of reason, name, program, ours and theirs"),
    };
    ensure!(
        pattern.replace(value).is_none(),
        "the entry has `{key}` twice"
    );
    Ok(())
}

impl Entry {
    fn is_for_whole_file(&self) -> bool {
        self.program.is_none() && self.ours.is_none() && self.theirs.is_none()
    }

    fn matches(&self, finding: &Finding) -> bool {
        let sides = [0, finding.dissenter].map(|witness| &finding.outcomes[witness]);
        self.describes(&finding.program, sides)
    }

    fn describes(&self, program: &Program, sides: [&Outcome; 2]) -> bool {
        let [ours, theirs] = parting(sides[0], sides[1]).map(String::from_utf8_lossy);
        let text = String::from_utf8_lossy(&program.text);
        let lines: Vec<&str> = text
            .lines()
            .filter(|line| !line.trim().is_empty())
            .collect();
        let name = program.name.replace('\\', "/");
        let is_named = |pattern: &String| {
            let pattern = pattern.replace('\\', "/");
            fits(&pattern, &name) || fits(&format!(".../{pattern}"), &name)
        };
        self.name.as_ref().is_none_or(is_named)
            && [
                (&self.program, &*lines.join(";")),
                (&self.ours, &ours),
                (&self.theirs, &theirs),
            ]
            .into_iter()
            .all(|(pattern, text)| pattern.as_ref().is_none_or(|pattern| fits(pattern, text)))
    }
}

/// Whether a pattern is the whole of a text, blanks aside. A blank can part a point from a wildcard.
fn fits(pattern: &str, text: &str) -> bool {
    let packed = |text: &str| text.split_whitespace().collect::<String>();
    let (parts, text): (Vec<_>, _) = (pattern.split(WILDCARD).map(packed).collect(), packed(text));
    let [first, middle @ .., last] = &parts[..] else {
        return parts == [text];
    };
    let between = text
        .strip_prefix(first)
        .and_then(|text| text.strip_suffix(last));
    let after = |text| {
        let mut middle = middle.iter();
        middle.try_fold(text, |text: &str, part| Some(text.split_once(part)?.1))
    };
    between.and_then(after).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_must_be_the_whole_text() {
        for (pattern, text, expected) in [
            ("1 / 3", "1/3", true),
            ("1/3", "21/3", false),
            ("...", "", true),
            ("l(...)", "l(2.5)", true),
            ("l(...)", "l(2.5)+1", false),
            ("...^-...%...", "x=2^-3%4", true),
            ("...%...^...", "2^3%4", false),
            ("1...1", "1", false),
            ("-. ...", "-.25", true),
            ("-. ...", "-25.", false),
            ("....25", "1.25", true),
        ] {
            assert_eq!(fits(pattern, text), expected, "{pattern} {text}");
        }
    }

    #[test]
    fn a_mistake_is_named() {
        for (text, cause) in [
            ("name: a.bc", "line 1: an entry begins with `reason:`"),
            ("reason: r\r\n\r\nfile: a", "line 3: `file` is not one of"),
            (
                "reason: r\nours: 1\nours: 2",
                "line 3: the entry has `ours` twice",
            ),
            ("reason: r", "would accept everything"),
        ] {
            let error = Accepted::parse(text).err().unwrap();
            assert!(format!("{error:#}").contains(cause), "{error:#}");
        }
    }
}
