//! The codes in which a program too large for a tape is packed. `docs/kernel.md` describes them.
//!
//! `cargo xtask images` includes this file, so that it packs as this unpacks.

/// The tape starts at the unpacker. This many bytes later is the table of words, and then the codes.
pub(crate) const UNPACKER_ROOM: usize = 256;

/// Each code below this stands for a word in the table. This one ends a section.
pub(crate) const COMMON_WORDS: u8 = 208;

/// The next codes are followed by from one to this many words.
pub(crate) const LONGEST_LITERAL: u8 = 12;

/// The rest are followed by an address, from which two or more words are repeated.
pub(crate) const SHORTEST_REPEAT: u8 = COMMON_WORDS + LONGEST_LITERAL + 1;

/// Unpacks one section from the start of `codes`, and leaves the rest.
pub(crate) fn unpack(table: &[u8], codes: &mut &[u8]) -> Option<Vec<u8>> {
    let mut section = Vec::new();
    loop {
        match *codes.split_off_first()? {
            COMMON_WORDS => return Some(section),
            code @ ..COMMON_WORDS => {
                section.extend(table.as_chunks::<2>().0.get(usize::from(code))?)
            }
            code @ ..SHORTEST_REPEAT => {
                section.extend(codes.split_off(..2 * usize::from(code - COMMON_WORDS))?);
            }
            code => {
                let from = usize::from(u16::from_le_bytes(*codes.split_off(..2)?.first_chunk()?));
                for at in from..from + 2 * usize::from(code - SHORTEST_REPEAT + 2) {
                    section.push(*section.get(at)?);
                }
            }
        }
    }
}
