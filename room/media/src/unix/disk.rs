//! Reading one file system on a pack.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::ops::Range;
use std::rc::Rc;

use super::layout::{Edition, FIRST_INODE_BLOCK, Inode, links};
use crate::blocks::offset_of;
use crate::{BLOCK, Block, Blocks, Sparse, damaged};

pub(super) struct Disk {
    pub(super) image: Rc<dyn Blocks>,
    pub(super) edition: Edition,
    /// The pack's block at which it begins. Every other number counts from there.
    pub(super) start: u32,
    /// The blocks that hold data.
    pub(super) data: Range<u32>,
    /// Writes go here, and never to the image.
    pub(super) changed: BTreeMap<u32, Box<Block>>,
    /// No inode up to this one is free.
    pub(super) inodes_tried: u16,
}

/// What a block is to its file.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Indirect,
    /// With its place in the file.
    Data(u32),
}

type Visitor<'a> = &'a mut dyn FnMut(u32, Role) -> io::Result<()>;

impl Disk {
    /// The file system at `start`, if `superblock` is one and leads to a root folder.
    pub(super) fn at(
        image: &Rc<dyn Blocks>,
        start: u32,
        superblock: &Block,
        edition: Edition,
    ) -> io::Result<Option<Self>> {
        let (first, end) = edition.bounds(superblock);
        if first <= FIRST_INODE_BLOCK || end <= first || end > 1 << 24 {
            return Ok(None);
        }
        let disk = Self {
            image: image.clone(),
            edition,
            start,
            data: first..end,
            changed: BTreeMap::new(),
            inodes_tried: edition.layout().root,
        };
        Ok(disk.has_root()?.then_some(disk))
    }

    fn has_root(&self) -> io::Result<bool> {
        let number = self.edition.layout().root;
        let root = self.inode(number)?;
        let mut first = root.addresses[0];
        if root.is_large && self.data.contains(&first) {
            first = self.edition.address(&self.block(first)?, 0);
        }
        if !(root.is_folder() && self.data.contains(&first)) {
            return Ok(false);
        }
        let block = self.block(first)?;
        Ok(
            links((0, &block))
                .any(|link| link.inode == number && matches!(link.name, b"." | b"..")),
        )
    }

    pub(super) fn block(&self, number: u32) -> io::Result<Block> {
        match self.changed.get(&number) {
            Some(block) => Ok(**block),
            None => self.image.block(self.start + number),
        }
    }

    pub(super) fn inode_count(&self) -> u16 {
        let in_block = (BLOCK / self.edition.layout().inode_bytes) as u32;
        u16::try_from((self.data.start - FIRST_INODE_BLOCK) * in_block).unwrap_or(u16::MAX)
    }

    /// An inode's block, and its bytes in that.
    pub(super) fn place_of(&self, inode: u16) -> (u32, Range<usize>) {
        let size = self.edition.layout().inode_bytes;
        let offset = usize::from(inode - 1) * size;
        let block = FIRST_INODE_BLOCK + (offset / BLOCK) as u32;
        (block, offset % BLOCK..offset % BLOCK + size)
    }

    pub(super) fn inode(&self, number: u16) -> io::Result<Inode> {
        if !(1..=self.inode_count()).contains(&number) {
            return Err(damaged(format!("there is no inode {number}")));
        }
        let (block, bytes) = self.place_of(number);
        Ok(self.edition.decode(&self.block(block)?[bytes]))
    }

    /// Shows `visit` each block of a file. It must stop at a block that it has seen before, since
    /// a few blocks that name each other can stand for millions.
    pub(super) fn visit_blocks(&self, inode: &Inode, visit: Visitor) -> io::Result<()> {
        let mut place = 0;
        for (&address, &depth) in inode.addresses.iter().zip(self.edition.depths(inode)) {
            self.descend(address, depth, place, visit)?;
            place += self.edition.addresses_in_block().pow(depth);
        }
        Ok(())
    }

    fn descend(&self, address: u32, depth: u32, place: u32, visit: Visitor) -> io::Result<()> {
        if address == 0 {
            return Ok(());
        }
        if !self.data.contains(&address) {
            return Err(damaged(format!("block {address} is out of range")));
        }
        if offset_of(self.start + address) >= self.image.length()
            && !self.changed.contains_key(&address)
        {
            return Err(damaged(format!(
                "block {address} is past the end of the image, which is cut short"
            )));
        }
        if depth == 0 {
            return visit(address, Role::Data(place));
        }
        visit(address, Role::Indirect)?;
        let (block, count) = (self.block(address)?, self.edition.addresses_in_block());
        (0..count).try_for_each(|index| {
            let address = self.edition.address(&block, index as usize);
            let place = place + index * count.pow(depth - 1);
            self.descend(address, depth - 1, place, visit)
        })
    }

    pub(super) fn contents(&self, inode: &Inode) -> io::Result<Sparse> {
        let (mut contents, mut seen) = (zeros_for(inode, self.edition)?, BTreeSet::new());
        self.visit_blocks(inode, &mut |address, role| {
            if !seen.insert(address) {
                return Err(damaged(format!("block {address} is used twice")));
            }
            if let Role::Data(place) = role {
                contents.insert(place, &self.block(address)?);
            }
            Ok(())
        })?;
        Ok(contents)
    }
}

/// A file as long as this one, if there can be such a thing.
pub(super) fn zeros_for(inode: &Inode, edition: Edition) -> io::Result<Sparse> {
    match inode.length {
        length if length <= edition.layout().largest_file => Ok(Sparse::zeros(length.into())),
        length => Err(damaged(format!("no file can be {length} bytes long"))),
    }
}
