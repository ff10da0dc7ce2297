//! The port, with what is needed to write messages on it in a dialect's own voice.

use core::ops::Deref;

use super::problem::Problem;
use crate::dialect::{Feature, Voice};
use crate::{Dialect, Error, Exit, Port, Result, Settings, Source, Stream};

/// A dialect, known either at run time or as a constant.
pub(crate) trait DialectRef: Deref<Target = Dialect> + Copy {}

impl<D: Deref<Target = Dialect> + Copy> DialectRef for D {}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    Warning,
    Error,
}

pub(crate) struct Streams<'a, P, D> {
    pub(crate) port: &'a mut P,
    pub(crate) dialect: D,
    pub(crate) settings: Settings,
    pub(crate) source: Source,
    pub(crate) line: u32,
    /// Newlines within comments, strings and continuations, which Seventh Edition did not count.
    pub(super) hidden_lines: u32,
    /// Set once the run is over.
    pub(super) status: Option<Exit>,
}

/// All of a console that reading can change.
pub(crate) struct Bookmark(Source, u32, u32, Option<Exit>);

impl<'a, P: Port, D: DialectRef> Streams<'a, P, D> {
    pub(crate) fn new(port: &'a mut P, dialect: D, settings: &Settings) -> Self {
        Self {
            port,
            dialect,
            settings: *settings,
            source: Source::StandardInput,
            line: 1,
            hidden_lines: 0,
            status: None,
        }
    }

    #[inline(always)]
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.dialect.has(feature)
    }

    pub(crate) fn bookmark(&self) -> Bookmark {
        Bookmark(self.source, self.line, self.hidden_lines, self.status)
    }

    pub(crate) fn go_back(&mut self, bookmark: Bookmark) {
        Bookmark(self.source, self.line, self.hidden_lines, self.status) = bookmark;
    }

    /// Reports a fault in the text of the program.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    pub(super) fn report_text(&mut self, severity: Severity, problem: Problem, subject: &[u8]) {
        if !self.note(severity, problem) {
            return;
        }
        match self.dialect.voice {
            Voice::Classed => return self.report_problem(severity, problem, subject, b""),
            Voice::Dc(_) if problem == Problem::Syntax => {
                self.write_old_syntax_error();
                return self.write(Stream::Output, "\n");
            }
            Voice::Labelled => {
                self.write_source(Stream::Error, "(standard_in)");
                self.write(Stream::Error, " ");
                self.write_count(Stream::Error, self.line);
                self.write(Stream::Error, ": ");
                if severity == Severity::Warning {
                    self.write(Stream::Error, "(Warning) ");
                }
            }
            _ => self.write_prefix(Stream::Error),
        }
        self.write_message(Stream::Error, problem.message().as_bytes(), subject);
        self.write(Stream::Error, "\n");
    }

    /// Reports a fault met while `function` was running.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    pub(super) fn report_run(
        &mut self,
        severity: Severity,
        problem: Problem,
        subject: &[u8],
        function: &[u8],
    ) {
        if !self.note(severity, problem) {
            return;
        }
        if self.dialect.voice == Voice::Classed {
            return self.report_problem(severity, problem, subject, function);
        }
        let mut message = problem.message().as_bytes();
        match (self.dialect.voice, problem.dc_message()) {
            (Voice::Dc(stream), Some(message)) => {
                self.write(stream, message);
                return self.write(stream, "\n");
            }
            (Voice::Labelled, _) => {
                let label = match severity {
                    Severity::Warning => "Runtime warning (func=%, at=",
                    Severity::Error => "Runtime error (func=%, at=",
                };
                self.write_message(Stream::Error, label.as_bytes(), function);
                self.write_place(Stream::Error);
                self.write(Stream::Error, "): ");
                if let [first @ b'a'..=b'z', rest @ ..] = message {
                    self.port.write(Stream::Error, first - (b'a' - b'A'));
                    message = rest;
                }
            }
            _ => self.write_prefix(Stream::Error),
        }
        self.write_message(Stream::Error, message, subject);
        self.write(Stream::Error, "\n");
    }

    #[inline(never)]
    fn report_problem(
        &mut self,
        severity: Severity,
        problem: Problem,
        subject: &[u8],
        function: &[u8],
    ) {
        let (mut class, message) = problem.classed();
        if severity == Severity::Warning {
            class = Exit::Success;
        }
        self.report_class(class, message, subject, function);
    }

    /// Writes a message under the name of its class, of which success is a warning. `function` may
    /// be empty, or the top level's stand-in for a name.
    pub(crate) fn report_class(
        &mut self,
        class: Exit,
        message: &str,
        subject: &[u8],
        function: &[u8],
    ) {
        let stream = Stream::Error;
        let heading = match class {
            Exit::Success => "\nWarning: ",
            Exit::Failure => "\nMath error: ",
            Exit::ParseError => "\nParse error: ",
            Exit::RuntimeError => "\nRuntime error: ",
            Exit::FatalError => "\nFatal error: ",
        };
        self.write(stream, heading);
        self.write_message(stream, message.as_bytes(), subject);
        self.write(stream, "\n    ");
        self.write_place(stream);
        if let [b'a'..=b'z', ..] = function {
            self.write_message(stream, b", in %()", function);
        }
        self.write(stream, "\n\n");
    }

    /// A stream for what the program prints, which Ctrl-C can cut short.
    #[inline(always)]
    pub(crate) fn sink(&mut self, stream: Stream) -> impl FnMut(&[u8]) -> Result<()> {
        let port = &mut *self.port;
        move |bytes| {
            port.write_all(stream, bytes);
            port.check()
        }
    }

    /// Ends the run if the problem calls for that, and says whether it needs a message.
    pub(super) fn note(&mut self, severity: Severity, problem: Problem) -> bool {
        if self.status.is_some() {
            return false;
        }
        match problem {
            Problem::Reported => return false,
            Problem::Quit => self.status = Some(Exit::Success),
            Problem::Engine(Error::Io) => self.status = Some(self.dialect.fatal_exit()),
            _ => {
                if (severity == Severity::Error && self.settings.exit_on_error)
                    || (problem == Problem::OpenEnd && self.has(Feature::OPEN_END_FAILS))
                {
                    self.status = Some(match self.dialect.voice {
                        Voice::Classed => problem.classed().0,
                        _ => Exit::Failure,
                    });
                }
                return true;
            }
        }
        false
    }

    pub(super) fn write_old_syntax_error(&mut self) {
        self.write(Stream::Output, "syntax error on line ");
        self.write_count(Stream::Output, self.line.wrapping_sub(self.hidden_lines));
        self.write(Stream::Output, ", ");
        self.write_source(Stream::Output, "teletype");
    }

    pub(super) fn write_prefix(&mut self, stream: Stream) {
        self.write(stream, "bc: ");
        self.write_place(stream);
        self.write(stream, ": ");
    }

    pub(crate) fn write_place(&mut self, stream: Stream) {
        self.write_source(stream, "stdin");
        self.write(stream, ":");
        self.write_count(stream, self.line);
    }

    fn write_source(&mut self, stream: Stream, standard_input: &str) {
        match self.source {
            Source::StandardInput => self.write(stream, standard_input),
            Source::Expressions => self.write(stream, "command line"),
            Source::File => {
                let mut at = 0;
                while let Some(&byte) = self.port.file_name().get(at) {
                    self.port.write(stream, byte);
                    at += 1;
                }
            }
        }
    }

    /// Writes `message`, with `subject` in place of each `%`.
    pub(super) fn write_message(&mut self, stream: Stream, message: &[u8], subject: &[u8]) {
        for &byte in message {
            if byte == b'%' {
                self.port.write_all(stream, subject);
            } else {
                self.port.write(stream, byte);
            }
        }
    }

    pub(super) fn write_count(&mut self, stream: Stream, count: u32) {
        let tens = count / 10;
        if tens != 0 {
            self.write_count(stream, tens);
        }
        let digit = (count as u8).wrapping_sub((tens as u8).wrapping_mul(10));
        self.port.write(stream, b'0' + digit);
    }

    pub(crate) fn write(&mut self, stream: Stream, text: &str) {
        self.port.write_all(stream, text.as_bytes());
    }
}
