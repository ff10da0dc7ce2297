//! Follows a filter's input across snapshots, so that a part of it never passes for the whole.

use std::io::{self, IsTerminal};

use bc11_host::{Session, Snapshot};

/// The first release did not count. It read 64 KB ahead, so so long a queue shows that it had stopped.
const FULL_QUEUE: usize = 1 << 15;

pub(crate) struct PipedInput {
    /// Since the run first began, if that is known.
    bytes_read: Option<u64>,
    /// The run was saved in the middle of its input, and none of the rest has come.
    is_cut: bool,
    has_ended: bool,
}

impl PipedInput {
    pub(crate) fn new() -> Self {
        Self {
            // Nobody is owed what was never typed.
            bytes_read: (!io::stdin().is_terminal()).then_some(0),
            is_cut: false,
            has_ended: false,
        }
    }

    pub(crate) fn resumed(snapshot: &Snapshot, session: &dyn Session) -> Self {
        let was_piped = snapshot.input_read.is_some() || session.pending_input() >= FULL_QUEUE;
        Self {
            bytes_read: snapshot.input_read,
            is_cut: was_piped && session.awaits_piped_input(),
            has_ended: false,
        }
    }

    pub(crate) fn bytes_read(&self) -> Option<u64> {
        self.bytes_read
    }

    pub(crate) fn count(&mut self, bytes: &[u8]) {
        self.bytes_read = self
            .bytes_read
            .map(|read| read.saturating_add(bytes.len() as u64));
        self.is_cut &= bytes.is_empty();
    }

    pub(crate) fn end(&mut self) {
        self.has_ended = true;
    }

    /// What to tell the user, once it is clear that the rest will not come.
    pub(crate) fn missing(&self) -> Option<String> {
        (self.is_cut && self.has_ended).then(|| {
            let read = self.bytes_read.map(|read| format!(", after {read} bytes"));
            format!(
                "the run was saved before its input had ended{}: pipe the rest of it to `bc11 resume`",
                read.unwrap_or_default()
            )
        })
    }
}
