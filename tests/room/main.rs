//! The machine room around our own bc, driven with a supplied time: no terminal, and no sleep.

mod backwards;
mod controls;
mod debugger;
mod entering;
mod kiosk;
mod live_view;
mod monkey;
mod panel;
mod race;
mod stepper;
mod tours;
mod typing;
mod window;
