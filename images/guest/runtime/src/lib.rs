//! What bc and dc need to be Seventh Edition processes: start-up, an allocator, their
//! arguments, and a [`Port`](bc_core::Port) over file descriptors.
//!
//! The crate that links this one defines
//! `extern "C" fn main(arguments: Arguments) -> u8`, whose result is the exit status.
#![no_std]
#![cfg_attr(target_arch = "msp430", feature(asm_experimental_arch))]

mod arguments;
mod memory;
mod port;
mod system;

pub use arguments::Arguments;
pub use port::Files;

/// Never linked, since the back end turns each panic into a call of `__abort`.
#[cfg(target_arch = "msp430")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    system::exit(1)
}
