//! The host, on which the same program can be checked, tested and run by cargo alone.

use std::io::{self, Read, Write};
use std::string::String;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::vec::Vec;

use crate::NoDevice;
use crate::io::Output;

pub(crate) enum Register {
    Clock,
    Panel,
}

/// The program's name, and then its arguments.
pub fn args() -> impl Iterator<Item = &'static str> {
    static ARGUMENTS: LazyLock<Vec<String>> = LazyLock::new(|| std::env::args().collect());
    ARGUMENTS.iter().map(String::as_str)
}

/// Ends the program with an exit status.
pub fn exit(status: u8) -> ! {
    std::process::exit(status.into())
}

pub(crate) fn write(output: Output, bytes: &[u8]) -> bool {
    let write = |stream: &mut dyn Write| stream.write_all(bytes).and_then(|()| stream.flush());
    match output {
        Output::Standard => write(&mut io::stdout()).is_ok(),
        Output::Error => write(&mut io::stderr()).is_ok(),
    }
}

pub(crate) fn read(buffer: &mut [u8]) -> usize {
    io::stdin().read(buffer).expect("cannot read the input")
}

pub(crate) fn read_register(_: Register) -> Option<u16> {
    None
}

pub(crate) fn write_register(_: Register, _: u16) {}

pub(crate) fn set_idle_lamps(_: u16) {}

pub(crate) fn attach(_: u16, _: fn()) -> Result<(), NoDevice> {
    Err(NoDevice)
}

pub(crate) fn wait() {}

pub(crate) struct Lock<T>(Mutex<T>);

impl<T> Lock<T> {
    pub(crate) const fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
