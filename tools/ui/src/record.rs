//! Asciicast recordings, version 2: a header and then one timed event to a line, all JSON.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::{Value, json};

/// Each line is written at once, so a recording is playable however the run ends.
pub(crate) struct Recorder {
    file: Result<File, Option<io::Error>>,
    start: Instant,
}

/// Whether this is a file with something in it other than an asciicast. `--record` is easily taken
/// for a flag, and then a program or a pack is named here.
fn is_other_file(path: &Path) -> io::Result<bool> {
    const LONGEST_HEADER: u64 = 4096;
    if !path.is_file() {
        return Ok(false);
    }
    let mut start = Vec::new();
    File::open(path)?
        .take(LONGEST_HEADER)
        .read_to_end(&mut start)?;
    let header = serde_json::Deserializer::from_slice(&start)
        .into_iter::<Value>()
        .next();
    let is_recording = matches!(header, Some(Ok(header)) if header["version"] == 2);
    Ok(!start.is_empty() && !is_recording)
}

impl Recorder {
    pub(crate) fn create(path: &Path, (columns, rows): (u16, u16), title: &str) -> Result<Self> {
        let begin = || {
            if is_other_file(path)? {
                return Err(io::Error::other(
                    "it exists and is not a recording, so it is left alone",
                ));
            }
            let mut recorder = Self {
                file: Ok(File::create(path)?),
                start: Instant::now(),
            };
            recorder.line(&json!({
                "version": 2,
                "width": columns,
                "height": rows,
                "title": format!("bc11: {title}"),
                "env": { "TERM": "xterm-256color" },
            }));
            io::Result::Ok(recorder)
        };
        begin().with_context(|| path.display().to_string())
    }

    /// Why the recording has ended early, once. That is no reason to end the run.
    pub(crate) fn take_failure(&mut self) -> Option<String> {
        let error = self.file.as_mut().err()?.take()?;
        Some(format!("The recording has stopped: {error}"))
    }

    pub(crate) fn output(&mut self, bytes: &[u8]) {
        self.event("o", &String::from_utf8_lossy(bytes));
    }

    pub(crate) fn resize(&mut self, columns: u16, rows: u16) {
        self.event("r", &format!("{columns}x{rows}"));
    }

    fn event(&mut self, code: &str, data: &str) {
        let seconds = self.start.elapsed().as_millis() as f64 / 1000.0;
        self.line(&json!([seconds, code, data]));
    }

    fn line(&mut self, value: &Value) {
        if let Ok(file) = &mut self.file
            && let Err(error) = file.write_all(format!("{value}\n").as_bytes())
        {
            self.file = Err(Some(error));
        }
    }
}
