//! Running for a while and returning, on a host that can neither block nor start a thread.
//!
//! A sliced run is a future, which holds the interpreter between polls. It needs no waker: poll it
//! again when there is time, or input. The interpreter itself is the blocking one. When input runs
//! dry, it backs out of the line, definition or command that it was reading, as if the port had
//! failed. Later it reads that again from a [`Replay`], which drops what it had already written.

use core::future::poll_fn;
use core::mem;
use core::task::Poll;

use crate::{Buffer, Error, Limits, Port, Result, Source, Stream};

/// A port that never waits. The language asks before each read, and pauses if it would have to.
pub trait SlicedPort: Port {
    /// Whether [`read`](Port::read) has an answer: a byte, the end, or an error.
    fn can_read(&mut self) -> bool;

    /// Whether [`read_standard_input`](Port::read_standard_input) has one.
    fn can_read_standard_input(&mut self) -> bool;

    /// Counts a step, and says whether to pause after it. A step of bc is a line, a call or a
    /// round of a loop, and one of dc is a command.
    fn ends_slice(&mut self) -> bool;
}

/// Returns to whoever polled, once.
pub(crate) async fn pause() {
    let mut has_paused = false;
    poll_fn(|_| {
        if mem::replace(&mut has_paused, true) {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    })
    .await;
}

/// What the port answered.
#[derive(Clone, Copy)]
enum Answer {
    Byte(Result<Option<u8>>),
    Source(Result<Option<Source>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Live,
    /// Input has run dry, and the language is backing out.
    Dry,
    /// The language is on its way back to the read that found no input.
    Repeating,
}

/// A port that can give its answers again.
pub(crate) struct Replay<P> {
    port: P,
    answers: Buffer<Answer>,
    /// How many of the answers this attempt has had.
    given: usize,
    mode: Mode,
}

impl<P: SlicedPort> Replay<P> {
    pub(crate) fn new(port: P) -> Self {
        Self {
            port,
            answers: Buffer::new(),
            given: 0,
            mode: Mode::Live,
        }
    }

    /// Ends an attempt at something that reads. True if it had all its input. Otherwise this has
    /// paused, and the caller must undo the attempt and make it again.
    pub(crate) async fn was_fed(&mut self) -> bool {
        self.given = 0;
        if self.mode != Mode::Dry {
            self.answers.clear();
            return true;
        }
        pause().await;
        self.mode = Mode::Repeating;
        false
    }

    /// Counts a step, and pauses if it was the slice's last.
    pub(crate) async fn count_step(&mut self) {
        if self.port.ends_slice() {
            pause().await;
        }
    }

    /// The next answer of the last attempt, or else a new one from `ask`, if that has any.
    fn answer(&mut self, ask: impl FnOnce(&mut P) -> Option<Answer>) -> Option<Answer> {
        if self.mode == Mode::Dry {
            return None;
        }
        if self.given == self.answers.len() {
            self.mode = Mode::Live;
            let Some(answer) = ask(&mut self.port) else {
                self.mode = Mode::Dry;
                return None;
            };
            if let Err(error) = self.answers.push(answer) {
                self.write_all(Stream::Error, error.message().as_bytes());
                self.write(Stream::Error, b'\n');
                return None;
            }
        }
        self.given += 1;
        self.answers.get(self.given - 1).copied()
    }

    fn byte(
        &mut self,
        can_read: fn(&mut P) -> bool,
        read: fn(&mut P) -> Result<Option<u8>>,
    ) -> Result<Option<u8>> {
        match self.answer(|port| can_read(port).then(|| Answer::Byte(read(port)))) {
            Some(Answer::Byte(byte)) => byte,
            _ => Err(Error::Io),
        }
    }
}

impl<P: SlicedPort> Port for Replay<P> {
    fn limits(&self) -> Limits {
        // A line that had started to run could not be read again.
        Limits {
            line: usize::MAX,
            ..self.port.limits()
        }
    }

    fn next_source(&mut self) -> Result<Option<Source>> {
        match self.answer(|port| Some(Answer::Source(port.next_source()))) {
            Some(Answer::Source(source)) => source,
            _ => Err(Error::Io),
        }
    }

    fn file_name(&self) -> &[u8] {
        self.port.file_name()
    }

    fn read(&mut self) -> Result<Option<u8>> {
        self.byte(P::can_read, P::read)
    }

    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        self.byte(P::can_read_standard_input, P::read_standard_input)
    }

    fn write(&mut self, stream: Stream, byte: u8) {
        self.write_all(stream, &[byte]);
    }

    fn write_all(&mut self, stream: Stream, bytes: &[u8]) {
        if self.mode == Mode::Live {
            self.port.write_all(stream, bytes);
        }
    }

    fn check(&mut self) -> Result<()> {
        if self.mode == Mode::Live {
            self.port.check()
        } else {
            Ok(())
        }
    }

    fn is_memory_scattered(&mut self) -> bool {
        self.port.is_memory_scattered()
    }

    fn is_sliced(&self) -> bool {
        true
    }

    fn should_pause(&mut self) -> bool {
        self.port.ends_slice()
    }
}
