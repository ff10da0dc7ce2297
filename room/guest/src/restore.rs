//! Resumes a snapshot, whatever kind of session it holds.

use std::path::Path;
use std::sync::Arc;

use bc11_session::{Computer, Error, Files, Session, Snapshot, Unix};

use crate::Guest;

/// The session that a snapshot held.
#[non_exhaustive]
pub enum Restored {
    /// Our bc or dc.
    Guest(Box<Guest>),
    /// A tape, a command file or a booted disk.
    Computer(Box<Computer>),
    /// A Unix program, and the processes that it started.
    Unix(Box<Unix>),
}

impl Restored {
    /// The session reads what it still needs from `files`. A `root` among them takes the place of a
    /// Unix program's old one, and may be changed.
    pub fn new(
        snapshot: &Snapshot,
        files: Arc<dyn Files>,
        root: Option<&Path>,
    ) -> Result<Self, Error> {
        let state = &snapshot.state;
        match snapshot.kind.as_str() {
            Guest::KIND => Ok(Self::Guest(Guest::restore(state)?.with_files(files).into())),
            Computer::KIND => Ok(Self::Computer(Computer::restore(state, files)?.into())),
            Unix::KIND => Ok(Self::Unix(Unix::restore(state, &*files, root)?.into())),
            other => Err(Error::Snapshot(format!(
                "this bc11 cannot resume a run of the kind {other:?}"
            ))),
        }
    }

    /// The session, ready to be driven.
    pub fn into_session(self) -> Box<dyn Session> {
        match self {
            Self::Guest(guest) => guest,
            Self::Computer(computer) => computer,
            Self::Unix(unix) => unix,
        }
    }
}
