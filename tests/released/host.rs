//! `bc11-host`, as released.

use bc11_emu::devices::DriveType;
use bc11_emu::formats::Aout;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::terminal::Terminal;
use bc11_emu::{Budget, Config, Machine, Mode, Model, Nanos, Stop};
use bc11_host::{
    Captured, Computer, Console, Ending, Error, Output, Progress, Session, Setup, Snapshot, Speed,
    SpeedError, Status, Stream, Throttle, Unix, decode_text, explain, read_file, run_captured,
    run_plain,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use crate::Outsider;

const _: &str = Computer::KIND;
const _: fn(&Path, &[u8], &Setup) -> Result<Computer, Error> = Computer::with_tape;
const _: fn(&Path, &[PathBuf], &Setup) -> Result<Computer, Error> = Computer::with_disks;
const _: fn(&Path, &[u8], &Setup) -> Result<Computer, Error> = Computer::with_commands;
const _: fn(Machine, &str, Console) -> Result<Computer, Error> = Computer::with_machine;
const _: fn(&mut Computer, SymbolMap) = Computer::set_symbols;
const _: fn(&[u8]) -> Result<Computer, Error> = Computer::restore;
implements!(Computer: Send + Sync + Session + Serialize + DeserializeOwned);

const _: fn(Setup) -> Config = |it| it.config;
const _: fn(Setup) -> Console = |it| it.console;
const _: fn(Setup) -> u32 = |it| it.switches;
const _: fn(Setup) -> bool = |it| it.eight_bit;
const _: fn(Setup) -> bool = |it| it.write;
const _: fn(Setup) -> Option<DriveType> = |it| it.drive;
const _: fn(Setup) -> Option<u16> = |it| it.start;
const _: fn(Setup) -> Option<PathBuf> = |it| it.reader;
const _: fn(Setup) -> Option<PathBuf> = |it| it.punch;
const _: fn(Setup) -> Option<PathBuf> = |it| it.printer;
const _: fn(Setup) -> Nanos = |it| it.linger;
const _: fn(Model, Console) -> Setup = Setup::new;
implements!(Setup: Clone + Send + Sync + Debug);

const _: fn(PathBuf, String) -> Error = |path, cause| Error::File { path, cause };
const _: fn(PathBuf, usize, String, String) -> Error = |path, line, text, cause| Error::Command {
    path,
    line,
    text,
    cause,
};
const _: fn(String) -> Error = Error::Machine;
const _: fn(std::io::Error) -> Error = Error::Console;
const _: fn(String) -> Error = Error::State;
implements!(Error: Send + Sync + std::error::Error + Debug + Display);

const _: fn(&Path) -> Result<Vec<u8>, Error> = read_file;

const _: fn(&Machine, &Stop) -> String = explain;

const _: fn(Captured) -> Vec<u8> = |it| it.stdout;
const _: fn(Captured) -> Vec<u8> = |it| it.stderr;
const _: fn(Captured) -> Option<Ending> = |it| it.ending;
implements!(Captured: Clone + Default + Eq + PartialEq + Send + Sync + Debug);

const _: fn(&mut dyn Session, &[u8], u64) -> Captured = run_captured;

const _: fn(&mut dyn Session, Speed) -> Result<Ending, Error> = run_plain;

const _: fn(Console) = |it| match it {
    Console::Terminal | Console::Pipe => {}
};
const _: fn() -> Console = Console::of_stdin;
implements!(Console: Clone + Copy + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(u8, Option<String>) -> Ending = |status, explanation| Ending {
    status,
    explanation,
};
implements!(Ending: Clone + Default + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(Stream, Vec<u8>) -> Output = |stream, bytes| Output { stream, bytes };
implements!(Output: Clone + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(Option<Nanos>) -> Progress = |until| Progress::Idle { until };
const _: fn(Stop) -> Progress = Progress::Paused;
const _: fn(Ending) -> Progress = Progress::Halted;
const _: fn(Ending) -> Progress = Progress::Exited;
const _: fn(Progress) = |it| match it {
    Progress::Running
    | Progress::Idle { .. }
    | Progress::Paused(..)
    | Progress::Halted(..)
    | Progress::Exited(..) => {}
};
implements!(Progress: Clone + PartialEq + Send + Sync + Debug);

impl Session for Outsider {
    fn machine(&self) -> &Machine {
        match *self {}
    }
    fn machine_mut(&mut self) -> &mut Machine {
        match *self {}
    }
    fn run(&mut self, _: Budget) -> Progress {
        match *self {}
    }
    fn send(&mut self, _: &[u8]) {
        match *self {}
    }
    fn end_input(&mut self) {
        match *self {}
    }
    fn interrupt(&mut self) {
        match *self {}
    }
    fn pending_input(&self) -> usize {
        match *self {}
    }
    fn take_output(&mut self) -> Vec<Output> {
        match *self {}
    }
    fn kind(&self) -> &'static str {
        match *self {}
    }
    fn save(&self) -> Result<Vec<u8>, Error> {
        match *self {}
    }
}
const _: fn(&Outsider) -> Option<u8> = Session::interrupt_key;
const _: fn(&mut Outsider, Option<u32>) = Session::set_baud;
const _: fn(&Outsider, Mode) -> Option<&SymbolMap> = Session::symbols;
const _: fn(&Outsider) -> Status = Session::status;
const _: fn(&Outsider) -> Vec<(&str, u64)> = Session::instructions_by_program;
const _: fn(&mut Outsider) -> Vec<String> = Session::take_notes;
const _: Option<&dyn Session> = None;

const _: fn(String, Option<u32>, bool) -> Status = |title, free_memory, at_prompt| Status {
    title,
    free_memory,
    at_prompt,
};
implements!(Status: Clone + Default + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Stream) = |it| match it {
    Stream::Out | Stream::Error => {}
};
implements!(Stream: Clone + Copy + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(Snapshot) -> String = |it| it.kind;
const _: fn(Snapshot) -> Vec<u8> = |it| it.state;
const _: fn(Snapshot) -> Option<Terminal> = |it| it.terminal;
const _: fn(&dyn Session, Option<Terminal>) -> Result<Snapshot, Error> = Snapshot::new;
const _: fn(&Snapshot, &Path) -> Result<(), Error> = Snapshot::write;
const _: fn(&Path) -> Result<Snapshot, Error> = Snapshot::read;
fn snapshot_encode(state: &impl Serialize) -> Result<Vec<u8>, Error> {
    Snapshot::encode(state)
}
fn snapshot_decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    Snapshot::decode::<T>(bytes)
}
implements!(Snapshot: Clone + Eq + PartialEq + Send + Sync + Serialize + DeserializeOwned + Debug);

const _: fn(f64) -> Speed = Speed::Times;
const _: fn(Speed) = |it| match it {
    Speed::Max | Speed::Times(..) => {}
};
implements!(Speed: Clone + Copy + Default + PartialEq + Send + Sync + Debug + Display + FromStr);

implements!(SpeedError: Clone + Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);

const _: fn(Speed) -> Throttle = Throttle::new;
const _: fn(&Throttle) -> Speed = Throttle::speed;
const _: fn(&mut Throttle, Speed) = Throttle::set_speed;
const _: fn(&Throttle) -> Budget = Throttle::budget;
const _: fn(&mut Throttle, Nanos, &Progress) -> Option<Duration> = Throttle::delay;
implements!(Throttle: Clone + Send + Sync + Debug);

const _: fn(&[u8]) -> String = decode_text;

const _: &str = Unix::KIND;
fn unix_new(
    model: Model,
    program: &Aout,
    arguments: &[impl AsRef<[u8]>],
    root: Option<&Path>,
    console: Console,
) -> Result<Unix, Error> {
    Unix::new(model, program, arguments, root, console)
}
const _: fn(&mut Unix, SymbolMap) = Unix::set_symbols;
const _: fn(&[u8]) -> Result<Unix, Error> = Unix::restore;
implements!(Unix: Send + Session + Serialize + DeserializeOwned);
