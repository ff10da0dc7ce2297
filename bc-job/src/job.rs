//! One run of bc or dc, described so that either engine can do it.

use std::io;
use std::path::{Path, PathBuf};

use bc_core::{Dialect, Settings};

/// What is done with the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// It runs as bc.
    Bc,
    /// It is translated from bc to dc (`bc -c`).
    BcToDc,
    /// It runs as dc.
    Dc,
}

/// A place that program text comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// The `-e` arguments, each ending in a newline.
    Expressions(Vec<u8>),
    /// A file. It is opened only when its turn comes, so earlier sources run even if it is missing.
    File(PathBuf),
    /// A file that is already in memory.
    Text {
        /// What messages call it.
        name: String,
        /// Its bytes as stored, not yet decoded.
        bytes: Vec<u8>,
    },
    /// Standard input.
    StandardInput,
}

impl Source {
    /// What our own messages call this source.
    pub fn name(&self) -> String {
        match self {
            Self::Expressions(_) => "-e".to_owned(),
            Self::File(path) => path.display().to_string(),
            Self::Text { name, .. } => name.clone(),
            Self::StandardInput => "stdin".to_owned(),
        }
    }
}

/// The line, without its newline, that says why a source cannot be read.
pub fn unavailable(path: &Path, error: &io::Error) -> String {
    format!("File {} is unavailable: {error}", path.display())
}

/// The checked options of one run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// bc, `bc -c` or dc.
    pub language: Language,
    /// Which bc or dc.
    pub dialect: &'static Dialect,
    /// The options that the language itself looks at.
    pub settings: Settings,
    /// The program, in the order in which it runs.
    pub sources: Vec<Source>,
    /// Act as on a terminal, whatever the input is (`-i`).
    pub interactive: bool,
    /// Someone is typing the input, whatever carries it, so an error need not end the run.
    pub is_typed: bool,
    /// Print no banner (`-q`).
    pub quiet: bool,
    /// Print [`Hints`](crate::Hints).
    pub hints: bool,
    /// `BC_LINE_LENGTH` or `DC_LINE_LENGTH` is set, and this dialect does not read it.
    pub ignores_line_length: bool,
}

impl Job {
    /// A job without options, which reads standard input.
    pub fn new(language: Language, dialect: &'static Dialect) -> Self {
        Self {
            language,
            dialect,
            settings: Settings::new(),
            sources: vec![Source::StandardInput],
            interactive: false,
            is_typed: false,
            quiet: false,
            hints: true,
            ignores_line_length: false,
        }
    }

    /// The settings to run with. Some dialects go on after an error only if someone is typing.
    pub fn settings_at(&self, is_terminal: bool) -> Settings {
        let mut settings = self.settings;
        let is_typed = (is_terminal || self.interactive || self.is_typed)
            && self.sources.contains(&Source::StandardInput);
        settings.exit_on_error |= self.dialect.stops_at_errors() && !is_typed;
        settings
    }
}
