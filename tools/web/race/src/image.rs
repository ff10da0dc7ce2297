//! Finding Bell Labs' programs on a pack or a tape.

use std::path::Path;

use bc11_session::{Files, MemoryFiles};
use wasm_bindgen::prelude::*;

/// The files on a Unix pack, or on the Seventh Edition's distribution tape.
#[wasm_bindgen]
pub struct ImageFiles(MemoryFiles);

#[wasm_bindgen]
impl ImageFiles {
    /// Reads an image, which may be compressed.
    #[wasm_bindgen(constructor)]
    pub fn new(image: &[u8]) -> Result<ImageFiles, String> {
        let files = MemoryFiles::of_image(image);
        files.map(Self).map_err(|error| error.to_string())
    }

    /// The file at this path, if there is one.
    pub fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.0.read(Path::new(path)).ok()
    }
}
