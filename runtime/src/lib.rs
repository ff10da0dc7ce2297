//! What a Rust program needs on a PDP-11: an entry point, printing and reading, arguments, a heap,
//! the front panel and interrupts.
//!
//! ```
//! use pdp11::prelude::*;
//!
//! let squares: Vec<u16> = (1..=4).map(|n| n * n).collect();
//! pdp11::println!("{squares:?}");
//! ```
//!
//! `bc11 build` links one `#![no_std]` program as a paper tape or as a Seventh Edition executable.
//! Built by cargo alone, the same program runs on the host, which has no panel and no interrupts.
#![no_std]
#![allow(unsafe_code)]
#![cfg_attr(target_arch = "msp430", allow(internal_features, unused_features))]
#![cfg_attr(
    target_arch = "msp430",
    feature(allow_internal_unstable, asm_experimental_arch, lang_items, never_type)
)]

#[cfg(feature = "program")]
extern crate alloc;
#[cfg(all(feature = "program", not(target_arch = "msp430")))]
extern crate std;

pub mod heap;
#[cfg(feature = "source")]
pub mod source;
pub mod unix;

#[cfg(all(feature = "allocator", target_arch = "msp430"))]
mod allocator;
#[cfg(feature = "program")]
pub mod clock;
#[cfg(all(feature = "program", target_arch = "msp430"))]
mod harness;
#[cfg(feature = "program")]
pub mod interrupt;
#[cfg(feature = "program")]
pub mod io;
#[cfg(feature = "program")]
mod macros;
#[cfg(feature = "program")]
pub mod panel;
#[cfg(all(feature = "program", target_arch = "msp430"))]
mod start;
#[cfg(feature = "program")]
#[cfg_attr(target_arch = "msp430", path = "system/mod.rs")]
#[cfg_attr(not(target_arch = "msp430"), path = "system/host.rs")]
mod system;

#[cfg(all(feature = "program", target_arch = "msp430"))]
#[doc(hidden)]
pub use harness::*;
#[cfg(feature = "program")]
pub use system::{args, exit};

/// What `std`'s prelude has and `core`'s lacks.
#[cfg(feature = "program")]
pub mod prelude {
    pub use alloc::borrow::ToOwned;
    pub use alloc::boxed::Box;
    pub use alloc::string::{String, ToString};
    pub use alloc::vec::Vec;
    pub use alloc::{format, vec};

    pub use crate::{dbg, eprint, eprintln, print, println};
}

/// The hardware is not there, or belongs to an operating system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NoDevice;

impl core::fmt::Display for NoDevice {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("this needs a bare PDP-11 that has the device")
    }
}

impl core::error::Error for NoDevice {}
