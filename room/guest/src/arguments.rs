//! A job as the arguments of the guest's process, punched as the first file of a job tape.

use bc_core::Extensions;
use bc_job::{Job, Language, Source};
use bc11_session::{Error, Wiring};

use crate::job_tape::{LONGEST_RECORD, record};

/// Arguments and their pointers come out of the guest's 8 KB stack.
const ROOM: usize = 2048;

pub(crate) fn punch(job: &Job, wiring: Wiring) -> Result<Vec<u8>, Error> {
    let arguments = list(job, wiring);
    let size: usize = arguments.iter().map(|argument| argument.len() + 3).sum();
    if size > ROOM {
        return Err(Error::Machine(format!(
            "the file names take {size} bytes, and the PDP-11 has room for {ROOM}; pipe the files in instead"
        )));
    }
    let mut text = arguments.join(&0);
    text.push(0);
    Ok(text
        .chunks(LONGEST_RECORD)
        .chain([&[][..]])
        .flat_map(record)
        .collect())
}

/// The flags are those of `docs/guest.md`.
fn list(job: &Job, wiring: Wiring) -> Vec<Vec<u8>> {
    let settings = job.settings_at(wiring == Wiring::Terminal);
    let mut list: Vec<Vec<u8>> = [
        ("bc", true),
        ("-l", settings.math_library),
        ("-z", settings.leading_zero),
        ("-s", settings.extensions == Extensions::Refuse),
        ("-w", settings.extensions == Extensions::Warn),
        ("-x", settings.exit_on_error),
        ("-r", settings.v7_rounding),
        ("-i", job.interactive),
        ("-c", settings.clamp_digits),
        ("-g", settings.global_stacks),
        ("-X", settings.extended_registers),
    ]
    .into_iter()
    .filter(|&(_, is_set)| is_set)
    .map(|(flag, _)| flag.into())
    .collect();
    if let Some(length) = settings.line_length {
        list.extend(["-n".into(), length.to_string().into()]);
    }
    for word in settings.freed_keywords() {
        list.extend(["-k".into(), word.into()]);
    }
    let sources = job
        .sources
        .strip_suffix(&[Source::StandardInput])
        .unwrap_or(&job.sources);
    for source in sources {
        match source {
            Source::StandardInput => list.push("-".into()),
            Source::Expressions(_) => list.extend(["-E".into(), source.name().into()]),
            _ => list.extend(["-f".into(), source.name().into()]),
        }
    }
    // Callers have always been able to leave it out of a job of the older bcs.
    let reads_input_unasked = job.language != Language::Dc && !job.dialect.stops_at_errors();
    if sources.len() == job.sources.len() && !reads_input_unasked {
        list.push("-N".into());
    }
    list
}
