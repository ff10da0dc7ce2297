//! Finds a diagnostic's tape among the media, in whichever form it was published.

use std::path::Path;

/// A file on an XXDP pack. Directory and file blocks are lists, linked by their first words.
fn xxdp_file(pack: &[u8], name: &str) -> Option<Vec<u8>> {
    const RADIX_50: &[u8] = b" ABCDEFGHIJKLMNOPQRSTUVWXYZ$.%0123456789";
    let word =
        |bytes: &[u8], n: usize| usize::from(bytes[2 * n]) | usize::from(bytes[2 * n + 1]) << 8;
    let block = |n: usize| (n != 0).then(|| &pack[512 * n..][..512]);
    let chain = |first| {
        std::iter::successors(block(first), |last| block(word(last, 0))).map(|block| &block[2..])
    };
    let mut entries = chain(word(block(1)?, 1)).flat_map(|block| block.chunks_exact(18));
    let entry = entries.find(|entry| {
        let codes = (0..3).flat_map(|n| [1600, 40, 1].map(|unit| word(entry, n) / unit % 40));
        let spelling: Vec<u8> = codes.map(|code| RADIX_50[code]).collect();
        spelling.starts_with(format!("{name}BI").as_bytes())
    })?;
    Some(chain(word(entry, 5)).flatten().copied().collect())
}

/// PCjs keeps a tape's bytes as a JSON list of hexadecimal words.
fn pcjs_tape(json: &str) -> Vec<u8> {
    let (_, words) = json.split_once("words").expect("a list of words");
    let words = words.split("0x").skip(1);
    let words = words.map(|digits| u16::from_str_radix(&digits[..4], 16).unwrap());
    words.flat_map(u16::to_le_bytes).collect()
}

pub(super) fn find(media: &Path, pack: &[u8], name: &str) -> Vec<u8> {
    let read = |file: String| std::fs::read(media.join("diagnostics").join(file)).ok();
    let json = read(format!("MAINDEC-11-{name}-PB.json"));
    json.map(|json| pcjs_tape(&String::from_utf8_lossy(&json)))
        .or_else(|| read(format!("{name}.BIC")))
        .or_else(|| read(format!("{name}.BIN")))
        .or_else(|| read(format!("{name}.lda")))
        .or_else(|| xxdp_file(pack, name))
        .unwrap_or_else(|| panic!("{name} is neither in BC11_MEDIA/diagnostics nor on the pack"))
}
