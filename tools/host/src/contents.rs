//! Tells from a file's name and bytes what it holds, so that no output takes the place of a pack.

use std::path::Path;

use bc11_emu::formats::{Aout, Tape};

pub(crate) const BOOT_BLOCK: usize = 512;
/// A binary file of this size is longer than any paper tape or program, so no more need be read.
pub(crate) const SAMPLE: usize = 1 << 19;
const SMALLEST_SECTOR: usize = 256;
const PACK_EXTENSIONS: [&str; 8] = ["dsk", "img", "rk", "rk05", "rl", "rl01", "rl02", "disk"];
/// DEC's boot blocks begin with it.
const NOP: [u8; 2] = 0o240_u16.to_le_bytes();

/// How often an image's boot block names a register of the RK11, and of the RL11.
pub(crate) fn controller_mentions(image: &[u8]) -> (usize, usize) {
    let mentions = |first: u16| {
        let words = image.as_chunks().0.iter().take(BOOT_BLOCK / 2);
        words
            .map(|&word| u16::from_le_bytes(word))
            .filter(|word| (first..first + 0o14).contains(word) && word % 2 == 0)
            .count()
    };
    // 177400 is also -256 and the mask of a byte, so it is no sign of an RK11.
    (mentions(0o177402), mentions(0o174400))
}

/// Whether a printer or an editor could have written this. Either may leave a few NULs.
pub(crate) fn is_text(sample: &[u8]) -> bool {
    let nuls = sample.iter().filter(|&&byte| byte == 0).count();
    nuls == 0 || (sample.is_ascii() && nuls < sample.len() / 2)
}

/// Whether a file that begins with `sample` may be a disk image. An image has no signature and may
/// be cut short, so a doubt counts for it.
pub(crate) fn is_pack(path: &Path, sample: &[u8]) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let is_named_so = PACK_EXTENSIONS.iter().any(|&known| extension == known);
    let is_long = sample.len() >= SAMPLE;
    let has_whole_sectors = sample.len().is_multiple_of(SMALLEST_SECTOR);
    // The sample may end within a character.
    let is_binary = sample.contains(&0)
        || str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    let boots = sample.starts_with(&NOP) || controller_mentions(sample) != (0, 0);
    // Unix's boot blocks begin like an a.out, but the rest of a pack does not fit that header.
    let is_program = || {
        let written = Aout::parse(sample)
            .ok()
            .and_then(|program| program.to_bytes().ok());
        let is_aout = written.is_some_and(|bytes| bytes.len() == sample.len());
        let is_tape = Tape::parse(sample).is_ok_and(|tape| !tape.blocks.is_empty());
        !is_long && (is_tape || (is_aout && !is_named_so))
    };
    !sample.is_empty()
        && (is_named_so || boots || (has_whole_sectors && is_binary))
        && !is_program()
}
