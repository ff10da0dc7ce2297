//! The report for people.

use std::collections::BTreeMap;
use std::fmt::Write;

use bc11_compare::{
    Comparison, End, Finding, MOST_DISAGREEMENTS, Outcome, Role, Survey, Verdict, common_length,
    seed_of,
};
use bc11_emu::Nanos;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

const CONTEXT_LINES: usize = 2;
const MOST_ROWS: usize = 30;
/// The widest column: a wrapped line of digits fits.
const WIDEST: usize = 72;

pub(super) fn describe(verdict: Verdict) -> String {
    match verdict {
        Verdict::Same => "the outputs agree".to_owned(),
        Verdict::Documented(difference) => {
            format!("a documented difference: {}", difference.description())
        }
        Verdict::Accepted => "an accepted difference".to_owned(),
        Verdict::TooLarge => "too large for the PDP-11".to_owned(),
        Verdict::Stopped => "stopped, since it did not end in time (see --timeout)".to_owned(),
        _ => "the outputs differ".to_owned(),
    }
}

pub(super) fn finding(comparison: &Comparison, finding: &Finding, show_program: bool) -> String {
    let mut text = format!("{}: {}\n", finding.program.name, describe(finding.verdict));
    if let Some(reason) = &finding.reason {
        text.pop();
        _ = writeln!(text, ": {}", printable(reason.as_bytes()));
        return text;
    }
    let name_width = comparison
        .participants
        .iter()
        .map(|witness| witness.name.chars().count())
        .max()
        .unwrap_or(0);
    for (witness, outcome) in comparison.participants.iter().zip(&finding.outcomes) {
        _ = writeln!(text, "  {:name_width$}  {}", witness.name, account(outcome));
    }
    if finding.verdict == Verdict::Same {
        return text;
    }
    if show_program {
        text += if finding.program.needs_library {
            "\n  The program, with -l:\n"
        } else {
            "\n  The program:\n"
        };
        for line in finding
            .program
            .text
            .split_inclusive(|&byte| byte == b'\n')
            .take(MOST_ROWS)
        {
            _ = writeln!(
                text,
                "    {}",
                printable(line.strip_suffix(b"\n").unwrap_or(line))
            );
        }
    }
    let [ours, theirs] = [0, finding.dissenter].map(|witness| &finding.outcomes[witness]);
    let dissenter = &comparison.participants[finding.dissenter];
    let names = [&*comparison.participants[0].name, &dissenter.name];
    text += &side_by_side("output", names, &ours.output, &theirs.output);
    if matches!(dissenter.role, Role::Engine)
        || (&ours.output, ours.end) != (&theirs.output, theirs.end)
    {
        text += &side_by_side("errors", names, &ours.errors, &theirs.errors);
    }
    text + &notes(finding, dissenter.role) + "\n"
}

fn notes(finding: &Finding, role: Role) -> String {
    let mut text = String::new();
    if finding.is_past_limit {
        text +=
            "\n  It met a limit, but the outputs also differ without the statements that did.\n";
    }
    if let Some(difference) = finding.resembles {
        _ = writeln!(
            text,
            "\n  Not proved, but it resembles this: {}.",
            difference.description()
        );
        if matches!(role, Role::Unknown) {
            text += "  Only the dialect's original can be excused. If this is it, use --against-original.\n";
        }
    }
    text
}

fn account(outcome: &Outcome) -> String {
    let mut text = match outcome.end {
        End::Exited(status) => format!("status {status}"),
        End::Crashed(status) => format!("status {status} (crashed)"),
        _ => "stopped".to_owned(),
    };
    _ = write!(text, ", {} bytes of output", outcome.output.len());
    if let Some((instructions, time)) = outcome.cost {
        _ = write!(
            text,
            ", {instructions} instructions, {:.3} s on an 11/70",
            seconds(time)
        );
    }
    text
}

pub(super) fn seconds(time: Nanos) -> f64 {
    time as f64 / 1e9
}

/// Control characters are spelt out, so that they show and cannot act on the terminal.
pub(super) fn printable(line: &[u8]) -> String {
    let mut text = String::new();
    for chunk in line.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() {
                text.extend(character.escape_debug());
            } else {
                text.push(character);
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

/// The lines that differ, marked as `sdiff` marks them, with a few around them.
fn side_by_side(title: &str, names: [&str; 2], left: &[u8], right: &[u8]) -> String {
    if left == right {
        return String::new();
    }
    let place = place_of_difference(left, right);
    let [left, right] = [left, right].map(|text| {
        text.split_inclusive(|&byte| byte == b'\n')
            .collect::<Vec<_>>()
    });
    let deadline = std::time::Instant::now() + std::time::Duration::from_secs(1);
    let changes = capture_diff_slices_deadline(Algorithm::Myers, &left, &right, Some(deadline));
    let mut rows = vec![(
        title.to_owned(),
        names[0].to_owned(),
        ' ',
        names[1].to_owned(),
    )];
    for change in similar::group_diff_ops(changes, CONTEXT_LINES)
        .iter()
        .flatten()
    {
        let (tag, mut old, mut new) = change.as_tag_tuple();
        for _ in 0..old
            .len()
            .max(new.len())
            .min(MOST_ROWS.saturating_sub(rows.len()) + 1)
        {
            let (old, new) = (old.next(), new.next());
            let mark = match (old, new) {
                _ if tag == DiffTag::Equal => ' ',
                (Some(_), Some(_)) => '|',
                (Some(_), None) => '<',
                (None, _) => '>',
            };
            let number = old.map_or(String::new(), |line| (line + 1).to_string());
            let [old, new] = excerpts(old.map(|line| left[line]), new.map(|line| right[line]));
            rows.push((number, old, mark, new));
        }
    }
    let is_cut = rows.len() > MOST_ROWS;
    rows.truncate(MOST_ROWS);
    let width = rows
        .iter()
        .map(|(_, old, ..)| old.chars().count())
        .max()
        .unwrap_or(0);
    let mut text = "\n".to_owned();
    for (number, old, mark, new) in rows {
        _ = writeln!(
            text,
            "{}",
            format!("  {number:>6}  {old:width$} {mark} {new}").trim_end()
        );
    }
    text + if is_cut { "  ...\n" } else { "" } + &place
}

/// Points at the first character that differs, if it is too far along its line to find by eye.
fn place_of_difference(left: &[u8], right: &[u8]) -> String {
    const AROUND: usize = 20;
    let is_newline = |&byte: &u8| byte == b'\n';
    let common = &left[..common_length(left, right)];
    let start = common.iter().rposition(is_newline).map_or(0, |at| at + 1);
    let [left, right] = [left, right]
        .map(|text| printable(text[start..].split(is_newline).next().unwrap_or_default()));
    let column = common_characters(&left, &right);
    if column < AROUND {
        return String::new();
    }
    let [left, right] = [left, right].map(|line| {
        line.chars()
            .skip(column - AROUND)
            .take(2 * AROUND)
            .collect::<String>()
    });
    format!(
        "\n  They first differ on line {}, at character {}:\n    {left}\n    {right}\n    {:AROUND$}^\n",
        common.split(is_newline).count(),
        column + 1,
        ""
    )
}

fn common_characters(left: &str, right: &str) -> usize {
    let pairs = left.chars().zip(right.chars());
    pairs.take_while(|(left, right)| left == right).count()
}

/// Two lines, cut to a column's width around the place where they part.
fn excerpts(left: Option<&[u8]>, right: Option<&[u8]>) -> [String; 2] {
    let [left, right] = [left, right].map(|line| match line {
        Some([text @ .., b'\n']) => printable(text),
        Some(text) => printable(text) + " (no newline)",
        None => String::new(),
    });
    let common = common_characters(&left, &right);
    let skipped = if common >= WIDEST && left != right {
        common - WIDEST / 2
    } else {
        0
    };
    [left, right].map(|line| {
        let excerpt: String = line.chars().skip(skipped).take(WIDEST).collect();
        let dots = |is_cut| if is_cut { "..." } else { "" };
        format!(
            "{}{excerpt}{}",
            dots(skipped > 0),
            dots(line.chars().count() > skipped + WIDEST)
        )
    })
}

/// One of a survey's findings.
pub(super) fn example(
    comparison: &Comparison,
    survey: &Survey,
    index: u64,
    each: &Finding,
) -> String {
    let mut text = finding(comparison, each, true);
    if let Some(size @ 2..) = survey.group_size(index) {
        _ = writeln!(text, "  {size} programs are like this one.");
    }
    let command = repeat_command(seed_of(survey.seed, index));
    text + "  To repeat it: " + &command + "\n\n"
}

/// One line for a log, such as `12 programs: 10 same, 0 documented, ...`.
pub(super) fn summary(counts: &BTreeMap<Verdict, u64>) -> String {
    let part = |name: &str| {
        let named = counts.iter().filter(|(verdict, _)| verdict.name() == name);
        format!("{} {name}", named.map(|(_, count)| count).sum::<u64>())
    };
    let names = [
        "same",
        "documented",
        "accepted",
        "too_large",
        "stopped",
        "disagreement",
    ];
    let total: u64 = counts.values().sum();
    let noun = if total == 1 { "program" } else { "programs" };
    format!("{total} {noun}: {}\n", names.map(part).join(", "))
}

pub(super) fn survey(comparison: &Comparison, survey: &Survey) -> String {
    let mut text = String::new();
    for (&index, each) in &survey.findings {
        text += &example(comparison, survey, index, each);
    }
    let total: u64 = survey.counts.values().sum();
    let names: Vec<&str> = comparison
        .participants
        .iter()
        .map(|witness| witness.name.as_str())
        .collect();
    _ = writeln!(
        text,
        "{total} programs, {} dialect, seed {}, on: {}",
        comparison.job.dialect.name,
        survey.seed,
        names.join(", ")
    );
    for (&verdict, count) in &survey.counts {
        _ = writeln!(text, "{count:>9}  {}", describe(verdict));
    }
    if survey.has_seen_enough() {
        _ = writeln!(
            text,
            "The run ends after {MOST_DISAGREEMENTS} disagreements."
        );
    }
    text
}

/// This process's command line, changed to try just the program with that seed.
pub(super) fn repeat_command(seed: u64) -> String {
    let mut words = vec!["bc11".to_owned()];
    let mut arguments = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned());
    while let Some(word) = arguments.next() {
        match word.as_str() {
            "--random" | "--seed" | "--junit" => drop(arguments.next()),
            _ if ["--random=", "--seed=", "--junit="]
                .iter()
                .any(|start| word.starts_with(start)) => {}
            _ => words.push(word),
        }
    }
    let command = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
    format!("{command} --random 1 --seed {seed}")
}
