//! The processor, through the crate's public interface.

mod bench;
mod float;
mod host;
mod instructions;
mod media_diagnostics;
mod mmu;
mod random;
mod random_programs;
mod simh;
mod timing;
mod traps;
