//! The file systems of the Sixth and Seventh Editions, on packs and in dumps.

mod change;
mod check;
mod disk;
mod dump;
mod entry;
mod find;
mod layout;
mod medium;
mod mounts;
mod write;

pub use change::Attributes;
pub use check::Findings;
pub use entry::{Entry, Kind, shown};
pub use medium::{Medium, Part, Walk};
