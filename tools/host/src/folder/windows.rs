//! Names, modes and open files on Windows. It has no modes, so a file's is inferred, and one that
//! the program sets lasts as long as the run.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bc11_session::contents::infer_mode;
use bc11_session::{FileSystem, Metadata, OpenFile, UnixPath};
use cap_std::fs::{Dir, OpenOptions};

pub(super) use super::windows_names::host_name;
use super::{Folder, host_path};
use crate::unix::seconds_since_1970;

/// What Windows does not keep, by each file's identity.
#[derive(Default)]
pub(super) struct Records {
    modes: HashMap<(u64, u64), u16>,
    /// A file that loses its last name while it is open may go on counting that name.
    removed: HashSet<(u64, u64)>,
}

pub(super) type SharedRecords = Arc<Mutex<Records>>;

fn lock(records: &SharedRecords) -> MutexGuard<'_, Records> {
    records.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The program's modes never reach the host, so there are none to lift.
pub(super) fn insist<T>(_: &Dir, _: &[&Path], action: impl Fn() -> io::Result<T>) -> io::Result<T> {
    action()
}

impl Folder {
    /// Only an open file tells its identity.
    pub(super) fn describe(
        &self,
        path: &UnixPath,
        found: &cap_std::fs::Metadata,
    ) -> io::Result<Metadata> {
        let file = if found.is_dir() {
            self.dir.open_dir(host_path(path)?)?.into_std_file()
        } else {
            self.open_with(path, &mut OpenOptions::new())?
        };
        self.wrap(file, path)?.metadata()
    }

    pub(super) fn wrap(&self, file: File, path: &UnixPath) -> io::Result<HostFile> {
        let mut file = HostFile::from(file);
        let metadata = file.metadata()?;
        // It has a name, so an old record of its identity was another file's.
        lock(&self.records).removed.remove(&metadata.identity);
        file.records = Arc::clone(&self.records);
        file.mode = match lock(&self.records).modes.get(&metadata.identity) {
            Some(&mode) => mode,
            None if metadata.is_folder => 0o755,
            None => {
                let mut start = [0; 2];
                let length = file.read_at(&mut start, 0).unwrap_or(0);
                infer_mode(path, &start[..length])
            }
        };
        Ok(file)
    }

    pub(super) fn create_with(
        &self,
        path: &UnixPath,
        mode: u16,
        options: &mut OpenOptions,
    ) -> io::Result<HostFile> {
        let old = self.metadata(path).ok().flatten();
        if old.as_ref().is_some_and(|old| old.is_folder) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let file = self.open_with(path, options)?;
        self.change_mode(path, old.map_or(mode, |old| old.mode))?;
        self.wrap(file, path)
    }

    pub(super) fn change_mode(&self, path: &UnixPath, mode: u16) -> io::Result<()> {
        let metadata = self.metadata(path)?.ok_or(io::ErrorKind::NotFound)?;
        lock(&self.records).modes.insert(metadata.identity, mode);
        Ok(())
    }

    pub(super) fn remove_name(&self, path: &UnixPath) -> io::Result<()> {
        let old = self.metadata(path).ok().flatten();
        self.unlink(path)?;
        let last = old.filter(|old| old.links == 1).map(|old| old.identity);
        lock(&self.records).removed.extend(last);
        Ok(())
    }
}

pub(crate) struct HostFile {
    file: File,
    mode: u16,
    records: SharedRecords,
}

impl From<File> for HostFile {
    fn from(file: File) -> Self {
        Self {
            file,
            mode: 0o600,
            records: SharedRecords::default(),
        }
    }
}

impl HostFile {
    fn at(&self, offset: u64) -> io::Result<&File> {
        (&self.file).seek(SeekFrom::Start(offset))?;
        Ok(&self.file)
    }
}

impl OpenFile for HostFile {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.at(offset)?.read(buffer)
    }

    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        self.at(offset)?.write_all(bytes)
    }

    fn metadata(&self) -> io::Result<Metadata> {
        let found = self.file.metadata()?;
        let information = winapi_util::file::information(&self.file)?;
        let mut metadata = Metadata::default();
        metadata.identity = (information.volume_serial_number(), information.file_index());
        metadata.is_folder = found.is_dir();
        metadata.mode = self.mode;
        if !lock(&self.records).removed.contains(&metadata.identity) {
            metadata.links = information.number_of_links();
        }
        metadata.length = found.len();
        metadata.times = [found.accessed(), found.modified(), found.modified()]
            .map(|time| time.map_or(0, seconds_since_1970));
        Ok(metadata)
    }
}
