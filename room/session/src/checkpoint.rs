//! What a session offers to a debugger that steps backwards.

use std::any::Any;

use bc11_emu::Machine;

/// About what a machine takes beside its memory and its media: its caches, mostly.
const MACHINE_TABLES: usize = 320 << 10;

/// A copy of a session's state, in memory. Unlike a [snapshot](crate::Snapshot) it is quick to
/// make, holds none of the host's files, and suits only the session that made it.
pub struct Checkpoint {
    state: Box<dyn Any + Send>,
    size: usize,
}

impl Checkpoint {
    /// Holds a `state` that has a copy of `machine`, and so many `other_bytes`.
    pub fn new(state: impl Any + Send, machine: &Machine, other_bytes: usize) -> Self {
        let tape = machine.devices().reader.remaining();
        Self {
            state: Box::new(state),
            size: MACHINE_TABLES + machine.memory().len() + tape + other_bytes,
        }
    }

    /// One whose state is this and a little `more`, for a session that wraps another.
    pub(crate) fn wrap(self, more: impl Any + Send) -> Self {
        Self {
            size: self.size,
            state: Box::new((self, more)),
        }
    }

    /// The state, if it is of this type.
    pub fn state<T: Any>(&self) -> Option<&T> {
        self.state.downcast_ref()
    }

    /// About how many bytes it takes.
    pub fn size(&self) -> usize {
        self.size
    }
}

/// The latest thing that a session did which cannot be undone or done again, such as a write to
/// one of the host's files. No two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Barrier {
    number: u64,
    cause: &'static str,
}

impl Barrier {
    pub(crate) fn new(number: u64, cause: &'static str) -> Self {
        Self { number, cause }
    }

    /// The one after `previous`. The `cause` is a clause, as in "the program changed a file".
    pub fn after(previous: Option<Self>, cause: &'static str) -> Self {
        Self::new(previous.map_or(0, |previous| previous.number + 1), cause)
    }

    /// What happened.
    pub fn cause(self) -> &'static str {
        self.cause
    }
}
