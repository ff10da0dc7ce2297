//! Runs a program on `i128`, where no operation is slow, and holds the host engine to the result.

use std::time::Duration;

use bc_core::{Dialect, Error, Extensions, Limits, Port, Result, Source, Stream};
use bc_native::{Decoder, Hints, Job, Language, Stopper, capture};

/// How many calls, rounds of a loop and bytes of output a program may use.
const FUEL: usize = 3000;
/// The host engine has hung if a program with so little fuel takes this long.
const PATIENCE: Duration = Duration::from_secs(20);

struct Script<'a> {
    source: Option<Source>,
    input: std::slice::Iter<'a, u8>,
    output: Vec<u8>,
    errors: Vec<u8>,
    spent: usize,
}

impl Port for Script<'_> {
    fn limits(&self) -> Limits {
        Limits {
            calls: 200,
            // As on the host, since recovery from a syntax error depends on it.
            nesting: 10_000,
            digits: 38,
            line: 10_000,
        }
    }

    fn next_source(&mut self) -> Result<Option<Source>> {
        Ok(self.source.take())
    }

    fn file_name(&self) -> &[u8] {
        b""
    }

    fn read(&mut self) -> Result<Option<u8>> {
        Ok(self.input.next().copied())
    }

    fn read_standard_input(&mut self) -> Result<Option<u8>> {
        self.read()
    }

    fn write(&mut self, stream: Stream, byte: u8) {
        self.spent += 1;
        match stream {
            Stream::Output => self.output.push(byte),
            Stream::Error => self.errors.push(byte),
        }
    }

    fn check(&mut self) -> Result<()> {
        self.spent += 1;
        if self.spent > FUEL {
            return Err(Error::Io);
        }
        Ok(())
    }
}

impl Script<'_> {
    /// Whether a larger engine would have done the same.
    fn was_unconstrained(&self) -> bool {
        let errors = String::from_utf8_lossy(&self.errors).to_lowercase();
        let limits = [
            Error::OutOfMemory,
            Error::TooLarge,
            Error::CallsTooDeep,
            Error::NestedTooDeep,
        ];
        // The ranges of the scale and of GNU dc's subscripts are the engine's too.
        let mut messages = limits.map(Error::message).into_iter().chain([
            "idx too big",
            "scale too large",
            "scale out of range",
        ]);
        self.spent <= FUEL && !messages.any(|message| errors.contains(message))
    }
}

/// The first byte of `input` chooses the dialect and the settings, and the rest is the program.
pub fn run(languages: &[Language], input: &[u8]) {
    let Some((&choices, stored)) = input.split_first() else {
        return;
    };
    let job = job(languages, choices);
    let mut text = Vec::new();
    let mut decoder = Decoder::new();
    decoder.push(stored, &mut text);
    decoder.finish(&mut text);
    let mut script = Script {
        source: Some(Source::StandardInput),
        input: text.iter(),
        output: Vec::new(),
        errors: Vec::new(),
        spent: 0,
    };
    let (dialect, settings) = (job.dialect, &job.settings);
    match job.language {
        Language::Bc => bc_core::interpret::<i128, _, _>(&mut script, dialect, settings),
        Language::BcToDc => bc_core::compile_to_dc(&mut script, dialect, settings),
        Language::Dc => bc_core::interpret_dc::<i128, _, _>(&mut script, dialect, settings),
    };
    let prints_limits = String::from_utf8_lossy(&text).contains("limits");
    if !script.was_unconstrained() || prints_limits {
        let mut hints = Hints::new(&job);
        hints.watch(&text);
        hints.end();
        return;
    }
    let host = capture(&job, stored, Some(PATIENCE), &Stopper::default());
    assert!(!host.stopped, "the host engine hangs");
    assert_eq!(
        host.output.escape_ascii().to_string(),
        script.output.escape_ascii().to_string()
    );
}

fn job(languages: &[Language], choices: u8) -> Job {
    let is_set = |bit: u8| choices >> bit & 1 != 0;
    let language = languages[usize::from(is_set(2)) % languages.len()];
    let is_modern = is_set(5) && language != Language::BcToDc;
    let dialect = if is_modern {
        &Dialect::MODERN
    } else {
        Dialect::ALL[usize::from(choices & 3)]
    };
    let mut job = Job::new(language, dialect);
    job.is_typed = true;
    job.settings.v7_rounding = is_set(3);
    job.settings.leading_zero = is_set(4);
    job.settings.math_library = is_set(6) && language == Language::Bc;
    if is_set(7) {
        job.settings.extensions = Extensions::Warn;
    }
    job
}
