//! The host engine: the language core on malachite's integers, behind a buffered port.

mod input;
mod output;
mod port;

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread;

use bc_core::{Exit, Limits, Status};

use crate::{BigInt, Job, Language, MAX_DIGITS};
pub(crate) use input::Supply;
#[cfg(not(target_family = "wasm"))]
pub(crate) use input::Unsupplied;

pub(crate) const LIMITS: Limits = Limits {
    calls: 1_000_000,
    nesting: 10_000,
    digits: MAX_DIGITS,
    line: 1 << 20,
};

/// Several times what the parser needs at the limit of nesting, even unoptimised.
const STACK_BYTES: usize = 32 << 20;

/// What a run is connected to.
pub(crate) struct Connections<'a> {
    pub(crate) input: Box<dyn Supply + 'a>,
    pub(crate) output: &'a mut dyn Write,
    pub(crate) errors: &'a mut dyn Write,
    /// Someone is waiting for each line.
    pub(crate) is_interactive: bool,
    /// Raised to interrupt. An interactive run then goes on with the next line, and any other ends.
    pub(crate) interrupt: Arc<AtomicBool>,
}

/// A thread with the stack that [`run`] needs, which the main thread may not have.
pub(crate) fn thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// Runs a job to its end. The error is the first failure to write standard output.
pub(crate) fn run(job: &Job, connections: Connections) -> io::Result<Exit> {
    crate::integer::watch(Arc::clone(&connections.interrupt));
    let (dialect, settings) = (job.dialect, &job.settings_at(connections.is_interactive));
    let mut port = port::HostPort::new(job, connections);
    let status = match job.language {
        Language::Bc => bc_core::interpret_to_exit::<BigInt, _, _>(&mut port, dialect, settings),
        Language::BcToDc => match bc_core::compile_to_dc(&mut port, dialect, settings) {
            Status::Success => Exit::Success,
            Status::Failure => Exit::Failure,
        },
        Language::Dc => bc_core::interpret_dc_to_exit::<BigInt, _, _>(&mut port, dialect, settings),
    };
    port.finish().map(|()| status)
}
