//! Takes the program back off a tape.
//!
//! The last block of data on each tape is the kernel's `program_header`: the sizes of the
//! program's text, data and bss, and the block of 64 bytes where the text begins. The data follows
//! the text. If the sizes are zero, the program is [packed](crate::packing).

use bc11_emu::formats::{Aout, Layout, Tape};

use crate::packing::{COMMON_WORDS, UNPACKER_ROOM, unpack};

/// `None` unless `tape` is one of ours.
pub(crate) fn a_out(tape: &[u8]) -> Option<Vec<u8>> {
    let Tape { blocks, start, .. } = Tape::parse(tape).ok()?;
    let mut memory = vec![0; 1 << 16];
    for block in &blocks {
        memory[block.address.into()..][..block.data.len()].copy_from_slice(&block.data);
    }
    let header: [[u8; 2]; 4] = *blocks.last()?.data.as_chunks().0.first_chunk()?;
    let [text, data, bss, block] = header.map(u16::from_le_bytes);
    let (text, data) = if text == 0 {
        let packed = memory.get(usize::from(start?) + UNPACKER_ROOM..)?;
        let (table, mut codes) = packed.split_at_checked(2 * usize::from(COMMON_WORDS))?;
        (unpack(table, &mut codes)?, unpack(table, &mut codes)?)
    } else {
        let (text, rest) = memory
            .get(64 * usize::from(block)..)?
            .split_at_checked(text.into())?;
        (text.to_vec(), rest.get(..data.into())?.to_vec())
    };
    let executable = Aout {
        layout: Layout::Separate,
        text,
        data,
        bss,
        entry: 0,
        symbols: Vec::new(),
    };
    executable.to_bytes().ok()
}
