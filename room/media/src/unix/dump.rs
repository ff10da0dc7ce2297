//! What V7's `dump` writes: a header block for each inode, followed by the blocks that it lists.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};

use super::disk::zeros_for;
use super::layout::{Edition, Inode, long, word};
use crate::{BLOCK, Sparse, damaged};

const MAGIC: u16 = 60011;
const BSD_MAGIC: u16 = 60012;
/// The sum of a header's words.
const CHECKSUM: u16 = 84446_u32 as u16;

// The kinds of header.
const TAPE: u16 = 1;
const INODE: u16 = 2;
const DUMPED_MAP: u16 = 3;
const MORE_BLOCKS: u16 = 4;
const END: u16 = 5;
const CLEARED_MAP: u16 = 6;

// Its fields.
const SINCE: usize = 6;
const VOLUME: usize = 10;
const NUMBER: usize = 16;
const MAGIC_AT: usize = 18;
const INODE_AT: usize = 22;
const COUNT: usize = 86;
const PRESENT: usize = 88;

pub(super) struct Dump {
    files: BTreeMap<u16, (Inode, Sparse)>,
}

impl Dump {
    /// Whether a file that starts so is a dump, though perhaps not one that we read.
    pub(super) fn begins(start: &[u8]) -> bool {
        start.len() >= BLOCK
            && word(start, 0) == TAPE
            && matches!(word(start, MAGIC_AT), MAGIC | BSD_MAGIC)
    }

    /// `bytes` [begins](Self::begins) as a dump.
    pub(super) fn parse(bytes: &[u8]) -> io::Result<Self> {
        let unsupported = |what| Err(io::Error::new(ErrorKind::Unsupported, what));
        if word(bytes, MAGIC_AT) == BSD_MAGIC {
            return unsupported("it holds a 2.11BSD dump, and only V7's can be read");
        }
        if long(bytes, SINCE) != 0 || word(bytes, VOLUME) != 1 {
            return unsupported("its dump is incremental or a later reel, and so is not whole");
        }
        let mut blocks = bytes.as_chunks::<BLOCK>().0.iter().enumerate();
        let mut next = || {
            blocks
                .next()
                .ok_or_else(|| damaged("the dump is cut short"))
        };
        let (mut files, mut current, mut place) = (BTreeMap::new(), 0, 0);
        loop {
            let (at, header) = next()?;
            let bad = || damaged(format!("the dump has a bad header in its block {at}"));
            let sum = (0..BLOCK / 2).fold(0, |sum, at| word(header, 2 * at).wrapping_add(sum));
            if word(header, MAGIC_AT) != MAGIC || sum != CHECKSUM {
                return Err(bad());
            }
            let (number, count) = (word(header, NUMBER), usize::from(word(header, COUNT)));
            match word(header, 0) {
                TAPE => continue,
                DUMPED_MAP | CLEARED_MAP => {
                    (0..count).try_for_each(|_| next().map(drop))?;
                    continue;
                }
                INODE => {
                    let inode = Edition::V7.decode(&header[INODE_AT..]);
                    let contents = zeros_for(&inode, Edition::V7)?;
                    files.insert(number, (inode, contents));
                    (current, place) = (number, 0);
                }
                MORE_BLOCKS if number == current => {}
                END => return Ok(Self { files }),
                _ => return Err(bad()),
            }
            let (_, contents) = files.get_mut(&current).ok_or_else(bad)?;
            for &is_present in header[PRESENT..].get(..count).ok_or_else(bad)? {
                if is_present != 0 {
                    contents.insert(place, next()?.1);
                }
                place += 1;
            }
        }
    }

    pub(super) fn file(&self, number: u16) -> io::Result<&(Inode, Sparse)> {
        let missing = || damaged(format!("the dump lacks inode {number}"));
        self.files.get(&number).ok_or_else(missing)
    }

    pub(super) fn file_count(&self) -> usize {
        self.files.len()
    }
}
