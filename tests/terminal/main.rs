//! The interactive program, driven through a pseudo-terminal as a person would.
#![cfg(unix)]

mod pty;
mod vttest;
