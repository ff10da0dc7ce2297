//! An emulated PDP-11 with something to run, on any host.
//!
//! A [`Session`] is a machine with its software: a [`Computer`] runs tapes, disks and command files
//! on the bare hardware, and [`Unix`] runs a.out programs in user mode. A driver advances a session
//! in slices, at the pace that a [`Pacer`] sets, and may freeze it as a [`Snapshot`].
//!
//! Nothing here reads a clock or opens a file. The time is an argument, and files come through the
//! [`Files`] and [`FileSystem`] traits, which [`MemoryFiles`] implements without a host.
//!
//! ```
//! use std::sync::Arc;
//!
//! use bc11_emu::Model;
//! use bc11_session::{Computer, MemoryFiles, Setup, Wiring, run_captured};
//!
//! let setup = Setup::new(Model::PDP11_70, Wiring::Pipe);
//! let files = Arc::new(MemoryFiles::new());
//! let mut computer = Computer::with_commands("a.ini".as_ref(), b"d r0 17\ne r0", &setup, files)?;
//! assert_eq!(run_captured(&mut computer, b"", 100).stdout, b"R0:\t000017\n");
//! # Ok::<(), bc11_session::Error>(())
//! ```

mod assemble;
mod capture;
mod catalog;
mod checkpoint;
mod computer;
pub mod contents;
mod data_map;
mod drive_status;
mod error;
mod explain;
mod file_system;
mod files;
mod language_card;
mod line;
mod memory;
mod output;
mod session;
mod snapshot;
mod speed;
mod text;
mod typed_filter;
mod unix;

pub use assemble::assemble_statement;
pub use capture::{Captured, run_captured};
pub use checkpoint::{Barrier, Checkpoint};
pub use computer::{Computer, Setup, drive_type_named, write_image};
pub use data_map::{DataMap, Usage};
pub use drive_status::{DriveStatus, ListenRequest};
pub use error::{Error, InFile};
pub use explain::explain;
pub use file_system::{FileSystem, Metadata, OpenFile, UnixPath};
pub use files::{Files, NoFiles, Objection, PaperFile};
pub use language_card::LanguageCard;
pub use line::{LineId, LineInput, LineStatus};
pub use memory::MemoryFiles;
pub use output::{Output, OutputQueue, Stream};
pub use session::{Ending, Progress, Session, Status, Wiring, send_keys};
pub use snapshot::Snapshot;
pub use speed::{Pacer, Speed, SpeedError};
pub use typed_filter::TypedFilter;
pub use unix::Unix;

use bc11_emu::Nanos;

const MILLISECOND: Nanos = 1_000_000;
const SECOND: Nanos = 1_000_000_000;
