//! The `bc11` command.

mod calculate;
mod front;
mod guest;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::bail;
use bc_native::{BcOptions, DcOptions, Environment, Job, Source};
use clap::{Parser, Subcommand};

/// bc, compiled to PDP-11 code and run on an emulated PDP-11
///
/// On a terminal it runs in an emulated one; in a pipe it is a plain filter.
#[derive(Parser)]
#[command(
    name = "bc11",
    version,
    args_conflicts_with_subcommands = true,
    disable_help_subcommand = true
)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    bc: BcOptions,
    #[command(flatten, next_help_heading = "The machine")]
    machine: calculate::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Run dc on the PDP-11
    Dc {
        #[command(flatten)]
        dc: DcOptions,
        #[command(flatten, next_help_heading = "The machine")]
        machine: calculate::Options,
    },
}

/// All that `bc11` does.
pub fn main() -> ExitCode {
    let command_line: CommandLine = match bc_native::parse_arguments() {
        Ok(command_line) => command_line,
        Err(status) => return status,
    };
    ExitCode::from(dispatch(command_line).unwrap_or_else(|error| {
        complain(&format_args!("{error:#}"));
        1
    }))
}

fn dispatch(command_line: CommandLine) -> anyhow::Result<u8> {
    let environment = Environment::of_process();
    match command_line.command {
        None => {
            let job = command_line.bc.job(&environment)?;
            refuse_misplaced_command(&job)?;
            calculate::main(&job, &command_line.machine)
        }
        Some(Command::Dc { dc, machine }) => calculate::main(&dc.job(&environment)?, &machine),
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

fn complain(cause: &dyn Display) {
    // Unlike `eprintln!`, this does not panic when standard error is closed.
    drop(writeln!(io::stderr(), "bc11: {cause}"));
}
