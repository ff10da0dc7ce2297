//! Files that are only in memory, for a host that has none to offer.

mod medium;
mod node;
mod tree;

use std::io::{self, Cursor, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::contents::{SAMPLE, infer_mode, reason_to_keep};
use crate::{Error, FileSystem, Files, InFile, Objection, OpenFile, PaperFile, UnixPath};
use node::Node;
use tree::Tree;

/// A tree of files in memory, of 256 MB at most. Every path begins at its root.
///
/// Clones share the files, so one that is kept shows what a session has written.
///
/// ```
/// use bc11_session::{Files, MemoryFiles};
///
/// let files = MemoryFiles::new();
/// files.insert("usr/lib/lib.b", b"scale = 20\n")?;
/// assert_eq!(files.read("/usr/lib/lib.b".as_ref())?, b"scale = 20\n");
/// # Ok::<(), bc11_session::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(Tree);

impl MemoryFiles {
    /// An empty tree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds or replaces a file, and makes the folders on the way to it. Whether it can be executed
    /// is [inferred](infer_mode).
    pub fn insert(&self, path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
        let (path, place) = (path.as_ref(), unix_path(path.as_ref()));
        self.insert_folder(path.parent().unwrap_or(path))?;
        let mode = infer_mode(&place, bytes);
        let written = self
            .0
            .create(&place, mode)
            .and_then(|file| file.write_at(bytes, 0));
        written
            .and_then(|()| self.0.set_mode(&place, mode))
            .in_file(path)
    }

    /// Makes a folder, and those on the way to it, if they are not there.
    pub fn insert_folder(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut folder = UnixPath::default();
        for name in unix_path(path.as_ref()).names() {
            folder = folder.join(name);
            if !self.0.has(&folder) {
                self.0.make_folder(&folder).in_file(path.as_ref())?;
            }
        }
        Ok(())
    }
}

fn unix_path(path: &Path) -> UnixPath {
    path.components()
        .fold(UnixPath::default(), |so_far, part| match part {
            Component::Prefix(_) | Component::RootDir => so_far,
            _ => so_far.join(part.as_os_str().as_encoded_bytes()),
        })
}

impl Files for MemoryFiles {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(Cursor::new(
            self.0.file(&unix_path(path))?.bytes(),
        )))
    }

    fn exists(&self, path: &Path) -> bool {
        self.0.has(&unix_path(path))
    }

    fn length(&self, path: &Path) -> Option<u64> {
        Some(self.0.file(&unix_path(path)).ok()?.facts().length)
    }

    fn current_folder(&self) -> Option<PathBuf> {
        None
    }

    fn is_same_file(&self, one: &Path, other: &Path) -> bool {
        let (one, other) = (unix_path(one), unix_path(other));
        match (self.0.node(&one), self.0.node(&other)) {
            (Ok(one), Ok(other)) => Arc::ptr_eq(&one, &other),
            _ => one == other,
        }
    }

    fn open_pack(&self, path: &Path) -> io::Result<Arc<dyn OpenFile>> {
        let file = self.0.file(&unix_path(path))?;
        // Its name holds it, and so do we.
        if Arc::strong_count(&file) > 2 {
            return Err(io::Error::other("the image is already mounted for writing"));
        }
        Ok(file)
    }

    fn open_image(&self, path: &Path) -> io::Result<Arc<dyn OpenFile>> {
        Ok(self.0.file(&unix_path(path))?)
    }

    fn open_paper(&self, path: &Path, objection: Objection) -> Result<Box<dyn PaperFile>, Error> {
        if self.exists(path) {
            let old = self.read(path)?;
            let sample = &old[..old.len().min(SAMPLE)];
            if let Some(reason) = reason_to_keep(path, sample, objection) {
                return Err(format!("it exists and {reason}, so it is left alone")).in_file(path);
            }
        }
        Ok(Box::new(MemoryPaper {
            files: self.clone(),
            path: path.into(),
            file: None,
        }))
    }

    fn open_folder(&self, path: &Path, _writable: bool) -> io::Result<Box<dyn FileSystem>> {
        Ok(Box::new(self.0.below(&unix_path(path))?))
    }

    fn temporary_file(&self) -> io::Result<Arc<dyn OpenFile>> {
        Ok(Node::new(&self.0.volume, false, 0o600))
    }
}

struct MemoryPaper {
    files: MemoryFiles,
    path: PathBuf,
    file: Option<Arc<Node>>,
}

impl PaperFile for MemoryPaper {
    fn write(&mut self, bytes: &[u8], append: bool) -> Result<(), Error> {
        let Self { files, path, file } = self;
        let file = match file {
            Some(file) => file,
            None => {
                if !(append && files.exists(path)) {
                    files.insert(&path, &[])?;
                }
                file.insert(files.0.file(&unix_path(path)).in_file(path)?)
            }
        };
        let end = file.facts().length;
        file.write_at(bytes, end).in_file(path)
    }

    fn is_open(&self) -> bool {
        self.file.is_some()
    }
}
