//! Buffered input and output over file descriptors.

use core::mem;

use bc_core::{Error, Limits, Port, Result, Settings, Source, Stream};

use crate::Arguments;
use crate::arguments::{EXPRESSION, EXPRESSION_FILE, FILE, IN_TURN, NO_INPUT_LAST, UNBUFFERED};
use crate::system::{self, Descriptor, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT};

const BUFFER: usize = 128;

const LIMITS: Limits = Limits {
    calls: 8000,
    nesting: 100,
    digits: guest_bignum::MAX_DIGITS,
    line: 1000,
};

/// A file that is being read.
struct Input {
    /// The unread bytes are `buffer[next..end]`.
    next: usize,
    end: usize,
    file: Descriptor,
    buffer: [u8; BUFFER],
}

/// Bytes on their way to one of the two output streams.
struct Output {
    len: usize,
    stream: Stream,
    /// How many bytes may wait.
    capacity: usize,
    failed: bool,
    buffer: [u8; BUFFER],
}

/// The sources that the arguments name, then standard input; and the two output streams.
pub struct Files {
    output: Output,
    /// The arguments after the current source.
    arguments: Arguments,
    /// How the current source is read: a `-E` file as a file.
    source: Option<Source>,
    /// Whether it is a `-E` file.
    holds_expressions: bool,
    /// The current file's name, or what is left of the current `-e` line.
    text: &'static [u8],
    /// Whether the current `-e` line has had its newline.
    line_ended: bool,
    /// Whether standard input is still to be read once the arguments have run out.
    input_follows: bool,
    /// The current file. It has no unread bytes during a `-e` line.
    input: Input,
    /// Standard input, unless that is `input`.
    parked: Input,
}

impl Files {
    /// Reads the options among `arguments` into `settings`. An unknown one ends the process.
    #[inline(always)]
    pub fn new(arguments: Arguments, settings: &mut Settings) -> Self {
        let mut files = Self {
            output: Output {
                len: 0,
                stream: Stream::Output,
                capacity: BUFFER,
                failed: false,
                buffer: [0; BUFFER],
            },
            arguments,
            source: None,
            holds_expressions: false,
            text: b"",
            line_ended: false,
            input_follows: true,
            input: Input::STANDARD,
            parked: Input::STANDARD,
        };
        let mut arguments = arguments;
        while let Some(argument) = arguments.next() {
            if argument.letter == UNBUFFERED {
                files.output.capacity = 1;
            }
            files.input_follows &= argument.letter != NO_INPUT_LAST;
            if !argument.apply(settings) {
                files.complain(b"unrecognizable argument ", argument.text);
                system::exit(1);
            }
        }
        files
    }

    /// Writes what is still buffered, and says whether all output was delivered.
    pub fn finish(&mut self) -> bool {
        self.output.flush();
        !self.output.failed
    }

    #[inline(never)]
    fn complain(&mut self, problem: &[u8], culprit: &[u8]) {
        self.write_all(Stream::Error, problem);
        self.write_all(Stream::Error, culprit);
        self.write(Stream::Error, b'\n');
    }

    /// The next byte of a run of `-e` arguments, with a newline after each.
    #[inline(never)]
    fn read_expression(&mut self) -> Option<u8> {
        if self.line_ended {
            let mut later = self.arguments;
            self.text = later.next().filter(|next| next.letter == EXPRESSION)?.text;
            self.arguments = later;
        }
        let byte = self.text.split_off_first();
        self.line_ended = byte.is_none();
        Some(byte.copied().unwrap_or(b'\n'))
    }

    /// Reads when nothing is buffered.
    #[cold]
    #[inline(never)]
    fn read_afresh(&mut self) -> Result<Option<u8>> {
        match self.source {
            Some(Source::Expressions) => Ok(self.read_expression()),
            _ => self.input.read(&mut self.output),
        }
    }

    /// Makes standard input the current file, or parks it again.
    #[inline(never)]
    fn exchange_inputs(&mut self) {
        mem::swap(&mut self.input, &mut self.parked);
    }

    /// Finds the next source among the arguments, and opens it.
    #[inline(always)]
    fn open_next(&mut self) -> Result<Option<Source>> {
        while let Some(argument) = self.arguments.next() {
            self.text = argument.text;
            match argument.letter {
                IN_TURN => return Ok(Some(Source::StandardInput)),
                EXPRESSION => {
                    self.line_ended = false;
                    return Ok(Some(Source::Expressions));
                }
                FILE | EXPRESSION_FILE => {
                    let Some(file) = system::open(argument.text.as_ptr()) else {
                        self.complain(b"cannot open ", argument.text);
                        return Err(Error::Io);
                    };
                    self.input.file = file;
                    self.holds_expressions = argument.letter == EXPRESSION_FILE;
                    return Ok(Some(Source::File));
                }
                _ => {}
            }
        }
        Ok(mem::take(&mut self.input_follows).then_some(Source::StandardInput))
    }
}

impl Input {
    const STANDARD: Self = Self {
        next: 0,
        end: 0,
        file: STANDARD_INPUT,
        buffer: [0; BUFFER],
    };

    #[inline(always)]
    fn take(&mut self) -> Option<u8> {
        let next = self.next;
        (next != self.end).then(|| {
            self.next = next + 1;
            self.buffer[next % BUFFER]
        })
    }

    #[inline(never)]
    fn read(&mut self, output: &mut Output) -> Result<Option<u8>> {
        if self.next == self.end {
            self.refill(output)?;
        }
        Ok(self.take())
    }

    #[inline(always)]
    fn refill(&mut self, output: &mut Output) -> Result<()> {
        output.flush();
        // A host may read the heap's statistics during the wait.
        guest_bignum::free_spare_blocks();
        // A Ctrl-C that nothing has noticed must not wait to strike the line after it.
        let count = if system::interrupt_is_pending() {
            system::INTERRUPTED
        } else {
            system::read(self.file, &mut self.buffer)
        };
        match count {
            system::INTERRUPTED => {
                system::clear_interrupt();
                Err(Error::Interrupted)
            }
            ..0 => {
                system::write(STANDARD_ERROR, b"cannot read input\n");
                Err(Error::Io)
            }
            count => {
                (self.next, self.end) = (0, count as usize);
                Ok(())
            }
        }
    }
}

impl Output {
    #[cold]
    #[inline(never)]
    fn flush(&mut self) {
        let file = match self.stream {
            Stream::Output => STANDARD_OUTPUT,
            Stream::Error => STANDARD_ERROR,
        };
        let mut written = 0;
        while let Some(bytes @ [_, ..]) = self.buffer.get(written..self.len) {
            let count = system::write(file, bytes);
            if count <= 0 {
                // Ctrl-C discards pending output, as it does in the terminal's own queue.
                self.failed |= count != system::INTERRUPTED && file == STANDARD_OUTPUT;
                break;
            }
            written += count as usize;
        }
        self.len = 0;
    }
}

impl Port for Files {
    #[inline(always)]
    fn limits(&self) -> Limits {
        LIMITS
    }

    fn next_source(&mut self) -> Result<Option<Source>> {
        match self.source.take() {
            Some(Source::File) => system::close(self.input.file),
            Some(Source::StandardInput) => self.exchange_inputs(),
            _ => {}
        }
        (self.input.next, self.input.end, self.holds_expressions) = (0, 0, false);
        self.source = self.open_next()?;
        if self.source == Some(Source::StandardInput) {
            self.exchange_inputs();
        }
        Ok(if self.holds_expressions {
            Some(Source::Expressions)
        } else {
            self.source
        })
    }

    fn file_name(&self) -> &[u8] {
        self.text
    }

    #[inline(always)]
    fn read(&mut self) -> Result<Option<u8>> {
        match self.input.take() {
            None => self.read_afresh(),
            byte => Ok(byte),
        }
    }

    #[inline(never)]
    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        let input = match self.source {
            Some(Source::StandardInput) => &mut self.input,
            _ => &mut self.parked,
        };
        input.read(&mut self.output)
    }

    #[inline(never)]
    fn write(&mut self, stream: Stream, byte: u8) {
        self.write_all(stream, &[byte]);
    }

    #[inline(never)]
    fn write_all(&mut self, stream: Stream, bytes: &[u8]) {
        let output = &mut self.output;
        if stream != output.stream {
            output.flush();
            output.stream = stream;
        }
        for &byte in bytes {
            output.buffer[output.len % BUFFER] = byte;
            output.len += 1;
            if byte == b'\n' || output.len == output.capacity {
                output.flush();
            }
        }
    }

    #[inline(always)]
    fn is_memory_scattered(&mut self) -> bool {
        !cfg!(feature = "small") && crate::memory::is_scattered()
    }

    #[inline(always)]
    fn check(&mut self) -> Result<()> {
        if system::interrupt_is_pending() {
            system::clear_interrupt();
            return Err(Error::Interrupted);
        }
        if self.output.failed {
            return Err(Error::Io);
        }
        Ok(())
    }
}
