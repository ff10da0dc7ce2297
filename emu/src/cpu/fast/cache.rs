//! The blocks that have been decoded, found by their address and first word.

use std::cell::Cell;

use super::block::{Block, Code};
use super::core::Core;
use crate::cpu::PC;
use crate::cpu::tlb::{Map, Use};

const BUCKET_BITS: u32 = 15;
/// When there are this many, all are dropped.
const MOST_BLOCKS: usize = 1 << BUCKET_BITS;
/// So many blocks that begin alike are taken for code that keeps changing itself.
const MOST_VARIANTS: usize = 4;

/// A block, and what has become of it.
pub(super) struct Entry {
    key: u32,
    /// The next in its bucket, counted from 1.
    next: u16,
    /// How often it may be interpreted before the translator hears of it.
    pub(super) countdown: Cell<u32>,
    pub(super) translation: Option<u32>,
    pub(super) number: u16,
    pub(super) block: Block,
}

/// The code at the PC.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pc: u16,
    key: u32,
    pub(super) physical: u32,
    code: &'a Code,
}

impl<'a> Site<'a> {
    /// Nothing, unless a fetch from there is plain.
    #[inline(always)]
    pub(super) fn new(memory: &'a [[u8; 2]], map: &Map, pc: u16, mapped: bool) -> Option<Self> {
        let physical = map.physical(Use::Fetch, pc);
        let words = memory.get(physical.rotate_right(1) as usize..)?;
        let code: &Code = words.as_flattened().first_chunk()?;
        let opcode = u16::from_le_bytes([code[0], code[1]]);
        Some(Self {
            pc,
            key: u32::from(opcode) << 16 | u32::from(pc) | u32::from(mapped),
            physical,
            code,
        })
    }
}

fn bucket(key: u32) -> usize {
    (key.wrapping_mul(0x9e37_79b1) >> (32 - BUCKET_BITS)) as usize
}

pub(super) struct Cache {
    /// The newest entry of each bucket, counted from 1, so that an empty cache is all zeros.
    heads: Box<[u16; 1 << BUCKET_BITS]>,
    pub(super) entries: Vec<Entry>,
    /// The entry last found at each even address, which is quicker to reach than its bucket.
    recent: Box<[Cell<u16>; 1 << 15]>,
}

impl Default for Cache {
    fn default() -> Self {
        let heads = vec![0; 1 << BUCKET_BITS].into_boxed_slice().try_into();
        let recent = vec![Cell::new(0); 1 << 15].into_boxed_slice().try_into();
        Self {
            recent: recent.expect("there is a place for each address"),
            heads: heads.expect("there is a head for each bucket"),
            entries: Vec::new(),
        }
    }
}

impl Cache {
    pub(super) fn is_full(&self) -> bool {
        self.entries.len() == MOST_BLOCKS
    }

    /// The blocks that begin alike, newest first.
    fn variants(&self, key: u32) -> impl Iterator<Item = &Entry> {
        let mut link = self.heads[bucket(key)];
        let bucket = std::iter::from_fn(move || {
            let entry = self.entries.get(usize::from(link).wrapping_sub(1))?;
            link = entry.next;
            Some(entry)
        });
        bucket.filter(move |entry| entry.key == key)
    }

    #[inline(always)]
    pub(super) fn find(&self, map: &Map, site: Site) -> Option<&Entry> {
        let recent = &self.recent[usize::from(site.pc / 2)];
        if let Some(entry) = self.entries.get(usize::from(recent.get()))
            && entry.key == site.key
            && entry.block.is_at(map, site.physical, site.code)
        {
            return Some(entry);
        }
        let entry = self.search(map, site.key, site.physical, site.code)?;
        recent.set(entry.number);
        Some(entry)
    }

    #[cold]
    #[inline(never)]
    fn search(&self, map: &Map, key: u32, physical: u32, code: &Code) -> Option<&Entry> {
        self.variants(key)
            .find(|entry| entry.block.is_at(map, physical, code))
    }

    /// Decodes the block at the PC, if there can be one.
    pub(super) fn add(&mut self, core: &Core, countdown: u32) -> Option<()> {
        let (map, pc) = (core.map, core.registers[PC]);
        let site = Site::new(core.memory, map, pc, core.processor.mapped)?;
        let mut most = usize::MAX;
        if self.variants(site.key).count() >= MOST_VARIANTS {
            // Ending before the word that changed gives a block that lasts.
            let newest = self.variants(site.key).next()?.block.code();
            let pairs = newest.iter().zip(site.code);
            most = pairs.take_while(|(old, new)| old == new).count() / 2;
        }
        let block = Block::decode(core.processor, pc, site.code, map.fetchable(pc), most)?;
        let number = self.entries.len() as u16;
        self.entries.push(Entry {
            key: site.key,
            next: std::mem::replace(&mut self.heads[bucket(site.key)], number + 1),
            number,
            countdown: Cell::new(countdown),
            translation: None,
            block,
        });
        Some(())
    }
}
