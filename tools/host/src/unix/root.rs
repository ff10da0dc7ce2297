//! The file system that a program sees: one folder of the host's, held as a capability.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use cap_std::fs::{
    Dir, Metadata, MetadataExt, OpenOptions, OpenOptionsExt, Permissions, PermissionsExt,
};
use serde::{Deserialize, Serialize};

use super::calls::long;
use super::errno::Errno;
use crate::Error;
use crate::error::InFile;

pub(super) const CHARACTER_DEVICE: u16 = 0o020000;
pub(super) const REGULAR: u16 = 0o100000;
const DIRECTORY: u16 = 0o040000;
const FILE_TYPE: u16 = 0o170000;
/// A guest never sets the set-user-ID bits of a host file.
const PERMISSIONS: u16 = 0o777;
const ROOT_INODE: usize = 2;
const NAME_BYTES: usize = 14;
/// Enough for the largest a.out, with relocation and symbols.
const LARGEST_PROGRAM: u64 = 1 << 19;

/// A path from the root, with no `.` or `..` in it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct GuestPath(Vec<Vec<u8>>);

impl GuestPath {
    /// As in Unix, the root is its own parent.
    pub(super) fn join(&self, name: &[u8]) -> Self {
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
    pub(super) fn is_device(&self, name: &str) -> bool {
        self.0 == [b"dev", name.as_bytes()]
    }

    fn relative(&self) -> PathBuf {
        let parts = self.0.iter().map(|part| OsStr::from_bytes(part));
        [OsStr::new(".")].into_iter().chain(parts).collect()
    }
}

/// The fifteen words of V7's `struct stat`.
pub(super) type Stat = [u16; 15];

/// The status of something that is on no disk.
pub(super) fn bare_status(mode: u16, size: u16) -> Stat {
    [0, 0, mode, 1, 0, 0, 0, 0, size, 0, 0, 0, 0, 0, 0]
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Root {
    path: Option<PathBuf>,
    #[serde(skip)]
    folder: Option<Dir>,
    #[serde(skip)]
    writable: bool,
    /// A program looked for a file, and there is no folder.
    #[serde(skip)]
    was_missed: Cell<bool>,
    /// The host's device and inode numbers are too long, so files are numbered as they are met.
    inodes: BTreeMap<(u64, u64), u16>,
}

impl Root {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let folder = Dir::open_ambient_dir(path, cap_std::ambient_authority())?;
        let metadata = folder.dir_metadata()?;
        let mut root = Self {
            path: Some(path.canonicalize()?),
            folder: Some(folder),
            writable: true,
            ..Self::default()
        };
        root.inode(&metadata);
        Ok(root)
    }

    /// Finds the folder again, after a snapshot.
    pub(super) fn reopen(&mut self) -> Result<(), Error> {
        if let Some(path) = &self.path {
            self.folder = Self::open(path).in_file(path)?.folder;
        }
        Ok(())
    }

    /// The host's current folder as the guest names it, or `/` if it lies outside.
    pub(super) fn host_directory(&self) -> GuestPath {
        let here = std::env::current_dir().unwrap_or_default();
        let within = self
            .path
            .as_ref()
            .and_then(|root| here.strip_prefix(root).ok());
        GuestPath::default().join(within.map_or(&[], |path| path.as_os_str().as_bytes()))
    }

    pub(super) fn was_missed(&self) -> bool {
        self.was_missed.get()
    }

    fn folder(&self) -> Result<&Dir, Errno> {
        self.was_missed.set(self.folder.is_none());
        self.folder.as_ref().ok_or(Errno::NoEntry)
    }

    fn folder_to_change(&self) -> Result<&Dir, Errno> {
        let folder = self.folder()?;
        self.writable.then_some(folder).ok_or(Errno::ReadOnly)
    }

    /// Only files and folders exist: a host's device or named pipe could block for ever.
    fn metadata(&self, path: &GuestPath) -> Result<Metadata, Errno> {
        let metadata = self.folder()?.metadata(path.relative())?;
        (metadata.is_file() || metadata.is_dir())
            .then_some(metadata)
            .ok_or(Errno::NoDevice)
    }

    pub(super) fn is_directory(&self, path: &GuestPath) -> Result<bool, Errno> {
        Ok(self.metadata(path)?.is_dir())
    }

    pub(super) fn directory(&self, path: GuestPath) -> Result<GuestPath, Errno> {
        self.is_directory(&path)?
            .then_some(path)
            .ok_or(Errno::NotDirectory)
    }

    pub(super) fn open_file(
        &self,
        path: &GuestPath,
        read: bool,
        write: bool,
    ) -> Result<File, Errno> {
        self.metadata(path)?;
        let folder = if write {
            self.folder_to_change()?
        } else {
            self.folder()?
        };
        Ok(folder
            .open_with(path.relative(), OpenOptions::new().read(read).write(write))?
            .into_std())
    }

    pub(super) fn create_file(&self, path: &GuestPath, mode: u16) -> Result<File, Errno> {
        if let Err(Errno::NoDevice) = self.metadata(path) {
            return Err(Errno::NoDevice);
        }
        let mut options = OpenOptions::new();
        // The guest is the superuser, who may write a file whatever its mode.
        options
            .write(true)
            .create(true)
            .truncate(true)
            .mode(u32::from(mode & PERMISSIONS | 0o600));
        Ok(self
            .folder_to_change()?
            .open_with(path.relative(), &options)?
            .into_std())
    }

    pub(super) fn read_program(&self, path: &GuestPath) -> Result<Vec<u8>, Errno> {
        let metadata = self.metadata(path)?;
        if !metadata.is_file() || metadata.mode() & 0o111 == 0 {
            return Err(Errno::Access);
        }
        let mut bytes = Vec::new();
        self.open_file(path, true, false)?
            .take(LARGEST_PROGRAM)
            .read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// A folder as V7 reads it: an inode number and a name for each entry. Longer names are left out.
    pub(super) fn listing(&mut self, path: &GuestPath) -> Result<Vec<u8>, Errno> {
        let entries = self.folder()?.read_dir(path.relative())?;
        let mut names = entries
            .map(|entry| Ok(entry?.file_name()))
            .collect::<io::Result<Vec<_>>>()?;
        names.retain(|name| name.len() <= NAME_BYTES);
        names.sort();
        let mut listing = Vec::new();
        for name in [".".into(), "..".into()].into_iter().chain(names) {
            if let Ok(metadata) = self.metadata(&path.join(name.as_bytes())) {
                listing.extend(self.inode(&metadata).to_le_bytes());
                listing.extend(
                    name.as_bytes()
                        .iter()
                        .chain(&[0; NAME_BYTES])
                        .take(NAME_BYTES),
                );
            }
        }
        Ok(listing)
    }

    fn inode(&mut self, metadata: &Metadata) -> u16 {
        let next = ROOT_INODE + self.inodes.len() % (usize::from(u16::MAX) - ROOT_INODE);
        *self
            .inodes
            .entry((metadata.dev(), metadata.ino()))
            .or_insert(next as u16)
    }

    pub(super) fn status(&mut self, path: &GuestPath) -> Result<Stat, Errno> {
        if path.is_device("null") || path.is_device("tty") {
            return Ok(bare_status(CHARACTER_DEVICE | 0o666, 0));
        }
        let metadata = self.metadata(path)?;
        let size = if metadata.is_dir() {
            self.listing(path)?.len() as u64
        } else {
            metadata.len()
        };
        Ok(self.describe(&metadata, size))
    }

    pub(super) fn status_of_open(&mut self, file: &File) -> Result<Stat, Errno> {
        let metadata = Metadata::from_file(file)?;
        Ok(self.describe(&metadata, metadata.len()))
    }

    fn describe(&mut self, metadata: &Metadata, size: u64) -> Stat {
        let kind = if metadata.is_dir() {
            DIRECTORY
        } else {
            REGULAR
        };
        let mode = kind | metadata.mode() as u16 & PERMISSIONS;
        let head = [
            1,
            self.inode(metadata),
            mode,
            metadata.nlink() as u16,
            0,
            0,
            0,
        ];
        let longs = [
            size.min(i32::MAX as u64) as i64,
            metadata.atime(),
            metadata.mtime(),
            metadata.ctime(),
        ];
        let mut words = head
            .into_iter()
            .chain(longs.into_iter().flat_map(|value| long(value as u32)));
        std::array::from_fn(|_| words.next().unwrap_or(0))
    }

    /// `wanted` has 4 for reading, 2 for writing and 1 for executing.
    pub(super) fn access(&mut self, path: &GuestPath, wanted: u16) -> Result<(), Errno> {
        let mode = self.status(path)?[2];
        (wanted & 1 == 0 || mode & 0o111 != 0)
            .then_some(())
            .ok_or(Errno::Access)
    }

    pub(super) fn set_mode(&self, path: &GuestPath, mode: u16) -> Result<(), Errno> {
        self.metadata(path)?;
        let permissions = Permissions::from_mode((mode & PERMISSIONS).into());
        Ok(self
            .folder_to_change()?
            .set_permissions(path.relative(), permissions)?)
    }

    pub(super) fn set_modified(&self, path: &GuestPath, seconds: u32) -> Result<(), Errno> {
        self.folder_to_change()?;
        let time = UNIX_EPOCH + Duration::from_secs(seconds.into());
        Ok(self.open_file(path, true, false)?.set_modified(time)?)
    }

    /// The `mknod` call, which here makes nothing but folders.
    pub(super) fn make_directory(&self, path: &GuestPath, mode: u16) -> Result<(), Errno> {
        if mode & FILE_TYPE != DIRECTORY {
            return Err(Errno::NotPermitted);
        }
        self.folder_to_change()?.create_dir(path.relative())?;
        self.set_mode(path, mode)
    }

    pub(super) fn link(&self, old: &GuestPath, new: &GuestPath) -> Result<(), Errno> {
        let folder = self.folder_to_change()?;
        Ok(folder.hard_link(old.relative(), folder, new.relative())?)
    }

    pub(super) fn unlink(&self, path: &GuestPath) -> Result<(), Errno> {
        let (folder, path) = (self.folder_to_change()?, path.relative());
        if folder.symlink_metadata(&path)?.is_dir() {
            Ok(folder.remove_dir(path)?)
        } else {
            Ok(folder.remove_file(path)?)
        }
    }
}
