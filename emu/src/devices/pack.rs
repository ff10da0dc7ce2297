//! What goes in a drive: a disk pack, a floppy or a reel of tape.

use std::ops::Range;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize, Serializer};
use serde_bytes::ByteBuf;

use super::{DeviceKind, DriveType, Image};
use crate::device::Unibus;

/// Why a pack cannot be made or mounted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum MountError {
    #[error("the image has {bytes} bytes, and {} holds only {}", a_pack(*drive), drive.capacity())]
    TooLarge { drive: DriveType, bytes: usize },
    #[error("the controller has no {drive} drive number {unit}")]
    NoSuchUnit { drive: DriveType, unit: usize },
    #[error("the machine has no {0}")]
    NotFitted(DeviceKind),
    #[error("the {kind} does not take {}", a_pack(*drive))]
    WrongType { kind: DeviceKind, drive: DriveType },
}

fn a_pack(drive: DriveType) -> String {
    match drive {
        DriveType::Magtape => format!("a {drive}"),
        _ => format!("an {drive} pack"),
    }
}

/// A disk pack, a floppy or a reel of tape: a private copy of an image. On a disk, what lies beyond
/// a short image reads as zeros.
#[derive(Deserialize)]
#[serde(try_from = "Stored")]
pub struct Pack {
    drive: DriveType,
    contents: Image,
    pub(super) write_locked: bool,
    /// On a tape, where the head is. On a disk, where the last transfer ended.
    pub(super) position: usize,
    /// Reads, and writes.
    transfers: (u64, u64),
    /// The writes that the host has not yet taken, if it wants them.
    journal: Option<Vec<Range<usize>>>,
    changed: bool,
    /// The contents in one piece, once they have been asked for so.
    whole: OnceLock<Vec<u8>>,
}

impl Pack {
    /// A pack that starts with these bytes.
    pub fn new(drive: DriveType, image: Vec<u8>) -> Result<Self, MountError> {
        Self::with_contents(drive, image[..].into())
    }

    /// A pack that starts with an image, which may be sparse or read on demand.
    pub fn with_contents(drive: DriveType, contents: Image) -> Result<Self, MountError> {
        let bytes = contents.len();
        if bytes > drive.capacity() {
            return Err(MountError::TooLarge { drive, bytes });
        }
        Ok(Self {
            drive,
            contents,
            write_locked: false,
            position: 0,
            transfers: (0, 0),
            journal: None,
            changed: false,
            whole: OnceLock::new(),
        })
    }

    /// The drive that it fits. A floppy's changes when it is given another density.
    pub fn drive(&self) -> DriveType {
        self.drive
    }

    /// Its contents, as far as they were given or have been written.
    pub fn contents(&self) -> &Image {
        &self.contents
    }

    /// The same in one piece, which it keeps from then on. For a large pack, use [`Self::contents`].
    pub fn image(&self) -> &[u8] {
        let Self { contents, .. } = self;
        self.whole.get_or_init(|| contents.read(0, contents.len()))
    }

    /// Whether the drive refuses to write.
    pub fn is_write_locked(&self) -> bool {
        self.write_locked
    }

    /// Sets the drive's write-protect switch.
    pub fn set_write_locked(&mut self, locked: bool) {
        self.write_locked = locked;
    }

    /// An offset in the image: on a tape where the head is, and on a disk where the last transfer ended.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Winds a tape back to its start.
    pub fn rewind(&mut self) {
        self.position = 0;
    }

    /// How many times it has been read, for an activity lamp. A snapshot does not keep the count.
    pub fn reads(&self) -> u64 {
        self.transfers.0
    }

    /// How many times it has been written, likewise.
    pub fn writes(&self) -> u64 {
        self.transfers.1
    }

    /// From now on, each write stops the run with [`Stop::Device`](crate::Stop::Device) before the
    /// guest learns that it is complete, so that the host can store it.
    pub fn report_writes(&mut self) {
        self.journal.get_or_insert_default();
    }

    /// The parts of the image written since the last call, after [`Self::report_writes`].
    pub fn take_writes(&mut self) -> Vec<Range<usize>> {
        self.journal
            .as_mut()
            .map(std::mem::take)
            .unwrap_or_default()
    }

    /// Whether a write has altered the contents since the last call.
    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// A drive's read. If the image's source fails, the run stops before the guest can go on.
    pub(super) fn read(&mut self, offset: usize, count: usize, bus: &mut Unibus) -> Vec<u8> {
        let bytes = self.contents.read(offset, count);
        self.transfers.0 += 1;
        self.position = offset.saturating_add(count).min(self.drive.capacity());
        if self.contents.failure().is_some() {
            bus.call_host();
        }
        bytes
    }

    /// A drive's write. What would pass the end of the pack is left out.
    pub(super) fn write(&mut self, offset: usize, bytes: &[u8], bus: &mut Unibus) {
        let capacity = self.drive.capacity();
        let range = offset.min(capacity)..offset.saturating_add(bytes.len()).min(capacity);
        let (bytes, length) = (&bytes[..range.len()], self.contents.len());
        self.changed |= self.contents.write(range.start, bytes);
        // A tape mark is zeros, and makes a difference all the same.
        self.changed |= self.drive == DriveType::Magtape && self.contents.len() > length;
        self.transfers.1 += 1;
        self.position = range.end;
        if let Some(whole) = self.whole.get_mut() {
            whole.resize(whole.len().max(range.end), 0);
            whole[range.clone()].copy_from_slice(bytes);
        }
        if self.journal.is_some() || self.contents.failure().is_some() {
            bus.call_host();
        }
        if let Some(journal) = &mut self.journal {
            journal.push(range);
        }
    }

    /// Writes whole sectors, the last filled out with zeros.
    pub(super) fn write_sectors(&mut self, offset: usize, mut bytes: Vec<u8>, bus: &mut Unibus) {
        bytes.resize(bytes.len().next_multiple_of(self.drive.sector_bytes()), 0);
        self.write(offset, &bytes, bus);
    }

    /// Erases a floppy, and gives it a density. The image's length then tells which.
    pub(super) fn format(&mut self, drive: DriveType, bus: &mut Unibus) {
        (self.drive, self.contents, self.changed) = (drive, Image::default(), true);
        self.whole = OnceLock::new();
        self.write(0, &vec![0; drive.capacity()], bus);
    }
}

impl Clone for Pack {
    fn clone(&self) -> Self {
        Self {
            contents: self.contents.clone(),
            journal: self.journal.clone(),
            whole: OnceLock::new(),
            ..*self
        }
    }
}

/// A pack in a snapshot. Those of the standard controllers are whole in `image`, where the first
/// release looks for them, and the others are in `pieces`.
#[derive(Serialize, Deserialize)]
struct Stored {
    drive: DriveType,
    image: ByteBuf,
    write_locked: bool,
    #[serde(default)]
    length: usize,
    #[serde(default)]
    pieces: Vec<(usize, ByteBuf)>,
    #[serde(default)]
    position: usize,
}

impl Serialize for Pack {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut image, mut pieces) = (ByteBuf::new(), Vec::new());
        let length = self.contents.len();
        match self.drive {
            DriveType::Rk05 | DriveType::Rl01 | DriveType::Rl02 => {
                image = self.contents.read(0, length).into();
            }
            _ => pieces.extend(self.contents.pieces().map(|(at, bytes)| (at, bytes.into()))),
        }
        if let Some(cause) = self.contents.failure() {
            return Err(serde::ser::Error::custom(cause));
        }
        let stored = Stored {
            drive: self.drive,
            image,
            write_locked: self.write_locked,
            length,
            pieces,
            position: self.position,
        };
        stored.serialize(serializer)
    }
}

impl TryFrom<Stored> for Pack {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        const IMPOSSIBLE: &str = "a pack is larger than its drive";
        let mut contents = Image::from(&stored.image[..]);
        let (length, mut free) = (stored.length.min(stored.drive.capacity()), 0);
        for (at, bytes) in &stored.pieces {
            // Pieces out of step could take far more memory than they do in the snapshot.
            let is_whole = bytes.len() == Image::PIECE.min(length.saturating_sub(*at));
            if *at < free || *at >= length || !is_whole {
                return Err("a pack's pieces do not fit together");
            }
            contents.write(*at, bytes);
            free = at + bytes.len();
        }
        contents.resize(contents.len().max(stored.length));
        let mut pack = Self::with_contents(stored.drive, contents).map_err(|_| IMPOSSIBLE)?;
        pack.write_locked = stored.write_locked;
        pack.position = stored.position.min(stored.drive.capacity());
        Ok(pack)
    }
}
