//! Moving a session from the `calculator` module to the `machine` module.

use bc11_guest::Guest;
use bc11_screen::Opening;
use bc11_session::{Ending, Snapshot};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

use crate::room::now;
use crate::{MachineRoom, message};

#[derive(Serialize, Deserialize)]
struct State {
    room: Vec<u8>,
    guest: Option<Vec<u8>>,
    sessions: u32,
    lines_sent: u64,
    ending: Option<Ending>,
}

#[wasm_bindgen]
impl MachineRoom {
    /// All that the larger module needs to carry on from this moment.
    #[wasm_bindgen(js_name = saveState)]
    pub fn save_state(&mut self) -> Result<Vec<u8>, String> {
        let room = self.room.save_state().map_err(message)?;
        self.answer_requests();
        let guest = (self.sessions > 0).then(|| self.room.session().save());
        let state = State {
            room,
            guest: guest.transpose().map_err(message)?,
            sessions: self.sessions,
            lines_sent: self.session.lines_sent,
            ending: self.session.ending.clone(),
        };
        Snapshot::encode(&state).map_err(message)
    }
}

impl MachineRoom {
    /// Carries on from [`Self::save_state`]. To the page, it is still the same session.
    pub fn restore_state(&mut self, bytes: &[u8]) -> Result<(), String> {
        let state: State = Snapshot::decode(bytes).map_err(message)?;
        if let Some(guest) = state.guest {
            let guest = Guest::restore(&guest).map_err(message)?;
            self.begin(Box::new(guest), Opening::Blank);
        }
        self.sessions = state.sessions;
        (self.session.lines_sent, self.session.ending) = (state.lines_sent, state.ending);
        (self.room.restore_state(now(), &state.room)).map_err(message)
    }
}
