//! What the page downloads, or keeps in the browser's storage.

use wasm_bindgen::prelude::*;

use crate::{MachineRoom, message};

#[wasm_bindgen]
impl MachineRoom {
    /// All that the terminal has printed, as plain text.
    pub fn transcript(&self) -> String {
        self.room.transcript()
    }

    /// The bytes of a snapshot file.
    pub fn snapshot(&self) -> Result<Vec<u8>, String> {
        let bytes = self.room.snapshot().and_then(|run| run.to_bytes());
        bytes.map_err(message)
    }

    /// The present image of the pack at this place in the frame's list.
    pub fn pack(&self, index: usize) -> Result<Vec<u8>, String> {
        const LARGEST_DOWNLOAD: usize = 512 << 20;
        let image = self.room.session().pack_image(index);
        let image = image.ok_or("that pack is no longer mounted")?;
        if image.len() > LARGEST_DOWNLOAD {
            return Err("the pack is larger than 512 MB: save a snapshot in its place".into());
        }
        Ok(image.read(0, image.len()))
    }

    /// Says which packs have changes that are in no file: after a download, and after a reload.
    #[wasm_bindgen(js_name = setChangedPacks)]
    pub fn set_changed_packs(&mut self, names: Vec<String>) {
        self.session.changed_packs = names;
    }
}
