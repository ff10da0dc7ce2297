//! The differences that a user has looked at, and does not want to hear of again.

use anyhow::{Context, bail, ensure};

use crate::comparison::{Comparison, Finding, Role};
use crate::shrink::shrink;
use crate::verdict::{Verdict, parting};
use crate::witness::{Allowance, Program};

/// How many accepted differences are taken out of one program, to compare the rest of it.
const MOST_REMOVALS: usize = 50;
const WILDCARD: &str = "...";

/// A file of accepted differences. `docs/compare-in-ci.md` describes the format.
pub struct Accepted(Vec<Entry>);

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
        Ok(Self(entries))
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
            let Some(entry) = self.0.iter().find(|entry| entry.matches(&first)) else {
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

/// The program's first difference, shrunk, and the finding without the statement that shows it.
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
    let mut first = try_text(beginning)?;
    shrink(comparison, &mut first)?;
    Ok((first, try_text(without)?))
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
        let [ours, theirs] = parting(sides[0], sides[1]).map(String::from_utf8_lossy);
        let text = String::from_utf8_lossy(&finding.program.text);
        let lines: Vec<&str> = text
            .lines()
            .filter(|line| !line.trim().is_empty())
            .collect();
        let name = finding.program.name.replace('\\', "/");
        let is_named =
            |pattern: &String| fits(pattern, &name) || fits(&format!(".../{pattern}"), &name);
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

/// Whether a pattern is the whole of a text, blanks aside.
fn fits(pattern: &str, text: &str) -> bool {
    let [pattern, text] = [pattern, text].map(|text| text.split_whitespace().collect::<String>());
    let Some((first, rest)) = pattern.split_once(WILDCARD) else {
        return pattern == text;
    };
    let (middle, last) = rest.rsplit_once(WILDCARD).unwrap_or(("", rest));
    let between = text
        .strip_prefix(first)
        .and_then(|text| text.strip_suffix(last));
    let after = |text| {
        middle
            .split(WILDCARD)
            .try_fold(text, |text: &str, part| Some(text.split_once(part)?.1))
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
