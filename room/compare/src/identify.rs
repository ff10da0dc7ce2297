//! Finds out what a witness is.

use bc_core::Dialect;
use bc_job::{Job, Language};

use crate::original::Original;
use crate::witness::{Allowance, Witness};

/// The dialect's original, if that is what prints `version` for `--version`.
pub fn original_by_version(dialect: &Dialect, version: &[u8]) -> Option<&'static Original> {
    let original = Original::of(dialect);
    let mut starts = original.versions.iter();
    starts
        .any(|start| version.starts_with(start.as_bytes()))
        .then_some(original)
}

/// The dialect in which `witness` answers a short program, if that is plainly not the job's.
pub fn other_dialect(
    host: &dyn Witness,
    witness: &dyn Witness,
    job: &Job,
    allowance: Allowance,
) -> anyhow::Result<Option<&'static Dialect>> {
    let mut job = job.clone();
    job.settings.math_library = false;
    let probe: &[u8] = match job.language {
        Language::Dc => b".5p 0.00p\n",
        // Without the long name, any bc that prints 0.5 would pass for Ultrix's.
        _ => b".5\n0.00\nx = 1\nx += 1\nx\nxy = 3\nxy\n",
    };
    let answer = witness.run(&job, probe, allowance)?.output;
    let expected = job.dialect;
    for dialect in [expected].into_iter().chain(Dialect::EVERY.iter().copied()) {
        job.dialect = dialect;
        let applies = job.language != Language::BcToDc || dialect.has_dc_output();
        if applies && host.run(&job, probe, allowance)?.output == answer {
            return Ok((dialect != expected).then_some(dialect));
        }
    }
    Ok(None)
}
