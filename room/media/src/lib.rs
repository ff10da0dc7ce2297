//! PDP-11 media as people have them: compressed images, and magtapes in SIMH's container.
//!
//! ```
//! use bc11_media::{Compression, unpack};
//!
//! let file = b"\x28\xb5\x2f\xfd\x20\x02\x11\x00\x00hi";
//! assert_eq!(Compression::of(file), Some(Compression::Zstd));
//! assert_eq!(unpack(&file[..], 1 << 20)?, b"hi");
//! # Ok::<(), std::io::Error>(())
//! ```

mod compression;
mod magtape;

pub use compression::{Compression, Unpacker, unpack};
pub use magtape::{TapeFile, looks_like_magtape, tape_files};
