//! The files that programs come in: absolute loader tapes and Unix a.out files.

mod aout;
mod tape;

pub use aout::{Aout, AoutError, AoutSymbol, Layout};
pub use tape::{Block, Tape, TapeError};

/// The little-endian word at a byte offset.
fn word_at(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}
