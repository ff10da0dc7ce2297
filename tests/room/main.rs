//! The machine room around our own bc, driven with a supplied time: no terminal, and no sleep.

mod controls;
mod debugger;
mod kiosk;
mod monkey;
mod panel;
mod race;
mod tours;
mod typing;
mod window;
