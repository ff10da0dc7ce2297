//! What bc's own session may come to need: the debugger, and a machine without bc.

use std::sync::Arc;

use bc11_screen::{Command, Opening, PanelChoice};
use bc11_session::{Computer, NoFiles, Setup, Wiring};
use bc11_web_room::{MachineRoom, message};
use wasm_bindgen::prelude::*;

/// Gives a new room the debugger.
#[wasm_bindgen(js_name = addDebugger)]
pub fn add_debugger(room: &mut MachineRoom) {
    room.add_debugger();
}

/// Carries on from where the smaller module's room stands.
#[wasm_bindgen(js_name = restoreState)]
pub fn restore_state(room: &mut MachineRoom, state: &[u8]) -> Result<(), String> {
    room.restore_state(state)
}

/// Switches on an empty machine, which stays halted.
#[wasm_bindgen(js_name = startBare)]
pub fn start_bare(room: &mut MachineRoom, model: &str) -> Result<(), String> {
    let setup = Setup::new(model.parse().map_err(message)?, Wiring::Terminal);
    let computer = Computer::bare(&setup, Arc::new(NoFiles)).map_err(message)?;
    room.begin(Box::new(computer), Opening::Bare);
    // The page always shows the panel, and learns of a HALT as an ending.
    room.command(Command::SetPanel(PanelChoice::Automatic));
    Ok(())
}
