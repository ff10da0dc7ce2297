//! The command line that both engines take, and how it becomes a [`Job`].

mod dc;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use bc_core::{Dialect, Extensions, Settings};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};

use crate::{Job, Language, Source};
pub use dc::DcOptions;

/// A command line that makes no sense.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UsageError {
    /// `BC_DIALECT` names no dialect.
    #[error("BC_DIALECT is {0:?}; it must be v7, ultrix, bsd or gnu")]
    UnknownDialect(String),
    /// An option belongs to other dialects than the chosen one.
    #[error("{option} does not apply to the {dialect} dialect; use --dialect {cure}")]
    WrongDialect {
        /// The option as it is typed.
        option: &'static str,
        /// The chosen dialect.
        dialect: &'static str,
        /// The dialects that have the option.
        cure: &'static str,
    },
    /// `-c` and `-l` were both given.
    #[error("-c cannot be used with -l: the library is built in, and is not a dc program")]
    CompiledLibrary,
    /// `BC_ENV_ARGS` does not parse.
    #[error("in BC_ENV_ARGS: {0}")]
    EnvironmentArguments(String),
}

/// What a command learns from its surroundings. The default has no name and no variables.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    command_name: OsString,
    variables: HashMap<&'static str, OsString>,
}

impl Environment {
    /// The name and variables of this process.
    pub fn of_process() -> Self {
        let command = std::env::args_os().next().unwrap_or_default();
        Self {
            command_name: Path::new(&command).file_stem().unwrap_or_default().into(),
            variables: [
                "BC_DIALECT",
                "BC_ENV_ARGS",
                "BC_LINE_LENGTH",
                "DC_LINE_LENGTH",
                "POSIXLY_CORRECT",
            ]
            .into_iter()
            .filter_map(|name| Some((name, std::env::var_os(name)?)))
            .collect(),
        }
    }

    /// The same, as if this variable had this value.
    pub fn with(mut self, variable: &'static str, value: impl Into<OsString>) -> Self {
        self.variables.insert(variable, value.into());
        self
    }

    /// The same, as if this variable were not set.
    pub fn without(mut self, variable: &str) -> Self {
        self.variables.remove(variable);
        self
    }

    fn text(&self, name: &str) -> Option<String> {
        Some(self.variables.get(name)?.to_string_lossy().into_owned())
    }

    fn dialect(&self) -> Result<&'static Dialect, UsageError> {
        match self.text("BC_DIALECT").filter(|name| !name.is_empty()) {
            Some(name) => dialect_named(&name).ok_or(UsageError::UnknownDialect(name)),
            None if self.command_name == "bc" || self.command_name == "dc" => Ok(&Dialect::GNU),
            None => Ok(&Dialect::V7),
        }
    }
}

fn dialect_named(name: &str) -> Option<&'static Dialect> {
    Dialect::ALL
        .into_iter()
        .find(|dialect| dialect.name.eq_ignore_ascii_case(name))
}

fn dialect_parser() -> impl TypedValueParser<Value = &'static Dialect> {
    PossibleValuesParser::new(Dialect::ALL.map(|dialect| dialect.name))
        .try_map(|name| dialect_named(&name).ok_or("no such dialect"))
}

// The options that bc and dc share. A doc comment here would become the command's description.
#[derive(Args, Clone, Debug, Default)]
struct CommonOptions {
    /// The language to speak [default: $BC_DIALECT, or else v7]
    #[arg(long, value_name = "NAME", value_parser = dialect_parser(), ignore_case = true)]
    dialect: Option<&'static Dialect>,
    /// Run EXPR as a line of input, before any file; may be repeated
    #[arg(
        short,
        long = "expression",
        value_name = "EXPR",
        allow_hyphen_values = true
    )]
    expressions: Vec<OsString>,
    /// Print a zero before the point: 0.25
    #[arg(short = 'z', long)]
    leading_zero: bool,
    /// Never wrap long numbers
    #[arg(short = 'L', long)]
    no_wrap: bool,
    /// Stop at the first error, with status 1
    #[arg(long)]
    exit_on_error: bool,
    /// Cut negative numbers as the Seventh Edition did: -1.25*1.25 is -1.57
    #[arg(long)]
    v7_rounding: bool,
    /// Act as on a terminal: write each line at once, and survive Ctrl-C
    #[arg(short, long)]
    interactive: bool,
    /// Print no banner
    #[arg(short, long)]
    quiet: bool,
    /// Print no hints about input that is probably mistyped
    #[arg(long)]
    no_hints: bool,
}

impl CommonOptions {
    fn dialect(&self, environment: &Environment) -> Result<&'static Dialect, UsageError> {
        self.dialect.map_or_else(|| environment.dialect(), Ok)
    }

    /// Adds these options to `job`, all but the sources.
    fn apply(&self, job: &mut Job) -> Result<(), UsageError> {
        let is_old = [Dialect::V7, Dialect::ULTRIX].contains(job.dialect);
        require(
            !self.v7_rounding || is_old,
            "--v7-rounding",
            job,
            "v7 or ultrix",
        )?;
        job.settings.leading_zero |= self.leading_zero;
        job.settings.exit_on_error |= self.exit_on_error;
        job.settings.v7_rounding |= self.v7_rounding;
        job.interactive |= self.interactive;
        job.quiet |= self.quiet;
        job.hints &= !self.no_hints;
        if self.no_wrap {
            job.settings.line_length = Some(0);
        }
        Ok(())
    }
}

fn require(
    fits: bool,
    option: &'static str,
    job: &Job,
    cure: &'static str,
) -> Result<(), UsageError> {
    let dialect = job.dialect.name;
    fits.then_some(()).ok_or(UsageError::WrongDialect {
        option,
        dialect,
        cure,
    })
}

/// The `-e` arguments as one source, a line each.
fn expression_source<'a>(expressions: impl IntoIterator<Item = &'a OsString>) -> Option<Source> {
    let lines = expressions
        .into_iter()
        .flat_map(|line| [line.as_encoded_bytes(), b"\n"]);
    let text: Vec<u8> = lines.flatten().copied().collect();
    (!text.is_empty()).then_some(Source::Expressions(text))
}

/// The options of bc.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None, args_override_self = true, infer_long_args = true)]
pub struct BcOptions {
    /// Define the functions s, c, a, l, e and j, and start with scale=20
    #[arg(short = 'l', long)]
    mathlib: bool,
    /// Print the dc program instead of running it (not gnu)
    #[arg(short, long, short_alias = 'd')]
    compile: bool,
    /// Refuse extensions to POSIX bc (gnu)
    #[arg(short, long)]
    standard: bool,
    /// Warn of extensions to POSIX bc (gnu)
    #[arg(short, long)]
    warn: bool,
    #[command(flatten)]
    common: CommonOptions,
    /// Programs to run before standard input is read
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct EnvironmentArguments {
    #[command(flatten)]
    options: BcOptions,
}

impl BcOptions {
    /// Checks the options, and joins them with what the environment asks for.
    pub fn job(&self, environment: &Environment) -> Result<Job, UsageError> {
        let mut job = Job::new(Language::Bc, self.common.dialect(environment)?);
        let earlier = if *job.dialect == Dialect::GNU {
            apply_gnu_variables(environment, &mut job.settings)?
        } else {
            Self::default()
        };
        earlier.apply(&mut job)?;
        self.apply(&mut job)?;
        if job.language == Language::BcToDc && job.settings.math_library {
            return Err(UsageError::CompiledLibrary);
        }
        let expressions = earlier
            .common
            .expressions
            .iter()
            .chain(&self.common.expressions);
        let files = |options: &Self| options.files.clone().into_iter().map(Source::File);
        // The environment's files hold definitions, which the expressions may want.
        job.sources = files(&earlier)
            .chain(expression_source(expressions))
            .chain(files(self))
            .chain([Source::StandardInput])
            .collect();
        Ok(job)
    }

    fn apply(&self, job: &mut Job) -> Result<(), UsageError> {
        let is_gnu = *job.dialect == Dialect::GNU;
        require(!self.compile || !is_gnu, "-c", job, "v7, ultrix or bsd")?;
        require(!self.standard || is_gnu, "-s", job, "gnu")?;
        require(!self.warn || is_gnu, "-w", job, "gnu")?;
        if self.compile {
            job.language = Language::BcToDc;
        }
        job.settings.math_library |= self.mathlib;
        if self.standard {
            job.settings.extensions = Extensions::Refuse;
        } else if self.warn && job.settings.extensions == Extensions::Allow {
            job.settings.extensions = Extensions::Warn;
        }
        self.common.apply(job)
    }
}

/// Applies the variables that only GNU bc reads, and returns the options in `BC_ENV_ARGS`.
fn apply_gnu_variables(
    environment: &Environment,
    settings: &mut Settings,
) -> Result<BcOptions, UsageError> {
    if environment.variables.contains_key("POSIXLY_CORRECT") {
        settings.extensions = Extensions::Refuse;
    }
    settings.line_length = environment
        .text("BC_LINE_LENGTH")
        .and_then(|text| line_length(&text));
    let Some(words) = environment.text("BC_ENV_ARGS") else {
        return Ok(BcOptions::default());
    };
    let parsed = EnvironmentArguments::try_parse_from(words.split_whitespace());
    let complaint = match parsed {
        Ok(parsed) if parsed.options.common.dialect.is_none() => return Ok(parsed.options),
        Ok(_) => "--dialect comes too late here; set BC_DIALECT".to_owned(),
        Err(error) => {
            let text = error.to_string();
            text.lines()
                .next()
                .unwrap_or_default()
                .trim_start_matches("error: ")
                .to_owned()
        }
    };
    Err(UsageError::EnvironmentArguments(complaint))
}

/// Reads `BC_LINE_LENGTH` as GNU bc does: the leading number counts, and none at all is zero.
fn line_length(text: &str) -> Option<usize> {
    let text = text.trim_start();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let digits = unsigned.bytes().take_while(u8::is_ascii_digit);
    let length = digits.fold(0_usize, |length, digit| {
        length
            .saturating_mul(10)
            .saturating_add(usize::from(digit - b'0'))
    });
    (length == 0 || length > 2 && !text.starts_with('-')).then_some(length)
}

#[cfg(test)]
mod tests;
