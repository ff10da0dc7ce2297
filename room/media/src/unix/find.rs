//! Finds the file systems in an image. Nothing on a pack lists its partitions.

use std::io::{self, ErrorKind};
use std::rc::Rc;

use super::disk::Disk;
use super::dump::Dump;
use super::layout::{Edition, FILE_TYPE, FOLDER, SUPERBLOCK, long, word};
use super::medium::{Medium, Volume};
use crate::blocks::first_bytes;
use crate::{BLOCK, Blocks, damaged, looks_like_magtape, tape_files};

const SAMPLE: usize = 256 << 10;
const MOST_VOLUMES: usize = 64;
/// Where DEC's home block names its format.
const HOME_FORMAT: usize = BLOCK + 0o760;

/// There is at least one.
pub(super) fn volumes(image: &Rc<dyn Blocks>) -> io::Result<Vec<Volume>> {
    if disk_at(image, 0)?.is_none() {
        let sample = first_bytes(&**image, SAMPLE)?;
        let whole = || first_bytes(&**image, Medium::LARGEST as usize);
        if looks_like_magtape(&sample) {
            return dumps_on(&whole()?);
        }
        if Dump::begins(&sample) {
            return Ok(vec![Volume::Dump(Dump::parse(&whole()?)?, 0)]);
        }
        if let Some(other) = other_format(&sample) {
            return Err(unsupported(&format!(
                "it holds {other}, and only V6's and V7's can be read"
            )));
        }
    }
    let blocks = image.length().min(Medium::LARGEST) / BLOCK as u64;
    let (mut found, mut start) = (Vec::new(), 0);
    while u64::from(start) < blocks && found.len() < MOST_VOLUMES {
        let disk = disk_at(image, start)?;
        start += disk.as_ref().map_or(1, |disk| disk.data.end);
        found.extend(disk.map(Volume::Disk));
    }
    if found.is_empty() {
        return Err(unsupported(
            "it holds no V6 or V7 file system, or one whose superblock or root folder is damaged",
        ));
    }
    Ok(found)
}

fn unsupported(why: &str) -> io::Error {
    io::Error::new(ErrorKind::Unsupported, why)
}

fn disk_at(image: &Rc<dyn Blocks>, start: u32) -> io::Result<Option<Disk>> {
    let superblock = image.block(start + SUPERBLOCK)?;
    match Disk::at(image, start, &superblock, Edition::V7)? {
        None => Disk::at(image, start, &superblock, Edition::V6),
        disk => Ok(disk),
    }
}

fn dumps_on(tape: &[u8]) -> io::Result<Vec<Volume>> {
    let mut found = Vec::new();
    for (index, file) in tape_files(tape)?.iter().enumerate() {
        let is_dump = file.records().first().is_some_and(|it| Dump::begins(it));
        if is_dump && found.len() < MOST_VOLUMES {
            if file.has_bad_record() {
                let message = format!("the tape's file {index} has a record that was misread");
                return Err(damaged(message));
            }
            found.push(Volume::Dump(Dump::parse(&file.records().concat())?, index));
        }
    }
    if found.is_empty() {
        return Err(unsupported("it is a magtape, with no V7 dump on it"));
    }
    Ok(found)
}

fn other_format(sample: &[u8]) -> Option<&'static str> {
    let sample = sample.get(..8 * BLOCK)?;
    let (home, label) = (&sample[HOME_FORMAT..], &sample[BLOCK..]);
    // With blocks twice as long, the superblock and the root's inode are twice as far in.
    let (superblock, root) = (&sample[2 * BLOCK..], &sample[4 * BLOCK + 64..]);
    let sizes = u32::from(word(superblock, 0))..long(superblock, 2);
    let has_unix_sizes = sizes.start > 2 && !sizes.is_empty() && sizes.end < 1 << 24;
    if home.starts_with(b"DECRT11") {
        Some("an RT-11 file system")
    } else if home.starts_with(b"DECFILE11") {
        Some("RSX's Files-11 file system")
    } else if has_unix_sizes && word(root, 0) & FILE_TYPE == FOLDER {
        Some("a file system with 1,024-byte blocks, such as 2.9BSD's or 2.11BSD's")
    } else if word(label, 2) == 0xffff && long(label, 4) == 0 && word(label, 8).is_power_of_two() {
        Some("a RSTS file system")
    } else {
        None
    }
}
