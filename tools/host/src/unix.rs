//! Seventh Edition programs, and the folder, pack or tape that they see as their root.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use bc11_emu::Model;
use bc11_emu::formats::Aout;
use bc11_emu::symbols::SymbolMap;
use bc11_session::{Files, InFile, MemoryFiles};
use serde::{Deserialize, Serialize};

use crate::{Console, Error, HostFiles, PackFile};

/// What a Unix program sees as `/`: a folder of the host's, or a copy in memory of the files on a
/// pack or a distribution tape. Clones share that copy.
#[derive(Clone)]
pub struct UnixRoot {
    path: PathBuf,
    copy: Option<MemoryFiles>,
    is_tape: bool,
}

impl UnixRoot {
    /// A file is taken for a pack or a tape, and is never changed. Anything else is a folder.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut root = Self::of_folder(path);
        if path.is_file() {
            let (_lock, medium) = PackFile::to_read(path)?;
            root.copy = Some(MemoryFiles::of_medium(&medium).in_file(path)?);
            root.is_tape = medium.is_tape();
        }
        Ok(root)
    }

    fn of_folder(path: &Path) -> Self {
        Self {
            path: path.into(),
            copy: None,
            is_tape: false,
        }
    }

    /// The files among which the root is, and its folder there.
    pub fn place(&self) -> (Arc<dyn Files>, &Path) {
        match &self.copy {
            Some(copy) => (Arc::new(copy.clone()), Path::new("/")),
            None => (Arc::new(HostFiles), &self.path),
        }
    }

    /// Whether it is a copy of a pack or a tape.
    pub fn is_copy(&self) -> bool {
        self.copy.is_some()
    }

    /// Whether it has a file at this path from the root.
    pub fn has(&self, name: &Path) -> bool {
        let (files, folder) = self.place();
        files.length(&folder.join(name)).is_some()
    }

    /// Reads a file, by its path from the root.
    pub fn read(&self, name: &Path) -> Result<Vec<u8>, Error> {
        let (files, folder) = self.place();
        let path = folder.join(name);
        if self.is_copy() && !self.has(name) {
            return Err(format!("it has no file {}", path.display())).in_file(&self.path);
        }
        files.read(&path)
    }

    /// Whether the genuine bc would find its library for `-l`.
    pub fn has_library(&self) -> bool {
        self.has("usr/lib/lib.b".as_ref())
    }

    /// Refuses a pack or a tape without that library, and says how to add one.
    pub fn ensure_library(&self) -> Result<(), Error> {
        if !self.is_copy() || self.has_library() {
            return Ok(());
        }
        let path = self.path.display();
        let remedy = match self.is_tape {
            true => format!(
                "copy the tape to a folder with `bc11 pack get -r {path} / v7`, add v7/usr/lib/lib.b, and name that folder"
            ),
            false => format!("add it with `bc11 pack put {path} lib.b /usr/lib/`"),
        };
        Err(format!(
            "-l needs /usr/lib/lib.b, which V7 was shipped without. Leave out -l; or get a lib.b (docs/media.md says where), then {remedy}"
        ))
        .in_file(&self.path)
    }
}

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
        let root = root.map(UnixRoot::of_folder);
        Self::in_root(model, program, arguments, root.as_ref(), console)
    }

    /// Like [`Unix::new`], for a root that may be a pack or a tape.
    pub fn in_root(
        model: Model,
        program: &Aout,
        arguments: &[impl AsRef<[u8]>],
        root: Option<&UnixRoot>,
        console: Console,
    ) -> Result<Self, Error> {
        let root = root
            .map(UnixRoot::place)
            .map(|(files, folder)| files.open_folder(folder, true).in_file(folder))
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
