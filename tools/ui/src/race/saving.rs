//! Keeps a race's lines in a file.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use bc11_race::Race;

/// The file of `--save`. It grows with each line, so it is whole however the race ends.
pub(super) struct SavedFile {
    pub(super) path: PathBuf,
    file: File,
    entries: usize,
}

impl SavedFile {
    pub(super) fn create(path: &Path) -> Result<Self> {
        let file = File::create_new(path).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => anyhow!("it exists, so it is left alone"),
            _ => error.into(),
        });
        Ok(Self {
            file: file.with_context(|| path.display().to_string())?,
            path: path.into(),
            entries: 0,
        })
    }

    pub(super) fn update(&mut self, race: &Race) -> Result<()> {
        if race.history().len() == self.entries {
            return Ok(());
        }
        for entry in race.history().skip(self.entries) {
            (self.file.write_all(entry)).with_context(|| self.path.display().to_string())?;
            self.entries += 1;
        }
        Ok(())
    }
}
