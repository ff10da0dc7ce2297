//! A PDP-11 emulator: processors, memory management, devices and terminals.

pub mod symbols;
pub mod terminal;
pub mod formats;
pub mod isa;
