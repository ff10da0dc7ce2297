//! A computer whose tapes, packs and paper are the host's files.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use bc11_emu::devices::DriveType;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Config, Machine, Model, Nanos};
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::{Console, Error, HostFiles};

/// How a [`Computer`] is built and connected.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The processor and its memory.
    pub config: Config,
    /// What is at the other end of the console.
    pub console: Console,
    /// The console switches.
    pub switches: u32,
    /// Whether the console passes all bytes unchanged. Otherwise output loses its parity bit and
    /// its fill characters, and a piped newline is typed as Return.
    pub eight_bit: bool,
    /// Whether a person's keys are sent as they are, with no help for Backspace or capitals.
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
}

impl Setup {
    /// A machine with nothing attached, and at most 1 MB of memory: with all that an 11/70 can
    /// hold, Unix miscounts it.
    pub fn new(model: Model, console: Console) -> Self {
        let usual = bc11_session::Setup::new(model, console.into());
        Self {
            console,
            config: usual.config,
            switches: usual.switches,
            eight_bit: usual.eight_bit,
            raw_keys: usual.raw_keys,
            write: usual.write,
            drive: usual.drive,
            start: usual.start,
            reader: usual.reader,
            punch: usual.punch,
            printer: usual.printer,
            linger: usual.linger,
            arguments: usual.arguments,
        }
    }

    fn convert(&self) -> bc11_session::Setup {
        let mut setup = bc11_session::Setup::new(self.config.model, self.console.into());
        setup.config = self.config;
        setup.switches = self.switches;
        setup.eight_bit = self.eight_bit;
        setup.raw_keys = self.raw_keys;
        setup.write = self.write;
        setup.drive = self.drive;
        setup.start = self.start;
        setup.reader = self.reader.clone();
        setup.punch = self.punch.clone();
        setup.printer = self.printer.clone();
        setup.linger = self.linger;
        setup.arguments.clone_from(&self.arguments);
        setup.time_of_day = UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as u32);
        setup
    }
}

/// A whole machine running its own software, with the second serial line as standard error: a
/// [`bc11_session::Computer`] on the host's files.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Computer(pub(crate) bc11_session::Computer);

impl Computer {
    /// Its name in a snapshot.
    pub const KIND: &str = bc11_session::Computer::KIND;

    /// A machine with nothing in its memory, for a program that is to be entered by hand.
    pub fn bare(setup: &Setup) -> Result<Self, Error> {
        let computer = bc11_session::Computer::bare(&setup.convert(), Arc::new(HostFiles))?;
        computer.reconnect(Arc::new(HostFiles)).map(Self)
    }

    /// Loads an absolute loader tape, which was read from `path`, and starts it.
    pub fn with_tape(path: &Path, bytes: &[u8], setup: &Setup) -> Result<Self, Error> {
        bc11_session::Computer::with_tape(path, bytes, &setup.convert(), Arc::new(HostFiles))
            .map(Self)
    }

    /// Mounts packs, floppies and magtapes on each controller's drives in order, and boots the first.
    pub fn with_disks(first: &Path, others: &[PathBuf], setup: &Setup) -> Result<Self, Error> {
        bc11_session::Computer::with_disks(first, others, &setup.convert(), Arc::new(HostFiles))
            .map(Self)
    }

    /// Prepares to obey a SIMH command file, which was read from `path`. The whole file is checked
    /// before any of it runs.
    pub fn with_commands(path: &Path, bytes: &[u8], setup: &Setup) -> Result<Self, Error> {
        bc11_session::Computer::with_commands(path, bytes, &setup.convert(), Arc::new(HostFiles))
            .map(Self)
    }

    /// Takes over a machine as it stands, for a program that was entered at its front panel.
    pub fn with_machine(machine: Machine, title: &str, console: Console) -> Result<Self, Error> {
        let computer = bc11_session::Computer::with_machine(machine, title, console.into())?;
        computer.reconnect(Arc::new(HostFiles)).map(Self)
    }

    /// Names the program that has been loaded. It is taken to run in kernel mode, unless its
    /// `_start` is at 0, as a process's is, and the machine starts elsewhere.
    pub fn set_symbols(&mut self, symbols: SymbolMap) {
        self.0.set_symbols(symbols);
    }

    /// Whether the tape was built with our runtime, which can be given arguments.
    pub fn takes_arguments(&self) -> bool {
        self.0.takes_arguments()
    }

    /// Gives such a tape its arguments, before it runs. They begin with its name.
    pub fn set_arguments(&mut self, arguments: &[&[u8]]) -> Result<(), Error> {
        self.0.set_arguments(arguments)
    }

    /// Resumes what [`Session::save`](crate::Session::save) saved. A saved state may come from
    /// anyone, so it writes only to files that it is given afresh.
    pub fn restore(bytes: &[u8]) -> Result<Self, Error> {
        bc11_session::Computer::restore(bytes, Arc::new(HostFiles)).map(Self)
    }
}

impl<'de> Deserialize<'de> for Computer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let computer = bc11_session::Computer::deserialize(deserializer)?;
        let computer = computer.reconnect(Arc::new(HostFiles));
        computer.map(Self).map_err(de::Error::custom)
    }
}
