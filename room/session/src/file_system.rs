//! The tree of files that Unix programs see.

use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

use crate::text::printable;

/// A tree of files and folders. Its user is the superuser, whom no mode stops.
///
/// V7's own rules are not its concern: the length of a name, the form of a folder, and `/dev`.
pub trait FileSystem: Send + Sync {
    /// The path at which [`Files::open_folder`](crate::Files::open_folder) would find it in a later
    /// run, if there is one.
    fn location(&self) -> Option<PathBuf>;

    /// The folder in which the first program starts.
    fn first_folder(&self) -> UnixPath {
        UnixPath::default()
    }

    /// Gives the time of day, in seconds since 1970, to a file system without a clock of its own.
    fn set_time(&self, _seconds: u32) {}

    /// Whether its folder has an entry for this path, even one that leads nowhere.
    fn has(&self, path: &UnixPath) -> bool {
        self.metadata(path).is_ok()
    }

    /// Describes a file or a folder. For anything else it gives `None`: a host's device or named
    /// pipe could block for ever, and is never opened.
    fn metadata(&self, path: &UnixPath) -> io::Result<Option<Metadata>>;

    /// The names in a folder, in any order, without `.` and `..`.
    fn list(&self, folder: &UnixPath) -> io::Result<Vec<Vec<u8>>>;

    /// Opens a file for reading, and perhaps for writing too.
    fn open(&self, path: &UnixPath, write: bool) -> io::Result<Arc<dyn OpenFile>>;

    /// Makes a file with this mode, or empties an old one, and opens it for reading and writing.
    fn create(&self, path: &UnixPath, mode: u16) -> io::Result<Arc<dyn OpenFile>>;

    /// Makes a folder.
    fn make_folder(&self, path: &UnixPath) -> io::Result<()>;

    /// Gives a file another name.
    fn link(&self, old: &UnixPath, new: &UnixPath) -> io::Result<()>;

    /// Removes an empty folder, or a name of a file. An open file outlives its last name.
    fn remove(&self, path: &UnixPath) -> io::Result<()>;

    /// Sets the nine permission bits.
    fn set_mode(&self, path: &UnixPath, mode: u16) -> io::Result<()>;

    /// Sets the time of the last write, in seconds since 1970.
    fn set_modified(&self, path: &UnixPath, seconds: u32) -> io::Result<()>;
}

/// A file that is open. It has no position of its own.
pub trait OpenFile: Send + Sync {
    /// Reads what there is, up to the buffer's length, and gives the count.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;

    /// Writes all the bytes. A gap before them reads as zeros.
    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<()>;

    /// Describes it as it is now.
    fn metadata(&self) -> io::Result<Metadata>;
}

/// What is known of a file or a folder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// The same for all of a file's names, and for no other file: a device and an inode number.
    pub identity: (u64, u64),
    /// Whether it is a folder.
    pub is_folder: bool,
    /// The nine permission bits.
    pub mode: u16,
    /// How many names it has.
    pub links: u64,
    /// A file's length in bytes.
    pub length: u64,
    /// When it was last read, written and changed in any way, in seconds since 1970.
    pub times: [u32; 3],
}

/// A path from the root, with no `.` or `..` in it.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct UnixPath(Vec<Vec<u8>>);

impl UnixPath {
    /// The names of the folders on the way, and the file's own. The root, the default, has none.
    pub fn names(&self) -> &[Vec<u8>] {
        &self.0
    }

    /// Where a Unix path leads from this folder. As in Unix, the root is its own parent.
    pub fn join(&self, name: &[u8]) -> Self {
        let mut parts = if name.starts_with(b"/") {
            Vec::new()
        } else {
            self.0.clone()
        };
        for part in name.split(|&byte| byte == b'/') {
            match part {
                b"" | b"." => {}
                b".." => drop(parts.pop()),
                _ => parts.push(part.to_vec()),
            }
        }
        Self(parts)
    }

    /// Whether this is `/dev/NAME`.
    pub(crate) fn is_device(&self, name: &str) -> bool {
        self.0 == [b"dev", name.as_bytes()]
    }
}

impl fmt::Display for UnixPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "/{}",
            printable(&String::from_utf8_lossy(&self.0.join(&b'/')))
        )
    }
}
