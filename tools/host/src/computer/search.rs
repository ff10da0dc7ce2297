//! Finds the files that a command file reads.

use std::env::current_dir;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Search {
    /// The folder that the run began in, for when it is resumed in another.
    first_folder: Option<String>,
}

impl Search {
    pub(super) fn from_here() -> Self {
        let here = current_dir().ok();
        Self {
            first_folder: here.and_then(|here| here.into_os_string().into_string().ok()),
        }
    }

    /// A file is looked for in the run's folder, as by SIMH, and then beside the script.
    pub(super) fn find(&self, path: &Path, script: &Path) -> PathBuf {
        let places = [path.into(), script.with_file_name(path)];
        let first_folder = self.first_folder.as_ref().map(PathBuf::from);
        let elsewhere = first_folder.filter(|folder| current_dir().ok().as_ref() != Some(folder));
        let there = elsewhere
            .iter()
            .flat_map(|folder| places.iter().map(|place| folder.join(place)));
        let found = there.chain(places.clone()).find(|place| place.exists());
        found.unwrap_or(path.into())
    }
}
