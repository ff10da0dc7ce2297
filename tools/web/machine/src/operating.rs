//! The operator's console and the further terminals, for `page/operator`.

use std::cell::RefCell;
use std::path::Path;
use std::sync::{Arc, Weak};

use bc11_screen::{Command, DriveFrame, LogLine, OperatorCommand, TerminalTab};
use bc11_session::{Files, MemoryFiles};
use bc11_web_job::NamedFile;
use bc11_web_room::{MachineRoom, message};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

const LOG_LINES: usize = 200;

thread_local! {
    /// The files of the session, and before or after them those of sessions that are gone or never began.
    static STORES: RefCell<Vec<Weak<MemoryFiles>>> = RefCell::default();
}

/// An empty place for the files of a session that is about to begin.
pub(crate) fn new_files() -> Arc<MemoryFiles> {
    let files = Arc::new(MemoryFiles::new());
    STORES.with_borrow_mut(|stores| {
        stores.retain(|store| store.strong_count() > 0);
        stores.push(Arc::downgrade(&files));
    });
    files
}

/// The files that the session's commands can name.
pub(crate) fn session_files() -> Option<Arc<MemoryFiles>> {
    STORES.with_borrow(|stores| stores.iter().rev().find_map(Weak::upgrade))
}

/// The page's `OperatorFrame` as JSON, if the session has an operator.
#[wasm_bindgen(js_name = operatorFrame)]
pub fn operator_frame(room: &mut MachineRoom) -> Option<String> {
    let room = room.room_mut();
    room.equip_for_systems();
    let console = room.operator_frame()?;
    let log = (console.log).range(console.log.len().saturating_sub(LOG_LINES)..);
    let frame = json!({
        "drives": Value::from_iter(console.drives.iter().map(drive)),
        "log": Value::from_iter(log.map(log_line)),
        "terminals": Value::from_iter(room.terminal_tabs().iter().map(tab)),
    });
    Some(frame.to_string())
}

fn drive(drive: &DriveFrame) -> Value {
    json!({
        "name": drive.name,
        "model": drive.model,
        "file": drive.file,
        "isLocked": drive.is_locked,
        "extent": drive.extent,
        "progress": drive.progress,
        "isReading": drive.is_reading,
        "isWriting": drive.is_writing,
    })
}

fn log_line(line: &LogLine) -> Value {
    match line {
        LogLine::Command(text) => json!(["asked", format!("> {text}")]),
        LogLine::Answer(text) => json!(["", text]),
        LogLine::Refusal(text) => json!(["refused", text]),
    }
}

fn tab(tab: &TerminalTab) -> Value {
    json!({ "name": tab.line.to_string(), "isShown": tab.is_shown, "hasNews": tab.has_news })
}

/// Obeys a command of the operator's.
#[wasm_bindgen]
pub fn operate(room: &mut MachineRoom, line: String) {
    room.command(Command::Operator(OperatorCommand::Obey(line)));
}

/// Shows the terminal of this name.
#[wasm_bindgen(js_name = showTerminal)]
pub fn show_terminal(room: &mut MachineRoom, name: &str) {
    let mut lines = (room.room_mut().terminal_tabs().into_iter()).map(|tab| tab.line);
    if let Some(line) = lines.find(|line| line.to_string() == name) {
        room.command(Command::Operator(OperatorCommand::ShowTerminal(line)));
    }
}

/// Puts a file where commands can name it, and gives that name: one word, which no other file has.
#[wasm_bindgen(js_name = addFile)]
pub fn add_file(file: &NamedFile) -> Result<String, String> {
    let is_odd = |it: char| !(it.is_alphanumeric() || "._-".contains(it));
    let word = file
        .name()
        .trim_start_matches(['-', '.'])
        .replace(is_odd, "_");
    let files = session_files().ok_or("This machine cannot take files. Open one under Files.")?;
    let (mut name, mut copy) = (word.clone(), 1);
    while files.exists(Path::new(&name)) {
        copy += 1;
        name = format!("{copy}-{word}");
    }
    files
        .insert(Path::new(&name), &file.bytes())
        .map_err(message)?;
    Ok(name)
}
