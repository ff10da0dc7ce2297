//! What the fuzz targets share.

pub mod language;

use std::sync::LazyLock;

use bc11_emu::{Config, Model};
use bc11_host::{Console, Session, Setup, run_captured};
use tempfile::TempDir;

/// Enough for a program to go wrong in, and few enough for thousands of runs a second.
const INSTRUCTIONS: u64 = 2000;

/// Splits off the first byte, which chooses among `choices`.
pub fn choose<'a, T: Copy>(choices: &[T], input: &'a [u8]) -> Option<(T, &'a [u8])> {
    let (&first, rest) = input.split_first()?;
    Some((choices[usize::from(first) % choices.len()], rest))
}

/// A machine with little memory, which is quick to make.
pub fn setup(model: Model) -> Setup {
    let mut setup = Setup::new(model, Console::Pipe);
    setup.config = Config::new(model).with_memory(16 << 10);
    setup
}

/// Runs a session for a moment.
pub fn exercise(session: &mut dyn Session) {
    run_captured(session, b"2^10\n", INSTRUCTIONS);
}

/// Moves to a temporary folder, and says whether no file name in `input` can lead out of it.
pub fn is_confined(input: &[u8]) -> bool {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
    std::env::set_current_dir(FOLDER.path()).unwrap();
    for entry in FOLDER.path().read_dir().unwrap() {
        std::fs::remove_file(entry.unwrap().path()).unwrap();
    }
    !input.iter().any(|byte| b"/\\".contains(byte))
}
