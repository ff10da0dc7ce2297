//! Media that the tests make for themselves.

mod compression;
mod magtape;
