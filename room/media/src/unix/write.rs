//! Changing one file system, which has been checked. The changes are only in memory.

use std::io::{self, ErrorKind, Read};

use super::check::Findings;
use super::disk::Disk;
use super::layout::{ENTRY_BYTES, Edition, Inode, SUPERBLOCK, links, set_long, set_word, word};
use crate::blocks::{ZEROS, next_block};
use crate::{BLOCK, Block};

const V6_SMALL_BLOCKS: u32 = 8;
/// Where V7's superblock has its totals of free blocks and inodes, which `fsck` checks.
const V7_TOTALS: usize = 418;

fn full(what: &str) -> io::Error {
    let message = format!("the file system has too few free {what}");
    io::Error::new(ErrorKind::StorageFull, message)
}

impl Disk {
    fn block_mut(&mut self, number: u32) -> io::Result<&mut Block> {
        let block = self.block(number)?;
        Ok(self.changed.entry(number).or_insert_with(|| block.into()))
    }

    pub(super) fn set_inode(&mut self, number: u16, inode: &Inode) -> io::Result<()> {
        let (edition, (block, bytes)) = (self.edition, self.place_of(number));
        edition.encode(inode, &mut self.block_mut(block)?[bytes]);
        Ok(())
    }

    pub(super) fn allocate_inode(&mut self) -> io::Result<u16> {
        while self.inodes_tried < self.inode_count() {
            self.inodes_tried += 1;
            if self.inode(self.inodes_tried)?.mode == 0 {
                // The cache may name it.
                self.empty_inode_cache()?;
                return Ok(self.inodes_tried);
            }
        }
        Err(full("inodes"))
    }

    /// The superblock's batch of the free list: a count, and the addresses.
    fn free_batch(&mut self) -> io::Result<&mut [u8]> {
        let layout = self.edition.layout();
        let length = 2 + layout.free_list_length * layout.address_bytes;
        Ok(&mut self.block_mut(SUPERBLOCK)?[layout.free_list..][..length])
    }

    /// A block of zeros.
    fn allocate_block(&mut self) -> io::Result<u32> {
        let (edition, batch) = (self.edition, self.free_batch()?);
        let left = word(batch, 0).checked_sub(1);
        let last = left.map(|left| (left, edition.address(&batch[2..], left.into())));
        let Some((left, number @ 1..)) = last else {
            return Err(full("blocks"));
        };
        set_word(batch, 0, left);
        if left == 0 {
            let (next, batch) = (self.block(number)?, self.free_batch()?);
            batch.copy_from_slice(&next[..batch.len()]);
        }
        self.changed.insert(number, ZEROS.into());
        Ok(number)
    }

    fn free_block(&mut self, number: u32) -> io::Result<()> {
        let (edition, batch) = (self.edition, self.free_batch()?);
        let mut count = usize::from(word(batch, 0));
        if count == 0 {
            edition.set_address(&mut batch[2..], 0, 0);
            count = 1;
        } else if count == edition.layout().free_list_length {
            let mut holder = ZEROS;
            holder[..batch.len()].copy_from_slice(batch);
            self.changed.insert(number, holder.into());
            count = 0;
        }
        let batch = self.free_batch()?;
        edition.set_address(&mut batch[2..], count, number);
        set_word(batch, 0, count as u16 + 1);
        Ok(())
    }

    /// Makes these the free blocks, and empties the cache of free inodes.
    pub(super) fn replace_free_lists(
        &mut self,
        blocks: impl DoubleEndedIterator<Item = u32>,
    ) -> io::Result<()> {
        self.empty_inode_cache()?;
        self.free_batch()?.fill(0);
        blocks.rev().try_for_each(|block| self.free_block(block))
    }

    /// The kernel fills it again.
    fn empty_inode_cache(&mut self) -> io::Result<()> {
        let cache = self.edition.layout().inode_cache;
        set_word(self.block_mut(SUPERBLOCK)?, cache, 0);
        Ok(())
    }

    /// Turns a small V6 file into a large one, if it is to have a block at `place`.
    fn make_room(&mut self, inode: &mut Inode, place: u32) -> io::Result<()> {
        if self.edition == Edition::V6 && !inode.is_large && place >= V6_SMALL_BLOCKS {
            let direct = std::mem::take(&mut inode.addresses);
            inode.is_large = true;
            if direct.iter().any(|&address| address != 0) {
                inode.addresses[0] = self.allocate_block()?;
                let block = self.block_mut(inode.addresses[0])?;
                for (index, address) in direct.into_iter().enumerate() {
                    Edition::V6.set_address(block, index, address);
                }
            }
        }
        Ok(())
    }

    /// A block of a file, which is added if it is not there.
    fn file_block(&mut self, inode: &mut Inode, mut place: u32) -> io::Result<&mut Block> {
        self.make_room(inode, place)?;
        let (edition, count) = (self.edition, self.edition.addresses_in_block());
        let (depths, mut slot) = (edition.depths(inode), 0);
        while place >= count.pow(depths[slot]) {
            place -= count.pow(depths[slot]);
            slot += 1;
        }
        if inode.addresses[slot] == 0 {
            inode.addresses[slot] = self.allocate_block()?;
        }
        let mut address = inode.addresses[slot];
        for level in (0..depths[slot]).rev() {
            let (indirect, index) = (address, (place / count.pow(level) % count) as usize);
            address = edition.address(&self.block(indirect)?, index);
            if address == 0 {
                address = self.allocate_block()?;
                edition.set_address(self.block_mut(indirect)?, index, address);
            }
        }
        self.block_mut(address)
    }

    /// Gives a file new contents. If it is to be `sparse`, its blocks of zeros become holes.
    pub(super) fn fill(
        &mut self,
        inode: &mut Inode,
        source: &mut dyn Read,
        sparse: bool,
    ) -> io::Result<()> {
        let mut old = Vec::new();
        self.visit_blocks(inode, &mut |block, _| {
            old.push(block);
            Ok(())
        })?;
        // In this order they come back as they were, spaced to suit the disk's rotation.
        old.into_iter()
            .rev()
            .try_for_each(|block| self.free_block(block))?;
        (inode.addresses, inode.is_large, inode.length) = Default::default();
        let (edition, largest) = (self.edition, self.edition.layout().largest_file);
        loop {
            let (block, count) = next_block(source)?;
            let place = inode.length / BLOCK as u32;
            inode.length += count as u32;
            if inode.length > largest {
                let message = format!("a {edition} file holds {largest} bytes at most");
                return Err(io::Error::new(ErrorKind::FileTooLarge, message));
            }
            if count > 0 {
                self.make_room(inode, place)?;
                if !(sparse && block == ZEROS) {
                    *self.file_block(inode, place)? = block;
                }
            }
            if count < BLOCK {
                return Ok(());
            }
        }
    }

    /// Enters a name in a folder's first empty place, and counts it in the file's inode.
    pub(super) fn link(&mut self, folder: u16, name: &[u8], file: u16) -> io::Result<()> {
        let (edition, layout) = (self.edition, self.edition.layout());
        let mut inode = self.inode(folder)?;
        let mut offset = 0;
        for link in self.contents(&inode)?.pieces().flat_map(links) {
            if link.offset == u64::from(offset) {
                offset += ENTRY_BYTES as u32;
            }
        }
        inode.length = inode.length.max(offset + ENTRY_BYTES as u32);
        if inode.length > layout.largest_folder.min(layout.largest_file) {
            let message = format!("a {edition} folder can hold no more names");
            return Err(io::Error::other(message));
        }
        let block = self.file_block(&mut inode, offset / BLOCK as u32)?;
        let entry = &mut block[offset as usize % BLOCK..][..ENTRY_BYTES];
        entry.fill(0);
        set_word(entry, 0, file);
        entry[2..][..name.len()].copy_from_slice(name);
        self.set_inode(folder, &inode)?;

        let mut inode = self.inode(file)?;
        if inode.links >= layout.most_links {
            let message = format!("a {edition} folder can hold no more folders");
            return Err(io::Error::new(ErrorKind::TooManyLinks, message));
        }
        inode.links += 1;
        self.set_inode(file, &inode)
    }

    pub(super) fn set_totals(&mut self, findings: &Findings) -> io::Result<()> {
        if self.edition == Edition::V7 {
            let superblock = self.block_mut(SUPERBLOCK)?;
            set_long(superblock, V7_TOTALS, findings.free_blocks);
            set_word(superblock, V7_TOTALS + 4, findings.free_inodes as u16);
        }
        Ok(())
    }
}
