//! Media that the tests make for themselves.

mod compression;
mod exercise;
mod magtape;
mod mkfs;
mod unix;
