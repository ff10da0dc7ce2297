//! The file system that a program sees: one folder of the host's, held as a capability.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fmt;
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
use super::superuser;
use crate::Error;
use crate::error::InFile;
use crate::text::printable;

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
}

impl fmt::Display for GuestPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "/{}",
            printable(&String::from_utf8_lossy(&self.0.join(&b'/')))
        )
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
    /// A program tried to change the folder, and it is not writable.
    #[serde(skip)]
    was_refused: Cell<bool>,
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

    /// Finds the folder again, after a snapshot. It may be changed only if the user has `named` it.
    pub(super) fn reopen(&mut self, named: Option<&Path>) -> Result<(), Error> {
        if let Some(path) = named.or(self.path.as_deref()) {
            let root = Self::open(path).in_file(path)?;
            (self.path, self.folder, self.writable) = (root.path, root.folder, named.is_some());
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

    /// Why the run has gone wrong, if it has tried to change a folder that it may only read.
    pub(super) fn refusal(&self) -> Option<String> {
        let path = self.path.as_ref().filter(|_| self.was_refused.get())?;
        Some(format!(
            "the program could not change its files: to let it, resume with --root {}",
            printable(&path.to_string_lossy())
        ))
    }

    pub(super) fn is_writable(&self) -> bool {
        self.writable
    }

    pub(super) fn ensure_writable(&self) -> Result<(), Errno> {
        self.folder()?;
        self.was_refused.set(!self.writable);
        self.writable.then_some(()).ok_or(Errno::ReadOnly)
    }

    /// Acts as the superuser, whatever the modes of `paths`.
    fn act<T>(&self, paths: &[&Path], action: impl Fn(&Dir) -> io::Result<T>) -> Result<T, Errno> {
        let folder = self.folder()?;
        let paths = if self.writable { paths } else { &[] };
        Ok(superuser::insist(folder, paths, || action(folder))?)
    }

    /// The path on the host. V7 cuts each name to 14 bytes, but a longer one that the host has stands.
    fn locate(&self, path: &GuestPath) -> PathBuf {
        let mut located = PathBuf::from(".");
        for name in &path.0 {
            let whole = located.join(OsStr::from_bytes(name));
            let exists = || {
                self.act(&[&located], |folder| folder.symlink_metadata(&whole))
                    .is_ok()
            };
            located = if name.len() <= NAME_BYTES || exists() {
                whole
            } else {
                located.join(OsStr::from_bytes(&name[..NAME_BYTES]))
            };
        }
        located
    }

    /// Only files and folders exist: a host's device or named pipe could block for ever.
    fn metadata(&self, path: &GuestPath) -> Result<Metadata, Errno> {
        let path = self.locate(path);
        let metadata = self.act(&[parent(&path)], |folder| folder.metadata(&path))?;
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

    /// Every file is opened for reading too, so that a snapshot can copy it.
    pub(super) fn open_file(&self, path: &GuestPath, write: bool) -> Result<File, Errno> {
        self.metadata(path)?;
        self.open_with(path, write, &mut OpenOptions::new())
    }

    pub(super) fn create_file(&self, path: &GuestPath, mode: u16) -> Result<File, Errno> {
        if let Err(Errno::NoDevice) = self.metadata(path) {
            return Err(Errno::NoDevice);
        }
        // The host's user must be able to get at what the guest makes.
        let mode = u32::from(mode & PERMISSIONS | 0o600);
        self.open_with(
            path,
            true,
            OpenOptions::new().create(true).truncate(true).mode(mode),
        )
    }

    fn open_with(
        &self,
        path: &GuestPath,
        write: bool,
        options: &mut OpenOptions,
    ) -> Result<File, Errno> {
        if write {
            self.ensure_writable()?;
        }
        let (path, options) = (self.locate(path), &*options.read(true).write(write));
        Ok(self
            .act(&[&path], |folder| folder.open_with(&path, options))?
            .into_std())
    }

    pub(super) fn read_program(&self, path: &GuestPath) -> Result<Vec<u8>, Errno> {
        let metadata = self.metadata(path)?;
        if !metadata.is_file() || metadata.mode() & 0o111 == 0 {
            return Err(Errno::Access);
        }
        let mut bytes = Vec::new();
        self.open_file(path, false)?
            .take(LARGEST_PROGRAM)
            .read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// A folder as V7 reads it: an inode number and a name for each entry. Longer names are left out.
    pub(super) fn listing(&mut self, path: &GuestPath) -> Result<Vec<u8>, Errno> {
        let located = self.locate(path);
        let mut names: Vec<_> = self.act(&[&located], |folder| {
            folder
                .read_dir(&located)?
                .map(|entry| Ok(entry?.file_name()))
                .collect()
        })?;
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
        self.ensure_writable()?;
        let (path, mode) = (self.locate(path), (mode & PERMISSIONS).into());
        self.act(&[parent(&path)], |folder| {
            folder.set_permissions(&path, Permissions::from_mode(mode))
        })
    }

    pub(super) fn set_modified(&self, path: &GuestPath, seconds: u32) -> Result<(), Errno> {
        self.ensure_writable()?;
        let time = UNIX_EPOCH + Duration::from_secs(seconds.into());
        Ok(self.open_file(path, false)?.set_modified(time)?)
    }

    /// The `mknod` call, which here makes nothing but folders.
    pub(super) fn make_directory(&self, path: &GuestPath, mode: u16) -> Result<(), Errno> {
        if mode & FILE_TYPE != DIRECTORY {
            return Err(Errno::NotPermitted);
        }
        self.ensure_writable()?;
        let located = self.locate(path);
        self.act(&[parent(&located)], |folder| folder.create_dir(&located))?;
        self.set_mode(path, mode)
    }

    pub(super) fn link(&self, old: &GuestPath, new: &GuestPath) -> Result<(), Errno> {
        self.ensure_writable()?;
        let (old, new) = (self.locate(old), self.locate(new));
        self.act(&[parent(&old), parent(&new)], |folder| {
            folder.hard_link(&old, folder, &new)
        })
    }

    pub(super) fn unlink(&self, path: &GuestPath) -> Result<(), Errno> {
        self.ensure_writable()?;
        let path = self.locate(path);
        self.act(&[parent(&path)], |folder| {
            if folder.symlink_metadata(&path)?.is_dir() {
                folder.remove_dir(&path)
            } else {
                folder.remove_file(&path)
            }
        })
    }
}

fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
