//! The language on an engine made for the tests, whose memory, limits and Ctrl-C they control.
#![allow(clippy::disallowed_types, clippy::disallowed_macros)]

mod engine;
mod limits;
mod manual;
mod messages;
mod recovery;
mod starved;
