//! What the language needs from the engine that runs it.

use crate::Result;

/// Where output goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// Standard output.
    Output,
    /// Standard error.
    Error,
}

/// What kind of source is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The `-e` arguments, one a line. A definition may span several.
    Expressions,
    /// A named file.
    File,
    /// Standard input.
    StandardInput,
}

/// How much an engine can hold. `limits` prints these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// How deep calls may nest. They live on the heap, so memory may run out first.
    pub calls: usize,
    /// How deep brackets, operators and statements may nest. The parser recurses on the machine
    /// stack: allow 48 bytes a level on the PDP-11, and 400 on a 64-bit host.
    pub nesting: usize,
    /// The most decimal digits in a number.
    pub digits: usize,
    /// The most instructions of one line that are held back until it is complete. A longer line
    /// starts to run before its end is read, so that no line is too long for memory.
    pub line: usize,
}

/// The program's input, its output and its interrupts.
///
/// The language takes and gives single bytes and never reads past the end of a line that it is
/// about to run. The port does the buffering, and must flush its output before it waits for
/// input, before it writes to the other stream, and when the run is over.
pub trait Port {
    /// The limits of the engine. An engine that returns a constant lets the compiler fold it.
    fn limits(&self) -> Limits;

    /// Moves to the next source: the `-e` lines, each file, and last standard input. It is also
    /// called before the first. If a file cannot be opened, the port says so on standard error
    /// and returns [`Error::Io`](crate::Error::Io).
    fn next_source(&mut self) -> Result<Option<Source>>;

    /// The name of the current source, if that is a [`Source::File`].
    fn file_name(&self) -> &[u8];

    /// The next byte of the current source, as it is stored, or `None` at its end. Ctrl-C during
    /// the wait gives [`Error::Interrupted`](crate::Error::Interrupted).
    fn read(&mut self) -> Result<Option<u8>>;

    /// Like [`read`](Self::read), but from standard input whatever the current source is: for
    /// bc's `read()` and dc's `?`. While standard input is the source, they share one buffer.
    fn read_standard_input(&mut self) -> Result<Option<u8>>;

    /// Writes one byte. A failure is kept for [`check`](Self::check) to report.
    fn write(&mut self, stream: Stream, byte: u8);

    /// Writes several bytes.
    fn write_all(&mut self, stream: Stream, bytes: &[u8]) {
        for &byte in bytes {
            self.write(stream, byte);
        }
    }

    /// Asked at every call and every round of a loop, so it must be cheap. Gives
    /// [`Error::Interrupted`](crate::Error::Interrupted) once for each Ctrl-C, and
    /// [`Error::Io`](crate::Error::Io) from the time that output fails. It is also called after
    /// any other operation was interrupted, so that it alone need clear the flag.
    fn check(&mut self) -> Result<()>;

    /// Whether enough memory has been freed in small pieces, since this was last asked, that the
    /// language should move what the program keeps to lower addresses. It is asked before each line
    /// and each product, so it must be cheap. Only an engine with a small heap need say yes.
    #[inline(always)]
    fn is_memory_scattered(&mut self) -> bool {
        false
    }

    /// Only this crate's own port for sliced runs answers these two, so elsewhere they fold away.
    #[doc(hidden)]
    #[inline(always)]
    fn is_sliced(&self) -> bool {
        false
    }

    #[doc(hidden)]
    #[inline(always)]
    fn should_pause(&mut self) -> bool {
        false
    }
}
