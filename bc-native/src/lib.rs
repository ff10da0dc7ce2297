//! bc and dc on the host, with malachite's integers.
//!
//! [`BcOptions`] and [`DcOptions`] are the command line, and become a [`Job`]. Program text passes
//! through a [`Decoder`] and is watched by [`Hints`]. None of these depends on the engine, so the
//! PDP-11's launcher uses them too. [`capture`] runs a job on the host engine, and [`BcCommand`] and
//! [`DcCommand`] are the two commands.

mod capture;
mod command;
mod editor;
mod engine;
mod hints;
mod integer;
mod job;
mod options;

pub use bc11_text::{Decoded, Decoder};
pub use capture::{Captured, Stopper, capture};
pub use command::{BcCommand, DcCommand, parse_arguments};
pub use engine::unavailable;
pub use hints::{Hint, Hints};
pub use integer::{BigInt, MAX_DIGITS};
pub use job::{Job, Language, Source};
pub use options::{BcOptions, DcOptions, Environment, UsageError};
