//! Connects an emulated PDP-11 to the host's files, pipes and clock.
//!
//! A [`Session`] is a machine with something to run: a [`Computer`] runs tapes, disks and command
//! files on the bare hardware, and [`Unix`] runs a.out programs in user mode. A driver advances a
//! session in slices, at the pace that a [`Throttle`] sets: [`run_plain`] on the standard streams,
//! or [`run_captured`] in memory.

mod computer;
mod contents;
mod error;
mod explain;
mod output_file;
mod plain;
mod raw_mode;
mod session;
mod snapshot;
mod speed;
mod text;
mod unix;

pub use computer::{Computer, Setup};
pub use error::{Error, read_file};
pub use explain::explain;
pub use output_file::{OutputFile, is_same_file, write_file};
pub use plain::{Captured, run_captured, run_plain};
pub use session::{Console, Ending, Output, Progress, Session, Status, Stream};
pub use snapshot::Snapshot;
pub use speed::{Speed, SpeedError, Throttle};
pub use text::decode_text;
pub use unix::Unix;

use bc11_emu::Nanos;

const MILLISECOND: Nanos = 1_000_000;
const SECOND: Nanos = 1_000_000_000;
