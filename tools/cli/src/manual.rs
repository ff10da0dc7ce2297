//! `bc11 completions` and `bc11 man`, made from the command lines themselves.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Context;
use bc_native::{BcCommand, DcCommand};
use clap::CommandFactory;
use clap_complete::Shell;

fn commands() -> [clap::Command; 3] {
    [
        crate::CommandLine::command(),
        BcCommand::command(),
        DcCommand::command(),
    ]
}

pub(crate) fn completions(shell: Shell, name: &str) -> anyhow::Result<u8> {
    let command = commands()
        .into_iter()
        .find(|command| command.get_name() == name);
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut command.context("no such command")?,
        name,
        &mut script,
    );
    io::stdout().write_all(&script)?;
    Ok(0)
}

pub(crate) fn pages(folder: &Path) -> anyhow::Result<u8> {
    let write = || {
        std::fs::create_dir_all(folder)?;
        commands().into_iter().try_for_each(|command| {
            clap_mangen::generate_to(command.propagate_version(true), folder)
        })
    };
    write().with_context(|| folder.display().to_string())?;
    Ok(0)
}
