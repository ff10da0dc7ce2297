//! Where each edition keeps what, as `filsys.h`, `ino.h` and `dir.h` give it.

use std::fmt;

use crate::BLOCK;

pub(super) const SUPERBLOCK: u32 = 1;
pub(super) const FIRST_INODE_BLOCK: u32 = 2;
pub(super) const INODE_CACHE: usize = 100;
pub(super) const NAME_BYTES: usize = 14;
pub(super) const ENTRY_BYTES: usize = 16;

pub(super) const FILE_TYPE: u16 = 0o170000;
pub(super) const REGULAR: u16 = 0o100000;
pub(super) const FOLDER: u16 = 0o040000;
pub(super) const PERMISSIONS: u16 = 0o7777;

const V6_ALLOCATED: u16 = 0o100000;
const V6_TYPE: u16 = 0o060000;
const V6_LARGE: u16 = 0o010000;

pub(super) fn word(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

pub(super) fn set_word(bytes: &mut [u8], at: usize, value: u16) {
    bytes[at..at + 2].copy_from_slice(&value.to_le_bytes());
}

/// The high word comes first.
pub(super) fn long(bytes: &[u8], at: usize) -> u32 {
    u32::from(word(bytes, at)) << 16 | u32::from(word(bytes, at + 2))
}

pub(super) fn set_long(bytes: &mut [u8], at: usize, value: u32) {
    set_word(bytes, at, (value >> 16) as u16);
    set_word(bytes, at + 2, value as u16);
}

/// An inode of either edition. Its mode is in V7's form, and 0 if it is free.
#[derive(Clone, Debug, Default)]
pub(super) struct Inode {
    pub(super) mode: u16,
    pub(super) links: u16,
    pub(super) owner: u16,
    pub(super) group: u16,
    pub(super) length: u32,
    pub(super) addresses: [u32; 13],
    /// V6 only: the addresses are those of indirect blocks.
    pub(super) is_large: bool,
    /// When it was read, written and (in V7) changed.
    pub(super) times: [u32; 3],
}

impl Inode {
    pub(super) fn is_folder(&self) -> bool {
        self.mode & FILE_TYPE == FOLDER
    }

    /// A device's first address is its number, and no block.
    pub(super) fn has_blocks(&self) -> bool {
        matches!(self.mode & FILE_TYPE, REGULAR | FOLDER)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edition {
    V6,
    V7,
}

/// The sizes that differ between the editions.
pub(super) struct Layout {
    pub(super) root: u16,
    pub(super) inode_bytes: usize,
    /// Of a block's number, in an indirect block or the free list.
    pub(super) address_bytes: usize,
    /// Where the superblock has the free list's count, which its addresses follow.
    pub(super) free_list: usize,
    pub(super) free_list_length: usize,
    /// Likewise for the cache of free inodes.
    pub(super) inode_cache: usize,
    pub(super) largest_file: u32,
    pub(super) largest_folder: u32,
    pub(super) most_links: u16,
    pub(super) largest_owner: u16,
}

impl Edition {
    pub(super) fn layout(self) -> &'static Layout {
        match self {
            Self::V6 => &Layout {
                root: 1,
                inode_bytes: 32,
                address_bytes: 2,
                free_list: 4,
                free_list_length: 100,
                inode_cache: 206,
                largest_file: (1 << 24) - 1,
                // The kernel's search looks only at the low word of the length.
                largest_folder: 0xffff,
                // The count is a signed byte.
                most_links: 127,
                largest_owner: 0xff,
            },
            Self::V7 => &Layout {
                root: 2,
                inode_bytes: 64,
                address_bytes: 4,
                free_list: 6,
                free_list_length: 50,
                inode_cache: 208,
                largest_file: (10 + 128 + 128 * 128 + 128 * 128 * 128) * BLOCK as u32,
                largest_folder: u32::MAX,
                most_links: 0x7fff,
                largest_owner: 0xffff,
            },
        }
    }

    /// The first block after the inodes, and the first after the file system.
    pub(super) fn bounds(self, superblock: &[u8]) -> (u32, u32) {
        let first = u32::from(word(superblock, 0));
        match self {
            Self::V6 => (FIRST_INODE_BLOCK + first, word(superblock, 2).into()),
            Self::V7 => (first, long(superblock, 2)),
        }
    }

    pub(super) fn addresses_in_block(self) -> u32 {
        (BLOCK / self.layout().address_bytes) as u32
    }

    /// One of an array of blocks' numbers.
    pub(super) fn address(self, array: &[u8], index: usize) -> u32 {
        match self {
            Self::V6 => word(array, 2 * index).into(),
            Self::V7 => long(array, 4 * index),
        }
    }

    pub(super) fn set_address(self, array: &mut [u8], index: usize, address: u32) {
        match self {
            Self::V6 => set_word(array, 2 * index, address as u16),
            Self::V7 => set_long(array, 4 * index, address),
        }
    }

    /// For each address in an inode, how many indirect blocks lie between it and the data.
    pub(super) fn depths(self, inode: &Inode) -> &'static [u32] {
        match self {
            Self::V6 if inode.is_large => &[1, 1, 1, 1, 1, 1, 1, 2],
            Self::V6 => &[0; 8],
            Self::V7 => &[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3],
        }
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Inode {
        let (flags, mut addresses) = (word(bytes, 0), [0; 13]);
        match self {
            Self::V6 if flags & V6_ALLOCATED == 0 => Inode::default(),
            Self::V6 => {
                for (index, address) in addresses[..8].iter_mut().enumerate() {
                    *address = self.address(&bytes[8..], index);
                }
                let file_type = Some(flags & V6_TYPE).filter(|&bits| bits != 0);
                Inode {
                    mode: file_type.unwrap_or(REGULAR) | flags & PERMISSIONS,
                    links: bytes[2].into(),
                    owner: bytes[3].into(),
                    group: bytes[4].into(),
                    length: u32::from(bytes[5]) << 16 | u32::from(word(bytes, 6)),
                    addresses,
                    is_large: flags & V6_LARGE != 0,
                    times: [long(bytes, 24), long(bytes, 28), 0],
                }
            }
            Self::V7 => {
                for (address, three) in addresses.iter_mut().zip(bytes[12..].chunks(3)) {
                    *address = u32::from(three[0]) << 16 | u32::from(word(three, 1));
                }
                Inode {
                    mode: flags,
                    links: word(bytes, 2),
                    owner: word(bytes, 4),
                    group: word(bytes, 6),
                    length: long(bytes, 8),
                    addresses,
                    is_large: false,
                    times: [52, 56, 60].map(|at| long(bytes, at)),
                }
            }
        }
    }

    pub(super) fn encode(self, inode: &Inode, bytes: &mut [u8]) {
        match self {
            Self::V6 => {
                let large = if inode.is_large { V6_LARGE } else { 0 };
                set_word(bytes, 0, V6_ALLOCATED | large | inode.mode);
                let high_length = (inode.length >> 16) as u16;
                let small = [inode.links, inode.owner, inode.group, high_length];
                bytes[2..6].copy_from_slice(&small.map(|field| field as u8));
                set_word(bytes, 6, inode.length as u16);
                for (index, &address) in inode.addresses[..8].iter().enumerate() {
                    self.set_address(&mut bytes[8..], index, address);
                }
                set_long(bytes, 24, inode.times[0]);
                set_long(bytes, 28, inode.times[1]);
            }
            Self::V7 => {
                let words = [inode.mode, inode.links, inode.owner, inode.group];
                bytes[..8].copy_from_slice(words.map(u16::to_le_bytes).as_flattened());
                set_long(bytes, 8, inode.length);
                for (&address, three) in inode.addresses.iter().zip(bytes[12..].chunks_mut(3)) {
                    three[0] = (address >> 16) as u8;
                    set_word(three, 1, address as u16);
                }
                for (at, time) in [52, 56, 60].into_iter().zip(inode.times) {
                    set_long(bytes, at, time);
                }
            }
        }
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// A folder's entry that is in use.
pub(super) struct Link<'a> {
    pub(super) offset: u64,
    pub(super) inode: u16,
    pub(super) name: &'a [u8],
}

/// The entries in use in a piece of a folder, which begins at `offset`.
pub(super) fn links((offset, piece): (u64, &[u8])) -> impl Iterator<Item = Link<'_>> {
    let entries = piece.as_chunks::<ENTRY_BYTES>().0.iter();
    let links = entries.zip((offset..).step_by(ENTRY_BYTES));
    let links = links.map(|(entry, offset)| Link {
        offset,
        inode: word(entry, 0),
        name: entry[2..].split(|&byte| byte == 0).next().unwrap_or(&[]),
    });
    links.filter(|link| link.inode != 0)
}
