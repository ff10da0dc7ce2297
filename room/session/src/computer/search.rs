//! Finds the files that a command file reads.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::Files;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Search {
    /// The folder that the run began in, for when it is resumed in another.
    first_folder: Option<String>,
}

impl Search {
    pub(super) fn from_here(files: &dyn Files) -> Self {
        let here = files.current_folder();
        Self {
            first_folder: here.and_then(|here| here.into_os_string().into_string().ok()),
        }
    }

    /// A file is looked for in the run's folder, as by SIMH, and then beside the script.
    pub(super) fn find(&self, files: &dyn Files, path: &Path, script: &Path) -> PathBuf {
        let places = [path.into(), script.with_file_name(path)];
        let first_folder = self.first_folder.as_ref().map(PathBuf::from);
        let elsewhere =
            first_folder.filter(|folder| files.current_folder().as_ref() != Some(folder));
        let there = elsewhere
            .iter()
            .flat_map(|folder| places.iter().map(|place| folder.join(place)));
        let found = there
            .chain(places.clone())
            .find(|place| files.exists(place));
        found.unwrap_or(path.into())
    }
}
