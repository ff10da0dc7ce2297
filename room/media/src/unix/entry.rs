//! A file, as a listing shows it.

use std::fmt::Write;
use std::io;

use super::layout::{FILE_TYPE, FOLDER, Inode, PERMISSIONS, REGULAR};
use crate::damaged;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An ordinary file.
    File,
    /// A directory.
    Folder,
    /// A character device, with its major and minor numbers.
    Character(u8, u8),
    /// A block device, likewise.
    Block(u8, u8),
}

impl Kind {
    pub(super) fn of(inode: &Inode) -> io::Result<Self> {
        let [minor, major, ..] = inode.addresses[0].to_le_bytes();
        Ok(match inode.mode & FILE_TYPE {
            REGULAR => Self::File,
            FOLDER => Self::Folder,
            // The second of each pair is V7's multiplexed kind.
            0o020000 | 0o030000 => Self::Character(major, minor),
            0o060000 | 0o070000 => Self::Block(major, minor),
            _ => return Err(damaged(format!("no file has the mode {:o}", inode.mode))),
        })
    }
}

/// A file or folder on a [`Medium`](crate::Medium), under one of its names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The names that lead to it from the root. On a damaged pack they may hold any byte but 0.
    pub path: Vec<Vec<u8>>,
    /// The index of its file system and the number of its inode, which all its names share.
    pub identity: (usize, u16),
    /// What it is.
    pub kind: Kind,
    /// The twelve bits that `chmod` sets.
    pub mode: u16,
    /// How many names it has.
    pub links: u16,
    /// Its user's number.
    pub owner: u16,
    /// Its group's number.
    pub group: u16,
    /// In bytes.
    pub length: u32,
    /// When it was last written, in seconds since 1970.
    pub modified: u32,
}

impl Entry {
    pub(super) fn new(
        path: Vec<Vec<u8>>,
        identity: (usize, u16),
        inode: &Inode,
    ) -> io::Result<Self> {
        Ok(Self {
            path,
            identity,
            kind: Kind::of(inode)?,
            mode: inode.mode & PERMISSIONS,
            links: inode.links,
            owner: inode.owner,
            group: inode.group,
            length: inode.length,
            modified: inode.times[1],
        })
    }

    /// The last of its path's names. The root's is empty.
    pub fn name(&self) -> &[u8] {
        self.path.last().map_or(&[], Vec::as_slice)
    }

    /// Its path, fit to be printed.
    pub fn shown_path(&self) -> String {
        shown_path(&self.path)
    }
}

pub(super) fn shown_path(names: &[Vec<u8>]) -> String {
    format!("/{}", shown(&names.join(&b'/')))
}

/// A name that is fit to be printed: a control character or a stray byte is given in octal.
pub fn shown(name: &[u8]) -> String {
    let mut text = String::new();
    let escape = |text: &mut String, bytes: &[u8]| {
        for byte in bytes {
            _ = write!(text, "\\{byte:03o}");
        }
    };
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character.is_control() {
                true => escape(&mut text, character.encode_utf8(&mut [0; 4]).as_bytes()),
                false => text.push(character),
            }
        }
        escape(&mut text, chunk.invalid());
    }
    text
}

/// Says which path an error concerns.
pub(super) fn at_path(names: &[Vec<u8>], error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", shown_path(names)))
}
