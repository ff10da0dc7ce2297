//! Asciicast recordings, version 2: a header and then one timed event to a line, all JSON.

use std::fs::File;
use std::io::{self, Write};
use std::time::Instant;

use serde_json::{Value, json};

/// Each line is written at once, so a recording is playable however the run ends.
pub(crate) struct Recorder {
    file: File,
    start: Instant,
}

impl Recorder {
    pub(crate) fn new(file: File, (columns, rows): (u16, u16), title: &str) -> io::Result<Self> {
        let mut recorder = Self {
            file,
            start: Instant::now(),
        };
        recorder.line(&json!({
            "version": 2,
            "width": columns,
            "height": rows,
            "title": title,
            "env": { "TERM": "xterm-256color" },
        }))?;
        Ok(recorder)
    }

    pub(crate) fn output(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.event("o", &String::from_utf8_lossy(bytes))
    }

    pub(crate) fn resize(&mut self, columns: u16, rows: u16) -> io::Result<()> {
        self.event("r", &format!("{columns}x{rows}"))
    }

    fn event(&mut self, code: &str, data: &str) -> io::Result<()> {
        let seconds = self.start.elapsed().as_millis() as f64 / 1000.0;
        self.line(&json!([seconds, code, data]))
    }

    fn line(&mut self, value: &Value) -> io::Result<()> {
        self.file.write_all(format!("{value}\n").as_bytes())
    }
}
