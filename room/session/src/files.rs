//! The files that a user names: tapes, packs, programs, and those that take output.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::contents::is_snapshot;
use crate::{Error, FileSystem, InFile, OpenFile};

/// Larger than any paper tape, program or command file has reason to be.
pub(crate) const LARGEST_FILE: u64 = 64 << 20;
/// A snapshot may hold large packs.
pub(crate) const LARGEST_SNAPSHOT: u64 = 512 << 20;

/// Given the start of a file that is in the way, says why it must stay, if it must.
pub type Objection = fn(&[u8]) -> Option<&'static str>;

/// Where a session finds the files that the user names.
pub trait Files: Send + Sync {
    /// Opens a file, to be read from its start.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>>;

    /// Whether there is anything of this name.
    fn exists(&self, path: &Path) -> bool;

    /// The length of an ordinary file. A folder, a pipe or a device has none.
    fn length(&self, path: &Path) -> Option<u64>;

    /// The folder in which relative paths begin, if a later run could find it again.
    fn current_folder(&self) -> Option<PathBuf>;

    /// Whether two paths lead to one file, or will once it is made.
    fn is_same_file(&self, one: &Path, other: &Path) -> bool;

    /// Opens a pack's file for the guest's reads and writes, and for no one else's writes.
    fn open_pack(&self, path: &Path) -> io::Result<Arc<dyn OpenFile>>;

    /// Opens a pack's file only to read it, in any order.
    fn open_image(&self, _path: &Path) -> io::Result<Arc<dyn OpenFile>> {
        missing()
    }

    /// Makes a file that does not exist, and opens it as [`Self::open_pack`] does. Where that is
    /// [unsupported](io::ErrorKind::Unsupported), a new pack stays in memory.
    fn create_pack(&self, _path: &Path) -> io::Result<Arc<dyn OpenFile>> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Prepares a file for the punch or the printer, and changes nothing yet. It refuses a pack,
    /// and a file for which `objection` gives a reason.
    fn open_paper(&self, path: &Path, objection: Objection) -> Result<Box<dyn PaperFile>, Error>;

    /// A folder, as the root of a Unix program's files. Unless it is to be `writable`, nothing that
    /// only reads it may change it, even for a moment.
    fn open_folder(&self, path: &Path, writable: bool) -> io::Result<Box<dyn FileSystem>>;

    /// An empty file without a name.
    fn temporary_file(&self) -> io::Result<Arc<dyn OpenFile>>;

    /// Reads a whole file, refusing one that is far too large or has no end.
    fn read(&self, path: &Path) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        read_rest(self.open(path).in_file(path)?, &mut bytes).in_file(path)?;
        Ok(bytes)
    }
}

/// Adds the rest of a file to what has been read of it.
pub(crate) fn read_rest(mut file: impl Read, bytes: &mut Vec<u8>) -> io::Result<()> {
    for limit in [LARGEST_FILE, LARGEST_SNAPSHOT] {
        let room = limit + 1 - bytes.len() as u64;
        file.by_ref().take(room).read_to_end(bytes)?;
        if bytes.len() as u64 <= limit {
            break;
        } else if limit == LARGEST_SNAPSHOT || !is_snapshot(bytes) {
            let cause = format!("the file is larger than {} MB", limit >> 20);
            return Err(io::Error::other(cause));
        }
    }
    Ok(())
}

/// What a session has until it is given some files.
#[derive(Clone, Copy, Debug)]
pub struct NoFiles;

fn missing<T>() -> io::Result<T> {
    Err(io::ErrorKind::NotFound.into())
}

impl Files for NoFiles {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read + Send>> {
        missing()
    }

    fn exists(&self, _: &Path) -> bool {
        false
    }

    fn length(&self, _: &Path) -> Option<u64> {
        None
    }

    fn current_folder(&self) -> Option<PathBuf> {
        None
    }

    fn is_same_file(&self, one: &Path, other: &Path) -> bool {
        one == other
    }

    fn open_pack(&self, _: &Path) -> io::Result<Arc<dyn OpenFile>> {
        missing()
    }

    fn open_paper(&self, path: &Path, _: Objection) -> Result<Box<dyn PaperFile>, Error> {
        missing().in_file(path)
    }

    fn open_folder(&self, _: &Path, _: bool) -> io::Result<Box<dyn FileSystem>> {
        missing()
    }

    fn temporary_file(&self) -> io::Result<Arc<dyn OpenFile>> {
        missing()
    }
}

/// A file that takes the punch's or the printer's output.
pub trait PaperFile: Send + Sync {
    /// Writes more. The first bytes to come replace the old file, unless they are to `append`.
    fn write(&mut self, bytes: &[u8], append: bool) -> Result<(), Error>;

    /// Whether writing has begun.
    fn is_open(&self) -> bool;
}
