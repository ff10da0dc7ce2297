//! V7's rules for files, over a file system of any kind.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use super::calls::long;
use super::errno::Errno;
use crate::contents::LARGEST_PROGRAM;
use crate::text::printable;
use crate::{Barrier, Error, FileSystem, Files, InFile, Metadata, OpenFile, UnixPath};

pub(super) const CHARACTER_DEVICE: u16 = 0o020000;
pub(super) const REGULAR: u16 = 0o100000;
const DIRECTORY: u16 = 0o040000;
const FILE_TYPE: u16 = 0o170000;
/// A guest never sets the set-user-ID bits of a host file.
const PERMISSIONS: u16 = 0o777;
const ROOT_INODE: usize = 2;
const NAME_BYTES: usize = 14;

/// The fifteen words of V7's `struct stat`.
pub(super) type Stat = [u16; 15];

/// The status of something that is on no disk.
pub(super) fn bare_status(mode: u16, size: u16) -> Stat {
    [0, 0, mode, 1, 0, 0, 0, 0, size, 0, 0, 0, 0, 0, 0]
}

/// The host's device and inode numbers are too long, so files are numbered as they are met.
pub(super) type Inodes = BTreeMap<(u64, u64), u16>;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Root {
    path: Option<PathBuf>,
    #[serde(skip)]
    folder: Option<Box<dyn FileSystem>>,
    #[serde(skip)]
    writable: bool,
    /// A program looked for a file, and there is no folder.
    #[serde(skip)]
    was_missed: AtomicBool,
    /// A program has changed the folder, or opened a file to do so.
    #[serde(skip)]
    was_written: AtomicBool,
    /// A program tried to change the folder, and it is not writable.
    #[serde(skip)]
    was_refused: AtomicBool,
    /// How often a program has set about changing a file.
    #[serde(skip)]
    changes: AtomicU64,
    pub(super) inodes: Inodes,
}

impl Root {
    pub(super) fn new(folder: Box<dyn FileSystem>) -> Self {
        let top = folder.metadata(&UnixPath::default());
        let mut root = Self {
            path: folder.location(),
            folder: Some(folder),
            writable: true,
            ..Self::default()
        };
        if let Ok(Some(top)) = top {
            root.inode(&top);
        }
        root
    }

    /// Finds the folder again, after a snapshot. It may be changed only if the user has `named` it.
    pub(super) fn reopen(&mut self, files: &dyn Files, named: Option<&Path>) -> Result<(), Error> {
        if let Some(path) = named.or(self.path.as_deref()) {
            self.writable = named.is_some();
            let folder = files.open_folder(path, self.writable).in_file(path)?;
            (self.path, self.folder) = (folder.location(), Some(folder));
        }
        Ok(())
    }

    pub(super) fn first_folder(&self) -> UnixPath {
        let folder = self.folder.as_ref();
        folder
            .map(|folder| folder.first_folder())
            .unwrap_or_default()
    }

    pub(super) fn set_time(&self, seconds: u32) {
        if let Some(folder) = &self.folder {
            folder.set_time(seconds);
        }
    }

    pub(super) fn was_written(&self) -> bool {
        self.was_written.load(Relaxed)
    }

    pub(super) fn was_missed(&self) -> bool {
        self.was_missed.load(Relaxed)
    }

    fn folder(&self) -> Result<&dyn FileSystem, Errno> {
        self.was_missed.store(self.folder.is_none(), Relaxed);
        self.folder.as_deref().ok_or(Errno::NoEntry)
    }

    /// Why the run has gone wrong, if it has tried to change a folder that it may only read.
    pub(super) fn refusal(&self) -> Option<String> {
        let path = self
            .path
            .as_ref()
            .filter(|_| self.was_refused.load(Relaxed))?;
        Some(format!(
            "the program could not change its files: to let it, resume with --root {}",
            printable(&path.to_string_lossy())
        ))
    }

    pub(super) fn is_writable(&self) -> bool {
        self.writable
    }

    pub(super) fn writable_folder(&self) -> Result<&dyn FileSystem, Errno> {
        let folder = self.folder()?;
        self.was_refused.store(!self.writable, Relaxed);
        self.was_written.store(self.writable, Relaxed);
        self.changes.fetch_add(self.writable.into(), Relaxed);
        self.writable.then_some(folder).ok_or(Errno::ReadOnly)
    }

    /// Notes a write to a file that is not in the folder.
    pub(super) fn note_change(&self) {
        self.changes.fetch_add(1, Relaxed);
    }

    pub(super) fn barrier(&self) -> Option<Barrier> {
        let changes = self.changes.load(Relaxed);
        (changes > 0).then(|| Barrier::new(changes, "the program changed a file"))
    }

    /// V7 cuts each name to 14 bytes, but a longer one that the file system has stands.
    fn locate(&self, path: &UnixPath) -> UnixPath {
        let mut located = UnixPath::default();
        for name in path.names() {
            let whole = located.join(name);
            let exists = || self.folder().is_ok_and(|folder| folder.has(&whole));
            located = if name.len() <= NAME_BYTES || exists() {
                whole
            } else {
                located.join(&name[..NAME_BYTES])
            };
        }
        located
    }

    fn metadata(&self, path: &UnixPath) -> Result<Metadata, Errno> {
        self.folder()?
            .metadata(&self.locate(path))?
            .ok_or(Errno::NoDevice)
    }

    pub(super) fn is_directory(&self, path: &UnixPath) -> Result<bool, Errno> {
        Ok(self.metadata(path)?.is_folder)
    }

    pub(super) fn directory(&self, path: UnixPath) -> Result<UnixPath, Errno> {
        self.is_directory(&path)?
            .then_some(path)
            .ok_or(Errno::NotDirectory)
    }

    /// Every file is opened for reading too, so that a snapshot can copy it.
    pub(super) fn open_file(
        &self,
        path: &UnixPath,
        write: bool,
    ) -> Result<Arc<dyn OpenFile>, Errno> {
        self.metadata(path)?;
        let folder = if write {
            self.writable_folder()
        } else {
            self.folder()
        };
        Ok(folder?.open(&self.locate(path), write)?)
    }

    pub(super) fn create_file(
        &self,
        path: &UnixPath,
        mode: u16,
    ) -> Result<Arc<dyn OpenFile>, Errno> {
        if let Err(Errno::NoDevice) = self.metadata(path) {
            return Err(Errno::NoDevice);
        }
        // The host's user must be able to get at what the guest makes.
        let mode = mode & PERMISSIONS | 0o600;
        Ok(self.writable_folder()?.create(&self.locate(path), mode)?)
    }

    pub(super) fn read_program(&self, path: &UnixPath) -> Result<Vec<u8>, Errno> {
        let metadata = self.metadata(path)?;
        if metadata.is_folder || metadata.mode & 0o111 == 0 {
            return Err(Errno::Access);
        }
        let file = self.open_file(path, false)?;
        let mut bytes = vec![0; metadata.length.min(LARGEST_PROGRAM as u64) as usize];
        let mut length = 0;
        while let count @ 1.. = file.read_at(&mut bytes[length..], length as u64)? {
            length += count;
        }
        bytes.truncate(length);
        Ok(bytes)
    }

    /// A folder as V7 reads it: an inode number and a name for each entry. Longer names are left out.
    pub(super) fn listing(&mut self, path: &UnixPath) -> Result<Vec<u8>, Errno> {
        let mut names = self.folder()?.list(&self.locate(path))?;
        names.retain(|name| name.len() <= NAME_BYTES);
        names.sort();
        let mut listing = Vec::new();
        for name in [".".into(), "..".into()].into_iter().chain(names) {
            if let Ok(metadata) = self.metadata(&path.join(&name)) {
                listing.extend(self.inode(&metadata).to_le_bytes());
                listing.extend(name.iter().chain(&[0; NAME_BYTES]).take(NAME_BYTES));
            }
        }
        Ok(listing)
    }

    fn inode(&mut self, metadata: &Metadata) -> u16 {
        let next = ROOT_INODE + self.inodes.len() % (usize::from(u16::MAX) - ROOT_INODE);
        *self.inodes.entry(metadata.identity).or_insert(next as u16)
    }

    pub(super) fn status(&mut self, path: &UnixPath) -> Result<Stat, Errno> {
        if path.is_device("null") || path.is_device("tty") {
            return Ok(bare_status(CHARACTER_DEVICE | 0o666, 0));
        }
        let metadata = self.metadata(path)?;
        let size = if metadata.is_folder {
            self.listing(path)?.len() as u64
        } else {
            metadata.length
        };
        Ok(self.describe(&metadata, size))
    }

    pub(super) fn status_of_open(&mut self, file: &dyn OpenFile) -> Result<Stat, Errno> {
        let metadata = file.metadata()?;
        Ok(self.describe(&metadata, metadata.length))
    }

    fn describe(&mut self, metadata: &Metadata, size: u64) -> Stat {
        let kind = if metadata.is_folder {
            DIRECTORY
        } else {
            REGULAR
        };
        let mode = kind | metadata.mode & PERMISSIONS;
        let head = [
            1,
            self.inode(metadata),
            mode,
            metadata.links as u16,
            0,
            0,
            0,
        ];
        let longs = [size.min(i32::MAX as u64) as u32]
            .into_iter()
            .chain(metadata.times);
        let mut words = head.into_iter().chain(longs.flat_map(long));
        std::array::from_fn(|_| words.next().unwrap_or(0))
    }

    /// `wanted` has 4 for reading, 2 for writing and 1 for executing.
    pub(super) fn access(&mut self, path: &UnixPath, wanted: u16) -> Result<(), Errno> {
        let mode = self.status(path)?[2];
        (wanted & 1 == 0 || mode & 0o111 != 0)
            .then_some(())
            .ok_or(Errno::Access)
    }

    pub(super) fn set_mode(&self, path: &UnixPath, mode: u16) -> Result<(), Errno> {
        self.metadata(path)?;
        Ok(self
            .writable_folder()?
            .set_mode(&self.locate(path), mode & PERMISSIONS)?)
    }

    pub(super) fn set_modified(&self, path: &UnixPath, seconds: u32) -> Result<(), Errno> {
        let folder = self.writable_folder()?;
        self.metadata(path)?;
        Ok(folder.set_modified(&self.locate(path), seconds)?)
    }

    /// The `mknod` call, which here makes nothing but folders.
    pub(super) fn make_directory(&self, path: &UnixPath, mode: u16) -> Result<(), Errno> {
        if mode & FILE_TYPE != DIRECTORY {
            return Err(Errno::NotPermitted);
        }
        self.writable_folder()?.make_folder(&self.locate(path))?;
        self.set_mode(path, mode)
    }

    pub(super) fn link(&self, old: &UnixPath, new: &UnixPath) -> Result<(), Errno> {
        Ok(self
            .writable_folder()?
            .link(&self.locate(old), &self.locate(new))?)
    }

    pub(super) fn unlink(&self, path: &UnixPath) -> Result<(), Errno> {
        Ok(self.writable_folder()?.remove(&self.locate(path))?)
    }
}
