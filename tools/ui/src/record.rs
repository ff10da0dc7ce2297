//! Asciicast recordings, version 2: a header and then one timed event to a line, all JSON.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use bc11_host::OutputFile;
use serde_json::{Value, json};

/// Each line is written at once, so a recording is playable however the run ends.
pub(crate) struct Recorder {
    /// After a failure, its cause, until that is taken.
    file: Result<OutputFile, Option<bc11_host::Error>>,
    /// It waits for the first event, so that a run that fails at once spares an older recording.
    header: Option<Value>,
    start: Instant,
}

/// `--record` is easily taken for a flag, and then a program is named as its file.
fn object_to_other_files(start: &[u8]) -> Option<&'static str> {
    let header = serde_json::Deserializer::from_slice(start)
        .into_iter::<Value>()
        .next();
    let is_recording = matches!(header, Some(Ok(header)) if header["version"] == 2);
    (!is_recording).then_some("is not a recording")
}

impl Recorder {
    pub(crate) fn create(path: &Path, (columns, rows): (u16, u16), title: &str) -> Result<Self> {
        Ok(Self {
            file: Ok(OutputFile::new(path, object_to_other_files)?),
            header: Some(json!({
                "version": 2,
                "width": columns,
                "height": rows,
                "title": format!("bc11: {title}"),
                "env": { "TERM": "xterm-256color" },
            })),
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
        self.event("o", &String::from_utf8_lossy(bytes));
    }

    pub(crate) fn resize(&mut self, columns: u16, rows: u16) {
        self.event("r", &format!("{columns}x{rows}"));
    }

    fn event(&mut self, code: &str, data: &str) {
        let seconds = self.start.elapsed().as_millis() as f64 / 1000.0;
        if let Some(header) = self.header.take() {
            self.line(&header);
        }
        self.line(&json!([seconds, code, data]));
    }

    fn line(&mut self, value: &Value) {
        if let Ok(file) = &mut self.file
            && let Err(error) = file.write(format!("{value}\n").as_bytes())
        {
            self.file = Err(Some(error));
        }
    }
}
