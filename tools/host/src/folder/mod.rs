//! One folder of the host's as a Unix program's file system, held as a capability: no path and no
//! link leads out of it.

#[cfg(unix)]
mod superuser;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
mod windows_names;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use bc11_session::{FileSystem, Metadata, OpenFile, UnixPath};
use cap_std::fs::{Dir, OpenOptions};

#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

pub(crate) use system::HostFile;

/// Whether this host takes a name that has no slash or NUL in it for a file's, just as it is.
pub fn is_ordinary_name(name: &[u8]) -> bool {
    !cfg!(windows) || windows_names::host_name(name).is_some()
}

pub(crate) struct Folder {
    dir: Dir,
    location: PathBuf,
    writable: bool,
    #[cfg(windows)]
    records: windows::SharedRecords,
}

impl Folder {
    pub(crate) fn new(path: &Path, writable: bool) -> io::Result<Self> {
        Ok(Self {
            dir: Dir::open_ambient_dir(path, cap_std::ambient_authority())?,
            location: path.canonicalize()?,
            writable,
            #[cfg(windows)]
            records: windows::SharedRecords::default(),
        })
    }

    /// Acts as the superuser, whatever the modes of `paths`.
    fn act<T>(&self, paths: &[&Path], action: impl Fn(&Dir) -> io::Result<T>) -> io::Result<T> {
        let paths = if self.writable { paths } else { &[] };
        system::insist(&self.dir, paths, || action(&self.dir))
    }

    fn unlink(&self, path: &UnixPath) -> io::Result<()> {
        let path = host_path(path)?;
        self.act(&[parent(&path)], |dir| {
            if dir.symlink_metadata(&path)?.is_dir() {
                dir.remove_dir(&path)
            } else {
                dir.remove_file(&path)
            }
        })
    }

    fn open_with(&self, path: &UnixPath, options: &mut OpenOptions) -> io::Result<std::fs::File> {
        let (path, options) = (host_path(path)?, &*options.read(true));
        Ok(self
            .act(&[&path], |dir| dir.open_with(&path, options))?
            .into_std())
    }
}

fn host_path(path: &UnixPath) -> io::Result<PathBuf> {
    let mut whole = PathBuf::from(".");
    for name in path.names() {
        whole.push(system::host_name(name).ok_or(io::ErrorKind::InvalidFilename)?);
    }
    Ok(whole)
}

fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

impl FileSystem for Folder {
    fn location(&self) -> Option<PathBuf> {
        Some(self.location.clone())
    }

    /// The host's current folder, or `/` if that lies outside.
    fn first_folder(&self) -> UnixPath {
        let here = Path::new(".").canonicalize().unwrap_or_default();
        let within = here.strip_prefix(&self.location).into_iter().flatten();
        within.fold(UnixPath::default(), |path, name| {
            path.join(name.as_encoded_bytes())
        })
    }

    fn has(&self, path: &UnixPath) -> bool {
        let find = |path: PathBuf| self.act(&[parent(&path)], |dir| dir.symlink_metadata(&path));
        host_path(path).and_then(find).is_ok()
    }

    fn metadata(&self, path: &UnixPath) -> io::Result<Option<Metadata>> {
        let place = host_path(path)?;
        let found = self.act(&[parent(&place)], |dir| dir.metadata(&place))?;
        (found.is_file() || found.is_dir())
            .then(|| self.describe(path, &found))
            .transpose()
    }

    fn list(&self, folder: &UnixPath) -> io::Result<Vec<Vec<u8>>> {
        let folder = host_path(folder)?;
        self.act(&[&folder], |dir| {
            dir.read_dir(&folder)?
                .map(|entry| Ok(entry?.file_name().into_encoded_bytes()))
                .collect()
        })
    }

    fn open(&self, path: &UnixPath, write: bool) -> io::Result<Arc<dyn OpenFile>> {
        let file = self.open_with(path, OpenOptions::new().write(write))?;
        Ok(Arc::new(self.wrap(file, path)?))
    }

    fn create(&self, path: &UnixPath, mode: u16) -> io::Result<Arc<dyn OpenFile>> {
        let mut options = OpenOptions::new();
        options.write(true).create(true).truncate(true);
        Ok(Arc::new(self.create_with(path, mode, &mut options)?))
    }

    fn make_folder(&self, path: &UnixPath) -> io::Result<()> {
        let path = host_path(path)?;
        self.act(&[parent(&path)], |dir| dir.create_dir(&path))
    }

    fn link(&self, old: &UnixPath, new: &UnixPath) -> io::Result<()> {
        let (old, new) = (host_path(old)?, host_path(new)?);
        self.act(&[parent(&old), parent(&new)], |dir| {
            dir.hard_link(&old, dir, &new)
        })
    }

    fn remove(&self, path: &UnixPath) -> io::Result<()> {
        #[cfg(windows)]
        return self.remove_name(path);
        #[cfg(unix)]
        self.unlink(path)
    }

    fn set_mode(&self, path: &UnixPath, mode: u16) -> io::Result<()> {
        self.change_mode(path, mode)
    }

    fn set_modified(&self, path: &UnixPath, seconds: u32) -> io::Result<()> {
        // Windows changes a time only through a handle that may write.
        let file = self.open_with(path, OpenOptions::new().write(cfg!(windows)))?;
        file.set_modified(UNIX_EPOCH + Duration::from_secs(seconds.into()))
    }
}
