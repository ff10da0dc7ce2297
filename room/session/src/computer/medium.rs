//! Reads the image of a pack, a floppy or a magtape from its file.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use bc11_emu::devices::{DeviceKind, DriveType, Image, Source};
use bc11_media::{Compression, Unpacker};

use crate::files::LARGEST_FILE;
use crate::{Error, Files, InFile, OpenFile};

/// A longer file is read on demand.
const READ_AT_ONCE: u64 = 16 << 20;
/// The largest drive holds a little less.
const LARGEST_UNPACKED: u64 = 2000 << 20;
/// How much of an unpacked image may be other than zeros.
const LARGEST_IN_MEMORY: usize = 512 << 20;
/// Open SIMH adds this after the end of a pack, with the drive's type in it.
const FOOTER: usize = 512;
const FOOTER_TYPE: std::ops::Range<usize> = 68..84;

/// An image on its way to a drive.
#[derive(Default)]
pub(super) struct Medium {
    pub(super) image: Image,
    /// The type that its footer states.
    pub(super) stated: Option<DriveType>,
    pub(super) is_compressed: bool,
    /// Its file, if that has been opened for writing.
    pub(super) file: Option<Arc<dyn OpenFile>>,
}

impl Medium {
    pub(super) fn read(files: &dyn Files, path: &Path, is_writable: bool) -> Result<Self, Error> {
        let length = files.length(path);
        let limit = length.map_or(LARGEST_FILE, |_| LARGEST_UNPACKED);
        let stream = Unpacker::new(files.open(path).in_file(path)?, limit).in_file(path)?;
        let mut medium = Self {
            is_compressed: stream.compression().is_some(),
            ..Self::default()
        };
        match length.filter(|&length| length > READ_AT_ONCE && !medium.is_compressed) {
            Some(length) => {
                drop(stream);
                // A host may keep every other handle from reading a file that is locked.
                let file = match is_writable {
                    true => files.open_pack(path),
                    false => files.open_image(path),
                };
                let file = file.in_file(path)?;
                medium.file = is_writable.then(|| file.clone());
                let length = usize::try_from(length).in_file(path)?;
                medium.image = Image::on_demand(Arc::new(FileSource(file)), length);
            }
            None => medium.image = read_whole(stream).in_file(path)?,
        }
        medium.remove_footer();
        match medium.image.failure() {
            Some(cause) => Err(cause).in_file(path),
            None => Ok(medium),
        }
    }

    /// A pack as it comes from the factory. DEC's systems refuse one of the later types unless its
    /// last track lists its bad sectors.
    pub(super) fn blank(drive: DriveType) -> Self {
        let mut image = Image::default();
        if drive != DriveType::Magtape {
            image.resize(drive.capacity());
        }
        let sector = match drive.controller() {
            kind if kind == DeviceKind::RL11 => 256,
            kind if kind == DeviceKind::RH => 512,
            _ => 0,
        };
        if sector > 0 {
            let mut list = vec![0xff; sector];
            // A serial number, and two words that say it is no alignment pack.
            list[..8].copy_from_slice(&[11, 0, 0, 0, 0, 0, 0, 0]);
            image.write(drive.capacity() - drive.track_bytes(), &list.repeat(10));
        }
        Self {
            image,
            ..Self::default()
        }
    }

    fn remove_footer(&mut self) {
        let Some(length) = self.image.len().checked_sub(FOOTER) else {
            return;
        };
        let footer = self.image.read(length, FOOTER);
        if footer.starts_with(b"simh") {
            let name = String::from_utf8_lossy(&footer[FOOTER_TYPE]);
            self.stated = drive_type_named(name.trim_end_matches('\0'));
            let is_whole = |drive: &DriveType| drive.capacity() == length;
            if self.stated.is_some() || DriveType::ALL.iter().any(is_whole) {
                self.image.resize(length);
            }
        }
    }

    /// Whether a drive holds all but the zeros with which some simulators pad an image.
    pub(super) fn fits(&self, drive: DriveType) -> bool {
        let mut beyond = (drive.capacity()..self.image.len()).step_by(Image::PIECE);
        beyond.all(|at| self.image.read(at, Image::PIECE) == [0; Image::PIECE])
    }
}

fn read_whole(mut stream: impl Read) -> Result<Image, Box<dyn std::error::Error>> {
    const BATCH: u64 = 4 << 20;
    let (mut image, mut batch) = (Image::default(), Vec::new());
    while stream.by_ref().take(BATCH).read_to_end(&mut batch)? > 0 {
        image.append(&batch);
        batch.clear();
        if image.memory_used() > LARGEST_IN_MEMORY {
            return Err("it holds more than 512 MB of data, so unpack it first".into());
        }
    }
    Ok(image)
}

struct FileSource(Arc<dyn OpenFile>);

impl Source for FileSource {
    fn read_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> Result<(), String> {
        while !buffer.is_empty() {
            let count = self.0.read_at(buffer, offset);
            let count = count.map_err(|error| error.to_string())?;
            if count == 0 {
                return Err("the file has become shorter since it was attached".into());
            }
            offset += count as u64;
            buffer = &mut buffer[count..];
        }
        Ok(())
    }
}

/// The type with this name, in either case.
pub fn drive_type_named(name: &str) -> Option<DriveType> {
    let mut drives = DriveType::ALL.iter().copied();
    drives.find(|drive| drive.to_string().eq_ignore_ascii_case(name))
}

/// A file's contents, unpacked if it is compressed.
pub(super) fn unpacked(bytes: Vec<u8>) -> std::io::Result<Vec<u8>> {
    match Compression::of(&bytes) {
        Some(_) => bc11_media::unpack(&bytes[..], LARGEST_FILE),
        None => Ok(bytes),
    }
}
