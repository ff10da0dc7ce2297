//! The guest's portable crates, run on the host.

mod bignum;
mod heap;
mod operands;
