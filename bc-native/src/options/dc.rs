//! dc's own options.

use std::path::PathBuf;

use bc_core::Dialect;
use clap::{Args, Parser};

use super::scripts::{Naming, Scripts, file_source};
use super::{CommonOptions, Environment, UsageError, modern, parse_variable, require};
use crate::{Job, Language, Source};

/// The options of dc.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None, args_override_self = true, infer_long_args = true)]
pub struct DcOptions {
    // It comes first because the others take their arguments out of the matches.
    #[command(flatten)]
    scripts: Scripts,
    #[command(flatten)]
    common: CommonOptions,
    /// modern: a blank begins a register name of any length. bsd and gnu always take two-byte names
    #[arg(short = 'x', long, alias = "extended-register")]
    extended_registers: bool,
    /// As --digit-clamp
    #[arg(short = 'c', hide = true, overrides_with = "no_digit_clamp")]
    short_digit_clamp: bool,
    /// Programs to run; - is standard input, which v7 and ultrix always read last
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct EnvironmentArguments {
    #[command(flatten)]
    options: DcOptions,
}

impl DcOptions {
    /// Checks the options, and joins them with what the environment asks for.
    pub fn job(&self, environment: &Environment) -> Result<Job, UsageError> {
        let mut job = Job::new(Language::Dc, self.common.dialect(environment)?);
        let mut earlier = Self::default();
        if *job.dialect == Dialect::MODERN {
            modern::apply_variables(environment, &mut job);
            if let Some(words) = environment.text("DC_ENV_ARGS") {
                let parsed =
                    parse_variable(modern::words(&words), |parsed: EnvironmentArguments| {
                        (parsed.options.common.dialect, parsed.options)
                    });
                earlier = parsed.map_err(UsageError::DcEnvironmentArguments)?;
            }
        } else if *job.dialect == Dialect::GNU {
            job.settings.line_length = environment.text("DC_LINE_LENGTH").and_then(line_length);
        } else {
            job.ignores_line_length = environment.variables.contains_key("DC_LINE_LENGTH");
        }
        earlier.apply(&mut job)?;
        self.apply(&mut job)?;
        job.sources = self.sources(&earlier, environment, &job);
        let globals = self.common.globals.source(&earlier.common.globals, &job)?;
        job.sources.splice(..0, globals);
        Ok(job)
    }

    fn apply(&self, job: &mut Job) -> Result<(), UsageError> {
        let is_old = job.dialect.has_terse_messages();
        require(
            !self.extended_registers || !is_old,
            "-x",
            job,
            "bsd, gnu or modern",
        )?;
        job.settings.extended_registers |=
            self.extended_registers && *job.dialect == Dialect::MODERN;
        self.common.apply(self.short_digit_clamp, job)
    }

    fn sources(&self, earlier: &Self, environment: &Environment, job: &Job) -> Vec<Source> {
        if *job.dialect == Dialect::MODERN {
            return modern::sources(&earlier.scripts, &self.scripts, environment, job);
        }
        let mut sources: Vec<_> = self.scripts.named(Naming::Option).collect();
        sources.extend(self.files.iter().map(|path| file_source(path)));
        let is_old = job.dialect.has_terse_messages();
        if sources.is_empty() || is_old && !sources.contains(&Source::StandardInput) {
            sources.push(Source::StandardInput);
        }
        sources
    }
}

/// Unlike GNU bc, GNU dc leaves the newline out of its count.
fn line_length(text: String) -> Option<usize> {
    match text.parse().ok()? {
        0 => Some(0),
        1 => None,
        length => usize::checked_add(length, 1),
    }
}
