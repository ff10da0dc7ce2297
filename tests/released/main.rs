//! Every public path of the release, with its signature, fields, variants and traits.
//!
//! The check is that this crate compiles: a program written against the release then does too.
//! So a line here is never changed to suit the code. A new release adds its own lines.
#![allow(
    dead_code,
    clippy::type_complexity,
    clippy::too_many_arguments,
    reason = "these are signatures for the compiler to check, and nothing calls them"
)]

/// Compiles only if the type has the traits.
macro_rules! implements {
    ($type:ty: $($traits:tt)+) => {
        const _: fn() = || {
            fn has<T: $($traits)+>() {}
            has::<$type>();
        };
    };
}

mod backend;
mod cli;
mod emu;
mod host;
mod images;
mod language;
mod native;
mod ui;

/// A user's own type, which implements each trait with only the methods that the release required.
enum Outsider {}
