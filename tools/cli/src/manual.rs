//! `bc11 completions` and `bc11 man`, made from the command lines themselves.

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
    crate::print(&script)?;
    Ok(0)
}

pub(crate) fn pages(folder: &Path) -> anyhow::Result<u8> {
    std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    for command in commands() {
        let mut command = command
            .propagate_version(true)
            .disable_help_subcommand(true);
        command.build();
        write_pages(&command, folder)?;
    }
    Ok(0)
}

fn write_pages(command: &clap::Command, folder: &Path) -> anyhow::Result<()> {
    let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
    page.render(&mut text)?;
    bc11_host::write_file(&folder.join(page.get_filename()), &text)?;
    let mut shown = command
        .get_subcommands()
        .filter(|command| !command.is_hide_set());
    shown.try_for_each(|command| write_pages(command, folder))
}
