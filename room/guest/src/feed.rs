//! The text that goes to the guest: files and piped input as tape records, and typing as keys.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use bc_job::{Decoded, Decoder, Job, Source, unavailable};
use bc11_session::{Files, Wiring};
use serde::{Deserialize, Serialize};

use crate::hints::{TypedLine, Watcher};
use crate::job_tape::{FAILED, LONGEST_RECORD, Wanted, record};
use crate::sources::{Sources, Unopened};

const END_OF_INPUT: u8 = 4;

#[derive(Serialize, Deserialize)]
pub(crate) struct Feed {
    #[serde(rename = "console")]
    wiring: Wiring,
    unopened: Sources,
    /// Decoded text of the open file. Without one, standard input is the program.
    file: Option<VecDeque<u8>>,
    #[serde(skip)]
    rest_of_file: Option<Decoded<BufReader<Box<dyn Read + Send>>>>,
    input: VecDeque<u8>,
    input_ended: bool,
    #[serde(skip)]
    decoder: Decoder,
    typed: TypedLine,
    pub(crate) watcher: Watcher,
}

impl Feed {
    pub(crate) fn new(job: &Job, wiring: Wiring) -> Self {
        Self {
            wiring,
            unopened: Sources::of(job),
            file: None,
            rest_of_file: None,
            input: VecDeque::new(),
            input_ended: false,
            decoder: Decoder::new(),
            typed: TypedLine::default(),
            watcher: Watcher::new(job, wiring),
        }
    }

    pub(crate) fn set_files(&mut self, files: Arc<dyn Files>) {
        self.unopened.files = files;
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) {
        if self.wiring == Wiring::Terminal {
            return self.input.extend(bytes);
        }
        let mut text = Vec::new();
        self.decoder.push(bytes, &mut text);
        self.input.extend(text);
    }

    pub(crate) fn end_input(&mut self) {
        let mut text = Vec::new();
        self.decoder.finish(&mut text);
        self.input.extend(text);
        self.input_ended = true;
    }

    pub(crate) fn discard_typing(&mut self) {
        self.input.clear();
        self.typed = TypedLine::default();
    }

    pub(crate) fn pending_input(&self) -> usize {
        self.input.len()
    }

    pub(crate) fn awaits_piped_input(&self) -> bool {
        self.wiring == Wiring::Pipe && !self.input_ended
    }

    pub(crate) fn is_streaming(&self) -> bool {
        self.rest_of_file.is_some()
    }

    /// A copy, unless a file is being read that cannot be read again.
    pub(crate) fn copy(&self) -> Option<Self> {
        (!self.is_streaming()).then(|| Self {
            unopened: self.unopened.clone(),
            file: self.file.clone(),
            rest_of_file: None,
            input: self.input.clone(),
            decoder: self.decoder.clone(),
            typed: self.typed.clone(),
            watcher: self.watcher.restarted(),
            ..*self
        })
    }

    /// The bytes of text that it holds.
    pub(crate) fn size(&self) -> usize {
        self.unopened.size() + self.file.as_ref().map_or(0, VecDeque::len) + self.input.len()
    }

    /// The next key to strike, if one has been typed.
    pub(crate) fn key(&mut self) -> Option<u8> {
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
    pub(crate) fn record(&mut self, wanted: Wanted, most: u16) -> Option<Vec<u8>> {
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
        let (source, text) = match self.unopened.take_next().ok_or(io::ErrorKind::NotFound)? {
            Unopened::Expressions(text) => (Source::Expressions(Vec::new()), text),
            Unopened::Text { name, bytes } => (Source::File(name.into()), Decoder::decode(&bytes)),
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
        if let Some(bytes) = self.unopened.read_if_small(path) {
            return Ok(Decoder::decode(&bytes?));
        }
        self.rest_of_file = Some(Decoded::new(BufReader::new(
            self.unopened.files.open(path)?,
        )));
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
