//! dc's own options.

use std::ffi::OsString;
use std::path::PathBuf;

use bc_core::Dialect;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::{CommonOptions, Environment, UsageError, expression_source, require};
use crate::{Job, Language, Source};

/// The options of dc.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None, args_override_self = true, infer_long_args = true)]
pub struct DcOptions {
    // It comes first because `common` takes the `-e` arguments out of the matches.
    #[command(flatten)]
    scripts: Scripts,
    #[command(flatten)]
    common: CommonOptions,
    /// Accepted for BSD's sake: two-byte register names are always on in bsd and gnu
    #[arg(short = 'x', long)]
    extended_registers: bool,
    /// Programs to run; - is standard input, which v7 and ultrix always read last
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl DcOptions {
    /// Checks the options, and joins them with what the environment asks for.
    pub fn job(&self, environment: &Environment) -> Result<Job, UsageError> {
        let mut job = Job::new(Language::Dc, self.common.dialect(environment)?);
        let is_old = [Dialect::V7, Dialect::ULTRIX].contains(job.dialect);
        require(
            !self.extended_registers || !is_old,
            "-x",
            &job,
            "bsd or gnu",
        )?;
        if *job.dialect == Dialect::GNU {
            job.settings.line_length = environment.text("DC_LINE_LENGTH").and_then(line_length);
        }
        self.common.apply(&mut job)?;
        job.sources = self.scripts.0.clone();
        job.sources.extend(self.files.iter().map(file_source));
        if job.sources.is_empty() || is_old && !job.sources.contains(&Source::StandardInput) {
            job.sources.push(Source::StandardInput);
        }
        Ok(job)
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

fn file_source(path: &PathBuf) -> Source {
    if path == "-" {
        Source::StandardInput
    } else {
        Source::File(path.clone())
    }
}

/// The `-e` and `-f` arguments in the order given, which derived options do not keep.
#[derive(Clone, Debug, Default)]
struct Scripts(Vec<Source>);

impl Args for Scripts {
    fn augment_args(command: Command) -> Command {
        let file = Arg::new("file").short('f').long("file").value_name("FILE");
        let file = file
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf));
        command.arg(file.help("Run FILE, in its turn among the -e lines"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Scripts {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let lines = matches
            .get_many::<OsString>("expressions")
            .into_iter()
            .flatten();
        let files = matches.get_many::<PathBuf>("file").into_iter().flatten();
        let mut scripts: Vec<_> = places("expressions")
            .zip(lines.filter_map(|line| expression_source([line])))
            .chain(places("file").zip(files.map(file_source)))
            .collect();
        scripts.sort_by_key(|(place, _)| *place);
        Ok(Self(
            scripts.into_iter().map(|(_, source)| source).collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|scripts| *self = scripts)
    }
}
