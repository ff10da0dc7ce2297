//! The port of a [`Calculator`](super::Calculator), whose input and output are all in memory.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::{io, mem, vec};

use bc_core::{Error, Limits, Port, Result, SlicedPort, Stream};

use crate::{Decoder, Hint, Hints, Job, Source, engine, unavailable};

/// What fits, with room to spare, in the 1 MB of stack that a browser or Windows gives.
const NESTING: usize = 1000;

/// The most output that is kept for the caller to take.
const MOST_OUTPUT: usize = 256 << 20;

/// Decoded text that has not been read.
#[derive(Default)]
pub(super) struct Text {
    pub(super) bytes: VecDeque<u8>,
    /// No more will come.
    pub(super) is_complete: bool,
    /// How many of the bytes the hints have seen. They keep pace with the program, by lines.
    watched: usize,
    /// While only part of a line has come, whether its start was read as program text.
    open_line: Option<bool>,
}

impl Text {
    fn of(stored: &[u8]) -> Self {
        let (mut decoder, mut text) = (Decoder::new(), Vec::new());
        decoder.push(stored, &mut text);
        decoder.finish(&mut text);
        Self {
            bytes: text.into(),
            is_complete: true,
            ..Self::default()
        }
    }

    /// Starts on the next line, or as much of it as has come, and gives it if it is program text.
    fn next_line(&mut self, is_program: bool) -> Option<Vec<u8>> {
        let end = self.bytes.iter().position(|&byte| byte == b'\n');
        self.watched = end.map_or(self.bytes.len(), |at| at + 1);
        let is_program = (self.open_line.filter(|_| self.watched > 0)).unwrap_or(is_program);
        self.open_line = end.is_none().then_some(is_program);
        is_program.then(|| self.bytes.range(..self.watched).copied().collect())
    }

    fn take(&mut self) -> Option<u8> {
        self.watched = self.watched.saturating_sub(1);
        self.bytes.pop_front()
    }
}

/// What both the calculator and its port touch, in turn.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) input: Text,
    /// The steps that are left of this slice.
    pub(super) steps: u64,
    /// The latest read found no input.
    pub(super) is_dry: bool,
    /// An interrupt is to stop what is running.
    pub(super) is_interrupted: bool,
    /// An interrupt came during a wait, and ends it.
    pub(super) is_read_interrupted: bool,
    output: Vec<(Stream, Vec<u8>)>,
    output_bytes: usize,
    /// Output has been lost, so the run must end.
    has_overflowed: bool,
}

impl Shared {
    pub(super) fn take_output(&mut self) -> Vec<(Stream, Vec<u8>)> {
        self.output_bytes = 0;
        mem::take(&mut self.output)
    }

    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        if self.has_overflowed || bytes.is_empty() {
            return;
        }
        if self.output.last().is_none_or(|last| last.0 != stream) {
            self.output.push((stream, Vec::new()));
            self.output_bytes += size_of::<(Stream, Vec<u8>)>();
        }
        self.output_bytes += bytes.len();
        if let Some((_, piece)) = self.output.last_mut()
            && self.output_bytes <= MOST_OUTPUT
            && piece.try_reserve(bytes.len()).is_ok()
        {
            return piece.extend_from_slice(bytes);
        }
        self.say("too much output");
        self.has_overflowed = true;
    }

    fn say(&mut self, line: &str) {
        if self
            .output
            .last()
            .is_none_or(|last| last.0 != Stream::Error)
        {
            self.output.push((Stream::Error, Vec::new()));
        }
        if let Some((_, piece)) = self.output.last_mut() {
            piece.extend(line.bytes().chain([b'\n']));
        }
    }
}

pub(super) struct MemoryPort {
    shared: Rc<RefCell<Shared>>,
    sources: vec::IntoIter<Source>,
    name: String,
    /// The current source, unless that is standard input.
    text: Option<Text>,
    hints: Hints,
    /// A hint waits until its line has run, so that it follows the error that it explains.
    waiting_hints: Vec<Hint>,
}

impl MemoryPort {
    pub(super) fn new(job: &Job, shared: Rc<RefCell<Shared>>) -> Self {
        let mut hints = Hints::new(job);
        if job.interactive {
            hints.repeat();
        }
        Self {
            shared,
            sources: job.sources.clone().into_iter(),
            name: String::new(),
            text: None,
            hints,
            waiting_hints: Vec::new(),
        }
    }

    /// Reads the current source if `is_program`, and otherwise standard input.
    fn next_byte(&mut self, is_program: bool) -> Result<Option<u8>> {
        let shared = &mut *self.shared.borrow_mut();
        if mem::take(&mut shared.is_read_interrupted) {
            return Err(Error::Interrupted);
        }
        let text = (self.text.as_mut().filter(|_| is_program)).unwrap_or(&mut shared.input);
        if text.watched == 0
            && let Some(line) = text.next_line(is_program)
        {
            self.waiting_hints.extend(match &*line {
                [] => self.hints.end(),
                line => self.hints.watch(line),
            });
        }
        Ok(text.take())
    }

    fn give_hints(&mut self) {
        for hint in self.waiting_hints.drain(..) {
            self.shared.borrow_mut().say(&hint.to_string());
        }
    }
}

impl Drop for MemoryPort {
    fn drop(&mut self) {
        self.give_hints();
    }
}

impl Port for MemoryPort {
    fn limits(&self) -> Limits {
        Limits {
            nesting: NESTING,
            ..engine::LIMITS
        }
    }

    fn next_source(&mut self) -> Result<Option<bc_core::Source>> {
        self.give_hints();
        let Some(source) = self.sources.next() else {
            return Ok(None);
        };
        self.name = source.name();
        self.hints.begin(&source);
        let kind;
        (self.text, kind) = match &source {
            Source::Expressions(text) => (Some(Text::of(text)), bc_core::Source::Expressions),
            Source::Text { bytes, .. } => (Some(Text::of(bytes)), bc_core::Source::File),
            Source::StandardInput => (None, bc_core::Source::StandardInput),
            Source::File(path) => {
                let mut shared = self.shared.borrow_mut();
                shared.say(&format!("cannot open {}", self.name));
                shared.say(&unavailable(path, &io::ErrorKind::NotFound.into()));
                return Err(Error::Io);
            }
        };
        Ok(Some(kind))
    }

    fn file_name(&self) -> &[u8] {
        self.name.as_bytes()
    }

    fn read(&mut self) -> Result<Option<u8>> {
        self.next_byte(true)
    }

    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        self.next_byte(false)
    }

    fn write(&mut self, stream: Stream, byte: u8) {
        self.write_all(stream, &[byte]);
    }

    fn write_all(&mut self, stream: Stream, bytes: &[u8]) {
        self.shared.borrow_mut().write(stream, bytes);
        self.waiting_hints.extend(self.hints.watch_output(bytes));
    }

    fn check(&mut self) -> Result<()> {
        let mut shared = self.shared.borrow_mut();
        if shared.has_overflowed {
            Err(Error::Io)
        } else if mem::take(&mut shared.is_interrupted) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }
}

impl SlicedPort for MemoryPort {
    fn can_read(&mut self) -> bool {
        let watched = (self.text.as_ref())
            .map_or_else(|| self.shared.borrow().input.watched, |text| text.watched);
        if watched == 0 {
            self.give_hints();
        }
        self.text.is_some() || self.can_read_standard_input()
    }

    fn can_read_standard_input(&mut self) -> bool {
        let shared = &mut *self.shared.borrow_mut();
        let must_wait = shared.input.bytes.is_empty() && !shared.input.is_complete;
        // An interrupt that nothing has noticed must not wait to strike the line after it.
        shared.is_read_interrupted |= must_wait && mem::take(&mut shared.is_interrupted);
        shared.is_dry = must_wait && !shared.is_read_interrupted;
        !shared.is_dry
    }

    fn ends_slice(&mut self) -> bool {
        let mut shared = self.shared.borrow_mut();
        shared.steps = shared.steps.saturating_sub(1);
        shared.steps == 0
    }
}
