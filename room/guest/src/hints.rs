//! Hints about the text on its way to the guest.

use std::io;
use std::path::PathBuf;

use bc_core::Dialect;
use bc_job::{Hints, Job, Language, Source, unavailable};
use bc11_session::Wiring;
use serde::{Deserialize, Serialize};

/// Watches the program. After a snapshot it starts afresh, from the choices saved here.
#[derive(Serialize, Deserialize)]
pub(crate) struct Watcher {
    dialect: String,
    is_dc: bool,
    is_wanted: bool,
    repeats: bool,
    #[serde(skip)]
    hints: Option<Hints>,
    #[serde(skip)]
    source: PathBuf,
    notes: Vec<String>,
}

impl Watcher {
    pub(crate) fn new(job: &Job, wiring: Wiring) -> Self {
        let mut watcher = Self {
            dialect: job.dialect.name.to_owned(),
            is_dc: job.language == Language::Dc,
            is_wanted: job.hints,
            repeats: wiring == Wiring::Terminal || job.interactive,
            hints: None,
            source: PathBuf::new(),
            notes: Vec::new(),
        };
        watcher.hints = Some(watcher.start(job));
        watcher
    }

    /// A copy that starts afresh, as after a snapshot.
    pub(crate) fn restarted(&self) -> Self {
        Self {
            dialect: self.dialect.clone(),
            hints: None,
            source: self.source.clone(),
            notes: self.notes.clone(),
            ..*self
        }
    }

    fn start(&self, job: &Job) -> Hints {
        let mut hints = Hints::new(job);
        if self.repeats {
            hints.repeat();
        }
        hints.begin(&Source::StandardInput);
        hints
    }

    fn hints(&mut self) -> &mut Hints {
        let hints = self.hints.take().unwrap_or_else(|| {
            let dialect = Dialect::named(&self.dialect);
            let language = if self.is_dc {
                Language::Dc
            } else {
                Language::Bc
            };
            let mut job = Job::new(language, dialect.unwrap_or(&Dialect::V7));
            job.hints = self.is_wanted;
            let mut hints = self.start(&job);
            hints.assume_earlier_input();
            hints
        });
        self.hints.insert(hints)
    }

    pub(crate) fn begin(&mut self, source: &Source) {
        self.source = source.name().into();
        self.hints().begin(source);
    }

    /// Notes why the rest of the source cannot be read.
    pub(crate) fn note_failure(&mut self, error: &io::Error) {
        self.note(unavailable(&self.source, error));
    }

    /// Takes the next piece of the program. An empty one ends the source.
    pub(crate) fn watch(&mut self, text: &[u8]) {
        let hints = if text.is_empty() {
            self.hints().end()
        } else {
            self.hints().watch(text)
        };
        for hint in hints {
            self.note(hint.to_string());
        }
    }

    pub(crate) fn watch_output(&mut self, output: &[u8]) {
        for hint in self.hints().watch_output(output) {
            self.note(hint.to_string());
        }
    }

    pub(crate) fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    pub(crate) fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}

/// Follows the kernel's line editing, so that a hint is about the line as it was finally entered.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct TypedLine {
    text: Vec<u8>,
    after_return: bool,
}

impl TypedLine {
    /// Gives the line that this key completes.
    pub(crate) fn strike(&mut self, key: u8) -> Option<Vec<u8>> {
        let after_return = std::mem::replace(&mut self.after_return, key == b'\r');
        match key {
            b'\n' if after_return => {}
            b'\r' | b'\n' => {
                self.text.push(b'\n');
                // Arrow keys and the like are dropped by the kernel, which leaves such a line in doubt.
                let line = std::mem::take(&mut self.text);
                return Some(if line.contains(&0o33) {
                    vec![b'\n']
                } else {
                    line
                });
            }
            0o10 | 0o177 => while self.text.pop().is_some_and(|byte| byte & 0o300 == 0o200) {},
            0o25 => self.text.clear(),
            0o33 | b'\t' | b' '.. => self.text.push(key),
            _ => {}
        }
        None
    }
}
