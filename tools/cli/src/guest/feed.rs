//! The text that goes to the guest: files and piped input as tape records, and typing as keys.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use bc_native::{Decoded, Decoder, Job, Source, unavailable};
use bc11_host::Console;
use serde::{Deserialize, Serialize, Serializer};

use super::hints::{TypedLine, Watcher};

/// In place of a record's length: the file cannot be opened or read.
pub(super) const FAILED: u8 = 0o377;
pub(super) const LONGEST_RECORD: usize = FAILED as usize - 1;

/// A file up to this size is read at once, so that a snapshot can hold what is left of it.
const READ_AT_ONCE: u64 = 1 << 20;
const END_OF_INPUT: u8 = 4;

pub(super) fn record(text: &[u8]) -> Vec<u8> {
    [&[text.len() as u8], text].concat()
}

/// Why the kernel has halted for more tape.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Wanted {
    StandardInput,
    NextFile,
    FileText,
}

impl Wanted {
    pub(super) fn from_code(r0: u16) -> Option<Self> {
        match r0 {
            0o100000 => Some(Self::StandardInput),
            0o100002 => Some(Self::NextFile),
            0o100003 => Some(Self::FileText),
            _ => None,
        }
    }
}

/// A source other than standard input, before its turn.
#[derive(Clone, Serialize, Deserialize)]
enum Unopened {
    Expressions(Vec<u8>),
    Path(PathBuf),
    Text { name: String, bytes: Vec<u8> },
}

/// A snapshot holds each file that is still to run, or else a path that is right from any folder.
fn save_unopened<S: Serializer>(
    sources: &VecDeque<Unopened>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(sources.iter().map(|source| {
        let Unopened::Path(path) = source else {
            return source.clone();
        };
        let is_small = path
            .metadata()
            .is_ok_and(|file| file.is_file() && file.len() <= READ_AT_ONCE);
        match is_small.then(|| std::fs::read(path)) {
            Some(Ok(bytes)) => Unopened::Text {
                name: path.display().to_string(),
                bytes,
            },
            _ => Unopened::Path(std::path::absolute(path).unwrap_or(path.clone())),
        }
    }))
}

#[derive(Serialize, Deserialize)]
pub(super) struct Feed {
    console: Console,
    #[serde(serialize_with = "save_unopened")]
    unopened: VecDeque<Unopened>,
    /// Decoded text of the open file. Without one, standard input is the program.
    file: Option<VecDeque<u8>>,
    #[serde(skip)]
    rest_of_file: Option<Decoded<BufReader<File>>>,
    input: VecDeque<u8>,
    input_ended: bool,
    #[serde(skip)]
    decoder: Decoder,
    typed: TypedLine,
    pub(super) watcher: Watcher,
}

impl Feed {
    pub(super) fn new(job: &Job, console: Console) -> Self {
        let unopened = job
            .sources
            .iter()
            .filter_map(|source| match source.clone() {
                Source::Expressions(text) => Some(Unopened::Expressions(text)),
                Source::File(path) => Some(Unopened::Path(path)),
                Source::Text { name, bytes } => Some(Unopened::Text { name, bytes }),
                Source::StandardInput => None,
            });
        Self {
            console,
            unopened: unopened.collect(),
            file: None,
            rest_of_file: None,
            input: VecDeque::new(),
            input_ended: false,
            decoder: Decoder::new(),
            typed: TypedLine::default(),
            watcher: Watcher::new(job, console),
        }
    }

    pub(super) fn send(&mut self, bytes: &[u8]) {
        if self.console == Console::Terminal {
            return self.input.extend(bytes);
        }
        let mut text = Vec::new();
        self.decoder.push(bytes, &mut text);
        self.input.extend(text);
    }

    pub(super) fn end_input(&mut self) {
        let mut text = Vec::new();
        self.decoder.finish(&mut text);
        self.input.extend(text);
        self.input_ended = true;
    }

    pub(super) fn discard_typing(&mut self) {
        self.input.clear();
        self.typed = TypedLine::default();
    }

    pub(super) fn pending_input(&self) -> usize {
        self.input.len()
    }

    pub(super) fn awaits_piped_input(&self) -> bool {
        self.console == Console::Pipe && !self.input_ended
    }

    pub(super) fn is_streaming(&self) -> bool {
        self.rest_of_file.is_some()
    }

    /// The next key to strike, if one has been typed.
    pub(super) fn key(&mut self) -> Option<u8> {
        let key = self
            .input
            .pop_front()
            .or(self.input_ended.then_some(END_OF_INPUT))?;
        if let Some(line) = self.typed.strike(key).filter(|_| self.file.is_none()) {
            self.watcher.watch(&line);
        }
        Some(key)
    }

    /// The record that answers the kernel, or `None` until there is input for it.
    pub(super) fn record(&mut self, wanted: Wanted, most: u16) -> Option<Vec<u8>> {
        let most = usize::from(most).min(LONGEST_RECORD);
        let text = match wanted {
            Wanted::StandardInput if self.input.is_empty() && !self.input_ended => return None,
            Wanted::StandardInput => Ok(self.read_input(most)),
            Wanted::NextFile => self.open().map(|()| Vec::new()),
            Wanted::FileText => self.read_file(most),
        };
        Some(text.map_or(vec![FAILED], |text| record(&text)))
    }

    fn read_input(&mut self, most: usize) -> Vec<u8> {
        let text = take_line(&mut self.input, most);
        if self.file.is_none() {
            self.watcher.watch(&text);
        }
        text
    }

    fn open(&mut self) -> io::Result<()> {
        let (source, text) = match self.unopened.pop_front().ok_or(io::ErrorKind::NotFound)? {
            Unopened::Expressions(text) => (Source::Expressions(Vec::new()), text),
            Unopened::Text { name, bytes } => (Source::File(name.into()), decode(&bytes)),
            Unopened::Path(path) => {
                let text = self.open_path(&path).inspect_err(|error| {
                    // The guest names the file, but only the host knows the reason.
                    self.watcher.note(unavailable(&path, error));
                })?;
                (Source::File(path), text)
            }
        };
        self.watcher.begin(&source);
        self.file = Some(text.into());
        Ok(())
    }

    fn open_path(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let metadata = path.metadata()?;
        if metadata.is_dir() || metadata.is_file() && metadata.len() <= READ_AT_ONCE {
            return Ok(decode(&std::fs::read(path)?));
        }
        self.rest_of_file = Some(Decoded::new(BufReader::new(File::open(path)?)));
        Ok(Vec::new())
    }

    fn read_file(&mut self, most: usize) -> io::Result<Vec<u8>> {
        let Some(file) = &mut self.file else {
            return Ok(Vec::new());
        };
        if let Some(rest) = self.rest_of_file.as_mut().filter(|_| file.is_empty()) {
            let mut piece = Vec::new();
            rest.read_piece(&mut piece)
                .inspect_err(|error| self.watcher.note_failure(error))?;
            file.extend(piece);
        }
        let text = take_line(file, most);
        self.watcher.watch(&text);
        if text.is_empty() {
            (self.file, self.rest_of_file) = (None, None);
            self.watcher.begin(&Source::StandardInput);
        }
        Ok(text)
    }
}

/// One line at a time keeps each hint beside its answer, and spares the lines after `quit`.
fn take_line(text: &mut VecDeque<u8>, most: usize) -> Vec<u8> {
    let newline = text.iter().take(most).position(|&byte| byte == b'\n');
    let length = newline.map_or(most.min(text.len()), |newline| newline + 1);
    text.drain(..length).collect()
}

pub(crate) fn decode(bytes: &[u8]) -> Vec<u8> {
    let (mut decoder, mut text) = (Decoder::new(), Vec::new());
    decoder.push(bytes, &mut text);
    decoder.finish(&mut text);
    text
}
