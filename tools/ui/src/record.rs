//! Writes a recording to its file as the run goes on.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use bc11_host::OutputFile;
use bc11_screen::Asciicast;

/// Each event is written at once, so a recording is playable however the run ends.
pub(crate) struct Recorder {
    /// After a failure, its cause, until that is taken.
    file: Result<OutputFile, Option<bc11_host::Error>>,
    cast: Asciicast,
    start: Instant,
}

/// `--record` is easily taken for a flag, and then a program is named as its file.
fn object_to_other_files(start: &[u8]) -> Option<&'static str> {
    (!Asciicast::recognises(start)).then_some("is not a recording")
}

impl Recorder {
    pub(crate) fn create(path: &Path, size: (u16, u16), title: &str) -> Result<Self> {
        Ok(Self {
            file: Ok(OutputFile::new(path, object_to_other_files)?),
            cast: Asciicast::new(size, &format!("bc11: {title}")),
            start: Instant::now(),
        })
    }

    /// Why the recording has ended early, once. That is no reason to end the run.
    pub(crate) fn take_failure(&mut self) -> Option<String> {
        let error = self.file.as_mut().err()?.take()?;
        Some(format!("The recording has stopped: {error}"))
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.file.is_err()
    }

    pub(crate) fn output(&mut self, bytes: &[u8]) {
        let lines = self.cast.output(self.start.elapsed(), bytes);
        self.write(&lines);
    }

    pub(crate) fn resize(&mut self, columns: u16, rows: u16) {
        let lines = self.cast.resize(self.start.elapsed(), (columns, rows));
        self.write(&lines);
    }

    fn write(&mut self, lines: &str) {
        if let Ok(file) = &mut self.file
            && let Err(error) = file.write(lines.as_bytes())
        {
            self.file = Err(Some(error));
        }
    }
}
