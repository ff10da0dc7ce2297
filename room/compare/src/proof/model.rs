//! Runs a program on the language core, over integers that have the Seventh Edition's flaws.

use bc_core::{Limits, Port, Result, Source, Stream};
use bc_job::{Job, Language};

use super::arithmetic::{Flawed, Flaws, MOST_DIGITS, spend, with_flaws};
use crate::witness::{End, Outcome};

/// The outcome, unless the work was too long.
pub(super) fn run(job: &Job, program: &[u8], flaws: Flaws) -> Option<Outcome> {
    let mut port = ModelPort {
        source: Some(Source::StandardInput),
        input: program.iter(),
        outcome: Outcome::default(),
    };
    let (dialect, settings) = (job.dialect, &job.settings);
    let status = with_flaws(flaws, || match job.language {
        Language::Dc => bc_core::interpret_dc::<Flawed, _, _>(&mut port, dialect, settings),
        _ => bc_core::interpret::<Flawed, _, _>(&mut port, dialect, settings),
    })?;
    port.outcome.end = End::Exited(status as u8);
    Some(port.outcome)
}

struct ModelPort<'a> {
    source: Option<Source>,
    input: std::slice::Iter<'a, u8>,
    outcome: Outcome,
}

impl Port for ModelPort<'_> {
    fn limits(&self) -> Limits {
        Limits {
            calls: 8000,
            nesting: 100,
            digits: MOST_DIGITS,
            line: 1 << 20,
        }
    }

    fn next_source(&mut self) -> Result<Option<Source>> {
        Ok(self.source.take())
    }

    fn file_name(&self) -> &[u8] {
        b""
    }

    fn read(&mut self) -> Result<Option<u8>> {
        Ok(self.input.next().copied())
    }

    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        self.read()
    }

    fn write(&mut self, stream: Stream, byte: u8) {
        if spend(10).is_ok() {
            match stream {
                Stream::Output => self.outcome.output.push(byte),
                Stream::Error => self.outcome.add_errors(&[byte]),
            }
        }
    }

    fn check(&mut self) -> Result<()> {
        spend(50)
    }
}
