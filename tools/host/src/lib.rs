//! Connects an emulated PDP-11 to the host's files, pipes and clock.
//!
//! A [`Session`] is a machine with something to run: a [`Computer`] runs tapes, disks and command
//! files on the bare hardware, and [`Unix`] runs a.out programs in user mode. A driver advances a
//! session in slices, at the pace that a [`Throttle`] sets: [`run_plain`] on the standard streams,
//! or [`run_captured`] in memory.
//!
//! The logic is [`bc11_session`]'s. This crate hands it the time, and the host's files as
//! [`HostFiles`].

mod computer;
mod console;
mod files;
mod folder;
mod forward;
mod output_file;
mod pack_file;
mod plain;
mod raw_mode;
mod snapshot;
mod telnet;
mod throttle;
mod unix;

pub use bc11_session::{
    Captured, Ending, Error, Output, Progress, Session, Speed, SpeedError, Status, Stream, explain,
    run_captured,
};
pub use bc11_text::decode_text;
pub use computer::{Computer, Setup};
pub use console::Console;
pub use files::{HostFiles, read_file};
pub use folder::is_ordinary_name;
pub use output_file::{OutputFile, is_same_file, write_file, write_new, write_new_pack};
pub use pack_file::PackFile;
pub use plain::{run_plain, run_plain_serving};
pub use snapshot::{Snapshot, write_snapshot};
pub use telnet::{Served, Telnet};
pub use throttle::Throttle;
pub use unix::{Unix, UnixRoot};
