//! PDP-11 media as people have them: compressed images, magtapes in SIMH's container, and the
//! files on a Sixth or Seventh Edition [`Medium`].
//!
//! ```
//! use bc11_media::{Compression, unpack};
//!
//! let file = b"\x28\xb5\x2f\xfd\x20\x02\x11\x00\x00hi";
//! assert_eq!(Compression::of(file), Some(Compression::Zstd));
//! assert_eq!(unpack(&file[..], 1 << 20)?, b"hi");
//! # Ok::<(), std::io::Error>(())
//! ```

mod blocks;
mod compression;
mod magtape;
mod unix;

pub use blocks::{BLOCK, Block, Blocks, Sparse};
pub use compression::{Compression, Unpacker, unpack};
pub use magtape::{TapeFile, looks_like_magtape, tape_files};
pub use unix::{Attributes, Entry, Findings, Kind, Medium, Part, Walk, shown};

fn damaged(cause: impl ToString) -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::InvalidData, cause.to_string())
}
