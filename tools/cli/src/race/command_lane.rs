//! Somebody else's bc as a lane.
//!
//! A bc has no prompt, so nothing tells when it has finished a line. A marker sent after the line
//! would move its line numbers and its output column, be swallowed by `read()`, and wait in its
//! buffer. So each entry gets a process of its own, which reads the earlier entries, then this one,
//! then the end of input. It has finished when it exits, and its answer is whatever it printed beyond
//! the process before. The next process starts at once, and catches up while the user types.

use std::fs::File;
use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Context;
use bc_native::{Job, Language};
use bc11_compare::{End, common_length};
use bc11_emu::Nanos;
use bc11_race::{Lane, LaneState, Report};
use bc11_session::{OutputQueue, Stream};
use tempfile::NamedTempFile;

use crate::compare::process::{Group, HIDDEN_VARIABLE, MOST_OUTPUT, end_of};
use crate::compare::witnesses::{command_words, portable_flags};

/// An entry that takes less than this is not counted in the time to catch up.
const NOTICEABLE: Duration = Duration::from_millis(50);

/// One of a process's streams. A file stands in for a pipe, which a grandchild could hold open.
struct Capture {
    file: File,
    bytes: Vec<u8>,
    /// How many of them are old, or have been passed on.
    seen: usize,
    /// All so far repeat the last process's.
    is_repeating: bool,
}

impl Capture {
    /// Also gives the end to write to.
    fn new() -> io::Result<(Self, File)> {
        let named = NamedTempFile::new()?;
        let capture = Self {
            file: named.reopen()?,
            bytes: Vec::new(),
            seen: 0,
            is_repeating: true,
        };
        Ok((capture, named.into_file()))
    }

    /// What has come since the last call, and goes beyond `earlier`.
    fn news(&mut self, earlier: &[u8]) -> io::Result<&[u8]> {
        let room = MOST_OUTPUT.saturating_sub(self.bytes.len());
        (&self.file)
            .take(room as u64)
            .read_to_end(&mut self.bytes)?;
        if self.bytes.len() >= MOST_OUTPUT {
            return Err(io::Error::other("it has printed 64 MB"));
        }
        if self.is_repeating {
            self.seen += common_length(&self.bytes[self.seen..], &earlier[self.seen..]);
            self.is_repeating = self.seen == self.bytes.len();
        }
        Ok(&self.bytes[std::mem::replace(&mut self.seen, self.bytes.len())..])
    }
}

struct Process {
    group: Group,
    /// Dropping it ends the input.
    input: Option<Sender<Vec<u8>>>,
    captures: [Capture; 2],
    start: Instant,
}

pub(super) struct CommandLane {
    words: Vec<String>,
    is_bc: bool,
    /// The entries so far.
    program: Vec<u8>,
    /// What the last process printed on each stream, and how long those entries have taken.
    earlier: [Vec<u8>; 2],
    earlier_time: Duration,
    process: io::Result<Process>,
    /// When the process got its entry, or will have caught up, if that is later.
    entry_start: Instant,
}

impl CommandLane {
    pub(super) fn new(job: &Job, line: &str) -> anyhow::Result<Self> {
        let mut words = command_words(line)?;
        words.extend(portable_flags(job).map(String::from));
        let process = spawn(&words, &[]).with_context(|| format!("cannot run {line}"))?;
        Ok(Self {
            words,
            is_bc: job.language == Language::Bc,
            program: Vec::new(),
            earlier: Default::default(),
            earlier_time: Duration::ZERO,
            process: Ok(process),
            entry_start: Instant::now(),
        })
    }

    fn poll(&mut self, printed: &mut OutputQueue) -> io::Result<LaneState> {
        let process = match &mut self.process {
            Ok(process) => process,
            Err(error) => return Ok(LaneState::Died(error.to_string())),
        };
        let status = process.group.witness.try_wait()?;
        for (index, stream) in [Stream::Out, Stream::Error].into_iter().enumerate() {
            printed.push(stream, process.captures[index].news(&self.earlier[index])?);
        }
        let cause = match status.map(end_of) {
            None => return Ok(LaneState::Working),
            Some(End::Exited(0)) => {
                self.earlier =
                    (process.captures.each_mut()).map(|one| std::mem::take(&mut one.bytes));
                return Ok(LaneState::Waiting);
            }
            Some(End::Crashed(status)) => format!("it was ended by signal {}", status & 127),
            Some(end) => format!("it exited with status {}", end.status().unwrap_or(1)),
        };
        Ok(LaneState::Died(cause))
    }
}

/// Whether a `read()` stands outside the strings.
fn calls_read(entry: &[u8]) -> bool {
    let text = String::from_utf8_lossy(entry);
    let mut code = text.split('"').step_by(2);
    let is_in_name = |last: char| last.is_ascii_alphanumeric() || last == '_';
    code.any(|code| {
        code.match_indices("read").any(|(at, word)| {
            let after = code[at + word.len()..].trim_start();
            after.starts_with('(') && !code[..at].ends_with(is_in_name)
        })
    })
}

fn spawn(words: &[String], program: &[u8]) -> io::Result<Process> {
    let [(output, output_end), (errors, errors_end)] = [Capture::new()?, Capture::new()?];
    let mut command = Command::new(&words[0]);
    command
        .args(&words[1..])
        .env_remove(HIDDEN_VARIABLE)
        .stdin(Stdio::piped())
        .stdout(output_end)
        .stderr(errors_end);
    let mut group = Group::spawn(&mut command)?;
    let mut pipe = group
        .witness
        .stdin
        .take()
        .ok_or(io::ErrorKind::BrokenPipe)?;
    let (input, texts) = mpsc::channel::<Vec<u8>>();
    drop(input.send(program.to_vec()));
    // A write waits while the command computes. One that fails is told by the exit status.
    thread::Builder::new()
        .spawn(move || texts.iter().try_for_each(|text| pipe.write_all(&text)))?;
    Ok(Process {
        group,
        input: Some(input),
        captures: [output, errors],
        start: Instant::now(),
    })
}

impl Lane for CommandLane {
    fn restart(&mut self, entries: &[&[u8]]) {
        (self.program, self.earlier_time) = (Vec::new(), Duration::ZERO);
        self.process = spawn(&self.words, &[]);
        self.send(&entries.concat());
    }

    fn send(&mut self, entry: &[u8]) {
        self.program.extend(entry);
        if self.is_bc && calls_read(entry) {
            // At the end of its input, GNU bc would wait in it for ever.
            self.process = Err(io::Error::other(
                "a command cannot race a line that calls read()",
            ));
        }
        if let Ok(process) = &mut self.process
            && let Some(input) = process.input.take()
        {
            self.entry_start = Instant::now().max(process.start + self.earlier_time);
            drop(input.send(entry.to_vec()));
        }
    }

    fn advance(&mut self, _: Nanos, printed: &mut OutputQueue) -> Report {
        let state = (self.poll(printed)).unwrap_or_else(|error| LaneState::Died(error.to_string()));
        let time = self.entry_start.elapsed();
        if state == LaneState::Waiting {
            // Polling makes a short entry seem longer than it was, and that must not add up.
            if time > NOTICEABLE {
                self.earlier_time += time;
            }
            self.process = spawn(&self.words, &self.program);
        }
        Report::new(state, Some(time.as_nanos() as Nanos))
    }

    fn stop(&mut self) {
        self.process = Err(io::Error::other("it was stopped"));
    }
}
