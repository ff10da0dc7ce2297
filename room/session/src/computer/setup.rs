//! The choices that are made before a computer starts.

use std::path::PathBuf;

use bc11_emu::devices::DriveType;
use bc11_emu::{Config, Model, Nanos};

use crate::{SECOND, Wiring};

/// How a [`Computer`](super::Computer) is built and connected.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The processor and its memory.
    pub config: Config,
    /// What is at the other end of the console.
    pub wiring: Wiring,
    /// The console switches.
    pub switches: u32,
    /// Whether the console passes all bytes unchanged. Otherwise output loses its parity bit and
    /// its fill characters, and a piped newline is typed as Return.
    pub eight_bit: bool,
    /// Whether a person's keys are sent as they are. Otherwise Backspace becomes the key that the
    /// guest erases with, and a guest that knows only capitals is sent capitals.
    pub raw_keys: bool,
    /// Whether the guest's writes reach the disk image files.
    pub write: bool,
    /// The type of every pack, in place of the one recognised.
    pub drive: Option<DriveType>,
    /// Where a tape starts, in place of its own address.
    pub start: Option<u16>,
    /// A file to put in the paper tape reader.
    pub reader: Option<PathBuf>,
    /// A file for what is punched.
    pub punch: Option<PathBuf>,
    /// A file for what is printed.
    pub printer: Option<PathBuf>,
    /// After the end of input, the run ends when the guest has been silent and idle for this long.
    pub linger: Nanos,
    /// What a command file has for `%1` and onwards.
    pub arguments: Vec<String>,
    /// For a command file's `%DATE%` and `%TIME%`, in seconds since 1970.
    pub time_of_day: u32,
}

impl Setup {
    /// A machine with nothing attached, and at most 1 MB of memory: with all that an 11/70 can
    /// hold, Unix miscounts it.
    pub fn new(model: Model, wiring: Wiring) -> Self {
        Self {
            config: Config::new(model).with_memory(model.max_memory().min(1 << 20)),
            wiring,
            switches: 0,
            eight_bit: false,
            raw_keys: false,
            write: false,
            drive: None,
            start: None,
            reader: None,
            punch: None,
            printer: None,
            linger: 300 * SECOND,
            arguments: Vec::new(),
            time_of_day: 0,
        }
    }
}
