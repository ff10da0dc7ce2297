//! The back end is tested by running what it compiles on the emulator.

extern crate alloc;

mod generated;
mod harness;
mod linking;
mod random;
mod refusal;
mod rust;
mod written;
