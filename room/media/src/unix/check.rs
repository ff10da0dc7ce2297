//! Looks for all that `icheck` and `dcheck` do, and repairs what needs no judgement.

use std::io::{self, ErrorKind};

use super::disk::{Disk, Role, zeros_for};
use super::entry::{Kind, shown};
use super::layout::{ENTRY_BYTES, INODE_CACHE, Inode, SUPERBLOCK, links, word};
use crate::blocks::offset_of;
use crate::{BLOCK, damaged};

const MOST_NAMED: usize = 5;
const MOST_UNWRITTEN: u32 = 2048;
/// Stands for the free list as a block's owner. There is no inode 0.
const FREE_LIST: u16 = 0;

/// What a check of a file system found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    faults: Vec<String>,
    fault_count: usize,
    files_are_damaged: bool,
    /// Blocks on the free list.
    pub free_blocks: u32,
    /// Inodes that are free.
    pub free_inodes: u32,
    /// Blocks that are neither free nor in a file. They are wasted, but do no harm.
    pub lost_blocks: u32,
    /// Files that were open when their last name was removed. They do no harm either.
    pub lost_files: u32,
}

impl Findings {
    /// The first few faults in words, if it has any that make it unsafe to use.
    pub fn damage(&self) -> Option<String> {
        let mut text = self.faults.join("; ");
        if let more @ 1.. = self.fault_count - self.faults.len() {
            text += &format!("; and {more} more");
        }
        (self.fault_count > 0).then_some(text)
    }

    /// Whether the files themselves are sound. Any damage is then only in the counts of links and
    /// the lists of what is free, which can be [worked out again](crate::Medium::repair).
    pub fn files_are_sound(&self) -> bool {
        !self.files_are_damaged
    }

    fn fault(&mut self, fault: String) {
        self.fault_count += 1;
        if self.faults.len() < MOST_NAMED {
            self.faults.push(fault);
        }
    }

    /// Notes damage, and passes on any other error.
    fn note(&mut self, whose: u16, result: io::Result<()>) -> io::Result<()> {
        match result {
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                self.files_are_damaged |= whose != FREE_LIST;
                self.fault(format!("in {}, {error}", owner_name(whose)));
                Ok(())
            }
            other => other,
        }
    }
}

fn owner_name(owner: u16) -> String {
    match owner {
        FREE_LIST => "the free list".into(),
        inode => format!("inode {inode}"),
    }
}

struct Check<'a> {
    disk: &'a Disk,
    owners: Vec<Option<u16>>,
    claimed: u32,
    /// By inode: its count of links, unless it is free, and how many names it really has.
    links: Vec<Option<u16>>,
    names: Vec<u32>,
}

impl Disk {
    pub(super) fn check(&self) -> io::Result<Findings> {
        Ok(self.survey()?.0)
    }

    /// Sets each count of links to the number of names, and frees each block that no file has.
    pub(super) fn repair(&mut self) -> io::Result<()> {
        // An image ends at the last block ever written, and `mkfs` writes one near the end.
        if offset_of(self.start + self.data.end) > self.image.length() + offset_of(MOST_UNWRITTEN) {
            return Err(damaged(
                "the file system claims to be far larger than its image",
            ));
        }
        let (
            _,
            Check {
                owners,
                links,
                names,
                ..
            },
        ) = self.survey()?;
        for number in 1..=self.inode_count() {
            let names = names[usize::from(number)].try_into().unwrap_or(u16::MAX);
            if links[usize::from(number)].is_some_and(|links| links != names) {
                let inode = Inode {
                    links: names,
                    ..self.inode(number)?
                };
                self.set_inode(number, &inode)?;
            }
        }
        let is_free = |&block: &u32| matches!(owners[block as usize], None | Some(FREE_LIST));
        self.replace_free_lists(self.data.clone().filter(is_free))
    }

    fn survey(&self) -> io::Result<(Findings, Check<'_>)> {
        let (count, root) = (self.inode_count(), self.edition.layout().root);
        let mut check = Check {
            disk: self,
            owners: vec![None; self.data.end as usize],
            claimed: 0,
            links: vec![None; usize::from(count) + 1],
            names: vec![0; usize::from(count) + 1],
        };
        let mut findings = Findings::default();
        for number in 1..=count {
            findings.note(number, check.inode(number, &self.inode(number)?))?;
        }
        let used = check.claimed;
        findings.note(FREE_LIST, check.free_list())?;
        findings.free_blocks = check.claimed - used;
        findings.lost_blocks = self.data.len() as u32 - check.claimed;
        for number in 1..=count {
            match (check.links[number as usize], check.names[number as usize]) {
                (None, 0) => findings.free_inodes += 1,
                (None, _) => {
                    findings.files_are_damaged = true;
                    findings.fault(format!("inode {number} is free, but has a name"));
                }
                // V7's first inode holds the bad blocks.
                (Some(0), 0) => findings.lost_files += u32::from(number >= root),
                (Some(links), names) if u32::from(links) == names => {}
                (Some(links), names) => findings.fault(format!(
                    "inode {number} has a link count of {links}, which should be {names}"
                )),
            }
        }
        let superblock = self.block(SUPERBLOCK)?;
        let cache = &superblock[self.edition.layout().inode_cache..];
        let cached = usize::from(word(cache, 0));
        if cached > INODE_CACHE || (1..=cached).any(|index| word(cache, 2 * index) > count) {
            findings.fault("the superblock's list of free inodes is out of range".into());
        }
        Ok((findings, check))
    }
}

impl Check<'_> {
    fn claim(&mut self, block: u32, owner: u16) -> io::Result<()> {
        match self.owners[block as usize] {
            Some(other) if other == owner => Err(damaged(format!("block {block} is there twice"))),
            Some(other) => Err(damaged(format!(
                "block {block} also belongs to {}",
                owner_name(other)
            ))),
            None => {
                self.owners[block as usize] = Some(owner);
                self.claimed += 1;
                Ok(())
            }
        }
    }

    fn inode(&mut self, number: u16, inode: &Inode) -> io::Result<()> {
        if inode.mode == 0 {
            return Ok(());
        }
        self.links[usize::from(number)] = Some(inode.links);
        Kind::of(inode)?;
        if !inode.has_blocks() {
            return Ok(());
        }
        let (disk, mut present) = (self.disk, 0);
        let needed = inode.length.div_ceil(BLOCK as u32);
        disk.visit_blocks(inode, &mut |block, role| {
            present += u32::from(matches!(role, Role::Data(place) if place < needed));
            self.claim(block, number)
        })?;
        zeros_for(inode, disk.edition)?;
        if inode.is_folder() {
            self.folder(number, inode)?;
            if present < needed || !(inode.length as usize).is_multiple_of(ENTRY_BYTES) {
                return Err(damaged("the folder's length is wrong"));
            }
        }
        Ok(())
    }

    fn folder(&mut self, number: u16, inode: &Inode) -> io::Result<()> {
        let (contents, mut result) = (self.disk.contents(inode)?, Ok(()));
        for link in contents.pieces().flat_map(links) {
            match self.names.get_mut(usize::from(link.inode)) {
                Some(names) if link.name != b"." || link.inode == number => *names += 1,
                _ => {
                    let (name, inode) = (shown(link.name), link.inode);
                    result = Err(damaged(format!("`{name}` cannot be inode {inode}")));
                }
            }
        }
        result
    }

    /// Takes blocks as the kernel would. The first of each batch holds the next batch.
    fn free_list(&mut self) -> io::Result<()> {
        let (disk, layout) = (self.disk, self.disk.edition.layout());
        let (mut holder, mut at) = (SUPERBLOCK, layout.free_list);
        loop {
            let block = disk.block(holder)?;
            let count = usize::from(word(&block, at));
            if count > layout.free_list_length {
                return Err(damaged(format!("block {holder} has a count of {count}")));
            }
            if count == 0 {
                return Ok(());
            }
            for index in (0..count).rev() {
                holder = disk.edition.address(&block[at + 2..], index);
                if holder == 0 {
                    return Ok(());
                }
                if !disk.data.contains(&holder) {
                    return Err(damaged(format!("block {holder} is out of range")));
                }
                self.claim(holder, FREE_LIST)?;
            }
            at = 0;
        }
    }
}
