//! The real commands, run as a user would run them, on both engines.
//!
//! The folders beside this file hold what the original programs printed; `recorded` replays them.

mod command;
mod compare;
mod compiled;
mod exported;
mod filter;
mod input;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
#[allow(dead_code, reason = "the terminal's own tests use more of it")]
#[path = "../terminal/pty.rs"]
mod pty;
mod recorded;
mod sliced;
mod suite;
#[cfg(unix)]
mod typing;
