//! What a session writes, on its way to the driver.

use serde::{Deserialize, Serialize};

use crate::Wiring;

/// Where output belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stream {
    /// Standard output, or the terminal.
    Out,
    /// Standard error.
    Error,
}

/// A run of output bytes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Output {
    /// Where they belong.
    pub stream: Stream,
    /// The bytes.
    pub bytes: Vec<u8>,
}

/// Output in order, with neighbours on the same stream joined.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct OutputQueue(Vec<Output>);

impl OutputQueue {
    /// Adds bytes at the end.
    pub fn push(&mut self, stream: Stream, bytes: &[u8]) {
        match self.0.last_mut() {
            _ if bytes.is_empty() => {}
            Some(last) if last.stream == stream => last.bytes.extend(bytes),
            _ => self.0.push(Output {
                stream,
                bytes: bytes.to_vec(),
            }),
        }
    }

    /// Takes all that it holds.
    pub fn take(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.0)
    }
}

/// Output in the form that suits the wiring: a terminal has only one stream.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Outbox {
    #[serde(rename = "console")]
    pub(crate) wiring: Wiring,
    output: OutputQueue,
}

impl Outbox {
    pub(crate) fn new(wiring: Wiring) -> Self {
        Self {
            wiring,
            output: OutputQueue::default(),
        }
    }

    pub(crate) fn write(&mut self, stream: Stream, bytes: &[u8]) {
        let stream = if self.wiring == Wiring::Terminal {
            Stream::Out
        } else {
            stream
        };
        self.output.push(stream, bytes);
    }

    /// Writes text whose lines end in a bare newline, which a terminal needs a CR before.
    pub(crate) fn write_text(&mut self, stream: Stream, text: &[u8]) {
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            match line.strip_suffix(b"\n") {
                Some(line) if self.wiring == Wiring::Terminal => {
                    self.write(stream, line);
                    self.write(stream, b"\r\n");
                }
                _ => self.write(stream, line),
            }
        }
    }

    pub(crate) fn take(&mut self) -> Vec<Output> {
        self.output.take()
    }
}
