//! The command line that both engines take, and how it becomes a [`Job`].

mod dc;
mod modern;
mod scripts;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use bc_core::{Dialect, Extensions};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};

use crate::{Job, Language, Source};
pub use dc::DcOptions;
use scripts::{Globals, Naming, Scripts, join_expressions};

/// A command line that makes no sense.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UsageError {
    /// `BC_DIALECT` names no dialect.
    #[error("BC_DIALECT is {0:?}; it must be v7, ultrix, bsd, gnu or modern")]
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
    /// `DC_ENV_ARGS` does not parse.
    #[error("in DC_ENV_ARGS: {0}")]
    DcEnvironmentArguments(String),
    /// The value of `--scale`, `--ibase`, `--obase` or `--seed` is not a number.
    #[error("--{name} takes decimal digits with no sign, not {value:?}")]
    NotANumber {
        /// The option, without its dashes.
        name: &'static str,
        /// What it was given.
        value: String,
    },
    /// `-r` names something other than a keyword that POSIX lacks.
    #[error("-r takes a keyword that POSIX bc lacks, such as abs; {0:?} is not one")]
    NotAKeyword(String),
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
                "BC_DIGIT_CLAMP",
                "BC_ENV_ARGS",
                "BC_EXPR_EXIT",
                "BC_LINE_LENGTH",
                "DC_DIGIT_CLAMP",
                "DC_ENV_ARGS",
                "DC_EXPR_EXIT",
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

    pub(crate) fn dialect(&self) -> Result<&'static Dialect, UsageError> {
        match self.text("BC_DIALECT").filter(|name| !name.is_empty()) {
            Some(name) => Dialect::named(&name).ok_or(UsageError::UnknownDialect(name)),
            None if self.command_name == "bc" || self.command_name == "dc" => Ok(&Dialect::GNU),
            None => Ok(&Dialect::V7),
        }
    }
}

fn dialect_parser() -> impl TypedValueParser<Value = &'static Dialect> {
    PossibleValuesParser::new(Dialect::EVERY.iter().map(|dialect| dialect.name))
        .try_map(|name| Dialect::named(&name).ok_or("no such dialect"))
}

// The options that bc and dc share. A doc comment here would become the command's description.
#[derive(Args, Clone, Debug, Default)]
struct CommonOptions {
    /// The language to speak [default: $BC_DIALECT, or else v7]
    #[arg(long, value_name = "NAME", value_parser = dialect_parser(), ignore_case = true)]
    dialect: Option<&'static Dialect>,
    /// Run EXPR as a line of input, before any file (in modern, in its turn); may be repeated
    #[arg(
        short,
        long = "expression",
        value_name = "EXPR",
        allow_hyphen_values = true
    )]
    expressions: Vec<OsString>,
    /// Print a zero before the point: 0.25
    #[arg(short = 'z', long, alias = "leading-zeroes")]
    leading_zero: bool,
    /// Never wrap long numbers
    #[arg(short = 'L', long, alias = "no-line-length")]
    no_wrap: bool,
    /// Stop at the first error, with a status that is not 0
    #[arg(long)]
    exit_on_error: bool,
    /// Cut negative numbers as the Seventh Edition did: -1.25*1.25 is -1.57
    #[arg(long)]
    v7_rounding: bool,
    /// Act as on a terminal: write each line at once, and survive Ctrl-C
    #[arg(short, long, alias = "i")]
    interactive: bool,
    /// Print no banner
    #[arg(short, long)]
    quiet: bool,
    /// Print no hints about input that is probably mistyped
    #[arg(long)]
    no_hints: bool,
    #[command(flatten)]
    globals: Globals,
    /// Lower a digit that is too large for the input base; also -c (modern)
    #[arg(long, overrides_with = "no_digit_clamp")]
    digit_clamp: bool,
    /// Take such a digit at its face value, as is the default (modern)
    #[arg(short = 'C', long)]
    no_digit_clamp: bool,
    /// Accepted for gavinhoward/bc's sake: there is never a prompt
    #[arg(short = 'P', long, short_alias = 'R', alias = "no-read-prompt")]
    no_prompt: bool,
}

impl CommonOptions {
    fn dialect(&self, environment: &Environment) -> Result<&'static Dialect, UsageError> {
        self.dialect.map_or_else(|| environment.dialect(), Ok)
    }

    /// Adds these options to `job`, all but the sources. `clamps` is a `-c` that means `--digit-clamp`.
    fn apply(&self, clamps: bool, job: &mut Job) -> Result<(), UsageError> {
        let (clamps, is_modern) = (clamps || self.digit_clamp, *job.dialect == Dialect::MODERN);
        require(!clamps || is_modern, "--digit-clamp", job, "modern")?;
        require(!self.no_digit_clamp || is_modern, "-C", job, "modern")?;
        job.settings.clamp_digits = clamps || job.settings.clamp_digits && !self.no_digit_clamp;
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
    // It comes first because the others take their arguments out of the matches.
    #[command(flatten)]
    scripts: Scripts,
    /// Define the functions s, c, a, l, e and j (in modern, many more), and start with scale=20
    #[arg(short = 'l', long)]
    mathlib: bool,
    /// Print the dc program instead of running it (v7, ultrix and bsd)
    #[arg(short, long, short_alias = 'd', overrides_with = "no_digit_clamp")]
    compile: bool,
    /// Refuse extensions to POSIX bc (gnu and modern)
    #[arg(short, long, alias = "s")]
    standard: bool,
    /// Warn of extensions to POSIX bc (gnu and modern)
    #[arg(short, long)]
    warn: bool,
    /// Undo what a function does to scale, ibase, obase and seed (modern)
    #[arg(short, long)]
    global_stacks: bool,
    /// Let the program use KEYWORD as a name; may be repeated (modern)
    #[arg(short, long, value_name = "KEYWORD")]
    redefine: Vec<String>,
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
        let earlier = Self::of_environment(environment, &mut job)?;
        earlier.apply(&mut job)?;
        self.apply(&mut job)?;
        if job.language == Language::BcToDc && job.settings.math_library {
            return Err(UsageError::CompiledLibrary);
        }
        job.sources = if *job.dialect == Dialect::MODERN {
            modern::sources(&earlier.scripts, &self.scripts, environment, &job)
        } else {
            self.sources(&earlier)
        };
        join_expressions(&mut job.sources);
        let globals = self.common.globals.source(&earlier.common.globals, &job)?;
        job.sources.splice(..0, globals);
        Ok(job)
    }

    /// Applies the variables that the dialect reads, and returns the options in `BC_ENV_ARGS`.
    fn of_environment(environment: &Environment, job: &mut Job) -> Result<Self, UsageError> {
        let length = environment.text("BC_LINE_LENGTH");
        let split: fn(&str) -> _ = if *job.dialect == Dialect::MODERN {
            modern::apply_variables(environment, job);
            modern::words
        } else if *job.dialect == Dialect::GNU {
            job.settings.line_length = length.and_then(|text| line_length(&text));
            |text| Ok(text.split_whitespace().map(String::from).collect())
        } else {
            job.ignores_line_length = length.is_some();
            return Ok(Self::default());
        };
        if environment.variables.contains_key("POSIXLY_CORRECT") {
            job.settings.extensions = Extensions::Refuse;
        }
        let Some(text) = environment.text("BC_ENV_ARGS") else {
            return Ok(Self::default());
        };
        let parsed = parse_variable(split(&text), |parsed: EnvironmentArguments| {
            (parsed.options.common.dialect, parsed.options)
        });
        parsed.map_err(UsageError::EnvironmentArguments)
    }

    /// The sources of a dialect that runs `-e` before the files, and then reads standard input.
    fn sources(&self, earlier: &Self) -> Vec<Source> {
        let files = |options: &Self| options.files.clone().into_iter().map(Source::File);
        // The environment's files hold definitions, which the expressions may want.
        let mut sources: Vec<_> = files(earlier)
            .chain(earlier.scripts.named(Naming::Option))
            .chain(self.scripts.named(Naming::Option))
            .chain(files(self))
            .collect();
        if !sources.contains(&Source::StandardInput) {
            sources.push(Source::StandardInput);
        }
        sources
    }

    fn apply(&self, job: &mut Job) -> Result<(), UsageError> {
        let is_modern = *job.dialect == Dialect::MODERN;
        let knows_posix = is_modern || *job.dialect == Dialect::GNU;
        let compiles = self.compile && !is_modern;
        require(
            !compiles || job.dialect.has_dc_output(),
            "-c",
            job,
            "v7, ultrix or bsd",
        )?;
        require(!self.standard || knows_posix, "-s", job, "gnu or modern")?;
        require(!self.warn || knows_posix, "-w", job, "gnu or modern")?;
        require(!self.global_stacks || is_modern, "-g", job, "modern")?;
        require(self.redefine.is_empty() || is_modern, "-r", job, "modern")?;
        if compiles {
            job.language = Language::BcToDc;
        }
        let settings = &mut job.settings;
        settings.math_library |= self.mathlib;
        if self.standard {
            settings.extensions = Extensions::Refuse;
        } else if self.warn && settings.extensions == Extensions::Allow {
            settings.extensions = Extensions::Warn;
        }
        settings.global_stacks |= self.global_stacks;
        settings.global_stacks &= settings.extensions == Extensions::Allow;
        for word in &self.redefine {
            if !settings.free_keyword(word.as_bytes()) {
                return Err(UsageError::NotAKeyword(word.clone()));
            }
        }
        self.common.apply(self.compile && is_modern, job)
    }
}

/// The options in the words of a variable, or what is wrong with them. `open` gives any
/// `--dialect` among them, and the options.
fn parse_variable<P: Parser, O>(
    words: Result<Vec<String>, String>,
    open: impl FnOnce(P) -> (Option<&'static Dialect>, O),
) -> Result<O, String> {
    match P::try_parse_from(words?).map(open) {
        Ok((None, options)) => Ok(options),
        Ok(_) => Err("--dialect comes too late here; set BC_DIALECT".to_owned()),
        Err(error) => {
            let text = error.to_string();
            let line = text.lines().next().unwrap_or_default();
            Err(line.trim_start_matches("error: ").to_owned())
        }
    }
}

/// The magnitude of the number that `text` begins with, or zero if there is none.
fn leading_number(text: &str) -> usize {
    let text = text.trim_start();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let digits = unsigned.bytes().take_while(u8::is_ascii_digit);
    digits.fold(0_usize, |number, digit| {
        number
            .saturating_mul(10)
            .saturating_add(usize::from(digit - b'0'))
    })
}

/// Reads `BC_LINE_LENGTH` as GNU bc does.
fn line_length(text: &str) -> Option<usize> {
    let length = leading_number(text);
    (length == 0 || length > 2 && !text.trim_start().starts_with('-')).then_some(length)
}

#[cfg(test)]
mod tests;
