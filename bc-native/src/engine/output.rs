//! One buffer for both output streams, which keeps them in order.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use bc_core::Stream;

const CAPACITY: usize = 32 << 10;

/// Output is gathered for this long, so that fast programs write in blocks and slow ones in lines.
const PATIENCE: Duration = Duration::from_millis(20);

/// As much of an unfinished line as is remembered.
const LONGEST_PROMPT: usize = 256;

pub(super) struct Output<'a> {
    output: &'a mut dyn Write,
    errors: &'a mut dyn Write,
    buffer: Vec<u8>,
    /// Where the buffer's bytes are going.
    stream: Stream,
    by_line: bool,
    written_at: Option<Instant>,
    unfinished_line: Vec<u8>,
    pub(super) failure: Option<io::Error>,
}

impl<'a> Output<'a> {
    pub(super) fn new(output: &'a mut dyn Write, errors: &'a mut dyn Write, by_line: bool) -> Self {
        Self {
            output,
            errors,
            buffer: Vec::new(),
            stream: Stream::Output,
            by_line,
            written_at: None,
            unfinished_line: Vec::new(),
            failure: None,
        }
    }

    #[inline]
    pub(super) fn write(&mut self, stream: Stream, bytes: &[u8]) {
        if stream != self.stream {
            self.flush();
            self.stream = stream;
        }
        match *bytes {
            // A call of `memcpy` takes several times as long.
            [byte] => self.buffer.push(byte),
            _ => self.buffer.extend_from_slice(bytes),
        }
        let ends_line = bytes.last() == Some(&b'\n');
        if self.buffer.len() >= CAPACITY || ends_line && self.by_line {
            self.flush();
        } else if ends_line {
            self.flush_if_stale();
        }
    }

    pub(super) fn flush_if_stale(&mut self) {
        if !self.buffer.is_empty() && self.written_at.is_none_or(|at| at.elapsed() >= PATIENCE) {
            self.flush();
        }
    }

    pub(super) fn flush(&mut self) {
        if self.buffer.is_empty() {
            return;
        }
        let send = |to: &mut dyn Write| to.write_all(&self.buffer).and_then(|()| to.flush());
        match self.stream {
            Stream::Output if self.failure.is_some() => {}
            Stream::Output => self.failure = send(self.output).err(),
            // There is nowhere to report that a message was lost.
            Stream::Error => drop(send(self.errors)),
        }
        if self.by_line {
            self.remember_unfinished_line();
        }
        self.buffer.clear();
        self.written_at = Some(Instant::now());
    }

    fn remember_unfinished_line(&mut self) {
        let tail = self
            .buffer
            .rsplit(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        if tail.len() < self.buffer.len() {
            self.unfinished_line.clear();
        }
        self.unfinished_line.extend_from_slice(tail);
        self.unfinished_line.truncate(LONGEST_PROMPT);
    }

    /// Flushes, and gives what stands on the current line, which the user's reply will finish.
    pub(super) fn prompt(&mut self) -> Vec<u8> {
        self.flush();
        std::mem::take(&mut self.unfinished_line)
    }
}
