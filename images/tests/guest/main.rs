//! The guest's portable crates on the host, and the images as processes on the emulator.

mod arguments;
mod bignum;
mod compiled;
mod operands;
mod process;
mod room;
mod small;
