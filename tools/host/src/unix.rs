//! Seventh Edition programs in a folder of the host's.

use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use bc11_emu::Model;
use bc11_emu::formats::Aout;
use bc11_emu::symbols::SymbolMap;
use bc11_session::{Files, InFile};
use serde::{Deserialize, Serialize};

use crate::{Console, Error, HostFiles};

/// A V7 a.out program, and the processes that it starts: a [`bc11_session::Unix`] with the host's
/// files and time of day. The run ends when the first program does.
///
/// ```no_run
/// use bc11_emu::{Model, formats::Aout};
/// use bc11_host::{Console, Unix, run_captured};
///
/// let bc = Aout::parse(&std::fs::read("v7/bin/bc")?)?;
/// let mut unix = Unix::new(Model::PDP11_70, &bc, &["bc"], Some("v7".as_ref()), Console::Pipe)?;
/// assert_eq!(run_captured(&mut unix, b"2^10\n", 1_000_000).stdout, b"1024\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct Unix(pub(crate) bc11_session::Unix);

impl Unix {
    /// Its name in a snapshot.
    pub const KIND: &str = bc11_session::Unix::KIND;

    /// Starts a program. `arguments` begins with its name.
    ///
    /// It sees the folder `root` as `/`, and no other file of the host's. It starts in the host's
    /// current folder if that lies within the root.
    pub fn new(
        model: Model,
        program: &Aout,
        arguments: &[impl AsRef<[u8]>],
        root: Option<&Path>,
        console: Console,
    ) -> Result<Self, Error> {
        let root = root
            .map(|path| HostFiles.open_folder(path, true).in_file(path))
            .transpose()?;
        let time = seconds_since_1970(SystemTime::now());
        bc11_session::Unix::new(model, program, arguments, root, console.into(), time).map(Self)
    }

    /// Names the first program, in place of its own symbols, which have eight letters at most.
    pub fn set_symbols(&mut self, symbols: SymbolMap) {
        self.0.set_symbols(symbols);
    }

    /// Resumes what [`Session::save`](crate::Session::save) saved. A saved state may come from
    /// anyone, so the files under its root can now only be read, and a run that tries to change
    /// them fails.
    pub fn restore(bytes: &[u8]) -> Result<Self, Error> {
        bc11_session::Unix::restore(bytes, &HostFiles, None).map(Self)
    }
}

pub(crate) fn seconds_since_1970(time: SystemTime) -> u32 {
    time.duration_since(UNIX_EPOCH)
        .map_or(0, |time| time.as_secs() as u32)
}
