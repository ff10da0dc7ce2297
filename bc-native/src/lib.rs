//! bc and dc on the host, with malachite's integers.
//!
//! [`BcOptions`] and [`DcOptions`] are the command line, and become a [`Job`], which either engine
//! can run. [`capture`] runs one on the host engine, and [`BcCommand`] and [`DcCommand`] are the two
//! commands. A [`Calculator`] runs one in slices, without a thread. A build for WebAssembly has the
//! engine, without the options or the commands.

mod calculator;
mod capture;
#[cfg(not(target_family = "wasm"))]
mod command;
#[cfg(not(target_family = "wasm"))]
mod editor;
mod engine;
mod integer;
#[cfg(not(target_family = "wasm"))]
mod options;

pub use bc_job::{Decoded, Decoder, Hint, Hints, Job, Language, Source, unavailable};
pub use calculator::{Activity, Calculator};
pub use capture::{Captured, Stopper, capture};
#[cfg(not(target_family = "wasm"))]
pub use command::{BcCommand, DcCommand, failure_status, parse_arguments};
pub use integer::{BigInt, MAX_DIGITS};
#[cfg(not(target_family = "wasm"))]
pub use options::{BcOptions, DcOptions, Environment, UsageError};
