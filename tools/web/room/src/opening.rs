//! Beginning a session of our bc or dc.

use bc_job::Job;
use bc11_emu::Model;
use bc11_emu::formats::Tape;
use bc11_guest::Guest;
use bc11_screen::Opening;
use bc11_session::Wiring;
use bc11_web_job::PageJob;
use wasm_bindgen::prelude::*;

use crate::{MachineRoom, message};

pub(crate) fn load_guest(job: &Job, wiring: Wiring, tape: &[u8]) -> Result<Guest, String> {
    let tape = Tape::parse(tape).map_err(message)?;
    Guest::from_tape(job, wiring, Model::PDP11_70, &tape).map_err(message)
}

#[wasm_bindgen]
impl MachineRoom {
    /// Runs bc or dc from its tape.
    pub fn start(&mut self, job: &PageJob, tape: &[u8], symbols: &str) -> Result<(), String> {
        let job = job.check()?;
        let guest = load_guest(&job, Wiring::Terminal, tape)?;
        let guest = guest.with_symbols(symbols).with_journal(&job);
        self.begin(Box::new(guest), Opening::Blank);
        Ok(())
    }
}
