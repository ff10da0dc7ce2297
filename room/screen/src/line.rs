//! The line from the computer to the terminal, which takes time if it has a baud rate.

use std::collections::VecDeque;
use std::time::Duration;

use bc11_emu::terminal::{Kind, Terminal};

/// How far the computer may get ahead of the line.
const LEAD: Duration = Duration::from_millis(50);
/// More than this at once could not be told apart.
const SOUNDS_KEPT: usize = 64;

/// A noise that the terminal makes. Only one that prints on paper makes more than the bell's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sound {
    /// The bell rings.
    Bell,
    /// A character is printed.
    Strike,
    /// The carriage moves one place, without printing.
    Space,
    /// The carriage flies back.
    CarriageReturn,
    /// The paper moves up.
    LineFeed,
}

impl Sound {
    fn of_printing(byte: u8) -> Option<Self> {
        match byte & 0o177 {
            b'!'..=b'~' => Some(Self::Strike),
            b' ' | b'\t' | 0o10 => Some(Self::Space),
            b'\r' => Some(Self::CarriageReturn),
            b'\n' => Some(Self::LineFeed),
            _ => None,
        }
    }
}

pub(crate) struct SerialLine {
    pub(crate) terminal: Terminal,
    pub(crate) baud: Option<u32>,
    pub(crate) backlog: VecDeque<u8>,
    /// When the line can next deliver a character.
    free_at: Duration,
    sounds: Vec<Sound>,
}

impl SerialLine {
    pub(crate) fn new(terminal: Terminal) -> Self {
        Self {
            terminal,
            baud: None,
            backlog: VecDeque::new(),
            free_at: Duration::ZERO,
            sounds: Vec::new(),
        }
    }

    pub(crate) fn set_terminal(&mut self, kind: Kind) {
        if kind != self.terminal.kind() {
            self.terminal.change_to(kind);
        }
    }

    pub(crate) fn take_sounds(&mut self) -> Vec<Sound> {
        let mut sounds = std::mem::take(&mut self.sounds);
        sounds.extend(self.terminal.take_bell().then_some(Sound::Bell));
        sounds
    }

    /// Another terminal's bell is heard as this one's.
    pub(crate) fn ring(&mut self) {
        if self.sounds.last() != Some(&Sound::Bell) {
            self.sounds.push(Sound::Bell);
        }
    }

    /// A start bit, eight bits and a stop bit; a Teletype needs two stop bits.
    pub(crate) fn character_time(&self) -> Duration {
        self.baud.map_or(Duration::ZERO, |baud| {
            Duration::from_secs(if baud <= 110 { 11 } else { 10 }) / baud
        })
    }

    pub(crate) fn receive(&mut self, bytes: &[u8], now: Duration) {
        if self.backlog.is_empty() {
            self.free_at = self.free_at.max(now);
        }
        self.backlog.extend(bytes);
    }

    /// Gives the terminal what is due, and says whether there was any.
    pub(crate) fn deliver(&mut self, now: Duration) -> bool {
        let (before, time) = (self.backlog.len(), self.character_time());
        while self.free_at <= now
            && let Some(byte) = self.backlog.pop_front()
        {
            self.terminal.write(&[byte]);
            self.free_at += time;
            if self.terminal.kind().is_paper() && self.sounds.len() < SOUNDS_KEPT {
                self.sounds.extend(Sound::of_printing(byte));
            }
        }
        self.backlog.len() < before
    }

    /// When there will be more to deliver.
    pub(crate) fn due(&self) -> Option<Duration> {
        (!self.backlog.is_empty()).then_some(self.free_at)
    }

    /// Whether the computer should wait, as it would for a busy transmitter.
    pub(crate) fn is_full(&self) -> bool {
        self.backlog.len() > 2 && self.character_time().mul_f64(self.backlog.len() as f64) > LEAD
    }

    /// Delivers the rest at once.
    pub(crate) fn flush(&mut self) {
        self.terminal.write(self.backlog.make_contiguous());
        self.backlog.clear();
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
    use super::*;

    #[test]
    fn characters_arrive_at_the_baud_rate() {
        for (baud, after_a_second) in [(Some(110), 10), (Some(300), 30), (None, 60)] {
            let mut line = SerialLine::new(Terminal::new(Kind::Vt100));
            line.baud = baud;
            // A line that has stood idle has saved up no time.
            let start = Duration::from_secs(5);
            line.receive(&[b'x'; 60], start);
            line.deliver(start + Duration::from_millis(999));
            assert_eq!(line.terminal.cursor(), (0, after_a_second), "{baud:?}");
            assert_eq!(line.settled().cursor(), (0, 60));
        }
    }

    #[test]
    fn only_paper_clatters() {
        use Sound::*;
        for (kind, sounds) in [
            (
                Kind::Teletype,
                &[Strike, Space, CarriageReturn, LineFeed, Bell][..],
            ),
            (Kind::Vt100, &[Bell]),
        ] {
            let mut line = SerialLine::new(Terminal::new(kind));
            line.receive(b"a \r\n\0\x07", Duration::ZERO);
            line.deliver(Duration::ZERO);
            assert_eq!(line.take_sounds(), sounds);
            assert_eq!(line.take_sounds(), []);
        }
    }
}
