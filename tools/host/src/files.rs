//! The host's files, as a session asks for them.

use std::fs::{File, TryLockError};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bc11_session::{FileSystem, Files, Objection, OpenFile, PaperFile};

use crate::folder::{Folder, HostFile};
use crate::{Error, OutputFile, is_same_file};

/// All the files that this process can reach.
#[derive(Clone, Copy, Debug, Default)]
pub struct HostFiles;

impl Files for HostFiles {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        let mut file = File::open(path)?;
        // Unix opens a folder, and objects only when it is read.
        if file.metadata().is_ok_and(|metadata| metadata.is_dir()) {
            file.read_exact(&mut [0])?;
        }
        Ok(Box::new(file))
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn length(&self, path: &Path) -> Option<u64> {
        let metadata = path.metadata().ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    fn current_folder(&self) -> Option<PathBuf> {
        std::env::current_dir().ok()
    }

    fn is_same_file(&self, one: &Path, other: &Path) -> bool {
        is_same_file(one, other)
    }

    fn open_pack(&self, path: &Path) -> io::Result<Arc<dyn OpenFile>> {
        lock(File::options().read(true).write(true).open(path)?)
    }

    fn open_image(&self, path: &Path) -> io::Result<Arc<dyn OpenFile>> {
        Ok(Arc::new(HostFile::from(File::open(path)?)))
    }

    fn create_pack(&self, path: &Path) -> io::Result<Arc<dyn OpenFile>> {
        lock(File::create_new(path)?)
    }

    fn open_paper(&self, path: &Path, objection: Objection) -> Result<Box<dyn PaperFile>, Error> {
        Ok(Box::new(OutputFile::new(path, objection)?))
    }

    fn open_folder(&self, path: &Path, writable: bool) -> io::Result<Box<dyn FileSystem>> {
        Ok(Box::new(Folder::new(path, writable)?))
    }

    fn temporary_file(&self) -> io::Result<Arc<dyn OpenFile>> {
        Ok(Arc::new(HostFile::from(tempfile::tempfile()?)))
    }
}

fn lock(file: File) -> io::Result<Arc<dyn OpenFile>> {
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::Error::other("the image is already mounted for writing"));
    }
    Ok(Arc::new(HostFile::from(file)))
}

/// Reads a file of PDP-11 media, refusing one that is far too large or has no end.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    HostFiles.read(path)
}
