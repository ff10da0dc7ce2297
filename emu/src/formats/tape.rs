//! Paper tapes for DEC's absolute loader (`.lda`, `.ptap`, and XXDP's `.BIN` and `.BIC`).

use super::word_at;

/// The bytes 1 and 0, the length and the address.
const HEADER: usize = 6;
/// Long blocks are legal, but a short one makes a checksum error easy to find.
const LONGEST_BLOCK_WRITTEN: usize = 4096;
/// Blank tape before the first block and after the last.
const LEADER: [u8; 16] = [0; 16];

/// Bytes to be loaded at an address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// The physical address of the first byte.
    pub address: u16,
    /// The bytes.
    pub data: Vec<u8>,
}

/// A program on paper tape.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tape {
    /// What to load, in order. A later block may overwrite an earlier one.
    pub blocks: Vec<Block>,
    /// Where to start. Without an address the loader halts, and the operator starts the program.
    pub start: Option<u16>,
}

/// Why a tape cannot be read. Offsets count bytes from the start of the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum TapeError {
    #[error("this is not an absolute loader tape: no block begins in it")]
    NoBlocks,
    #[error("the tape is torn: it ends inside the block at byte {offset}")]
    Torn { offset: usize },
    #[error("the tape is torn: it ends without the block that gives the start address")]
    NoEnd,
    #[error(
        "the tape is damaged: the block at byte {offset} claims the impossible length {length}"
    )]
    Length { offset: usize, length: usize },
    #[error(
        "the tape is damaged: the block at byte {offset}, for address {address:06o}, fails its checksum"
    )]
    Checksum { offset: usize, address: u16 },
}

impl Tape {
    /// Reads a tape. Like DEC's loader, it skips whatever lies between blocks and after the last.
    pub fn parse(bytes: &[u8]) -> Result<Self, TapeError> {
        let mut blocks = Vec::new();
        let mut offset = 0;
        while let Some(gap) = bytes[offset..].iter().position(|&byte| byte == 1) {
            offset += gap;
            let torn = TapeError::Torn { offset };
            let length = usize::from(word_at(bytes, offset + 2).ok_or(torn.clone())?);
            let address = word_at(bytes, offset + 4).ok_or(torn.clone())?;
            if length < HEADER {
                return Err(TapeError::Length { offset, length });
            }
            if length == HEADER {
                // Some of DEC's own tapes have no valid checksum here.
                let start = (address & 1 == 0).then_some(address);
                return Ok(Self { blocks, start });
            }
            let block = bytes.get(offset..=offset + length).ok_or(torn)?;
            if sum(block) != 0 {
                return Err(TapeError::Checksum { offset, address });
            }
            let data = block[HEADER..length].to_vec();
            blocks.push(Block { address, data });
            offset += block.len();
        }
        Err(if blocks.is_empty() {
            TapeError::NoBlocks
        } else {
            TapeError::NoEnd
        })
    }

    /// Punches the tape.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = LEADER.to_vec();
        for block in &self.blocks {
            let mut address = block.address;
            for piece in block.data.chunks(LONGEST_BLOCK_WRITTEN) {
                punch(&mut bytes, address, piece);
                address = address.wrapping_add(piece.len() as u16);
            }
        }
        punch(&mut bytes, self.start.unwrap_or(1), &[]);
        bytes.extend(LEADER);
        bytes
    }
}

fn punch(tape: &mut Vec<u8>, address: u16, data: &[u8]) {
    let start = tape.len();
    let header = [1, (HEADER + data.len()) as u16, address];
    tape.extend(header.iter().flat_map(|word| word.to_le_bytes()));
    tape.extend(data);
    tape.push(sum(&tape[start..]).wrapping_neg());
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TAPE: [u8; 17] = [0, 1, 0, 8, 0, 0, 2, 0xA0, 0, 0x55, 1, 0, 6, 0, 0, 2, 0xF7];

    #[test]
    fn a_tape_is_read_and_punched_again() {
        let block = Block {
            address: 0o1000,
            data: vec![0xA0, 0],
        };
        let tape = Tape {
            blocks: vec![block],
            start: Some(0o1000),
        };
        assert_eq!(tape.to_bytes(), [&LEADER, &TAPE[1..], &LEADER].concat());
        assert_eq!(Tape::parse(&TAPE), Ok(tape));
        assert_eq!(
            Tape::parse(&Tape::default().to_bytes()),
            Ok(Tape::default())
        );
    }

    #[test]
    fn damage_is_named() {
        let with = |offset: usize, byte| {
            let mut tape = TAPE.to_vec();
            tape[offset] = byte;
            tape
        };
        for (bytes, error) in [
            (vec![0; 9], TapeError::NoBlocks),
            (TAPE[..4].to_vec(), TapeError::Torn { offset: 1 }),
            (TAPE[..9].to_vec(), TapeError::Torn { offset: 1 }),
            (TAPE[..10].to_vec(), TapeError::NoEnd),
            (
                with(3, 5),
                TapeError::Length {
                    offset: 1,
                    length: 5,
                },
            ),
            (
                with(8, 1),
                TapeError::Checksum {
                    offset: 1,
                    address: 0o1000,
                },
            ),
        ] {
            assert_eq!(Tape::parse(&bytes), Err(error));
        }
    }
}
