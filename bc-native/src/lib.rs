//! bc and dc on the host, with malachite's integers.
//!
//! [`BcOptions`] and [`DcOptions`] are the command line, and become a [`Job`]. Program text passes
//! through a [`Decoder`] and is watched by [`Hints`]. None of these depends on the engine, so the
//! PDP-11's launcher uses them too.

mod decode;
mod hints;
mod integer;
mod job;
mod options;

pub use decode::{Decoded, Decoder};
pub use hints::{Hint, Hints};
pub use integer::{BigInt, MAX_DIGITS};
pub use job::{Job, Language, Source};
pub use options::{BcOptions, DcOptions, Environment, UsageError};
