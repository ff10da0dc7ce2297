//! What can go wrong on the host's side.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Larger than any pack, tape or command file has reason to be.
pub(crate) const LARGEST_FILE: u64 = 64 << 20;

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
    #[error("{0}")]
    Machine(String),
    #[error("the console failed: {0}")]
    Console(io::Error),
    #[error("the machine's saved state is unusable: {0}")]
    State(String),
    #[error("the run cannot be saved: {0}")]
    Unsavable(String),
}

/// Names the file that an error concerns.
pub(crate) trait InFile<T> {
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

/// Reads a file of PDP-11 media, refusing one that is far too large or has no end.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let file = File::open(path).in_file(path)?;
    file.take(LARGEST_FILE + 1)
        .read_to_end(&mut bytes)
        .in_file(path)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err("the file is larger than 64 MB").in_file(path);
    }
    Ok(bytes)
}
