//! Putting files on a medium.

use std::collections::btree_map::Entry::Vacant;
use std::io::{self, ErrorKind, Read};

use super::disk::Disk;
use super::entry::{Entry, Kind, at_path};
use super::layout::{FOLDER, Inode, NAME_BYTES, PERMISSIONS, REGULAR};
use super::medium::{Medium, Volume};
use crate::blocks::offset_of;
use crate::{Block, damaged};

/// What a new file or folder is given.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Attributes {
    /// The twelve bits that `chmod` sets.
    pub mode: u16,
    /// Its user's number.
    pub owner: u16,
    /// Its group's number.
    pub group: u16,
    /// When it was last written, in seconds since 1970.
    pub modified: u32,
    /// Blocks of zeros become holes. Unix reads those as zeros, but its boot programs do not.
    pub sparse: bool,
}

impl Attributes {
    fn apply(&self, disk: &Disk, file_type: u16, inode: &mut Inode) -> io::Result<()> {
        let (edition, largest) = (disk.edition, disk.edition.layout().largest_owner);
        if self.owner.max(self.group) > largest {
            let message = format!("{edition} numbers its users and groups up to {largest}");
            return Err(io::Error::new(ErrorKind::InvalidInput, message));
        }
        inode.mode = file_type | self.mode & PERMISSIONS;
        (inode.owner, inode.group) = (self.owner, self.group);
        // To Unix a later time is before 1970.
        inode.times = [self.modified.min(i32::MAX as u32); 3];
        Ok(())
    }
}

impl Medium {
    /// Makes a file in a folder. A file that has the name gets the new contents, under all its names.
    pub fn put_file(
        &mut self,
        folder: &Entry,
        name: &[u8],
        contents: &mut dyn Read,
        attributes: &Attributes,
    ) -> io::Result<Entry> {
        self.change(folder, name, |disk, old| {
            let (number, mut inode) = match old {
                Some(old) if old.kind == Kind::File => {
                    (old.identity.1, disk.inode(old.identity.1)?)
                }
                Some(_) => return Err(in_the_way("a folder or a device")),
                None => (disk.allocate_inode()?, Inode::default()),
            };
            attributes.apply(disk, REGULAR, &mut inode)?;
            disk.fill(&mut inode, contents, attributes.sparse)?;
            disk.set_inode(number, &inode)?;
            match old {
                Some(_) => Ok(()),
                None => disk.link(folder.identity.1, name, number),
            }
        })
    }

    /// Makes a folder in a folder. One that is there already is left as it is.
    pub fn put_folder(
        &mut self,
        folder: &Entry,
        name: &[u8],
        attributes: &Attributes,
    ) -> io::Result<Entry> {
        self.change(folder, name, |disk, old| match old {
            Some(old) if old.kind == Kind::Folder => Ok(()),
            Some(_) => Err(in_the_way("a file or a device")),
            None => {
                let (number, mut inode) = (disk.allocate_inode()?, Inode::default());
                attributes.apply(disk, FOLDER, &mut inode)?;
                disk.set_inode(number, &inode)?;
                disk.link(number, b".", number)?;
                disk.link(number, b"..", folder.identity.1)?;
                disk.link(folder.identity.1, name, number)
            }
        })
    }

    /// Works out again the counts of links and the free lists of one of the [parts](Self::parts).
    /// It does nothing if the files themselves are damaged, since a person must choose among them.
    pub fn repair(&mut self, index: usize) -> io::Result<()> {
        if let Some(Volume::Disk(disk)) = self.volumes.get_mut(index)
            && disk.check()?.files_are_sound()
        {
            self.checked.remove(&index);
            let repaired = disk
                .repair()
                .and_then(|()| self.disk_to_change(index).map(drop));
            self.has_failed |= repaired.is_err();
            return repaired;
        }
        Ok(())
    }

    fn change(
        &mut self,
        folder: &Entry,
        name: &[u8],
        change: impl FnOnce(&mut Disk, Option<&Entry>) -> io::Result<()>,
    ) -> io::Result<Entry> {
        let path = [&folder.path[..], &[name.to_vec()]].concat();
        self.ensure_no_failure()?;
        self.has_failed = true;
        self.disk_to_change(folder.identity.0)?;
        ensure_fit(name).map_err(|error| at_path(&path, error))?;
        let old = self.child(folder, name)?;
        let disk = self.disk_to_change(folder.identity.0)?;
        change(disk, old.as_ref()).map_err(|error| at_path(&path, error))?;
        let new = self.child(folder, name)?.ok_or(ErrorKind::NotFound)?;
        self.has_failed = false;
        Ok(new)
    }

    /// A change that fails may leave its work half done.
    fn ensure_no_failure(&self) -> io::Result<()> {
        match self.has_failed {
            true => Err(io::Error::other("an earlier change failed")),
            false => Ok(()),
        }
    }

    fn disk_to_change(&mut self, index: usize) -> io::Result<&mut Disk> {
        let Some(Volume::Disk(disk)) = self.volumes.get_mut(index) else {
            let message = "it is a tape, and files can be put only on a pack";
            return Err(io::Error::new(ErrorKind::Unsupported, message));
        };
        if let Vacant(place) = self.checked.entry(index) {
            let findings = disk.check()?;
            if let Some(damage) = findings.damage() {
                let remedy = match findings.files_are_sound() {
                    true => "Its files are sound, and `put --repair` can correct this",
                    false => "Repair it under Unix, with icheck, dcheck and clri",
                };
                return Err(damaged(format!(
                    "the file system is damaged: {damage}. {remedy}"
                )));
            }
            place.insert(findings);
        }
        Ok(disk)
    }

    /// Checks the changed file systems again, and gives the blocks to write, each with its offset
    /// in the image. Write all of them or none. After any change has failed, so does this.
    pub fn changes(&mut self) -> io::Result<Vec<(u64, &Block)>> {
        self.ensure_no_failure()?;
        let mut blocks = Vec::new();
        for (index, volume) in self.volumes.iter_mut().enumerate() {
            if let (Volume::Disk(disk), Some(before)) = (volume, self.checked.get(&index)) {
                let after = disk.check()?;
                let lost = [before, &after].map(|it| (it.lost_blocks, it.lost_files));
                let loss = (lost[0] != lost[1]).then(|| "space would be lost".into());
                if let Some(damage) = after.damage().or(loss) {
                    return Err(damaged(format!("the change would do damage: {damage}")));
                }
                disk.set_totals(&after)?;
                let start = disk.start;
                let changed = disk.changed.iter();
                blocks.extend(changed.map(|(number, block)| (offset_of(start + number), &**block)));
            }
        }
        Ok(blocks)
    }
}

fn in_the_way(what: &str) -> io::Error {
    io::Error::new(ErrorKind::AlreadyExists, format!("{what} has this name"))
}

fn ensure_fit(name: &[u8]) -> io::Result<()> {
    let why = if name.len() > NAME_BYTES {
        "a name has 14 bytes at most"
    } else if matches!(name, b"" | b"." | b"..") || name.contains(&b'/') || name.contains(&0) {
        "no file can have this name"
    } else {
        return Ok(());
    };
    Err(io::Error::new(ErrorKind::InvalidFilename, why))
}
