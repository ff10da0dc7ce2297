//! Runs an original again, on a program that means the same and lacks the cause of a defect.

use bc_job::Language;

use super::library;
use crate::difference::Difference;
use crate::syntax::{Tokens, apply};
use crate::witness::{End, Outcome, Runner, lines};

/// The program without the cause of `defect`, and the original's outcome on it, if the defect
/// accounts for the whole change in that outcome.
pub(super) fn rerun(
    defect: Difference,
    host: Runner,
    original: Runner,
    program: &[u8],
    ours: &Outcome,
    before: &Outcome,
) -> anyhow::Result<Option<(Vec<u8>, Outcome)>> {
    let language = host.job.language;
    let has_library = host.job.settings.math_library;
    let rewritten = match (defect, language) {
        _ if !matches!(before.end, End::Exited(_)) => None,
        (Difference::LineEnds, _) => with_plain_lines(program),
        (Difference::PaddedZero, Language::Bc) => bc_without_padding(program),
        (Difference::PaddedZero, Language::Dc) => dc_without_padding(program),
        (Difference::NegativeZero, Language::Bc) => without_negative_zero(host, program, ours)?,
        (Difference::LibraryDigits, Language::Bc) if has_library => library::precise(program),
        _ => None,
    };
    let Some(rewritten) = rewritten else {
        return Ok(None);
    };
    if host.run(&rewritten)?.output != ours.output {
        return Ok(None);
    }
    let after = original.run(&rewritten)?;
    let (old, new) = (&before.output, &after.output);
    let is_predicted = old != new
        && match defect {
            Difference::LineEnds => only_loses_lines(host, program, old, new)?,
            Difference::PaddedZero => only_misspells_zero(old, new),
            Difference::NegativeZero => only_signs_zero(old, new),
            _ => library::predicts(host, original, program, old)?,
        };
    // What ended badly the first time is not put right by the second.
    let after = Outcome {
        end: if before.end == End::Exited(0) {
            after.end
        } else {
            before.end
        },
        ..after
    };
    Ok(is_predicted.then_some((rewritten, after)))
}

fn with_plain_lines(program: &[u8]) -> Option<Vec<u8>> {
    let text = program.iter().enumerate();
    let mut plain: Vec<u8> = text
        .filter_map(|(at, &byte)| match byte {
            b'\r' => (program.get(at + 1) != Some(&b'\n')).then_some(b'\n'),
            _ => Some(byte),
        })
        .collect();
    plain.extend((!plain.ends_with(b"\n")).then_some(b'\n'));
    (plain != program).then_some(plain)
}

/// To an original bc, a CR or the end of the input within a line is a character that it does not
/// know. So it must have lost just the answers that the host loses to such a character. An original
/// dc loses none. Either may complain.
fn only_loses_lines(
    host: Runner,
    program: &[u8],
    before: &[u8],
    after: &[u8],
) -> anyhow::Result<bool> {
    const UNKNOWN: u8 = 1;
    let is_complaint = |line: &[u8]| {
        line.starts_with(b"syntax error on line ")
            || matches!(line, b"15 is unimplemented\n" | b"015 unimplemented\n")
    };
    let answers = |output: &[u8]| -> Vec<u8> {
        let answers = lines(output).filter(|line| !is_complaint(line));
        answers.flatten().copied().collect()
    };
    if host.job.language == Language::Dc {
        return Ok(answers(before) == answers(after));
    }
    let spoil = |&byte: &u8| if byte == b'\r' { UNKNOWN } else { byte };
    let mut spoilt: Vec<u8> = program.iter().map(spoil).collect();
    if !spoilt.ends_with(b"\n") {
        spoilt.extend([UNKNOWN, b'\n']);
    }
    Ok(answers(before) == answers(&host.run(&spoilt)?.output))
}

/// Adding nothing makes the Seventh Edition drop a number's leading zeros.
fn bc_without_padding(program: &[u8]) -> Option<Vec<u8>> {
    let tokens = Tokens::new(program);
    let add_zero = |index| {
        let end = tokens.span(index).end;
        (end..end, " + 0".to_owned())
    };
    let ends = tokens.expression_ends();
    apply(program, ends.into_iter().map(add_zero).collect())
}

/// Likewise before each `p` that does not follow a string or name a register.
fn dc_without_padding(program: &[u8]) -> Option<Vec<u8>> {
    let prints_number = |&at: &usize| {
        program[at] == b'p'
            && !b"sSlL:;<>=".contains(&program[at - 1])
            && !program[..at].trim_ascii_end().ends_with(b"]")
    };
    let prints = (1..program.len()).filter(prints_number);
    apply(
        program,
        prints.map(|at| (at..at, " 0+".to_owned())).collect(),
    )
}

/// Whether the outputs are the same but for `000`, `.00`, ` 00` in a large base and their like, in place of `0`.
fn only_misspells_zero(before: &[u8], after: &[u8]) -> bool {
    let [before, after] = [before, after].map(unwrapped);
    let (before, after) = (before.split('\n'), after.split('\n'));
    before.clone().count() == after.clone().count()
        && before.zip(after).all(|(padded, plain)| {
            // A string may stand before the number.
            let zeros = (plain.strip_suffix('0')).and_then(|text| padded.strip_prefix(text));
            padded == plain
                || zeros.is_some_and(|zeros| {
                    zeros.contains('0') && zeros.bytes().all(|byte| b"0. ".contains(&byte))
                })
        })
}

/// Takes the sign from each odd power of a negative number that is cut to zero, if the host meets one.
fn without_negative_zero(
    host: Runner,
    program: &[u8],
    ours: &Outcome,
) -> anyhow::Result<Option<Vec<u8>>> {
    let edits = Tokens::new(program).operator_to_call("^", "bc11_power");
    let Some(calls) = apply(program, edits) else {
        return Ok(None);
    };
    let with_power = |action: &str| {
        let definition = format!(
            "define bc11_power(x, n) {{\nauto p\np = x ^ n\n\
             if (p + 0 == 0 && x < 0 && (-1) ^ n < 0) {action}\nreturn (p)\n}}\n"
        );
        [definition.as_bytes(), &calls].concat()
    };
    let meets_one = host.run(&with_power("\"!\""))?.output != ours.output;
    Ok(meets_one.then(|| with_power("p = p + 0")))
}

fn only_signs_zero(before: &[u8], after: &[u8]) -> bool {
    let [before, after] = [before, after].map(unwrapped);
    let mut rest = after.as_str();
    for (at, character) in before.char_indices() {
        match rest.strip_prefix(character) {
            Some(next) => rest = next,
            None if before[at..].starts_with("-0") => {}
            None => return false,
        }
    }
    rest.is_empty()
}

fn unwrapped(output: &[u8]) -> String {
    String::from_utf8_lossy(output).replace("\\\n", "")
}
