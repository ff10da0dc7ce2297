//! An ordinary file that a program has open, and how it outlasts a snapshot.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io;
use std::sync::Arc;

use serde::ser::Error as _;
use serde::{Deserialize, Serialize, Serializer};

use crate::unix::errno::Errno;
use crate::unix::root::Root;
use crate::{Error, Files, OpenFile, UnixPath};

/// Of a longer file, a snapshot holds only the length and the checksum.
const LARGEST_COPY: u64 = 4 << 20;

/// The host's device and inode numbers.
type Identity = (u64, u64);

/// The private copies that stand in for files, which all who had one open go on sharing.
pub(super) type StandIns = BTreeMap<Identity, Arc<dyn OpenFile>>;

/// A file as it was when the run was saved.
#[derive(Clone, Serialize, Deserialize)]
struct Saved {
    identity: Identity,
    /// False for a temporary file, which was removed while it was open.
    has_name: bool,
    length: u64,
    checksum: u32,
    bytes: Option<Vec<u8>>,
}

impl Saved {
    fn of(file: &dyn OpenFile) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let mut bytes = (metadata.length <= LARGEST_COPY).then(Vec::new);
        let (mut length, mut checksum) = (0, crc32fast::Hasher::new());
        let mut buffer = vec![0; 1 << 16];
        while let count @ 1.. = file.read_at(&mut buffer, length)? {
            length += count as u64;
            checksum.update(&buffer[..count]);
            if let Some(bytes) = &mut bytes {
                bytes.extend(&buffer[..count]);
            }
        }
        if metadata.links == 0 && bytes.is_none() {
            return Err(io::Error::other(
                "a removed file of more than 4 MB is still open",
            ));
        }
        Ok(Self {
            identity: metadata.identity,
            has_name: metadata.links > 0,
            length,
            checksum: checksum.finalize(),
            bytes,
        })
    }

    fn describes(&self, file: &dyn OpenFile) -> bool {
        let is_same = |now: Self| (now.length, now.checksum) == (self.length, self.checksum);
        self.has_name && Self::of(file).is_ok_and(is_same)
    }
}

#[derive(Clone, Default, Deserialize)]
#[serde(from = "Saved")]
enum Contents {
    Open(Arc<dyn OpenFile>),
    /// A copy that only this run can see.
    StandIn(Arc<dyn OpenFile>),
    Saved(Saved),
    /// The first release saved only the file's name.
    #[default]
    Unknown,
}

impl From<Saved> for Contents {
    fn from(saved: Saved) -> Self {
        Self::Saved(saved)
    }
}

impl Serialize for Contents {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (Self::Open(file) | Self::StandIn(file)) = self else {
            return Err(S::Error::custom("a file has yet to be opened again"));
        };
        Saved::of(&**file)
            .map_err(S::Error::custom)?
            .serialize(serializer)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct DiskFile {
    path: UnixPath,
    pub(super) readable: bool,
    pub(super) writable: bool,
    pub(super) offset: u32,
    #[serde(default)]
    contents: Contents,
}

impl DiskFile {
    pub(super) fn new(
        path: UnixPath,
        file: Arc<dyn OpenFile>,
        readable: bool,
        writable: bool,
    ) -> Self {
        Self {
            path,
            readable,
            writable,
            offset: 0,
            contents: Contents::Open(file),
        }
    }

    pub(super) fn handle(&self) -> Result<&dyn OpenFile, Errno> {
        match &self.contents {
            Contents::Open(file) | Contents::StandIn(file) => Ok(&**file),
            _ => Err(Errno::Io),
        }
    }

    pub(super) fn handle_to_write(&self, root: &Root) -> Result<&dyn OpenFile, Errno> {
        if matches!(self.contents, Contents::StandIn(_)) {
            root.note_change();
        } else {
            root.writable_folder()?;
        }
        self.handle()
    }

    /// Opens the file again after a snapshot. If it is not as it was, the saved copy stands in,
    /// unless what is written to that would be missed.
    pub(super) fn reopen(
        &mut self,
        root: &Root,
        files: &dyn Files,
        stand_ins: &mut StandIns,
    ) -> Result<(), Error> {
        let found = root.open_file(&self.path, self.writable && root.is_writable());
        let refusal =
            |how: &str| Error::Machine(format!("the program had {} open, and {how}", self.path));
        self.contents = match (std::mem::take(&mut self.contents), found) {
            (Contents::Saved(saved), Ok(file)) if saved.describes(&*file) => Contents::Open(file),
            (
                Contents::Saved(Saved {
                    identity,
                    has_name,
                    bytes: Some(bytes),
                    ..
                }),
                _,
            ) if !(has_name && self.writable) => {
                let copy = stand_in(files, stand_ins, identity, &bytes);
                Contents::StandIn(
                    copy.map_err(|error| refusal(&format!("its copy cannot be made: {error}")))?,
                )
            }
            (Contents::Unknown, Ok(file))
                if file
                    .metadata()
                    .is_ok_and(|now| now.length >= self.offset.into()) =>
            {
                Contents::Open(file)
            }
            (_, Ok(_)) => return Err(refusal("it has changed since")),
            (_, Err(Errno::NoEntry)) => return Err(refusal("it is missing from the root")),
            (_, Err(_)) => return Err(refusal("it cannot be opened again")),
        };
        Ok(())
    }
}

fn stand_in(
    files: &dyn Files,
    stand_ins: &mut StandIns,
    identity: Identity,
    bytes: &[u8],
) -> io::Result<Arc<dyn OpenFile>> {
    match stand_ins.entry(identity) {
        Entry::Occupied(copy) => Ok(copy.get().clone()),
        Entry::Vacant(place) => {
            let copy = place.insert(files.temporary_file()?);
            copy.write_at(bytes, 0)?;
            Ok(copy.clone())
        }
    }
}
