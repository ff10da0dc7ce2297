//! What can go wrong outside the machine.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// Why a session could not be set up, driven or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Error {
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error("{}, line {line}: {cause}: {text}", path.display())]
    Command {
        path: PathBuf,
        line: usize,
        text: String,
        cause: String,
    },
    #[error("{}", .0.iter().map(Self::to_string).collect::<Vec<_>>().join("\n"))]
    Commands(Vec<Error>),
    #[error("{0}")]
    Machine(String),
    #[error("the console failed: {0}")]
    Console(io::Error),
    #[error("the machine's saved state is unusable: {0}")]
    State(String),
    #[error("the run cannot be saved: {0}")]
    Unsavable(String),
    #[error("{0}")]
    Snapshot(String),
}

/// Names the file that an error concerns.
pub trait InFile<T> {
    /// Turns the error into an [`Error::File`].
    fn in_file(self, path: &Path) -> Result<T, Error>;
}

impl<T, E: Display> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T, Error> {
        self.map_err(|cause| Error::File {
            path: path.into(),
            cause: cause.to_string(),
        })
    }
}
