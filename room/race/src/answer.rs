//! What one machine makes of one entry.

use std::borrow::Cow;

use bc11_emu::Nanos;
use bc11_screen::duration;
use bc11_session::{Output, Stream};

/// How a machine's part in a round ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finish {
    /// It has not, yet.
    Running,
    /// The machine is ready for more.
    Done,
    /// Its program ended, as after `quit`.
    Ended,
    /// It crashed, for this reason.
    Died(String),
    /// The user stopped it.
    Stopped,
    /// It was dead before the round began.
    Absent,
}

/// What one machine has printed for one entry, and what that cost.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) output: Vec<u8>,
    pub(crate) errors: Vec<u8>,
    /// `output` with its long numbers joined up, and without control characters.
    joined: Vec<u8>,
    pub(crate) finish: Finish,
    pub(crate) time: Nanos,
    pub(crate) instructions: Option<u64>,
    pub(crate) lit: Option<usize>,
}

/// Text that cannot command a terminal.
pub(crate) fn harmless(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace('\r', "");
    let is_harmful = |character: char| character.is_control() && character != '\n';
    text.replace('\t', " ").replace(is_harmful, "?")
}

/// A count with commas between its thousands.
fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

impl Answer {
    pub(crate) fn new(finish: Finish) -> Self {
        Self {
            output: Vec::new(),
            errors: Vec::new(),
            joined: Vec::new(),
            finish,
            time: 0,
            instructions: None,
            lit: None,
        }
    }

    /// Keeps no more than `most` bytes in all, and says whether that was everything.
    pub(crate) fn print(&mut self, Output { stream, bytes }: &Output, most: usize) -> bool {
        let kept = &bytes[..bytes.len().min(most.saturating_sub(self.size()))];
        if *stream == Stream::Error {
            self.errors.extend(kept);
            return kept.len() == bytes.len();
        }
        for &byte in kept {
            let is_wrap = byte == b'\n'
                && matches!(
                    self.output[..],
                    [.., b'0'..=b'9' | b'A'..=b'Z' | b'.' | b' ' | b'-', b'\\']
                );
            match byte {
                _ if is_wrap => drop(self.joined.pop()),
                b'\t' => self.joined.push(b' '),
                b'\n' | b' '..=b'~' | 0x80.. => self.joined.push(byte),
                _ => self.joined.push(b'?'),
            }
            self.output.push(byte);
        }
        kept.len() == bytes.len()
    }

    pub(crate) fn size(&self) -> usize {
        self.output.len() + self.errors.len()
    }

    pub(crate) fn is_complete(&self) -> bool {
        matches!(self.finish, Finish::Done | Finish::Ended)
    }

    /// Its standard output. Long numbers are joined up, for a pane to wrap at its own width.
    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.joined)
    }

    /// Its standard error.
    pub fn messages(&self) -> String {
        harmless(&self.errors)
    }

    /// Where in [`Self::text`] the first character that differs is. It may be at the very end.
    pub fn lit(&self) -> Option<usize> {
        self.lit
    }

    /// How it ended.
    pub fn finish(&self) -> &Finish {
        &self.finish
    }

    /// The time on the machine's clock.
    pub fn time(&self) -> Nanos {
        self.time
    }

    /// The instructions in user mode, if the machine is emulated.
    pub fn instructions(&self) -> Option<u64> {
        self.instructions
    }

    /// Its clock, in words.
    pub fn clock(&self) -> String {
        let time = duration(self.time);
        match self.finish {
            Finish::Running | Finish::Done | Finish::Ended => time,
            Finish::Died(_) => format!("died at {time}"),
            Finish::Stopped => format!("stopped at {time}"),
            Finish::Absent => "not running".into(),
        }
    }

    /// Its instruction count, with commas.
    pub fn count(&self) -> Option<String> {
        self.instructions.map(grouped)
    }
}
