//! The machine room around our own bc, driven with a supplied time: no terminal, and no sleep.

mod backwards;
mod controls;
mod debugger;
mod entering;
mod kiosk;
mod live_view;
mod monkey;
mod operator;
mod panel;
mod race;
mod stepper;
mod telnet;
mod tours;
mod typing;
mod window;
