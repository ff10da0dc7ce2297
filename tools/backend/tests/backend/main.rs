//! The back end is tested by running what it compiles on the emulator.

mod harness;
mod random;
