//! The session so far, for a link and for the host engine.

use bc_job::{Decoder, Source};
use bc11_guest::{ExchangeState, Guest, command_name};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::{MachineRoom, json};

#[derive(Serialize)]
struct PageJournal<'a> {
    language: &'a str,
    dialect: &'a str,
    library: bool,
    /// Each with its text, a character to a byte.
    files: Vec<(&'a str, String)>,
    /// Input and output, likewise, and the state.
    exchanges: Vec<(String, String, ExchangeState)>,
}

/// The guest may print any bytes, and JSON holds only characters.
fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

#[wasm_bindgen]
impl MachineRoom {
    /// The journal as JSON, if the session is a bc or dc that began in a page.
    pub fn journal(&self) -> Option<String> {
        let guest: &Guest = self.room.session().as_any()?.downcast_ref()?;
        let journal = guest.journal()?;
        let job = journal.job()?;
        let files = job.sources.iter().filter_map(|source| match source {
            Source::Text { name, bytes } => Some((&**name, latin1(&Decoder::decode(bytes)))),
            _ => None,
        });
        let exchanges = journal.exchanges().iter().map(|exchange| {
            let mut output = latin1(&exchange.output).replace("\r\n", "\n");
            // An answer that is not whole may stop between a carriage return and its newline.
            if exchange.state != ExchangeState::Answered && output.ends_with('\r') {
                output.pop();
            }
            (latin1(&exchange.input), output, exchange.state)
        });
        Some(json(&PageJournal {
            language: command_name(&job),
            dialect: job.dialect.name,
            library: job.settings.math_library,
            files: files.collect(),
            exchanges: exchanges.collect(),
        }))
    }
}
