//! bc and dc on the host, with malachite's integers.
//!
//! [`BcOptions`] and [`DcOptions`] are the command line, and become a [`Job`], which either engine
//! can run. [`capture`] runs one on the host engine, and [`BcCommand`] and [`DcCommand`] are the two
//! commands.

mod capture;
mod command;
mod editor;
mod engine;
mod integer;
mod options;

pub use bc_job::{Decoded, Decoder, Hint, Hints, Job, Language, Source, unavailable};
pub use capture::{Captured, Stopper, capture};
pub use command::{BcCommand, DcCommand, parse_arguments};
pub use integer::{BigInt, MAX_DIGITS};
pub use options::{BcOptions, DcOptions, Environment, UsageError};
