//! Where a pack's blocks come from.

use std::collections::BTreeMap;
use std::io::{self, Read};

/// The bytes in a block.
pub const BLOCK: usize = 512;

/// One block of a pack or a file.
pub type Block = [u8; BLOCK];

pub(crate) const ZEROS: Block = [0; BLOCK];

/// An image that can be read a block at a time.
pub trait Blocks {
    /// Its length in bytes.
    fn length(&self) -> u64;

    /// Reads a block. What lies past the end reads as zeros.
    fn block(&self, number: u32) -> io::Result<Block>;
}

/// Bytes in memory, whose blocks of zeros take no room.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    length: u64,
    blocks: BTreeMap<u32, Box<Block>>,
}

impl Sparse {
    pub(crate) fn zeros(length: u64) -> Self {
        let blocks = BTreeMap::new();
        Self { length, blocks }
    }

    pub(crate) fn read(mut source: impl Read) -> io::Result<Self> {
        let (mut sparse, mut number) = (Self::default(), 0);
        while let (block, count @ 1..) = next_block(&mut source)? {
            sparse.length += count as u64;
            sparse.insert(number, &block);
            number += 1;
        }
        Ok(sparse)
    }

    /// A block past the end is dropped.
    pub(crate) fn insert(&mut self, number: u32, block: &Block) {
        if *block != ZEROS && offset_of(number) < self.length {
            self.blocks.insert(number, Box::new(*block));
        }
    }

    /// The stretches that are not all zeros, in order, each with its offset.
    pub fn pieces(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.blocks.iter().map(|(&number, block)| {
            let offset = offset_of(number);
            let length = (self.length - offset).min(BLOCK as u64);
            (offset, &block[..length as usize])
        })
    }

    /// All the bytes, zeros too, or as many of the first as `limit` allows.
    pub fn to_vec(&self, limit: usize) -> io::Result<Vec<u8>> {
        first_bytes(self, limit)
    }
}

impl Blocks for Sparse {
    fn length(&self) -> u64 {
        self.length
    }

    fn block(&self, number: u32) -> io::Result<Block> {
        Ok(self.blocks.get(&number).map_or(ZEROS, |block| **block))
    }
}

pub(crate) fn offset_of(block: u32) -> u64 {
    u64::from(block) * BLOCK as u64
}

pub(crate) fn first_bytes(image: &dyn Blocks, limit: usize) -> io::Result<Vec<u8>> {
    let length = image.length().min(limit as u64) as usize;
    let mut bytes = Vec::with_capacity(length.next_multiple_of(BLOCK));
    for number in 0..length.div_ceil(BLOCK) {
        bytes.extend_from_slice(&image.block(number as u32)?);
    }
    bytes.truncate(length);
    Ok(bytes)
}

/// The next block, padded with zeros, and how many of its bytes there were.
pub(crate) fn next_block(source: &mut dyn Read) -> io::Result<(Block, usize)> {
    let (mut block, mut filled) = (ZEROS, 0);
    while filled < BLOCK {
        match source.read(&mut block[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok((block, filled))
}
