//! Our bc and dc on the PDP-11, as a [`Session`](bc11_session::Session) for any host.
//!
//! A [`Guest`] runs one [`Job`](bc_job::Job) on the image that suits it. [`Restored`] resumes a
//! snapshot of any kind, since this is the first crate that knows them all.
//!
//! ```
//! use bc_core::Dialect;
//! use bc_job::{Job, Language};
//! use bc11_emu::Model;
//! use bc11_guest::Guest;
//! use bc11_session::{Wiring, run_captured};
//!
//! let job = Job::new(Language::Bc, &Dialect::V7);
//! let mut guest = Guest::new(&job, Wiring::Pipe, Model::PDP11_70)?;
//! assert_eq!(run_captured(&mut guest, b"2^10\n", 1_000_000).stdout, b"1024\n");
//! # Ok::<(), bc11_session::Error>(())
//! ```

mod arguments;
mod card;
mod data_map;
mod feed;
mod guest;
mod hints;
mod job_tape;
mod journal;
mod memory;
mod restore;
mod sources;

pub use guest::{Guest, command_name, image_for};
pub use journal::{Exchange, ExchangeState, Journal};
pub use memory::MemoryUse;
pub use restore::Restored;
