//! Takes the program back off a tape.
//!
//! The last block of data on each tape is the kernel's `program_header`: the sizes of the
//! program's text, data and bss, and the address of the text, which the data follows.

use bc11_emu::formats::{Aout, Layout, Tape};

/// `None` unless `tape` is one of ours.
pub(crate) fn a_out(tape: &[u8]) -> Option<Vec<u8>> {
    let blocks = Tape::parse(tape).ok()?.blocks;
    let mut memory = vec![0; 1 << 16];
    for block in &blocks {
        memory[block.address.into()..][..block.data.len()].copy_from_slice(&block.data);
    }
    let header: [[u8; 2]; 4] = *blocks.last()?.data.as_chunks().0.first_chunk()?;
    let [text, data, bss, address] = header.map(u16::from_le_bytes);
    let (text, rest) = memory[address.into()..].split_at_checked(text.into())?;
    let executable = Aout {
        layout: Layout::Separate,
        text: text.to_vec(),
        data: rest.get(..data.into())?.to_vec(),
        bss,
        entry: 0,
        symbols: Vec::new(),
    };
    executable.to_bytes().ok()
}
