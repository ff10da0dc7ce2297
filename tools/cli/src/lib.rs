//! The `bc11` command.

mod bare;
mod boot;
mod build;
mod calculate;
mod compare;
mod debug_files;
mod demo;
mod execution;
mod failure;
mod front;
mod hardware;
mod image;
mod install;
mod lines;
mod manual;
mod new;
mod pack;
mod pack_writes;
mod paper;
mod race;
mod resume;
mod run;
mod test;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::bail;
use bc_native::{BcCommand, BcOptions, DcCommand, DcOptions, Environment, Job, Source};
use clap::builder::StyledStr;
use clap::{CommandFactory, Parser, Subcommand};

/// bc, compiled to PDP-11 code and run on an emulated PDP-11
///
/// On a terminal it runs in an emulated one; in a pipe it is a plain filter.
#[derive(Parser)]
#[command(
    name = "bc11",
    version,
    args_conflicts_with_subcommands = true,
    after_long_help = notes_of::<BcCommand>()
)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    calculation: Calculation,
}

#[derive(Parser)]
struct Calculation {
    #[command(flatten)]
    bc: BcOptions,
    #[command(flatten, next_help_heading = "The machine")]
    machine: calculate::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Run dc on the PDP-11
    #[command(version, after_long_help = notes_of::<DcCommand>())]
    Dc {
        #[command(flatten)]
        dc: DcOptions,
        #[command(flatten, next_help_heading = "The machine")]
        machine: calculate::Options,
    },
    /// Run a paper tape, a Unix a.out or a SIMH command file
    Run(run::Options),
    /// Boot a disk, a floppy or a magtape
    Boot(boot::Options),
    /// Install Seventh Edition Unix from its tape onto a new pack, and start it for several users
    Install(install::Options),
    /// List, get and put the files on a V6 or V7 pack
    #[command(subcommand)]
    Pack(pack::Command),
    /// Switch on an empty machine, to toggle a program into
    Bare(bare::Options),
    /// Make a Rust crate for the PDP-11
    New(new::Options),
    /// Compile a no_std Rust crate to a paper tape or a Unix executable, and run or test it
    Build(build::Options),
    /// Type each line once, and watch several machines answer it side by side
    ///
    /// The lines of each FILE are raced first. In a pipe the status is 0 if every line's answers
    /// agree, 1 if any differ, and 2 after trouble.
    #[command(mut_arg("files", |files| files.help("Lines to race before standard input is read")))]
    Race(Box<race::Options>),
    /// Run programs on both engines, and show where they differ
    ///
    /// Each FILE is a program of its own; without one, standard input is. The status is 0 if the
    /// outputs agree, 1 if they differ, and 2 after trouble.
    #[command(mut_arg("files", |files| files.help("Programs to compare")))]
    Compare(Box<compare::Options>),
    /// Write out a built-in program, as a paper tape or a Unix executable
    Image(image::Options),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
        /// The command to complete
        #[arg(default_value = "bc11", value_parser = ["bc11", "bc-native", "dc-native"])]
        command: String,
    },
    /// Write the manual pages of all three commands
    Man {
        /// The folder to put them in
        folder: PathBuf,
    },
    /// Carry on from a snapshot
    Resume(resume::Options),
    /// Play a tour that types itself, for a talk or a kiosk
    Demo(demo::Options),
}

/// What the host's command says of the environment and the exit status, which holds here too.
fn notes_of<C: CommandFactory>() -> StyledStr {
    C::command()
        .get_after_long_help()
        .cloned()
        .unwrap_or_default()
}

/// All that `bc11` does.
pub fn main() -> ExitCode {
    let command_line = match parse_arguments() {
        Ok(command_line) => command_line,
        Err(status) if status != ExitCode::SUCCESS && is_comparing() => {
            return compare::TROUBLE.into();
        }
        Err(status) => return status,
    };
    if let Err(error) = execution::choose() {
        report(&error);
        return if is_comparing() { compare::TROUBLE } else { 1 }.into();
    }
    dispatch(command_line).map_or_else(
        |error| {
            report(&error);
            bc_native::failure_status()
        },
        ExitCode::from,
    )
}

/// Describing every command's options takes a tenth of a short run, so that waits until it is needed.
fn parse_arguments() -> Result<CommandLine, ExitCode> {
    let is_command = |word: &str| word == "help" || Command::has_subcommand(word);
    let first = std::env::args_os().nth(1).unwrap_or_default();
    if !first.to_str().is_some_and(is_command)
        && let Ok(calculation) = Calculation::try_parse()
    {
        return Ok(CommandLine {
            command: None,
            calculation,
        });
    }
    bc_native::parse_arguments()
}

fn is_comparing() -> bool {
    std::env::args_os()
        .nth(1)
        .is_some_and(|word| word == "compare" || word == "race")
}

fn dispatch(command_line: CommandLine) -> anyhow::Result<u8> {
    let environment = Environment::of_process();
    match command_line.command {
        None => {
            let Calculation { bc, machine } = command_line.calculation;
            let job = bc.job(&environment)?;
            refuse_misplaced_command(&job)?;
            calculate::main(&job, &machine)
        }
        Some(Command::Run(options)) => run::main(options),
        Some(Command::Boot(options)) => boot::main(options),
        Some(Command::Install(options)) => install::main(options),
        Some(Command::Pack(command)) => pack::main(&command),
        Some(Command::Bare(options)) => bare::main(options),
        Some(Command::New(options)) => new::main(&options),
        Some(Command::Build(options)) => build::main(&options),
        Some(Command::Compare(options)) => Ok(compare::main(&options)),
        Some(Command::Race(options)) => Ok(race::main(&options)),
        Some(Command::Image(options)) => image::main(&options),
        Some(Command::Completions { shell, command }) => manual::completions(shell, &command),
        Some(Command::Man { folder }) => manual::pages(&folder),
        Some(Command::Dc { dc, machine }) => calculate::main(&dc.job(&environment)?, &machine),
        Some(Command::Resume(options)) => resume::main(&options),
        Some(Command::Demo(options)) => demo::main(options),
    }
}

/// After an option, a command's name would be taken for a file's.
fn refuse_misplaced_command(job: &Job) -> anyhow::Result<()> {
    for source in &job.sources {
        if let Source::File(path) = source
            && path.to_str().is_some_and(Command::has_subcommand)
            && !path.is_file()
        {
            bail!(
                "options go after the command: bc11 {} [OPTIONS]",
                path.display()
            );
        }
    }
    Ok(())
}

/// Names an error's causes, unless it is only that the reader of our output has left.
fn report(error: &anyhow::Error) {
    if error.downcast_ref().map(io::Error::kind) != Some(io::ErrorKind::BrokenPipe) {
        complain(&format_args!("{error:#}"));
    }
}

/// Writes on standard output. What stayed in its buffer would be lost in silence, if it is full.
fn print(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}

fn complain(cause: &dyn Display) {
    // Unlike `eprintln!`, this does not panic when standard error is closed.
    drop(writeln!(io::stderr(), "bc11: {cause}"));
}
