//! Takes the program back off a tape.
//!
//! The last block of data on each tape is the kernel's `program_header`: the sizes of the
//! program's text, data and bss, and the address of the text, which the data follows.

/// The magic number of an executable with separate I and D space.
const SEPARATE_SPACES: u16 = 0o411;
/// A block begins with the word 1, its length without the checksum, and its load address.
const BLOCK_HEADER: usize = 6;

fn word(bytes: &[u8], index: usize) -> u16 {
    u16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]])
}

/// `tape` is one of ours, which has no blank stretches and no damage.
pub(crate) fn a_out(mut tape: &[u8]) -> Vec<u8> {
    let mut memory = vec![0; 1 << 16];
    let mut header = [0; 8].as_slice();
    while !tape.is_empty() {
        let (length, address) = (usize::from(word(tape, 1)), usize::from(word(tape, 2)));
        let data = &tape[BLOCK_HEADER..length];
        if !data.is_empty() {
            memory[address..][..data.len()].copy_from_slice(data);
            header = data;
        }
        tape = &tape[length + 1..];
    }
    let [text, data, bss, address] = std::array::from_fn(|index| word(header, index));
    // Then no symbols, the entry at 0, a spare word, and the flag for "relocation stripped".
    let words = [SEPARATE_SPACES, text, data, bss, 0, 0, 0, 1];
    let program = &memory[address.into()..][..usize::from(text) + usize::from(data)];
    [words.map(u16::to_le_bytes).as_flattened(), program].concat()
}
