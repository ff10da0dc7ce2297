//! The machine room around our own bc, driven with a supplied time: no terminal, and no sleep.

mod controls;
mod debugger;
mod panel;
mod race;
mod typing;
mod window;
