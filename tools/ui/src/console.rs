//! The line from the computer to the terminal, which takes time if it has a baud rate.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use bc11_emu::terminal::Terminal;

/// How far the computer may get ahead of the line.
const LEAD: Duration = Duration::from_millis(50);

pub(crate) struct Console {
    pub(crate) terminal: Terminal,
    pub(crate) baud: Option<u32>,
    backlog: VecDeque<u8>,
    /// When the line can next deliver a character.
    free_at: Instant,
}

impl Console {
    pub(crate) fn new(terminal: Terminal, baud: Option<u32>, now: Instant) -> Self {
        Self {
            terminal,
            baud,
            backlog: VecDeque::new(),
            free_at: now,
        }
    }

    /// A start bit, eight bits and a stop bit; a Teletype needs two stop bits.
    pub(crate) fn character_time(&self) -> Duration {
        self.baud.map_or(Duration::ZERO, |baud| {
            Duration::from_secs(if baud <= 110 { 11 } else { 10 }) / baud
        })
    }

    pub(crate) fn receive(&mut self, bytes: &[u8], now: Instant) {
        if self.backlog.is_empty() {
            self.free_at = self.free_at.max(now);
        }
        self.backlog.extend(bytes);
    }

    /// Gives the terminal what is due, and says whether there was any.
    pub(crate) fn deliver(&mut self, now: Instant) -> bool {
        let (before, time) = (self.backlog.len(), self.character_time());
        while self.free_at <= now
            && let Some(byte) = self.backlog.pop_front()
        {
            self.terminal.write(&[byte]);
            self.free_at += time;
        }
        self.backlog.len() < before
    }

    /// When there will be more to deliver.
    pub(crate) fn due(&self) -> Option<Instant> {
        (!self.backlog.is_empty()).then_some(self.free_at)
    }

    /// Whether the computer should wait, as it would for a busy transmitter.
    pub(crate) fn is_full(&self) -> bool {
        self.backlog.len() > 2 && self.character_time().mul_f64(self.backlog.len() as f64) > LEAD
    }

    pub(crate) fn discard_backlog(&mut self) {
        self.backlog.clear();
    }

    /// The terminal as it will be when all has been delivered.
    pub(crate) fn settled(&self) -> Terminal {
        let mut terminal = self.terminal.clone();
        let (front, back) = self.backlog.as_slices();
        terminal.write(front);
        terminal.write(back);
        terminal
    }
}

#[cfg(test)]
mod tests {
    use bc11_emu::terminal::Kind;

    use super::*;

    #[test]
    fn characters_arrive_at_the_baud_rate() {
        for (baud, after_a_second) in [(Some(110), 10), (Some(300), 30), (None, 60)] {
            let start = Instant::now();
            let mut console = Console::new(Terminal::new(Kind::Vt100), baud, start);
            // A line that has stood idle has saved up no time.
            let start = start + Duration::from_secs(5);
            console.receive(&[b'x'; 60], start);
            console.deliver(start + Duration::from_millis(999));
            assert_eq!(console.terminal.cursor(), (0, after_a_second), "{baud:?}");
            assert_eq!(console.settled().cursor(), (0, 60));
        }
    }
}
