//! The [`Port`] through which the language reaches the host.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{mem, slice};

use bc_core::{Error, Limits, Port, Result, Stream};

use super::input::{Reader, Unsupplied};
use super::output::Output;
use super::{Connections, LIMITS};
use crate::{Hint, Hints, Job, Source, unavailable};

/// How many calls of `check` pass between looks at the clock.
const CHECKS_PER_LOOK: u32 = 256;

/// Opens a source. A folder or a file that gives not even its first byte counts as unopened.
fn open(path: &Path) -> io::Result<BufReader<File>> {
    let mut file = BufReader::new(File::open(path)?);
    // Output is not flushed yet, so a pipe or a device must not be waited for.
    if path.is_dir() || path.is_file() {
        file.fill_buf()?;
    }
    Ok(file)
}

pub(super) struct HostPort<'a> {
    sources: slice::Iter<'a, Source>,
    name: String,
    reader: Reader<'a>,
    /// Standard input, unless that is what `reader` now reads.
    parked_input: Option<Reader<'a>>,
    output: Output<'a>,
    hints: Hints,
    /// A hint waits until its line has run, so that it follows the error that it explains.
    waiting_hints: Vec<Hint>,
    is_interactive: bool,
    interrupt: Arc<AtomicBool>,
    checks_until_look: u32,
}

impl<'a> HostPort<'a> {
    pub(super) fn new<'b: 'a>(job: &'a Job, connections: Connections<'b>) -> Self {
        let Connections {
            input,
            output,
            errors,
            is_interactive,
            interrupt,
        } = connections;
        let mut hints = Hints::new(job);
        if is_interactive {
            hints.repeat();
        }
        Self {
            sources: job.sources.iter(),
            name: String::new(),
            reader: Reader::new(input),
            parked_input: None,
            output: Output::new(output, errors, is_interactive),
            hints,
            waiting_hints: Vec::new(),
            is_interactive,
            interrupt,
            checks_until_look: 1,
        }
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.give_hints();
        self.output.flush();
        self.output.failure.map_or(Ok(()), Err)
    }

    fn say(&mut self, line: &str) {
        self.output.write(Stream::Error, line.as_bytes());
        self.output.write(Stream::Error, b"\n");
    }

    fn give_hints(&mut self) {
        for hint in mem::take(&mut self.waiting_hints) {
            self.say(&hint.to_string());
        }
    }

    /// Says `complaint` in the words of the PDP-11's runtime, and then the reason, as `bc11` does.
    fn refuse(&mut self, complaint: &str, name: &str, error: &io::Error) -> Error {
        self.say(complaint);
        self.say(&unavailable(Path::new(name), error));
        Error::Io
    }

    /// Makes `reader` the current one, and keeps standard input if that is what it replaces.
    fn switch_to(&mut self, reader: Reader<'a>) {
        let previous = mem::replace(&mut self.reader, reader);
        self.parked_input.get_or_insert(previous);
    }

    /// Starts on the reader's next line, which is shown to the hints if it `is_program`.
    #[cold]
    fn read_from_next_line(&mut self, is_program: bool) -> Result<Option<u8>> {
        if is_program && !self.waiting_hints.is_empty() {
            self.give_hints();
        }
        if self.reader.is_empty() {
            self.wait_for_text(is_program)?;
        }
        let line = self.reader.release_line();
        if is_program {
            let hints = if line.is_empty() {
                self.hints.end()
            } else {
                self.hints.watch(line)
            };
            if !hints.is_empty() {
                self.waiting_hints.extend(hints);
            }
        }
        Ok(self.reader.take())
    }

    fn wait_for_text(&mut self, is_program: bool) -> Result<()> {
        let prompt = self.output.prompt();
        if self.output.failure.is_some() {
            return Err(Error::Io);
        }
        let outcome = self.reader.refill(&prompt);
        if self.is_interactive {
            // A signal that came during the wait had nothing to stop.
            self.interrupt.store(false, Ordering::Relaxed);
        }
        outcome.map_err(|unsupplied| match unsupplied {
            Unsupplied::Interrupted => Error::Interrupted,
            Unsupplied::Failed(error) => {
                let name = if is_program {
                    self.name.clone()
                } else {
                    Source::StandardInput.name()
                };
                self.refuse("cannot read input", &name, &error)
            }
        })
    }

    #[cold]
    fn look_around(&mut self) -> Result<()> {
        self.output.flush_if_stale();
        self.checks_until_look = 1;
        if self.output.failure.is_some() {
            return Err(Error::Io);
        }
        if !self.interrupt.load(Ordering::Relaxed) {
            self.checks_until_look = CHECKS_PER_LOOK;
            Ok(())
        } else if self.is_interactive {
            self.interrupt.store(false, Ordering::Relaxed);
            Err(Error::Interrupted)
        } else {
            Err(Error::Io)
        }
    }
}

impl Port for HostPort<'_> {
    #[inline]
    fn limits(&self) -> Limits {
        LIMITS
    }

    fn next_source(&mut self) -> Result<Option<bc_core::Source>> {
        self.give_hints();
        let Some(source) = self.sources.next() else {
            return Ok(None);
        };
        self.name = source.name();
        self.hints.begin(source);
        let (reader, kind) = match source {
            Source::Expressions(text) => (Reader::of(&text[..]), bc_core::Source::Expressions),
            Source::Text { bytes, .. } => (Reader::of(&bytes[..]), bc_core::Source::File),
            Source::File(path) => {
                let name = source.name();
                let file = open(path)
                    .map_err(|error| self.refuse(&format!("cannot open {name}"), &name, &error))?;
                (Reader::of(file), bc_core::Source::File)
            }
            Source::StandardInput => {
                if let Some(input) = self.parked_input.take() {
                    self.reader = input;
                }
                return Ok(Some(bc_core::Source::StandardInput));
            }
        };
        self.switch_to(reader);
        Ok(Some(kind))
    }

    fn file_name(&self) -> &[u8] {
        self.name.as_bytes()
    }

    #[inline]
    fn read(&mut self) -> Result<Option<u8>> {
        match self.reader.take() {
            None => self.read_from_next_line(true),
            byte => Ok(byte),
        }
    }

    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        let swap = |port: &mut Self| {
            if let Some(input) = &mut port.parked_input {
                mem::swap(input, &mut port.reader);
            }
        };
        swap(self);
        let byte = match self.reader.take() {
            None => self.read_from_next_line(false),
            byte => Ok(byte),
        };
        swap(self);
        byte
    }

    #[inline]
    fn write(&mut self, stream: Stream, byte: u8) {
        self.write_all(stream, &[byte]);
    }

    #[inline]
    fn write_all(&mut self, stream: Stream, bytes: &[u8]) {
        self.output.write(stream, bytes);
        let hints = self.hints.watch_output(bytes);
        if !hints.is_empty() {
            self.waiting_hints.extend(hints);
        }
        if self.output.failure.is_some() {
            self.checks_until_look = 1;
        }
    }

    #[inline]
    fn check(&mut self) -> Result<()> {
        self.checks_until_look -= 1;
        if self.checks_until_look == 0 || self.interrupt.load(Ordering::Relaxed) {
            return self.look_around();
        }
        Ok(())
    }
}
