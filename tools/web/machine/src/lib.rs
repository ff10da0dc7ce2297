//! The module that runs whatever files the visitor opens, as well as our bc and dc.

mod filming;
mod operating;
mod takeover;
mod touring;

use std::path::{Path, PathBuf};

use bc_job::Decoder;
use bc11_emu::Model;
use bc11_emu::formats::Aout;
use bc11_emu::symbols::SymbolMap;
use bc11_guest::Restored;
use bc11_screen::Opening;
use bc11_session::contents::{FileKind, identify};
use bc11_session::{Computer, Error, InFile, Session, Setup, Snapshot, TypedFilter, Unix, Wiring};
use bc11_web_job::NamedFile;
use bc11_web_room::{MachineRoom, message};
use wasm_bindgen::prelude::*;

pub use filming::Camera;
pub use operating::{add_file, operate, operator_frame, show_terminal};
pub use takeover::{add_debugger, restore_state, start_bare};
pub use touring::{answer_question, own_tour, play_tour, take_question};

type Begun = (Box<dyn Session>, Opening);

struct File {
    path: PathBuf,
    bytes: Vec<u8>,
    kind: Option<FileKind>,
}

/// Runs a tape, packs, a snapshot, an a.out or a command file. Programs in bc or dc need an
/// image, so for those it does nothing, and gives false. An error leaves the session as it was.
#[wasm_bindgen]
pub fn open(
    room: &mut MachineRoom,
    files: Vec<NamedFile>,
    model: &str,
    time_of_day: u32,
) -> Result<bool, String> {
    let files: Vec<_> = files.iter().map(File::new).collect();
    if files.iter().all(|file| file.is(FileKind::Text)) {
        return Ok(false);
    }
    let mut setup = Setup::new(model.parse().map_err(message)?, Wiring::Terminal);
    setup.time_of_day = time_of_day;
    let (session, opening) = open_media(&files, &setup, time_of_day).map_err(message)?;
    room.begin(session, opening);
    room.room_mut().equip_for_systems();
    Ok(true)
}

/// Boots afresh from the packs in the drives, changes and all.
#[wasm_bindgen]
pub fn reboot(room: &mut MachineRoom) -> Result<(), String> {
    let state = room.session_mut().save().map_err(message)?;
    let files = operating::session_files().unwrap_or_else(operating::new_files);
    let computer = Computer::restore(&state, files);
    let mut computer = computer.map_err(message)?;
    computer.operate("boot")?;
    let changed = room.changed_packs().to_vec();
    room.begin(Box::new(computer), Opening::Blank);
    room.set_changed_packs(changed);
    Ok(())
}

impl File {
    fn new(file: &NamedFile) -> Self {
        let (path, bytes) = (PathBuf::from(file.name()), file.bytes());
        // A file that cannot be unpacked is of no known kind, and says why when it is used.
        let (kind, unpacked) = identify(&path, &bytes[..]).unwrap_or_default();
        let bytes = if kind.is_some_and(|kind| kind != FileKind::Pack) {
            unpacked
        } else {
            bytes
        };
        let kind = match kind {
            // UTF-16 need not have a byte order mark, and not all that lacks a NUL is text.
            None | Some(FileKind::Text | FileKind::Pack) if is_text(&bytes) => Some(FileKind::Text),
            Some(FileKind::Text) => None,
            kind => kind,
        };
        Self { path, bytes, kind }
    }

    fn is(&self, kind: FileKind) -> bool {
        self.kind == Some(kind)
    }

    /// The map that `bc11 build` writes beside a program.
    fn symbols(&self) -> Option<SymbolMap> {
        self.path.extension().filter(|&ending| ending == "map")?;
        str::from_utf8(&self.bytes).ok()?.parse().ok()
    }

    fn refusal(&self) -> Error {
        if let Err(damage) = identify(&self.path, &self.bytes[..]) {
            return damage;
        }
        let cause = if self.bytes.is_empty() {
            "the file is empty"
        } else {
            "this is not a bc or dc program, a paper tape, a disk pack or a snapshot"
        };
        let (path, cause) = (self.path.clone(), cause.into());
        Error::File { path, cause }
    }
}

fn is_text(bytes: &[u8]) -> bool {
    let text = Decoder::decode(bytes);
    let is_odd = |byte: &&u8| matches!(byte, 0..=6 | 0o16..=0o31 | 0o34..=0o37);
    // dc names a register by any byte, so a few may be odd.
    !bytes.is_empty() && !text.contains(&0) && text.iter().filter(is_odd).count() <= text.len() / 32
}

fn open_media(files: &[File], setup: &Setup, time_of_day: u32) -> Result<Begun, Error> {
    let store = operating::new_files();
    for file in files {
        store.insert(&file.path, &file.bytes)?;
    }
    let blank = |session: Box<dyn Session>| Ok((session, Opening::Blank));
    // A command file may attach anything.
    if let Some(File { path, bytes, .. }) = files.iter().find(|file| file.is(FileKind::Commands)) {
        return blank(Box::new(Computer::with_commands(
            path, bytes, setup, store,
        )?));
    }
    if let Some(unknown) = files.iter().find(|file| file.kind.is_none()) {
        return Err(unknown.refusal());
    }
    if let Some(first) = files.iter().find(|file| file.is(FileKind::Pack))
        && !files.iter().any(|file| file.is(FileKind::Snapshot))
    {
        // Any file can be mounted as a pack, which is how it reaches a booted system.
        let others = files.iter().map(|file| file.path.clone());
        let others: Vec<_> = others.filter(|path| *path != first.path).collect();
        let computer = Computer::with_disks(&first.path, &others, setup, store)?;
        return blank(Box::new(computer));
    }
    let symbols = files.iter().find_map(File::symbols);
    let mut programs = files.iter().filter(|file| file.symbols().is_none());
    let (Some(File { path, bytes, kind }), None) = (programs.next(), programs.next()) else {
        let advice = "these files cannot run together: open one tape or snapshot at a time";
        return Err(Error::Machine(advice.into()));
    };
    match kind {
        Some(FileKind::Snapshot) => resume(bytes).in_file(path),
        Some(FileKind::Aout) => {
            let mut unix = load_unix(path, bytes, setup.config.model, time_of_day)?;
            symbols.into_iter().for_each(|map| unix.set_symbols(map));
            blank(Box::new(unix))
        }
        _ => {
            let mut computer = Computer::with_tape(path, bytes, setup, store)?;
            (symbols.into_iter()).for_each(|map| computer.set_symbols(map));
            blank(Box::new(computer))
        }
    }
}

fn load_unix(path: &Path, bytes: &[u8], model: Model, time_of_day: u32) -> Result<Unix, Error> {
    let program = Aout::parse(bytes).in_file(path)?;
    let name = [path.as_os_str().as_encoded_bytes()];
    Unix::new(model, &program, &name, None, Wiring::Terminal, time_of_day)
}

fn resume(bytes: &[u8]) -> Result<Begun, Error> {
    let snapshot = Snapshot::from_bytes(bytes)?;
    let restored = Restored::new(&snapshot, operating::new_files(), None)?;
    let mut session = restored.into_session();
    if session.is_filter() {
        session = Box::new(TypedFilter::new(session));
    }
    let terminal = snapshot.terminal.map(Box::new);
    Ok((session, terminal.map_or(Opening::Blank, Opening::Resumed)))
}
