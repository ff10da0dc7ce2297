//! `bc11-backend`, as released.

use bc11_backend::{Crate, Error, Layout, Options, PASSES, Program, Tape, compile};
use bc11_emu::symbols::SymbolMap;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};

fn crate_new(path: impl AsRef<Path>) -> Crate {
    Crate::new(path)
}
fn crate_package(this: Crate, name: impl Into<String>) -> Crate {
    Crate::package(this, name)
}
fn crate_features(this: Crate, names: impl IntoIterator<Item = impl Into<String>>) -> Crate {
    Crate::features(this, names)
}
fn crate_target_dir(this: Crate, path: impl Into<PathBuf>) -> Crate {
    Crate::target_dir(this, path)
}
fn crate_opt_level(this: Crate, level: impl Into<String>) -> Crate {
    Crate::opt_level(this, level)
}
fn crate_config(this: Crate, setting: impl Into<String>) -> Crate {
    Crate::config(this, setting)
}
const _: fn(Crate, bool) -> Crate = Crate::quiet;
const _: fn(&Crate) -> Result<String, Error> = Crate::emit_ir;
implements!(Crate: Clone + Send + Sync + Debug);

const _: fn(PathBuf) -> Error = Error::MissingRustSrc;
const _: fn(PathBuf) -> Error = Error::MissingManifest;
const _: fn(String, std::io::Error) -> Error = |action, cause| Error::Io { action, cause };
const _: fn(String) -> Error = Error::Cargo;
const _: fn(String, String) -> Error = |what, place| Error::BadIr { what, place };
const _: fn(String, String) -> Error = |what, place| Error::Unsupported { what, place };
const _: fn(String, String) -> Error = |what, line| Error::Assembly { what, line };
const _: fn(String, String) -> Error = |name, user| Error::Undefined { name, user };
const _: fn(String) -> Error = Error::Duplicate;
const _: fn(String, usize, usize) -> Error =
    |what, size, limit| Error::TooLarge { what, size, limit };
implements!(Error: Send + Sync + std::error::Error + Debug + Display);

const _: [&str; 10] = PASSES;

const _: fn(u16) -> Layout = |origin| Layout::Single { origin };
const _: &[Layout] = &[Layout::Split];
implements!(Layout: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Program) -> Layout = |it| it.layout;
const _: fn(Program) -> Vec<u8> = |it| it.text;
const _: fn(Program) -> u16 = |it| it.text_address;
const _: fn(Program) -> Vec<u8> = |it| it.data;
const _: fn(Program) -> u16 = |it| it.data_address;
const _: fn(Program) -> u16 = |it| it.bss_size;
const _: fn(Program) -> u16 = |it| it.entry;
const _: fn(Program) -> SymbolMap = |it| it.symbols;
const _: fn(Program) -> String = |it| it.listing;
const _: fn(&Program) -> Vec<u8> = Program::to_aout;
const _: fn(&Program) -> Result<Vec<u8>, Error> = Program::to_tape;
implements!(Program: Clone + Eq + PartialEq + Send + Sync + Debug);

const _: u16 = Tape::LIMIT;
const _: fn(&mut Tape, u16, &[u8]) -> Result<(), Error> = Tape::load;
const _: fn(Tape, u16) -> Vec<u8> = Tape::finish;
implements!(Tape: Clone + Default + Send + Sync + Debug);

const _: fn(Options) -> Layout = |it| it.layout;
const _: fn(Options) -> Vec<String> = |it| it.dump;
const _: fn(Layout) -> Options = Options::new;
implements!(Options: Clone + Send + Sync + Debug);

const _: fn(&str, &Options) -> Result<Program, Error> = compile;
