//! SIMH's `.tap` container. A record is its length in 32 bits, its data padded to an even size,
//! and its length again. A length of 0 is a tape mark, which ends a file.

use std::io;

use crate::damaged;

const END_OF_MEDIUM: u32 = 0xffff_ffff;
const ERASE_GAP: u32 = 0xffff_fffe;
/// The drive that read the original tape reported an error in this record.
const BAD_RECORD: u32 = 1 << 31;
const LONGEST_RECORD: u32 = 0xff_ffff;

/// The records between two tape marks.
#[derive(Clone, Debug, Default)]
pub struct TapeFile<'a> {
    records: Vec<&'a [u8]>,
    has_bad_record: bool,
}

impl<'a> TapeFile<'a> {
    /// Its records, in order.
    pub fn records(&self) -> &[&'a [u8]] {
        &self.records
    }

    /// Whether a record is marked as having been misread from the original tape.
    pub fn has_bad_record(&self) -> bool {
        self.has_bad_record
    }
}

enum Item<'a> {
    Record { data: &'a [u8], is_bad: bool },
    Mark,
    End,
}

/// Takes the next item from the front of `rest`, unless its framing is wrong.
fn take_item<'a>(rest: &mut &'a [u8]) -> Result<Item<'a>, &'static str> {
    const CUT_SHORT: &str = "is cut short";
    loop {
        if rest.is_empty() {
            return Ok(Item::End);
        }
        let (header, body) = rest.split_first_chunk::<4>().ok_or(CUT_SHORT)?;
        let word = u32::from_le_bytes(*header);
        match word {
            END_OF_MEDIUM => return Ok(Item::End),
            ERASE_GAP => *rest = body,
            0 => {
                *rest = body;
                return Ok(Item::Mark);
            }
            _ if word & !BAD_RECORD > LONGEST_RECORD => return Err("has an impossible length"),
            _ => {
                let length = (word & LONGEST_RECORD) as usize;
                let padded = length.next_multiple_of(2);
                let (data, tail) = body.split_at_checked(padded).ok_or(CUT_SHORT)?;
                let (trailer, tail) = tail.split_first_chunk::<4>().ok_or(CUT_SHORT)?;
                if trailer != header {
                    return Err("has two different lengths");
                }
                *rest = tail;
                return Ok(Item::Record {
                    data: &data[..length],
                    is_bad: word & BAD_RECORD != 0,
                });
            }
        }
    }
}

/// Whether this is a magtape: it begins with two well-framed records, or holds just one.
///
/// The first 256 KB of a file are enough, since a PDP-11's records are 64 KB at most.
pub fn looks_like_magtape(bytes: &[u8]) -> bool {
    let (mut rest, mut records, mut marks) = (bytes, 0, 0);
    // A run of zeros is a blank disk or a paper tape's leader, and not a run of tape marks.
    while records < 2 && marks <= 4 {
        match take_item(&mut rest) {
            Ok(Item::Record { data, .. }) => records += usize::from(!data.is_empty()),
            Ok(Item::Mark) => marks += 1,
            Ok(Item::End) => return records > 0,
            Err(_) => return false,
        }
    }
    records == 2
}

/// A magtape's files, up to the two marks in a row that end it.
pub fn tape_files(tape: &[u8]) -> io::Result<Vec<TapeFile<'_>>> {
    let (mut rest, mut files, mut file) = (tape, Vec::new(), TapeFile::default());
    loop {
        let item = take_item(&mut rest).map_err(|fault| {
            let (record, file) = (file.records.len(), files.len());
            damaged(format!(
                "the tape is damaged: record {record} of file {file} {fault}"
            ))
        })?;
        match item {
            Item::Record { data, is_bad } => {
                file.records.push(data);
                file.has_bad_record |= is_bad;
            }
            Item::Mark if files.is_empty() || !file.records.is_empty() => {
                files.push(std::mem::take(&mut file));
            }
            Item::Mark | Item::End => {
                files.extend(Some(file).filter(|file| !file.records.is_empty()));
                return Ok(files);
            }
        }
    }
}
