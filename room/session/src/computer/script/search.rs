//! Finds the files that a command file reads.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::Files;
use crate::contents::COMPRESSED_EXTENSIONS;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Search {
    /// The folder that the run began in, for when it is resumed in another.
    first_folder: Option<String>,
    /// Where `cd` has led, from there.
    #[serde(default)]
    folder: PathBuf,
}

impl Search {
    pub(super) fn from_here(files: &dyn Files) -> Self {
        let here = files.current_folder();
        Self {
            first_folder: here.and_then(|here| here.into_os_string().into_string().ok()),
            folder: PathBuf::new(),
        }
    }

    pub(super) fn change_folder(&mut self, path: &Path) {
        self.folder = self.folder.join(path).components().collect();
    }

    /// Where a file of this name is made.
    pub(super) fn place(&self, path: &Path) -> PathBuf {
        self.folder.join(path)
    }

    /// A file is looked for in the run's folder, as by SIMH, and then beside the script. Failing
    /// that, its name may have been written on Windows, or it may not have been unpacked.
    pub(super) fn find(&self, files: &dyn Files, path: &Path, script: &Path) -> PathBuf {
        let slashed = PathBuf::from(path.to_string_lossy().replace('\\', "/"));
        let packed = COMPRESSED_EXTENSIONS.map(|ending| slashed.with_added_extension(ending));
        let mut names = [path.into(), slashed].into_iter().chain(packed);
        let found = names.find_map(|name| self.find_as_named(files, &name, script));
        found.unwrap_or(self.place(path))
    }

    fn find_as_named(&self, files: &dyn Files, path: &Path, script: &Path) -> Option<PathBuf> {
        let places = [self.place(path), script.with_file_name(path)];
        let first_folder = self.first_folder.as_ref().map(PathBuf::from);
        let elsewhere =
            first_folder.filter(|folder| files.current_folder().as_ref() != Some(folder));
        let there = elsewhere
            .iter()
            .flat_map(|folder| places.iter().map(|place| folder.join(place)));
        there
            .chain(places.clone())
            .find(|place| files.exists(place))
    }
}
