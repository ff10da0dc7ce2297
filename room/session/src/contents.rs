//! Tells from a file's name and bytes what it holds.

use std::io::Read;
use std::path::{Path, PathBuf};

use bc11_emu::formats::{Aout, Layout, Tape};
use bc11_media::{Unpacker, looks_like_magtape};

use crate::computer::is_command_file;
use crate::files::read_rest;
use crate::{Error, InFile, Objection, UnixPath, snapshot};

pub(crate) const BOOT_BLOCK: usize = 512;
/// Enough for the largest a.out, with its relocation and symbols.
pub(crate) const LARGEST_PROGRAM: usize = 1 << 19;
/// A binary file of this size is longer than any paper tape or program, so no more need be read.
pub const SAMPLE: usize = LARGEST_PROGRAM;
const SMALLEST_SECTOR: usize = 256;
const PACK_EXTENSIONS: [&str; 18] = [
    "dsk", "img", "rk", "rk05", "rl", "rl01", "rl02", "disk", "rx01", "rx02", "rx50", "rm03",
    "rm05", "rp04", "rp06", "rd54", "ra81", "ra82",
];
pub(crate) const COMPRESSED_EXTENSIONS: [&str; 3] = ["gz", "xz", "zst"];
/// DEC's boot blocks begin with it.
const NOP: [u8; 2] = 0o240_u16.to_le_bytes();

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A paper tape for the absolute loader.
    Tape,
    /// A Unix executable.
    Aout,
    /// The image of a disk, a floppy or a magtape.
    Pack,
    /// A SIMH command file.
    Commands,
    /// A [`Snapshot`](crate::Snapshot).
    Snapshot,
    /// Any other text: a program, or a command file with a mistake in it.
    Text,
}

impl FileKind {
    /// The usual extensions decide, so that a damaged file is reported as what it was meant to be.
    pub fn of(path: &Path, bytes: &[u8]) -> Option<Self> {
        let is_named = |extensions: &[&str]| has_extension(path, extensions);
        let is_short = bytes.len() <= LARGEST_PROGRAM;
        let first = bytes.iter().position(|&byte| byte != 0).unwrap_or(0);
        let is_utf16 = is_short && matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
        Some(match bytes {
            _ if is_snapshot(bytes) => Self::Snapshot,
            _ if looks_like_magtape(bytes) => Self::Pack,
            // Unix's boot blocks begin like an a.out.
            _ if Layout::of(bytes).is_some() && is_short => Self::Aout,
            _ if is_named_as_tape(path) || is_named(&["bin"]) => Self::Tape,
            _ if is_named(&["ini", "simh", "do"]) => Self::Commands,
            _ if is_named(&["out"]) => Self::Aout,
            _ if is_named(&PACK_EXTENSIONS) && !is_short => Self::Pack,
            _ if bytes[first..].starts_with(&[1, 0]) => Self::Tape,
            [] => return None,
            _ if is_utf16 || !bytes.contains(&0) => {
                if !is_named(&["b", "bc", "dc"]) && is_command_file(bytes) {
                    Self::Commands
                } else {
                    Self::Text
                }
            }
            _ if is_pack(path, &bytes[..bytes.len().min(SAMPLE)]) => Self::Pack,
            _ => return None,
        })
    }
}

/// Reads a file, unpacked if it is compressed, and tells what it holds. Of a pack it reads and
/// gives only the start.
pub fn identify(path: &Path, file: impl Read) -> Result<(Option<FileKind>, Vec<u8>), Error> {
    let (name, mut bytes) = (unpacked_name(path), Vec::new());
    let mut file = Unpacker::new(file, u64::MAX).in_file(path)?;
    let mut start = file.by_ref().take(2 * SAMPLE as u64);
    start.read_to_end(&mut bytes).in_file(path)?;
    let mut kind = FileKind::of(&name, &bytes);
    if kind != Some(FileKind::Pack) && bytes.len() == 2 * SAMPLE {
        read_rest(file, &mut bytes).in_file(path)?;
        kind = FileKind::of(&name, &bytes);
    }
    Ok((kind, bytes))
}

/// A file's name without the extension that compression added.
pub(crate) fn unpacked_name(path: &Path) -> PathBuf {
    match has_extension(path, &COMPRESSED_EXTENSIONS) {
        true => path.with_extension(""),
        false => path.into(),
    }
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// Whether the name has an extension that only paper tapes have.
pub fn is_named_as_tape(path: &Path) -> bool {
    has_extension(&unpacked_name(path), &["lda", "ptap", "bic"])
}

/// Whether a file that begins so is a snapshot, sound or not.
pub fn is_snapshot(start: &[u8]) -> bool {
    start.starts_with(snapshot::MAGIC)
}

/// The [`Objection`] that keeps other output off a snapshot.
pub fn object_to_snapshot(start: &[u8]) -> Option<&'static str> {
    is_snapshot(start).then_some("is a snapshot")
}

/// Why output must not replace a file whose first [`SAMPLE`] bytes are these, if it must not.
pub fn reason_to_keep(path: &Path, sample: &[u8], objection: Objection) -> Option<&'static str> {
    if sample.is_empty() {
        None
    } else if is_pack(path, sample) && !is_snapshot(sample) {
        Some("looks like a disk pack")
    } else if looks_like_magtape(sample) {
        Some("looks like a magtape")
    } else {
        objection(sample)
    }
}

/// The permissions for a file that has come without any, given its first two bytes or more.
/// An a.out can be executed, and so can a shell script that is in a `bin` or begins with a comment.
pub fn infer_mode(path: &UnixPath, start: &[u8]) -> u16 {
    let is_in_bin = matches!(path.names(), [.., folder, _] if folder == b"bin");
    let is_script = start.starts_with(b":") || start.starts_with(b"#!");
    if Layout::of(start).is_some() || is_in_bin || is_script {
        0o755
    } else {
        0o644
    }
}

/// How often an image's boot block names a register of the RK11, and of the RL11.
pub(crate) fn controller_mentions(image: &[u8]) -> (usize, usize) {
    // 177400 is also -256 and the mask of a byte, so it is no sign of an RK11.
    (
        mentions(image, 0o177402, 0o14),
        mentions(image, 0o174400, 0o14),
    )
}

/// How often a boot block names one of the registers in so many `bytes` from the `first`.
pub(crate) fn mentions(image: &[u8], first: u16, bytes: u16) -> usize {
    let words = image.as_chunks().0.iter().take(BOOT_BLOCK / 2);
    words
        .map(|&word| u16::from_le_bytes(word))
        .filter(|word| (first..first + bytes).contains(word) && word % 2 == 0)
        .count()
}

/// Whether a printer or an editor could have written this. Either may leave a few NULs.
pub(crate) fn is_text(sample: &[u8]) -> bool {
    let nuls = sample.iter().filter(|&&byte| byte == 0).count();
    nuls == 0 || (sample.is_ascii() && nuls < sample.len() / 2)
}

/// Whether a file that begins with `sample` may be a disk image. An image has no signature and may
/// be cut short, so a doubt counts for it.
fn is_pack(path: &Path, sample: &[u8]) -> bool {
    let is_named_so = has_extension(path, &PACK_EXTENSIONS);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_known_by_their_names_and_bytes() {
        let long = |start: &[u8]| [start, &[0; 2 * SAMPLE][start.len()..]].concat();
        for (name, bytes, kind) in [
            ("a", &b"\0\0\x01\0\x06\0\0\x02"[..], Some(FileKind::Tape)),
            ("A.LDA", b"damaged", Some(FileKind::Tape)),
            ("a", b"\x07\x01\0\0", Some(FileKind::Aout)),
            ("unix0", &long(b"\x07\x01"), Some(FileKind::Pack)),
            ("data.dsk", &long(b"\0\0\x01"), Some(FileKind::Pack)),
            (
                "boot",
                b"att rk0 a\r\nboot rk0\r\n",
                Some(FileKind::Commands),
            ),
            ("a.ini", b"mistake", Some(FileKind::Commands)),
            ("a.bin", b"bc11snap\x01\0", Some(FileKind::Snapshot)),
            ("sums", b"s = 3\ne(1)\n", Some(FileKind::Text)),
            ("a.bc", b"quit\n", Some(FileKind::Text)),
            ("sums", b"\xff\xfe1\0\n\0", Some(FileKind::Text)),
            ("a.png", b"\x89PNG\r\n\x1a\n\0", None),
            ("a", b"", None),
        ] {
            assert_eq!(FileKind::of(name.as_ref(), bytes), kind, "{name}");
        }
    }
}
