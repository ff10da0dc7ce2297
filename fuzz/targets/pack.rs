//! Unix packs, magtapes and dumps: read, checked and written to.
#![no_main]

#[path = "../../room/media/tests/media/exercise.rs"]
mod exercise;
#[path = "../../room/media/tests/media/mkfs.rs"]
mod mkfs;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    exercise::exercise(input);
    // Few inputs are file systems, so each is also a list of changes to one.
    for edition in [6, 7] {
        let mut image = mkfs::mkfs(edition, 128, 1);
        for &[low, high, byte] in input.as_chunks().0 {
            image[usize::from(u16::from_le_bytes([low, high]))] = byte;
        }
        exercise::exercise(&image);
    }
});
