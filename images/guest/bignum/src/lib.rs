//! Integers for a 16-bit machine, in base 10000.
//!
//! A decimal base keeps bc's scaling, reading and printing linear, and the product of two limbs
//! suits the PDP-11's signed `MUL` and `DIV`. An [`Int`] is one word: a value of one limb is held
//! in the word itself, and a longer one in a block that clones share.
#![no_std]
#![cfg_attr(target_arch = "msp430", feature(asm_experimental_arch))]

extern crate alloc;

mod arithmetic;
mod decimal;
mod integer;
mod limbs;
mod short;
mod spares;
mod storage;
mod text;

use bc_core::{Error, Result};

pub use spares::free_spare_blocks;
pub use storage::Int;

/// The most decimal digits in a result. With a limb to work in, they fill the largest block that
/// Rust allows on a 16-bit machine. More is refused as out of memory.
pub const MAX_DIGITS: usize = (storage::MAX_LIMBS - 1) * limbs::DIGITS;

/// The small image does without all that only saves time.
const IS_SMALL: bool = cfg!(feature = "small");

/// Set by the SIGINT handler. While it is set, long operations fail with [`Error::Interrupted`].
pub static mut INTERRUPTED: bool = false;

#[inline(always)]
fn poll() -> Result<()> {
    // SAFETY: only a signal handler, on the same processor, writes the flag behind our back.
    if unsafe { (&raw const INTERRUPTED).read_volatile() } {
        return Err(Error::Interrupted);
    }
    Ok(())
}
