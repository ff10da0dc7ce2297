//! Buffered input and output over file descriptors.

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
    unbuffered: bool,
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
    /// The current file's name, or what is left of the current `-e` line.
    text: &'static [u8],
    /// Whether the current `-e` line has had its newline.
    line_ended: bool,
    /// Whether standard input is still to be read once the arguments have run out.
    input_follows: bool,
    file: Input,
    standard_input: Input,
}

impl Files {
    /// Reads the options among `arguments` into `settings`. An unknown one ends the process.
    #[inline(always)]
    pub fn new(arguments: Arguments, settings: &mut Settings) -> Self {
        let mut files = Self {
            output: Output {
                len: 0,
                stream: Stream::Output,
                unbuffered: false,
                failed: false,
                buffer: [0; BUFFER],
            },
            arguments,
            source: None,
            text: b"",
            line_ended: false,
            input_follows: true,
            file: Input::STANDARD,
            standard_input: Input::STANDARD,
        };
        let mut arguments = arguments;
        while let Some(argument) = arguments.next() {
            files.output.unbuffered |= argument.letter == UNBUFFERED;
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

    #[inline(always)]
    fn read_from(input: &mut Input, output: &mut Output) -> Result<Option<u8>> {
        if input.next == input.end {
            input.refill(output)?;
            if input.end == 0 {
                return Ok(None);
            }
        }
        let byte = input.buffer[input.next % BUFFER];
        input.next += 1;
        Ok(Some(byte))
    }
}

impl Input {
    const STANDARD: Self = Self {
        next: 0,
        end: 0,
        file: STANDARD_INPUT,
        buffer: [0; BUFFER],
    };

    #[inline(never)]
    fn refill(&mut self, output: &mut Output) -> Result<()> {
        output.flush();
        // A Ctrl-C that nothing has noticed must not wait to strike the line after it.
        if system::interrupt_is_pending() {
            return Err(Error::Interrupted);
        }
        match system::read(self.file, &mut self.buffer) {
            system::INTERRUPTED => Err(Error::Interrupted),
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
        if self.source.take() == Some(Source::File) {
            system::close(self.file.file);
        }
        self.source = Some(loop {
            let Some(argument) = self.arguments.next() else {
                if !core::mem::take(&mut self.input_follows) {
                    return Ok(None);
                }
                break Source::StandardInput;
            };
            if argument.letter == IN_TURN {
                break Source::StandardInput;
            }
            self.text = argument.text;
            if argument.letter == EXPRESSION {
                self.line_ended = false;
                break Source::Expressions;
            }
            if matches!(argument.letter, FILE | EXPRESSION_FILE) {
                let Some(file) = system::open(argument.text.as_ptr()) else {
                    self.complain(b"cannot open ", argument.text);
                    return Err(Error::Io);
                };
                (self.file.file, self.file.next, self.file.end) = (file, 0, 0);
                if argument.letter == EXPRESSION_FILE {
                    self.source = Some(Source::File);
                    return Ok(Some(Source::Expressions));
                }
                break Source::File;
            }
        });
        Ok(self.source)
    }

    fn file_name(&self) -> &[u8] {
        self.text
    }

    #[inline(never)]
    fn read(&mut self) -> Result<Option<u8>> {
        let input = match self.source {
            Some(Source::StandardInput) => &mut self.standard_input,
            Some(Source::File) => &mut self.file,
            _ => return Ok(self.read_expression()),
        };
        Self::read_from(input, &mut self.output)
    }

    #[inline(never)]
    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        Self::read_from(&mut self.standard_input, &mut self.output)
    }

    #[inline(never)]
    fn write(&mut self, stream: Stream, byte: u8) {
        let output = &mut self.output;
        if stream != output.stream {
            output.flush();
            output.stream = stream;
        }
        output.buffer[output.len % BUFFER] = byte;
        output.len += 1;
        if byte == b'\n' || output.len == BUFFER || output.unbuffered {
            output.flush();
        }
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
