//! The files that a run writes. None takes the place of a pack, or changes before it has to.

use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use bc11_emu::devices::Image;
use bc11_session::contents::{SAMPLE, object_to_snapshot, reason_to_keep};
use bc11_session::{InFile, Objection, PaperFile, write_image};
use same_file::Handle;
use tempfile::NamedTempFile;

use crate::Error;

/// A file that is checked at once, and opened only when there is something to write to it.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    objection: Objection,
    file: Option<File>,
}

impl OutputFile {
    /// Refuses a path that cannot be written, a pack, and a file for whose first bytes `objection`
    /// gives a reason, such as "is not a recording". Any other file will be replaced.
    pub fn new(path: &Path, objection: fn(&[u8]) -> Option<&'static str>) -> Result<Self, Error> {
        let file = standard_stream(path);
        if file.is_none() {
            check(path, objection).in_file(path)?;
        }
        Ok(Self {
            path: path.into(),
            objection,
            file,
        })
    }

    /// Writes more. The first bytes to come replace the old file.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        PaperFile::write(self, bytes, false)
    }

    fn open(&self, append: bool) -> io::Result<File> {
        // Hours may have passed since the first look. Appending loses nothing, so it needs no second.
        if !append {
            check(&self.path, self.objection)?;
            if self.path.is_file() {
                File::create(&self.path)?;
            }
        }
        File::options().append(true).create(true).open(&self.path)
    }
}

impl PaperFile for OutputFile {
    fn write(&mut self, bytes: &[u8], append: bool) -> Result<(), Error> {
        if self.file.is_none() && !bytes.is_empty() {
            self.file = Some(self.open(append).in_file(&self.path)?);
        }
        let written = self.file.as_mut().map(|file| append_whole(file, bytes));
        written.unwrap_or(Ok(())).in_file(&self.path)
    }

    fn is_open(&self) -> bool {
        self.file.is_some()
    }
}

/// Takes back the part that a full disk did accept, since the caller may offer all the bytes again.
fn append_whole(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    let length = file
        .metadata()
        .ok()
        .filter(Metadata::is_file)
        .map(|it| it.len());
    (file.write_all(bytes)).inspect_err(|_| drop(length.map(|length| file.set_len(length))))
}

/// Writes a file whole, or leaves it as it was. It refuses to replace a pack or a snapshot.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let write = || {
        if let Some(mut stream) = standard_stream(path) {
            return stream.write_all(bytes);
        }
        check(path, object_to_snapshot)?;
        if is_special(path) {
            return fs::write(path, bytes);
        }
        match replace(path, bytes, partial_in) {
            // The file may be ours to write in a folder that is not.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => fs::write(path, bytes),
            result => result,
        }
    };
    write().in_file(path)
}

/// Writes a regular file whole or not at all. Only its owner can read a new one.
pub(crate) fn write_private(path: &Path, bytes: &[u8], objection: Objection) -> io::Result<()> {
    if is_special(path) {
        return Err(left_alone(objection(&[]).unwrap_or("is not a file")));
    }
    check(path, objection)?;
    replace(path, bytes, |folder| NamedTempFile::new_in(folder))
}

/// A file to fill before it gets its name. Made this way, it has the usual mode, and is not private.
fn partial_in(folder: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    (tempfile::Builder::new().suffix(".bc11-partial")).make_in(folder, create)
}

fn is_special(path: &Path) -> bool {
    path.exists() && !path.is_file()
}

fn replace(
    path: &Path,
    bytes: &[u8],
    temporary_in: impl Fn(&Path) -> io::Result<NamedTempFile>,
) -> io::Result<()> {
    // A symbolic link stays one. Only within one folder is renaming sure to be atomic.
    let path = &path.canonicalize().unwrap_or(path.into());
    // Its own error would name the temporary file.
    let mut file = temporary_in(folder_of(path)).map_err(|error| error.kind())?;
    if let Ok(old) = path.metadata() {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// Writes a new file in a folder, and gives its path. If `a.dsk` is taken, it is `a-1.dsk`, and so on.
pub fn write_new(folder: &Path, name: &Path, bytes: &[u8]) -> Result<PathBuf, Error> {
    fill_new(folder, name, |file| file.write_all(bytes))
}

/// The same for a pack. Where the host allows, its runs of zeros take no room.
pub fn write_new_pack(folder: &Path, name: &Path, image: &Image) -> Result<PathBuf, Error> {
    fill_new(folder, name, |file| {
        write_image(image, |bytes, offset| {
            file.seek(SeekFrom::Start(offset))?;
            file.write_all(bytes)
        })
    })
}

fn fill_new(
    folder: &Path,
    name: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<PathBuf, Error> {
    let mut path = folder.join(name);
    // Half a pack would pass for a whole one, so it gets its name last, in case we are killed.
    let mut partial = partial_in(folder_of(&path))
        .map_err(|error| io::Error::from(error.kind()))
        .in_file(&path)?;
    let file = partial.as_file_mut();
    fill(file).and_then(|()| file.sync_all()).in_file(&path)?;
    let mut number = 0;
    // Not every file system can rename without replacing, so an empty file claims the name.
    loop {
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            result => break result.map(drop).in_file(&path)?,
        }
        let mut stem = name.file_stem().unwrap_or_default().to_owned();
        stem.push(format!("-{number}"));
        path = folder
            .join(stem)
            .with_added_extension(name.extension().unwrap_or_default());
    }
    let renamed = partial.into_temp_path().persist(&path);
    (renamed.map_err(|failure| failure.error))
        .inspect_err(|_| drop(fs::remove_file(&path)))
        .in_file(&path)?;
    Ok(path)
}

/// Whether two paths lead to one regular file, by any kind of link, or will once it is made.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    if one.exists() || other.exists() {
        return handle(one).is_some_and(|one| Some(one) == handle(other));
    }
    one.file_name() == other.file_name()
        && folder_of(one).canonicalize().ok() == folder_of(other).canonicalize().ok()
}

/// Opening anything but a regular file could block.
fn handle(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// Standard output or error, if it goes to this file. Opened again, each would overwrite the other.
fn standard_stream(path: &Path) -> Option<File> {
    let file = handle(path)?;
    let mut streams = [Handle::stdout(), Handle::stderr()].into_iter().flatten();
    streams
        .find(|stream| *stream == file)?
        .as_file()
        .try_clone()
        .ok()
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

/// Finds out whether the path may and can be written, and changes nothing.
fn check(path: &Path, objection: Objection) -> io::Result<()> {
    match path.metadata() {
        Ok(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(old) if !old.is_file() => return Ok(()),
        Ok(_) => {}
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            folder_of(path).metadata()?;
            // Its own error would name the temporary file.
            let trial = tempfile::tempfile_in(folder_of(path));
            return trial.map(drop).map_err(|error| error.kind().into());
        }
        Err(error) => return Err(error),
    }
    let file = File::options().read(true).write(true).open(path)?;
    let mut sample = Vec::new();
    let reason = if let Err(TryLockError::WouldBlock) = file.try_lock_shared() {
        Some("is mounted for writing")
    } else if Handle::stdin().is_ok_and(|input| Some(input) == handle(path)) {
        Some("is to be read")
    } else {
        file.take(SAMPLE as u64).read_to_end(&mut sample)?;
        reason_to_keep(path, &sample, objection)
    };
    reason.map_or(Ok(()), |reason| Err(left_alone(reason)))
}

fn left_alone(reason: &str) -> io::Error {
    io::Error::other(format!("it exists and {reason}, so it is left alone"))
}
