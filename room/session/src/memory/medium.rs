//! Copies the files of a pack or a tape into memory.

use std::collections::BTreeMap;
use std::io;

use bc11_media::{Entry, Kind, Medium};

use super::MemoryFiles;
use crate::{FileSystem, UnixPath};

impl MemoryFiles {
    /// The files in an image of a Unix pack or of V7's distribution tape, compressed or not.
    pub fn of_image(image: &[u8]) -> io::Result<Self> {
        Self::of_medium(&Medium::read(image)?)
    }

    /// A copy of a medium's files and folders, without its devices. A damaged one is refused.
    pub fn of_medium(medium: &Medium) -> io::Result<Self> {
        let walk = medium.walk(&medium.find(b"/")?, true);
        if let Some(error) = walk.errors.into_iter().next() {
            return Err(error);
        }
        let (files, mut first_names) = (Self::new(), BTreeMap::new());
        // Unix could not open the others either.
        let is_usable = |name: &Vec<u8>| !name.is_empty() && !name.contains(&b'/');
        for entry in walk.entries {
            if entry.path.iter().all(is_usable) {
                let path = UnixPath::default().join(&entry.path.join(&b'/'));
                let copied = match first_names.get(&entry.identity) {
                    Some(first) => files.0.link(first, &path),
                    None if matches!(entry.kind, Kind::File | Kind::Folder) => {
                        first_names.insert(entry.identity, path.clone());
                        files.copy(medium, &entry, &path)
                    }
                    None => Ok(()),
                };
                copied.map_err(|error| match error.kind() {
                    io::ErrorKind::InvalidData => error,
                    kind => io::Error::new(kind, format!("{path} cannot be copied: {error}")),
                })?;
            }
        }
        Ok(files)
    }

    fn copy(&self, medium: &Medium, entry: &Entry, path: &UnixPath) -> io::Result<()> {
        if entry.kind == Kind::Folder {
            self.0.make_folder(path)?;
        } else {
            let (file, contents) = (self.0.create(path, 0)?, medium.contents(entry)?);
            if let Some(last) = entry.length.checked_sub(1) {
                file.write_at(&[0], last.into())?;
            }
            (contents.pieces()).try_for_each(|(offset, piece)| file.write_at(piece, offset))?;
        }
        self.0.set_mode(path, entry.mode & 0o777)?;
        self.0.set_modified(path, entry.modified)
    }
}
