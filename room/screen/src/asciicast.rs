//! Asciicast recordings, version 2: a header and then one timed event to a line, all JSON.

use std::time::Duration;

use serde_json::{Value, json};

/// Puts a recording into words. Each method gives whole lines, to be added to those before.
#[derive(Debug)]
pub struct Asciicast {
    /// It comes with the first event, so that a run that fails at once spares an older recording.
    header: Option<Value>,
}

impl Asciicast {
    /// A recording of a window of so many columns and rows.
    pub fn new((columns, rows): (u16, u16), title: &str) -> Self {
        Self {
            header: Some(json!({
                "version": 2,
                "width": columns,
                "height": rows,
                "title": title,
                "env": { "TERM": "xterm-256color" },
            })),
        }
    }

    /// Whether a file that starts with these bytes is a recording.
    pub fn recognises(start: &[u8]) -> bool {
        let header = serde_json::Deserializer::from_slice(start)
            .into_iter::<Value>()
            .next();
        matches!(header, Some(Ok(header)) if header["version"] == 2)
    }

    /// What was written to the window, so long after the recording began.
    pub fn output(&mut self, elapsed: Duration, bytes: &[u8]) -> String {
        self.event(elapsed, "o", &String::from_utf8_lossy(bytes))
    }

    /// A change in the window's size.
    pub fn resize(&mut self, elapsed: Duration, (columns, rows): (u16, u16)) -> String {
        self.event(elapsed, "r", &format!("{columns}x{rows}"))
    }

    fn event(&mut self, elapsed: Duration, code: &str, data: &str) -> String {
        let event = json!([elapsed.as_millis() as f64 / 1000.0, code, data]);
        match self.header.take() {
            Some(header) => format!("{header}\n{event}\n"),
            None => format!("{event}\n"),
        }
    }
}
