//! The race, for the page. Three workers run this module: one has the [`PageRace`] with its
//! PDP-11s, one has the [`HostRunner`], and one is started to [`prove`] each reason. The page
//! carries orders and replies between them, and ends a worker that has to be stopped.
//!
//! Those go as JSON, with a character for each byte. `page/race-types.d.ts` has their types.

mod frame;
mod helpers;
mod image;
mod orders;
mod race;

use std::path::Path;
use std::time::Duration;

use bc_job::Job;
use bc11_race::GenuineFiles;
use bc11_session::MemoryFiles;
use bc11_web_job::NamedFile;
use wasm_bindgen::prelude::*;

pub use helpers::{HostRunner, prove};
pub use image::ImageFiles;
pub use race::PageRace;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn milliseconds() -> f64;
}

fn now() -> Duration {
    Duration::from_micros((milliseconds() * 1e3) as u64)
}

fn text_of(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn bytes_of(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

/// Finds what the job needs among files that have no folders.
fn genuine_files(job: &Job, files: &[NamedFile]) -> Result<GenuineFiles, String> {
    let tree = MemoryFiles::new();
    for path in GenuineFiles::names(job) {
        let name = path.rsplit('/').next().unwrap_or(path);
        let file = files.iter().find(|file| file.name() == name);
        let file = file.ok_or_else(|| format!("the Seventh Edition's /{path} is missing"))?;
        (tree.insert(path, &file.bytes())).map_err(|error| error.to_string())?;
    }
    GenuineFiles::read(job, &tree, Path::new("")).map_err(|error| error.to_string())
}
