//! The file of a pack or a tape whose Unix files we read or change ourselves.

use std::cell::RefCell;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use bc11_media::{BLOCK, Block, Blocks, Compression, Medium};
use bc11_session::InFile;
use same_file::Handle;

use crate::Error;

const CHUNK: usize = 16 << 10;
const IN_USE: &str = "a running bc11 is using it; shut its system down and leave that first";

/// An image's file, which is locked against machines that would write to it while this lives.
pub struct PackFile {
    path: PathBuf,
    image: Rc<Image>,
}

impl PackFile {
    /// Opens an image, compressed or not, and finds its file systems.
    pub fn to_read(path: &Path) -> Result<(Self, Medium), Error> {
        Self::open(path, false).in_file(path)
    }

    /// Opens an image so that its medium's changes can be [saved](Self::save).
    pub fn to_change(path: &Path) -> Result<(Self, Medium), Error> {
        Self::open(path, true).in_file(path)
    }

    fn open(path: &Path, to_change: bool) -> io::Result<(Self, Medium)> {
        // Opening a named pipe could block.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let file = File::options().read(true).write(to_change).open(path)?;
        let locked = match to_change {
            true => file.try_lock(),
            false => file.try_lock_shared(),
        };
        // Another `save` may have replaced the file since we opened it.
        if matches!(locked, Err(TryLockError::WouldBlock))
            || Handle::from_file(file.try_clone()?)? != Handle::from_path(path)?
        {
            return Err(io::Error::other(IN_USE));
        }
        let image = Rc::new(Image {
            length: file.metadata()?.len(),
            file,
            chunk: RefCell::default(),
        });
        let medium = match Compression::of(&image.block(0)?) {
            None => Medium::open(image.clone())?,
            Some(format) if to_change => {
                return Err(io::Error::other(format!(
                    "it is compressed, and so can only be read; unpack it first, with `{format} -dk`"
                )));
            }
            Some(_) => {
                (&image.file).rewind()?;
                Medium::read(&image.file)?
            }
        };
        let path = path.into();
        Ok((Self { path, image }, medium))
    }

    /// Writes all of a medium's changes or none, whenever it is interrupted: a changed copy of the
    /// file takes its place.
    pub fn save(self, mut medium: Medium) -> Result<(), Error> {
        let Self { path, image } = self;
        // A symbolic link stays one.
        let target = path.canonicalize().in_file(&path)?;
        // The lock makes this name ours, so whatever has it was left by an interruption.
        let copy = target.with_added_extension("bc11-partial");
        let changes = medium.changes().in_file(&path)?;
        drop(fs::remove_file(&copy));
        let written = image.write_copy(&copy, &changes).in_file(&copy);
        // Not every Windows can replace a file that is open.
        if cfg!(windows) {
            drop((medium, image));
        }
        written
            .and_then(|()| fs::rename(&copy, &target).in_file(&path))
            .inspect_err(|_| drop(fs::remove_file(&copy)))
    }
}

struct Image {
    file: File,
    length: u64,
    /// The last chunk to be read, by its offset.
    chunk: RefCell<(Option<u64>, Vec<u8>)>,
}

impl Image {
    fn read_chunk(&self, offset: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.clear();
        bytes.resize(CHUNK, 0);
        let length = self.length.saturating_sub(offset).min(CHUNK as u64);
        (&self.file).seek(SeekFrom::Start(offset))?;
        (&self.file).read_exact(&mut bytes[..length as usize])
    }

    fn write_copy(&self, path: &Path, changes: &[(u64, &Block)]) -> io::Result<()> {
        let (mut copy, old) = (File::create_new(path)?, self.file.metadata()?);
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only the superuser can give a file away.
            drop(fchown(&copy, None, Some(old.gid())));
            drop(fchown(&copy, Some(old.uid()), None));
        }
        copy.set_permissions(old.permissions())?;
        copy.set_len(self.length)?;
        let mut write_at = |offset, bytes: &[u8]| {
            copy.seek(SeekFrom::Start(offset))?;
            copy.write_all(bytes)
        };
        let mut chunk = Vec::new();
        for offset in (0..self.length).step_by(CHUNK) {
            self.read_chunk(offset, &mut chunk)?;
            if chunk != [0; CHUNK] {
                let length = (self.length - offset).min(CHUNK as u64);
                write_at(offset, &chunk[..length as usize])?;
            }
        }
        (changes.iter()).try_for_each(|&(offset, block)| write_at(offset, block))?;
        copy.sync_all()
    }
}

impl Blocks for Image {
    fn length(&self) -> u64 {
        self.length
    }

    fn block(&self, number: u32) -> io::Result<Block> {
        let offset = u64::from(number) * BLOCK as u64;
        let within = offset % CHUNK as u64;
        let (start, bytes) = &mut *self.chunk.borrow_mut();
        if start.take() != Some(offset - within) {
            self.read_chunk(offset - within, bytes)?;
        }
        *start = Some(offset - within);
        Ok(bytes.as_chunks().0[within as usize / BLOCK])
    }
}
