//! What has been printed while the debugger keeps a history, so that the screen can go back too.

use std::collections::VecDeque;
use std::ops::Range;

use bc11_emu::terminal::Terminal;

/// A screen is kept about this many bytes before the last one asked for, so the next comes quickly.
const RUN_UP: u64 = 16 << 10;

/// A terminal, as it was when so many bytes had been printed.
#[derive(Clone)]
struct Screen {
    terminal: Terminal,
    printed: u64,
}

pub(crate) struct Printout {
    first: Screen,
    /// All that has been printed since then.
    bytes: VecDeque<u8>,
    recent: Option<Screen>,
}

impl Printout {
    pub(crate) fn new(terminal: Terminal) -> Self {
        Self {
            first: Screen {
                terminal,
                printed: 0,
            },
            bytes: VecDeque::new(),
            recent: None,
        }
    }

    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
    }

    /// Forgets how the screen was before so many bytes had been printed.
    pub(crate) fn forget_before(&mut self, printed: u64) {
        let count = self.place_of(printed);
        if count > 0 {
            let bytes: Vec<u8> = self.bytes.drain(..count).collect();
            self.first.terminal.write(&bytes);
            self.first.printed += count as u64;
            self.recent.take_if(|recent| recent.printed < printed);
        }
    }

    /// Forgets what came after so many bytes, and gives the terminal as it was then.
    pub(crate) fn rewind(&mut self, printed: u64) -> Terminal {
        self.bytes.truncate(self.place_of(printed));
        let recent = self
            .recent
            .take()
            .filter(|recent| recent.printed <= printed);
        let mut recent = recent.unwrap_or_else(|| self.first.clone());
        let run_up = printed.saturating_sub(RUN_UP).max(recent.printed);
        self.print(&mut recent.terminal, recent.printed..run_up);
        recent.printed = run_up;
        let mut terminal = recent.terminal.clone();
        self.print(&mut terminal, run_up..printed);
        self.recent = Some(recent);
        terminal.take_replies();
        terminal.take_bell();
        terminal
    }

    fn print(&mut self, terminal: &mut Terminal, range: Range<u64>) {
        let range = self.place_of(range.start)..self.place_of(range.end.max(range.start));
        terminal.write(&self.bytes.make_contiguous()[range]);
    }

    /// Where in `bytes` the one with this number is.
    fn place_of(&self, printed: u64) -> usize {
        let place = printed.saturating_sub(self.first.printed);
        place.min(self.bytes.len() as u64) as usize
    }
}
