//! A port over strings.

use bc_core::number::Integer;
use bc_core::{Dialect, Error, Limits, Port, Result, Settings, Source, Status, Stream};

use crate::starved;

/// In the input, Ctrl-C while the port waits.
pub(crate) const CONTROL_C: char = '\x03';

/// In the input, where the port calls [`starved::begin`] and [`starved::end`].
pub(crate) const STARVE: char = '\x0E';
pub(crate) const RELENT: char = '\x0F';

pub(crate) struct Engine {
    pub(crate) limits: Limits,
    pub(crate) settings: Settings,
    /// The number of the call of `check` that finds Ctrl-C pressed.
    pub(crate) interrupt_at: Option<usize>,
    /// The file `p.bc`, which is read first.
    pub(crate) file: Option<&'static str>,
    input: std::vec::IntoIter<u8>,
    sources: usize,
    checks: usize,
    output: Vec<u8>,
    errors: Vec<u8>,
}

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) output: String,
    pub(crate) errors: String,
    pub(crate) status: Status,
}

impl Engine {
    pub(crate) fn new(input: &str) -> Self {
        Self {
            limits: Limits {
                calls: 1000,
                nesting: 100,
                digits: 38,
                line: 1000,
            },
            settings: Settings::new(),
            interrupt_at: None,
            file: None,
            input: input.as_bytes().to_vec().into_iter(),
            sources: 0,
            checks: 0,
            // Writing must not allocate while memory is withheld.
            output: Vec::with_capacity(4096),
            errors: Vec::with_capacity(4096),
        }
    }

    pub(crate) fn run(self, dialect: &Dialect) -> Ran {
        self.run_on::<i128>(dialect)
    }

    pub(crate) fn run_on<I: Integer>(mut self, dialect: &Dialect) -> Ran {
        let settings = self.settings;
        let status = bc_core::interpret::<I, _, _>(&mut self, dialect, &settings);
        self.ran(status)
    }

    pub(crate) fn compile(mut self, dialect: &Dialect) -> Ran {
        let settings = self.settings;
        let status = bc_core::compile_to_dc(&mut self, dialect, &settings);
        self.ran(status)
    }

    pub(crate) fn run_dc(mut self, dialect: &Dialect) -> Ran {
        let settings = self.settings;
        let status = bc_core::interpret_dc::<i128, _, _>(&mut self, dialect, &settings);
        self.ran(status)
    }

    fn ran(self, status: Status) -> Ran {
        starved::end();
        Ran {
            output: String::from_utf8_lossy(&self.output).into_owned(),
            errors: String::from_utf8_lossy(&self.errors).into_owned(),
            status,
        }
    }
}

impl Port for Engine {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn next_source(&mut self) -> Result<Option<Source>> {
        self.sources += if self.file.is_some() { 1 } else { 2 };
        Ok(match self.sources {
            1 => Some(Source::File),
            2 => {
                self.file = None;
                Some(Source::StandardInput)
            }
            _ => None,
        })
    }

    fn file_name(&self) -> &[u8] {
        b"p.bc"
    }

    fn read(&mut self) -> Result<Option<u8>> {
        let Some(file) = &mut self.file else {
            return self.read_standard_input();
        };
        let byte = file.bytes().next();
        *file = file.get(1..).unwrap_or("");
        Ok(byte)
    }

    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        for byte in self.input.by_ref() {
            match char::from(byte) {
                CONTROL_C => return Err(Error::Interrupted),
                STARVE => starved::begin(),
                RELENT => starved::end(),
                _ => return Ok(Some(byte)),
            }
        }
        Ok(None)
    }

    fn write(&mut self, stream: Stream, byte: u8) {
        match stream {
            Stream::Output => self.output.push(byte),
            Stream::Error => self.errors.push(byte),
        }
    }

    fn check(&mut self) -> Result<()> {
        self.checks += 1;
        if self.interrupt_at == Some(self.checks) {
            return Err(Error::Interrupted);
        }
        Ok(())
    }
}
