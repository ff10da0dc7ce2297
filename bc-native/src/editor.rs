//! Line editing and history, for when someone is typing.

#[cfg(unix)]
mod signals;

use std::io::{self, Write};

use rustyline::error::ReadlineError;
use rustyline::{Cmd, Config, DefaultEditor, KeyEvent};

use crate::engine::{Supply, Unsupplied};

/// A longer prompt might have wrapped, and then could not be drawn again in its place.
const LONGEST_PROMPT: usize = 72;

const HISTORY_LINES: usize = 1000;

pub(crate) struct Editor {
    editor: DefaultEditor,
    #[cfg(unix)]
    signals: signals::Signals,
    has_ended: bool,
}

impl Editor {
    /// It must be made before the process has a second thread, which would take its signals.
    pub(crate) fn new() -> rustyline::Result<Self> {
        let config = Config::builder()
            .auto_add_history(true)
            .max_history_size(HISTORY_LINES)?;
        let mut editor = DefaultEditor::with_config(config.build())?;
        // There is nothing to complete, and programs are indented with tabs.
        editor.bind_sequence(KeyEvent::from('\t'), Cmd::Insert(1, "\t".to_owned()));
        Ok(Self {
            #[cfg(unix)]
            signals: signals::Signals::watch(&mut editor)?,
            editor,
            has_ended: false,
        })
    }

    /// The editor draws its line from the left edge, so whatever the program has printed there
    /// becomes its prompt.
    fn read_line(&mut self, printed: &[u8]) -> rustyline::Result<String> {
        let prompt = str::from_utf8(printed)
            .ok()
            .filter(|text| text.len() <= LONGEST_PROMPT && !text.contains(char::is_control));
        if !printed.is_empty() {
            let mut screen = io::stdout();
            screen.write_all(if prompt.is_some() { b"\r" } else { b"\n" })?;
            screen.flush()?;
        }
        #[cfg(unix)]
        let _editing = self.signals.editing();
        self.editor.readline(prompt.unwrap_or_default())
    }
}

impl Supply for Editor {
    fn supply(&mut self, text: &mut Vec<u8>, prompt: &[u8]) -> Result<(), Unsupplied> {
        if self.has_ended {
            return Ok(());
        }
        match self.read_line(prompt) {
            Ok(line) => *text = (line + "\n").into_bytes(),
            Err(ReadlineError::Eof) => self.has_ended = true,
            Err(ReadlineError::Interrupted) => return Err(Unsupplied::Interrupted),
            // A byte that is not UTF-8 costs the line, not the session.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                return Err(Unsupplied::Interrupted);
            }
            Err(error) => return Err(Unsupplied::Failed(io::Error::other(error))),
        }
        Ok(())
    }
}
