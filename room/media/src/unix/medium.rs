//! All the file systems on a pack or a tape, as one tree.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufReader, ErrorKind, Read};
use std::rc::Rc;

use super::check::Findings;
use super::disk::Disk;
use super::dump::Dump;
use super::entry::{Entry, Kind, at_path};
use super::find;
use super::layout::{Edition, Inode, Link, links};
use super::mounts::Mount;
use crate::{Blocks, Sparse, Unpacker, damaged};

const DEEPEST: usize = 64;
/// Far more than there can be inodes. Folders that share blocks could list billions.
const MOST_NAMES: usize = 1 << 18;

pub(super) enum Volume {
    Disk(Disk),
    /// With the number of its file on the tape.
    Dump(Dump, usize),
}

impl Volume {
    fn edition(&self) -> Edition {
        match self {
            Self::Disk(disk) => disk.edition,
            Self::Dump(..) => Edition::V7,
        }
    }

    fn inode(&self, number: u16) -> io::Result<Inode> {
        match self {
            Self::Disk(disk) => disk.inode(number),
            Self::Dump(dump, _) => Ok(dump.file(number)?.0.clone()),
        }
    }

    fn contents(&self, number: u16) -> io::Result<Cow<'_, Sparse>> {
        match self {
            Self::Disk(disk) => disk.contents(&disk.inode(number)?).map(Cow::Owned),
            Self::Dump(dump, _) => Ok(Cow::Borrowed(&dump.file(number)?.1)),
        }
    }
}

/// One of a medium's file systems.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// Its edition, place and size, in words.
    pub description: String,
    /// Where it is in the tree, if it is.
    pub mounted_on: Option<String>,
}

/// What a [walk](Medium::walk) met.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Walk {
    /// In the order of their paths, so that a folder comes before what it holds.
    pub entries: Vec<Entry>,
    /// What could not be read, each with its path.
    pub errors: Vec<io::Error>,
}

/// The files on a V6 or V7 pack, or in the dumps on a V7 tape.
///
/// The first file system is the root, and others are mounted where its `/etc/rc` would mount them.
/// The image is only ever read: a change is worked out in memory, and handed over as
/// [blocks](Self::changes).
pub struct Medium {
    pub(super) volumes: Vec<Volume>,
    /// None is the root unless it begins the pack, or has been chosen.
    pub(super) root: Option<usize>,
    pub(super) mounts: Vec<Mount>,
    /// How each file system that is being changed was beforehand.
    pub(super) checked: BTreeMap<usize, Findings>,
    pub(super) has_failed: bool,
}

impl Medium {
    /// The most that an image may unpack to, and how far one is searched: more than an RA81.
    pub const LARGEST: u64 = 512 << 20;

    /// Finds the file systems in an image that is not compressed.
    pub fn open(image: Rc<dyn Blocks>) -> io::Result<Self> {
        let volumes = find::volumes(&image)?;
        let is_further_in = matches!(&volumes[0], Volume::Disk(disk) if disk.start > 0);
        let mut medium = Self {
            volumes,
            root: (!is_further_in).then_some(0),
            mounts: Vec::new(),
            checked: BTreeMap::new(),
            has_failed: false,
        };
        medium.mounts = medium.find_mounts();
        Ok(medium)
    }

    /// Reads a whole image into memory, compressed or not, and finds its file systems.
    pub fn read(file: impl Read) -> io::Result<Self> {
        let unpacked = BufReader::with_capacity(1 << 16, Unpacker::new(file, Self::LARGEST)?);
        Self::open(Rc::new(Sparse::read(unpacked)?))
    }

    /// Whether its files are in dumps, which cannot be changed.
    pub fn is_tape(&self) -> bool {
        matches!(self.volumes[0], Volume::Dump(..))
    }

    /// Its file systems, in order.
    pub fn parts(&self) -> Vec<Part> {
        let part = |(index, volume): (usize, &Volume)| Part {
            description: match volume {
                Volume::Disk(disk) => {
                    let (edition, start, blocks) = (disk.edition, disk.start, disk.data.end);
                    format!("{edition}, {blocks} blocks from block {start}")
                }
                Volume::Dump(dump, file) => {
                    format!("V7 dump of {} files in tape file {file}", dump.file_count())
                }
            },
            mounted_on: match self.mounts.iter().find(|it| it.volume == Some(index)) {
                Some(mount) => Some(mount.folder.shown_path()),
                None => (self.root == Some(index)).then(|| "/".into()),
            },
        };
        self.volumes.iter().enumerate().map(part).collect()
    }

    /// Makes one of the [parts](Self::parts) the whole tree.
    pub fn choose(&mut self, index: usize) -> io::Result<()> {
        if index >= self.volumes.len() {
            let message = format!("its last file system is number {}", self.volumes.len());
            return Err(io::Error::new(ErrorKind::NotFound, message));
        }
        (self.root, self.mounts) = (Some(index), Vec::new());
        Ok(())
    }

    /// Checks one of the [parts](Self::parts) in full. A dump was checked as it was read.
    pub fn check(&self, index: usize) -> io::Result<Findings> {
        match self.volumes.get(index) {
            Some(Volume::Disk(disk)) => disk.check(),
            _ => Ok(Findings::default()),
        }
    }

    fn root_of(&self, volume: usize) -> (usize, u16) {
        (volume, self.volumes[volume].edition().layout().root)
    }

    fn entry(&self, path: Vec<Vec<u8>>, identity: (usize, u16)) -> io::Result<Entry> {
        let mount = self.mounts.iter().find(|it| it.folder.identity == identity);
        let mounted = mount.and_then(|mount| mount.volume);
        let identity = mounted.map_or(identity, |volume| self.root_of(volume));
        let inode = self.volumes[identity.0].inode(identity.1);
        let entry = inode.and_then(|inode| Entry::new(path.clone(), identity, &inode));
        entry.map_err(|error| at_path(&path, error))
    }

    fn linked(&self, folder: &Entry, link: &Link) -> io::Result<Entry> {
        let path = [&folder.path[..], &[link.name.to_vec()]].concat();
        self.entry(path, (folder.identity.0, link.inode))
    }

    /// What a folder has under a name, if anything.
    pub fn child(&self, folder: &Entry, name: &[u8]) -> io::Result<Option<Entry>> {
        if folder.kind != Kind::Folder {
            let error = io::Error::new(ErrorKind::NotADirectory, "it is not a folder");
            return Err(at_path(&folder.path, error));
        }
        let contents = self.contents(folder)?;
        let mut links = contents.pieces().flat_map(links);
        let link = links.find(|link| link.name == name);
        link.map(|link| self.linked(folder, &link)).transpose()
    }

    /// Follows a path from the root, whether or not it begins with a slash.
    pub fn find(&self, path: &[u8]) -> io::Result<Entry> {
        let no_root = || damaged("its first file system is missing or damaged");
        let root = self.root_of(self.root.ok_or_else(no_root)?);
        let (mut entry, mut above) = (self.entry(Vec::new(), root)?, Vec::new());
        for name in path.split(|&byte| byte == b'/') {
            match name {
                b"" | b"." => {}
                b".." => entry = above.pop().unwrap_or(entry),
                _ => {
                    let Some(child) = self.child(&entry, name)? else {
                        entry.path.push(name.to_vec());
                        let error = io::Error::new(ErrorKind::NotFound, "no such file or folder");
                        return Err(at_path(&entry.path, error));
                    };
                    above.push(std::mem::replace(&mut entry, child));
                }
            }
        }
        Ok(entry)
    }

    /// A file's bytes, or a folder's as Unix reads them.
    pub fn contents(&self, entry: &Entry) -> io::Result<Cow<'_, Sparse>> {
        let contents = match (entry.kind, self.volumes.get(entry.identity.0)) {
            (Kind::File | Kind::Folder, Some(volume)) => volume.contents(entry.identity.1),
            _ => Err(io::Error::other("it is a device, and has no contents")),
        };
        contents.map_err(|error| at_path(&entry.path, error))
    }

    /// What a folder holds, without `.` and `..`; and if `deep`, all that is below that too.
    pub fn walk(&self, folder: &Entry, deep: bool) -> Walk {
        let (mut walk, mut seen) = (Walk::default(), BTreeSet::new());
        let mut waiting = vec![folder.clone()];
        while let Some(folder) = waiting.pop() {
            let first = walk.entries.len();
            let listed = if !seen.insert(folder.identity) {
                Err("this folder has another name, and is read only under that")
            } else if folder.path.len() > DEEPEST {
                Err("the folders are nested too deeply")
            } else if first + walk.errors.len() > MOST_NAMES {
                Err("there are too many names")
            } else {
                self.list(&folder, &mut walk);
                Ok(())
            };
            let error = listed.err().map(|why| at_path(&folder.path, damaged(why)));
            walk.errors.extend(error);
            let new = walk.entries[first..].iter().rev();
            waiting.extend(new.filter(|it| deep && it.kind == Kind::Folder).cloned());
        }
        walk.entries.sort_by(|one, other| one.path.cmp(&other.path));
        walk
    }

    fn list(&self, folder: &Entry, walk: &mut Walk) {
        let contents = match self.contents(folder) {
            Ok(contents) => contents,
            Err(error) => return walk.errors.push(error),
        };
        let links = contents.pieces().flat_map(links);
        let mut links = links.filter(|link| !matches!(link.name, b"." | b".."));
        for link in links.by_ref().take(MOST_NAMES) {
            match self.linked(folder, &link) {
                Ok(entry) => walk.entries.push(entry),
                Err(error) => walk.errors.push(error),
            }
        }
        let rest = links.next().map(|_| damaged("there are too many names"));
        walk.errors
            .extend(rest.map(|error| at_path(&folder.path, error)));
    }

    /// The first 64 KB of a file such as `/etc/passwd`, or nothing if it cannot be read.
    pub fn text(&self, path: &str) -> String {
        let read = |entry| self.contents(&entry)?.to_vec(1 << 16);
        let bytes = self.find(path.as_bytes()).and_then(read);
        String::from_utf8_lossy(&bytes.unwrap_or_default()).into()
    }
}
