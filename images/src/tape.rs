//! Takes the program back off a tape.
//!
//! `cargo xtask images` punches five blocks, with no blank tape between them: the kernel, the
//! kernel's `program_header`, the program's text, the program's data, and the start address.

/// The magic number of an executable with separate I and D space.
const SEPARATE_SPACES: u16 = 0o411;
/// A block begins with the word 1, its length without the checksum, and its load address.
const BLOCK_HEADER: usize = 6;
/// `program_header` begins as an `a.out` header goes on: the sizes of text, data and bss.
const SIZES: usize = 6;

/// The contents of each block in turn.
fn blocks(mut tape: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = usize::from(u16::from_le_bytes([*tape.get(2)?, *tape.get(3)?]));
        let contents = tape.get(BLOCK_HEADER..length)?;
        tape = tape.get(length + 1..)?;
        Some(contents)
    })
}

pub(crate) fn a_out(tape: &[u8]) -> Vec<u8> {
    let mut blocks = blocks(tape).skip(1);
    let mut file = SEPARATE_SPACES.to_le_bytes().to_vec();
    file.extend(blocks.next().into_iter().flatten().take(SIZES));
    // No symbols, entry at 0, a spare word, and the flag for "relocation stripped".
    file.extend([0_u16, 0, 0, 1].into_iter().flat_map(u16::to_le_bytes));
    file.extend(blocks.flatten());
    file
}
