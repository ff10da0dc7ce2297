//! The arguments that name what is to run, and those that set the globals before it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use bc_core::Syntax;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::{UsageError, expression_source, require};
use crate::{Job, Language, Source};

/// How a source was named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Naming {
    /// By `-e` or `-f`.
    Option,
    Operand,
}

/// The `-e` and `-f` arguments and the files in the order given, which derived options do not keep.
#[derive(Clone, Debug, Default)]
pub(super) struct Scripts(pub(super) Vec<(Naming, Source)>);

impl Scripts {
    pub(super) fn sources(&self) -> impl Iterator<Item = Source> {
        self.0.iter().map(|(_, source)| source.clone())
    }

    pub(super) fn named(&self, naming: Naming) -> impl Iterator<Item = Source> {
        let sources = self.0.iter().filter(move |script| script.0 == naming);
        sources.map(|(_, source)| source.clone())
    }
}

pub(super) fn file_source(path: &Path) -> Source {
    if path == "-" {
        Source::StandardInput
    } else {
        Source::File(path.into())
    }
}

impl Args for Scripts {
    fn augment_args(command: Command) -> Command {
        let file = Arg::new("file").short('f').long("file").value_name("FILE");
        let file = file
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf));
        command.arg(file.help("Run FILE, in its turn among the -e lines; - is standard input"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Scripts {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let paths = |id| matches.get_many::<PathBuf>(id).into_iter().flatten();
        let lines = matches.get_many::<OsString>("expressions");
        let lines = (lines.into_iter().flatten()).filter_map(|line| expression_source([line]));
        let options = (places("expressions").zip(lines))
            .chain(places("file").zip(paths("file").map(|path| file_source(path))));
        let operands = places("files").zip(paths("files").cloned().map(Source::File));
        let mut scripts: Vec<_> = (options
            .map(|(place, source)| (place, (Naming::Option, source))))
        .chain(operands.map(|(place, source)| (place, (Naming::Operand, source))))
        .collect();
        scripts.sort_by_key(|(place, _)| *place);
        Ok(Self(
            scripts.into_iter().map(|(_, script)| script).collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|scripts| *self = scripts)
    }
}

/// Makes each run of `-e` lines one source, so that a definition may span several.
pub(super) fn join_expressions(sources: &mut Vec<Source>) {
    sources.dedup_by(|later, earlier| match (earlier, later) {
        (Source::Expressions(text), Source::Expressions(more)) => {
            text.append(more);
            true
        }
        _ => false,
    });
}

// A doc comment here would become the command's description.
#[derive(Args, Clone, Debug, Default)]
pub(super) struct Globals {
    /// Start with this scale
    #[arg(short = 'S', long, value_name = "N", allow_hyphen_values = true)]
    scale: Option<String>,
    /// Start with this input base, given in decimal
    #[arg(short = 'I', long, value_name = "N", allow_hyphen_values = true)]
    ibase: Option<String>,
    /// Start with this output base, given in decimal
    #[arg(short = 'O', long, value_name = "N", allow_hyphen_values = true)]
    obase: Option<String>,
    /// Start the random numbers from this seed (modern)
    #[arg(
        id = "first_seed",
        short = 'E',
        long = "seed",
        value_name = "N",
        allow_hyphen_values = true
    )]
    seed: Option<String>,
}

impl Globals {
    /// A line that sets them, or else the `earlier` ones. So the engine does the work and the checking.
    pub(super) fn source(&self, earlier: &Self, job: &Job) -> Result<Option<Source>, UsageError> {
        let has_seed = job.dialect.allows(Syntax::MoreBuiltIns);
        require(self.seed.is_none() || has_seed, "--seed", job, "modern")?;
        let mut statements = Vec::new();
        // The others must be read before the input base changes.
        for (name, command, own, earlier) in [
            ("scale", 'k', &self.scale, &earlier.scale),
            ("obase", 'o', &self.obase, &earlier.obase),
            ("seed", 'j', &self.seed, &earlier.seed),
            ("ibase", 'i', &self.ibase, &earlier.ibase),
        ] {
            let Some(value) = own.as_ref().or(earlier.as_ref()) else {
                continue;
            };
            let digits = value.replacen('.', "", 1);
            if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                let value = value.clone();
                return Err(UsageError::NotANumber { name, value });
            }
            statements.push(match job.language {
                Language::Dc => format!("{value}{command} "),
                _ => format!("{name}={value};"),
            });
        }
        let line = statements.concat() + "\n";
        Ok((!statements.is_empty()).then(|| Source::Expressions(line.into_bytes())))
    }
}
