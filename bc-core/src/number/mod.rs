//! Decimal numbers: the integers beneath them, the scale rules, reading, printing and the library.
//!
//! Every operation works in place and returns a one-byte [`Error`](crate::Error), so that a caller has no
//! temporaries to drop on the way out. After a failure the operand is valid but unspecified,
//! unless the operation says otherwise.

mod arithmetic;
mod integer;
pub mod library;
mod notation;
pub mod portable;
mod power;
mod print;
pub(crate) mod random;
mod read;
mod rules;
pub(crate) mod strict;

pub use arithmetic::{Number, Precision};
pub use integer::{Integer, Sink};
pub use print::Printer;
pub use rules::Rules;
