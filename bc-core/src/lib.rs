//! The bc and dc languages, without std, over any integer type.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bc;
mod buffer;
mod dc;
mod dialect;
mod error;
pub mod number;
mod port;
mod settings;

pub use bc::{compile_to_dc, interpret};
pub use buffer::Buffer;
pub use dc::interpret_dc;
pub use dialect::Dialect;
pub use error::{Error, Result};
pub use port::{Limits, Port, Source, Stream};
pub use settings::{Extensions, Settings, Status};
