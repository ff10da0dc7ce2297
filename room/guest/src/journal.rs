//! What the program was told at a terminal and what it answered, without the echo.

use bc_core::Dialect;
use bc_job::{Job, Language, Source};
use serde::{Deserialize, Serialize};

/// The most text that a journal holds.
const CAPACITY: usize = 4 << 20;
/// The kernel hands a line over as soon as it has this much of it.
const LONGEST_PIECE: usize = 4096;

/// A run at a terminal, line by line, so that another engine can repeat it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Journal {
    dialect: String,
    is_dc: bool,
    math_library: bool,
    files: Vec<(String, Vec<u8>)>,
    exchanges: Vec<Exchange>,
    size: usize,
    editor: LineEditor,
    /// How many of the next bytes of output are echo. With `None`, all until the next key are.
    echo: Option<usize>,
}

/// A line and its answer. The first of a run has no input, and holds what the files printed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exchange {
    /// The line as the program read it, after any erasing.
    pub input: Vec<u8>,
    /// Both streams as the terminal got them, with a carriage return before each newline.
    pub output: Vec<u8>,
    /// How far the answer got.
    pub state: ExchangeState,
}

/// How far an answer got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ExchangeState {
    /// The program is still at work on it.
    #[default]
    Running,
    /// It is whole.
    Answered,
    /// An interrupt ended it, and its output is dropped. Without input, the program was waiting.
    Interrupted,
    /// The journal is full. The output is only its start, and no later line is recorded.
    Cut,
}

impl Journal {
    /// The bytes of text that it holds.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn new(job: &Job) -> Self {
        let files = job.sources.iter().filter_map(|source| match source {
            Source::Text { name, bytes } => Some((name.clone(), bytes.clone())),
            _ => None,
        });
        Self {
            dialect: job.dialect.name.to_owned(),
            is_dc: job.language == Language::Dc,
            math_library: job.settings.math_library,
            files: files.collect(),
            exchanges: vec![Exchange::default()],
            size: 0,
            editor: LineEditor::default(),
            echo: Some(0),
        }
    }

    /// The language, the dialect, `-l` and the files in memory that the run began with.
    pub fn job(&self) -> Option<Job> {
        let dialect = Dialect::named(&self.dialect)?;
        let language = if self.is_dc {
            Language::Dc
        } else {
            Language::Bc
        };
        let mut job = Job::new(language, dialect);
        job.settings.math_library = self.math_library;
        job.is_typed = dialect.stops_at_errors();
        let files = self.files.iter().cloned();
        job.sources
            .splice(..0, files.map(|(name, bytes)| Source::Text { name, bytes }));
        Some(job)
    }

    /// Every line so far, oldest first.
    pub fn exchanges(&self) -> &[Exchange] {
        &self.exchanges
    }

    fn last_state(&self) -> Option<ExchangeState> {
        self.exchanges.last().map(|last| last.state)
    }

    fn add(&mut self, exchange: Exchange) {
        let size = exchange.input.len() + size_of::<Exchange>();
        self.size = self.size.saturating_add(size);
        self.exchanges.push(exchange);
    }

    /// Notes a key that the kernel was waiting for.
    pub(crate) fn strike(&mut self, key: u8) {
        self.echo = None;
        if self.last_state() == Some(ExchangeState::Cut) {
            return;
        }
        if let Some((input, echo)) = self.editor.strike(key) {
            self.add(Exchange {
                input,
                ..Exchange::default()
            });
            self.echo = Some(echo);
            self.print(&[]);
        }
    }

    pub(crate) fn print(&mut self, bytes: &[u8]) {
        let (Some(echo), Some(last)) = (&mut self.echo, self.exchanges.last_mut()) else {
            return;
        };
        let (echoed, answer) = bytes.split_at(bytes.len().min(*echo));
        *echo -= echoed.len();
        last.output.extend(answer);
        self.size = self.size.saturating_add(answer.len());
        if self.size > CAPACITY {
            (last.state, self.echo) = (ExchangeState::Cut, None);
        }
    }

    /// Notes that the program waits for a key, or has ended.
    pub(crate) fn finish(&mut self) {
        if let Some(last) = self.exchanges.last_mut()
            && last.state == ExchangeState::Running
        {
            last.state = ExchangeState::Answered;
        }
    }

    pub(crate) fn interrupt(&mut self) {
        (self.editor, self.echo) = (LineEditor::default(), None);
        let state = ExchangeState::Interrupted;
        match self.exchanges.last_mut() {
            Some(last) if last.state == ExchangeState::Running => {
                self.size = self.size.saturating_sub(last.output.len());
                (last.state, last.output) = (state, Vec::new());
            }
            Some(last) if last.state == ExchangeState::Answered => self.add(Exchange {
                state,
                ..Exchange::default()
            }),
            _ => {}
        }
    }
}

/// Follows the kernel's line editing, which `docs/kernel.md` describes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct LineEditor {
    line: Vec<u8>,
    escape: Escape,
    after_return: bool,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
enum Escape {
    #[default]
    None,
    Begun,
    InSequence,
}

impl LineEditor {
    /// Gives the text that this key hands to the program, and the length of the key's echo.
    fn strike(&mut self, key: u8) -> Option<(Vec<u8>, usize)> {
        match (std::mem::take(&mut self.escape), key) {
            (Escape::None, _) => return self.edit(key),
            (Escape::Begun, b'[' | b'O') | (Escape::InSequence, b' '..b'@') => {
                self.escape = Escape::InSequence;
            }
            _ => {}
        }
        None
    }

    fn edit(&mut self, key: u8) -> Option<(Vec<u8>, usize)> {
        let after_return = std::mem::replace(&mut self.after_return, key == b'\r');
        let mut echo = None;
        match key {
            b'\n' if after_return => {}
            b'\r' | b'\n' => {
                self.line.push(b'\n');
                echo = Some(2);
            }
            0o4 if !self.line.is_empty() => echo = Some(0),
            0o10 | 0o177 => while self.line.pop().is_some_and(|byte| byte & 0o300 == 0o200) {},
            0o25 => self.line.clear(),
            0o33 => self.escape = Escape::Begun,
            b'\t' | b' '.. => {
                self.line.push(key);
                echo = (self.line.len() >= LONGEST_PIECE).then_some(1);
            }
            _ => {}
        }
        echo.map(|echo| (std::mem::take(&mut self.line), echo))
    }
}

#[cfg(test)]
mod tests {
    use bc11_emu::{Budget, Model};
    use bc11_session::{Progress, Session, Wiring};

    use super::ExchangeState::*;
    use super::*;
    use crate::Guest;

    fn guest() -> Guest {
        let mut job = Job::new(Language::Bc, &Dialect::GNU);
        let (name, bytes) = ("a.bc".into(), b"x=6; x\n".to_vec());
        job.sources.insert(0, Source::Text { name, bytes });
        let guest = Guest::new(&job, Wiring::Terminal, Model::PDP11_70).unwrap();
        let guest = guest.with_journal(&job);
        assert_eq!(guest.journal().unwrap().job(), Some(job));
        guest
    }

    fn type_keys(guest: &mut Guest, keys: &str) {
        guest.send(keys.as_bytes());
        let end = guest.machine().instructions() + 5_000_000;
        while guest.run(Budget::instructions(10_000)) == Progress::Running
            && guest.machine().instructions() < end
        {}
    }

    fn lines(guest: &Guest) -> Vec<(&str, &str, ExchangeState)> {
        let text = |bytes| str::from_utf8(bytes).unwrap();
        let exchanges = guest.journal().unwrap().exchanges().iter();
        exchanges
            .map(|line| (text(&line.input), text(&line.output), line.state))
            .collect()
    }

    #[test]
    fn lines_are_kept_as_the_program_read_them() {
        let long = format!("0*{}+1", "9".repeat(LONGEST_PIECE));
        for (keys, expected) in [
            ("x*7\r\n", &[("x*7\n", "42\r\n")][..]),
            ("junk\x151+2\x7f3\x1b[1;5A\x01\r", &[("1+3\n", "4\r\n")]),
            ("1\x042\r", &[("1", ""), ("2\n", "12\r\n")]),
            ("2\rquit\r3\r", &[("2\n", "2\r\n"), ("quit\n", "")]),
            (
                &format!("{long}\r"),
                &[(&long[..LONGEST_PIECE], ""), ("99+1\n", "1\r\n")],
            ),
        ] {
            let mut guest = guest();
            type_keys(&mut guest, keys);
            let expected = [("", "6\r\n")].iter().chain(expected);
            let expected = expected.map(|&(input, output)| (input, output, Answered));
            assert_eq!(lines(&guest), expected.collect::<Vec<_>>(), "{keys:.20}");
        }
    }

    #[test]
    fn it_notes_interrupts_and_outlasts_a_snapshot() {
        let mut guest = guest();
        type_keys(&mut guest, "5; while(1){}\r");
        assert_eq!(lines(&guest)[1], ("5; while(1){}\n", "5\r\n", Running));
        guest.interrupt();
        type_keys(&mut guest, "7\rdropped");
        guest.interrupt();
        let mut guest = Guest::restore(&guest.save().unwrap()).unwrap();
        type_keys(&mut guest, "8\r");
        let expected = [
            ("5; while(1){}\n", "", Interrupted),
            ("7\n", "7\r\n", Answered),
            ("", "", Interrupted),
            ("8\n", "8\r\n", Answered),
        ];
        assert_eq!(lines(&guest)[1..], expected);
    }

    #[test]
    fn a_full_journal_grows_no_more() {
        let mut journal = Journal::new(&Job::new(Language::Dc, &Dialect::V7));
        for _ in 0..3 {
            journal.strike(b'\r');
            journal.print(&vec![b'1'; CAPACITY]);
            journal.finish();
        }
        assert_eq!(journal.exchanges().len(), 2);
        assert_eq!(journal.last_state(), Some(Cut));
    }
}
