//! The bc and dc languages, without std, over any integer type.
//!
//! An engine supplies an [`Integer`](number::Integer) for the arithmetic and a [`Port`] for input,
//! output and Ctrl-C. [`interpret`] then runs bc in one of five [`Dialect`]s, and [`compile_to_dc`]
//! translates it as `bc -c` did. Nothing here panics or aborts, whatever the program does: when
//! memory runs out, the statement is abandoned with a message and the variables survive. A host that
//! cannot wait for input supplies a [`SlicedPort`], and polls [`interpret_in_slices`] instead.
//!
//! `i128` is an `Integer` of 38 digits, which is enough to try it:
//!
//! ```
//! use bc_core::{Dialect, Limits, Port, Result, Settings, Source, Status, Stream};
//!
//! struct Script {
//!     source: Option<Source>,
//!     input: std::str::Bytes<'static>,
//!     output: Vec<u8>,
//! }
//!
//! impl Port for Script {
//!     fn limits(&self) -> Limits {
//!         Limits { calls: 1000, nesting: 100, digits: 38, line: 10_000 }
//!     }
//!     fn next_source(&mut self) -> Result<Option<Source>> {
//!         Ok(self.source.take())
//!     }
//!     fn file_name(&self) -> &[u8] {
//!         b""
//!     }
//!     fn read(&mut self) -> Result<Option<u8>> {
//!         Ok(self.input.next())
//!     }
//!     fn read_standard_input(&mut self) -> Result<Option<u8>> {
//!         self.read()
//!     }
//!     fn write(&mut self, _: Stream, byte: u8) {
//!         self.output.push(byte);
//!     }
//!     fn check(&mut self) -> Result<()> {
//!         Ok(())
//!     }
//! }
//!
//! // In 1979, `=-` subtracted.
//! for (dialect, answer) in [(&Dialect::V7, "0.125\n"), (&Dialect::GNU, "-.125\n")] {
//!     let mut script = Script {
//!         source: Some(Source::StandardInput),
//!         input: "scale=3; x=2; x=-1; x/8".bytes(),
//!         output: Vec::new(),
//!     };
//!     let status = bc_core::interpret::<i128, _, _>(&mut script, dialect, &Settings::new());
//!     assert_eq!(status, Status::Success);
//!     assert_eq!(script.output, answer.as_bytes());
//! }
//! ```
#![no_std]
#![forbid(unsafe_code)]
// For the PDP-11, large functions whose speed hardly matters are marked to be kept small.
#![cfg_attr(target_arch = "msp430", feature(optimize_attribute))]

extern crate alloc;

mod bc;
mod buffer;
mod compact;
mod dc;
mod dialect;
mod error;
mod escapes;
mod fixed;
#[cfg(not(target_pointer_width = "16"))]
mod headroom;
pub mod number;
mod port;
mod settings;
mod slices;
mod sparse;
mod syntax;

pub use bc::{
    compile_to_dc, compile_to_dc_in_slices, interpret, interpret_in_slices, interpret_to_exit,
};
pub use buffer::Buffer;
pub use dc::{interpret_dc, interpret_dc_in_slices, interpret_dc_to_exit};
pub use dialect::Dialect;
pub use error::{Error, Result};
#[cfg(not(target_pointer_width = "16"))]
pub use headroom::keep_headroom;
pub use port::{Limits, Port, Source, Stream};
pub use settings::{Exit, Extensions, Settings, Status};
pub use slices::SlicedPort;
pub use syntax::Syntax;

/// Drops an interpreter whose run is over. On the PDP-11 the process ends with it, and code to free
/// its memory would only take room.
#[inline(always)]
fn dispose<T>(interpreter: T) {
    if cfg!(target_arch = "msp430") {
        core::mem::forget(interpreter);
    }
}
