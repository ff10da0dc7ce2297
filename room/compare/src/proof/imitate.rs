//! Has the host commit an original's defects, to see exactly what they would print.

use bc_job::{Job, Language};

use super::arithmetic::Flaws;
use super::model;
use crate::difference::Difference;
use crate::syntax::{Edit, Tokens, apply};
use crate::witness::{Outcome, Runner, lines};

/// What the host prints with `defects`. One that cannot be imitated on this program is left out.
pub(super) fn outcome(
    defects: &[Difference],
    host: Runner,
    original: Runner,
    program: &[u8],
    ours: &Outcome,
) -> anyhow::Result<Outcome> {
    let has = |defect| defects.contains(&defect);
    let mut text = program.to_vec();
    for &defect in defects {
        let Some((faithful, defective)) = rewrite(defect, host.job.language, &text) else {
            continue;
        };
        if faithful == text || host.run(&faithful)?.output == host.run(&text)?.output {
            text = defective;
        }
    }
    let mut job = host.job.clone();
    job.settings.v7_rounding |= has(Difference::Rounding);
    let imitator = Runner { job: &job, ..host };
    let is_unchanged = text == program && job == *host.job;
    let mut outcome = if is_unchanged {
        ours.clone()
    } else {
        imitator.run(&text)?
    };
    let flaws = Flaws {
        quotient: has(Difference::Quotient),
        remainder: has(Difference::ComplementRemainder),
    };
    // The model speaks for the host only where, without its flaws, it prints the same.
    if flaws != Flaws::default()
        && model::run(&job, &text, Flaws::default()).is_some_and(|run| run.output == outcome.output)
        && let Some(flawed) = model::run(&job, &text, flaws)
    {
        outcome.output = flawed.output;
    }
    if has(Difference::ErrorGarbage) && job.language == Language::Bc {
        add_garbage(imitator, &text, flaws, &mut outcome)?;
    }
    if has(Difference::UnknownCommand) && job.language == Language::Dc {
        add_unknown_commands(&job, &text, &mut outcome);
    }
    if has(Difference::Limits) && job.language == Language::Bc {
        exchange_notices(host, original, &text, &mut outcome)?;
    }
    Ok(outcome)
}

/// Two rewritings of the program, alike except that only the second has the defect.
fn rewrite(defect: Difference, language: Language, text: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let with_function = |edits: Vec<Edit>, head: &str, bodies: [&str; 2]| {
        let calls = apply(text, edits)?;
        let define = |body| [format!("define {head} {{\n{body}\n}}\n").as_bytes(), &calls].concat();
        Some(bodies.map(define).into())
    };
    let tokens = || Tokens::new(text);
    match (defect, language) {
        (Difference::ScaledRemainder, Language::Bc) => with_function(
            tokens().operator_to_call("%", "bc11_remainder"),
            "bc11_remainder(a, b)",
            [
                "return (a % b)",
                "auto n\nn = scale(a) - scale(b); if (n > scale) n = scale; if (n < 0) n = 0\n\
                 return (a % b * A ^ n)",
            ],
        ),
        (Difference::LengthOfZero, Language::Bc) => with_function(
            tokens().redirect_calls("length", "bc11_"),
            "bc11_length(x)",
            [
                "return (length(x))",
                "if (x == 0 && scale(x) == 0) return (0)\nreturn (length(x))",
            ],
        ),
        // Only at scale 0, and with a whole dividend and a whole divisor of up to nine digits.
        (Difference::UnsignedDivmod, Language::Bc) => with_function(
            tokens().redirect_calls("divmod", "bc11_"),
            "bc11_divmod(a, b, *bc11_rest[])",
            [
                "return (divmod(a, b, bc11_rest[]))",
                "if (scale + scale(a) + scale(b) == 0 && abs(b) < A ^ 9) { a = abs(a); b = abs(b) }\n\
                 return (divmod(a, b, bc11_rest[]))",
            ],
        ),
        (Difference::UnsignedDivmod, Language::Dc) => {
            let with_macro = |action: &str| {
                let commands =
                    format!(" Sb Sa [{action}]Sc K laX+ lbX+ N lb b A 9^ ) * 1=c LcR La Lb ~");
                let uses = (0..text.len()).filter(|&at| text[at] == b'~');
                apply(
                    text,
                    uses.map(|at| (at..at + 1, commands.clone())).collect(),
                )
            };
            with_macro(" ").zip(with_macro("la b sa lb b sb"))
        }
        (Difference::EmptyForms, Language::Bc) => {
            Some((text.to_vec(), apply(text, spoil_empty_forms(&tokens()))?))
        }
        (Difference::IgnoredQuit, Language::Dc) => {
            let is_lone = |&at: &usize| {
                text[at..].starts_with(b"1Q") && (at == 0 || b" \n[".contains(&text[at - 1]))
            };
            let quits = (0..text.len()).filter(is_lone);
            let edits = quits.map(|at| (at..at + 2, " ".to_owned())).collect();
            Some((text.to_vec(), apply(text, edits)?))
        }
        _ => None,
    }
}

/// Makes a syntax error of each `return ()`, and of each `;` that is a body.
fn spoil_empty_forms(tokens: &Tokens) -> Vec<Edit> {
    let is_empty = |&index: &usize| {
        let before = index.wrapping_sub(1);
        tokens.is(index, &[")"]) && tokens.is(before, &["("]) && tokens.follows(before, &["return"])
            || tokens.is(index, &[";"])
                && (tokens.ends_head(before) || tokens.is(before, &["else"]))
    };
    let spoil = |index| {
        let start = tokens.span(index).start;
        (start..start, " * ".to_owned())
    };
    tokens.indices().filter(is_empty).map(spoil).collect()
}

/// The original's bc feeds a dc, which stumbles on after an error. Ours can be joined up in the same
/// way. That is accepted if it adds dc's complaints to the output, and changes nothing else.
fn add_garbage(
    host: Runner,
    text: &[u8],
    flaws: Flaws,
    outcome: &mut Outcome,
) -> anyhow::Result<()> {
    let mut job = host.job.clone();
    job.language = Language::BcToDc;
    let compiled = Runner { job: &job, ..host }.run(text)?;
    job.language = Language::Dc;
    let Some(Outcome { output: piped, .. }) = model::run(&job, &compiled.output, flaws) else {
        return Ok(());
    };
    let is_answer = |line: &&[u8]| {
        let complaints = [
            "empty stack",
            "stack empty",
            "save:args",
            "save: args",
            "readstk?",
        ];
        let line = line.trim_ascii_end();
        !complaints.iter().any(|words| words.as_bytes() == line)
            && !line.ends_with(b" is unimplemented")
    };
    if (lines(&piped).filter(is_answer)).eq(lines(&outcome.output).filter(is_answer)) {
        outcome.output = piped;
    }
    Ok(())
}

/// Moves our complaints of unknown commands to the output, in GNU's words.
fn add_unknown_commands(job: &Job, text: &[u8], outcome: &mut Outcome) {
    let Some(run) = model::run(job, text, Flaws::default()) else {
        return;
    };
    if run.output != outcome.output {
        return;
    }
    let messages: Vec<_> = lines(&run.errors).zip(run.error_positions).collect();
    for (message, position) in messages.into_iter().rev() {
        let message = String::from_utf8_lossy(message);
        let code = (message.strip_suffix(") is unimplemented\n"))
            .and_then(|start| u8::from_str_radix(start.rsplit_once('(')?.1, 8).ok());
        let words = match code {
            Some(code) if code.is_ascii_graphic() => {
                format!("'{}' (0{code:o}) unimplemented\n", char::from(code))
            }
            Some(code) => format!("0{code:o} unimplemented\n"),
            None => continue,
        };
        outcome.output.splice(position..position, words.bytes());
    }
}

/// Puts the witness's own answers to `limits` and `warranty` in place of ours.
pub(super) fn exchange_notices(
    host: Runner,
    witness: Runner,
    text: &[u8],
    outcome: &mut Outcome,
) -> anyhow::Result<()> {
    let is_limits = |notice: &str| {
        notice.starts_with("BC_BASE_MAX")
            && notice.lines().all(|line| {
                let parts = line.split_once(" = ");
                parts.is_some_and(|(_, figure)| figure.parse::<u64>().is_ok())
            })
    };
    let is_warranty = |notice: &str| notice.contains("WITHOUT ANY WARRANTY");
    let tokens = Tokens::new(text);
    for (word, is_notice) in [
        ("limits", is_limits as fn(&str) -> bool),
        ("warranty", is_warranty),
    ] {
        if !tokens.indices().any(|index| tokens.is(index, &[word])) {
            continue;
        }
        let notice = |runner: Runner| {
            let output = runner.run(format!("{word}\n").as_bytes())?.output;
            anyhow::Ok(String::from_utf8_lossy(&output).into_owned())
        };
        let (ours, theirs) = (notice(host)?, notice(witness)?);
        if let Ok(output) = str::from_utf8(&outcome.output)
            && !ours.is_empty()
            && is_notice(&theirs)
        {
            outcome.output = output.replace(&ours, &theirs).into_bytes();
        }
    }
    Ok(())
}
