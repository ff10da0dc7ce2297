//! The `bc-native` and `dc-native` commands.

use std::io::{self, BufReader, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use bc_core::{Dialect, Exit};
use clap::{Arg, ArgAction, Command, Parser};

use crate::editor::Editor;
use crate::engine::{self, Connections, Supply};
use crate::{BcOptions, DcOptions, Decoded, Environment, Job, Language, UsageError};

const INPUT_BUFFER_BYTES: usize = 64 << 10;

const BC_NOTES: &str = "\
Environment:
  BC_DIALECT       The dialect, when there is no --dialect
  BC_ENV_ARGS      gnu, modern: options and files that come first
  BC_LINE_LENGTH   gnu, modern: where numbers wrap; 0 is never
  POSIXLY_CORRECT  gnu, modern: as -s
  BC_DIGIT_CLAMP   modern: if not 0, as --digit-clamp
  BC_EXPR_EXIT     modern: if 0, standard input is read after -e and -f

The exit status is 0, even after errors in the program. It is 1 for a bad option, a file that cannot \
be read, output that cannot be written, or an error under --exit-on-error.

In modern, the first error ends the run unless it is interactive. The status is then 1 for an error in \
arithmetic, 2 in syntax, 3 in running, and 4 for a bad option, file or output, or lack of memory.";

const DC_NOTES: &str = "\
Environment:
  BC_DIALECT      The dialect, when there is no --dialect
  DC_LINE_LENGTH  gnu, modern: where numbers wrap; 0 is never
  DC_ENV_ARGS, DC_DIGIT_CLAMP, DC_EXPR_EXIT  modern: as for bc

The exit status is as for bc.";

/// The command line of `bc-native`.
#[derive(Debug, Parser)]
#[command(
    name = "bc-native",
    version,
    about = "An arbitrary-precision calculator language, run on the host",
    after_long_help = BC_NOTES
)]
pub struct BcCommand {
    #[command(flatten)]
    options: BcOptions,
}

/// The command line of `dc-native`.
#[derive(Debug, Parser)]
#[command(
    name = "dc-native",
    version,
    about = "An arbitrary-precision stack calculator, run on the host",
    after_long_help = DC_NOTES
)]
pub struct DcCommand {
    #[command(flatten)]
    options: DcOptions,
}

impl BcCommand {
    /// All that `bc-native` does.
    pub fn main() -> ExitCode {
        main("bc", |command: Self| {
            command.options.job(&Environment::of_process())
        })
    }
}

impl DcCommand {
    /// All that `dc-native` does.
    pub fn main() -> ExitCode {
        main("dc", |command: Self| {
            command.options.job(&Environment::of_process())
        })
    }
}

/// Parses this process's arguments as GNU bc would: `-v` also asks for the version, and a mistake
/// gives status 1, or 4 in `modern`. Help, the version and mistakes are printed, and give the status to exit with.
pub fn parse_arguments<P: Parser>() -> Result<P, ExitCode> {
    let short_version = Arg::new("v")
        .short('v')
        .action(ArgAction::Version)
        .hide(true);
    let with_short_version = |command: Command| match command.get_version() {
        Some(_) => command.arg(&short_version),
        None => command,
    };
    let command = with_short_version(P::command()).mut_subcommands(with_short_version);
    let matches = command.try_get_matches();
    matches
        .and_then(|mut matches| P::from_arg_matches_mut(&mut matches))
        .map_err(|error| {
            let is_lost = error
                .print()
                .is_err_and(|error| error.kind() != io::ErrorKind::BrokenPipe);
            if error.use_stderr() || is_lost {
                failure_status()
            } else {
                ExitCode::SUCCESS
            }
        })
}

/// The status of this process when its options or its output are at fault. That depends on the
/// dialect, which has to be found even in arguments that do not parse.
pub fn failure_status() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    let mut named = arguments
        .windows(2)
        .filter_map(|pair| match pair[0].to_str() {
            Some("--dialect") => pair[1].to_str(),
            _ => pair[1].to_str()?.strip_prefix("--dialect="),
        });
    let dialect = match named.next_back() {
        Some(name) => Dialect::named(name),
        None => Environment::of_process().dialect().ok(),
    };
    ExitCode::from(dialect.map_or(Exit::Failure, Dialect::fatal_exit) as u8)
}

fn main<P: Parser>(name: &str, check: impl FnOnce(P) -> Result<Job, UsageError>) -> ExitCode {
    let job = match parse_arguments().map(check) {
        Ok(Ok(job)) => job,
        Ok(Err(error)) => return fail(name, &error),
        Err(status) => return status,
    };
    let at_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let editor = at_terminal.then(Editor::new).and_then(Result::ok);
    match engine::thread()
        .spawn(move || run(&job, at_terminal, editor))
        .map(|thread| thread.join())
    {
        Ok(Ok(Ok(status))) => ExitCode::from(status as u8),
        // The reader has all that it wanted.
        Ok(Ok(Err(error))) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Ok(Ok(Err(error))) => fail(name, &format_args!("cannot write the output: {error}")),
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => fail(name, &format_args!("cannot start: {error}")),
    }
}

fn fail(name: &str, cause: &dyn std::fmt::Display) -> ExitCode {
    // Unlike `eprintln!`, this does not panic when standard error is closed too.
    drop(writeln!(io::stderr(), "{name}: {cause}"));
    failure_status()
}

fn run(job: &Job, at_terminal: bool, editor: Option<Editor>) -> io::Result<Exit> {
    let (mut output, mut errors) = (io::stdout().lock(), io::stderr());
    let is_interactive = at_terminal || job.interactive;
    let interrupt = Arc::new(AtomicBool::new(false));
    if is_interactive {
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&interrupt))?;
    }
    if at_terminal && !job.quiet && job.language == Language::Bc && *job.dialect == Dialect::GNU {
        let version = env!("CARGO_PKG_VERSION");
        writeln!(
            output,
            "bc-native {version}, gnu dialect. Type `quit' or Ctrl-D to leave."
        )?;
    }
    let input: Box<dyn Supply> = match editor {
        Some(editor) => Box::new(editor),
        None => Box::new(Decoded::new(BufReader::with_capacity(
            INPUT_BUFFER_BYTES,
            io::stdin(),
        ))),
    };
    let (output, errors) = (&mut output, &mut errors);
    engine::run(
        job,
        Connections {
            input,
            output,
            errors,
            is_interactive,
            interrupt,
        },
    )
}
