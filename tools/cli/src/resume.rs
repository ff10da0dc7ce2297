//! `bc11 resume`.

use std::path::PathBuf;

use anyhow::{Context, bail};
use bc11_host::{Computer, Session, Snapshot, Unix};
use bc11_ui::Opening;

use crate::front::{self, Front};
use crate::guest::Guest;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// A file written by F9 or by the debugger's `save`
    snapshot: PathBuf,
    #[command(flatten)]
    front: Front,
}

pub(crate) fn main(options: &Options) -> anyhow::Result<u8> {
    let snapshot = Snapshot::read(&options.snapshot)?;
    let mut session = restore(&snapshot).with_context(|| options.snapshot.display().to_string())?;
    let opening = snapshot
        .terminal
        .map_or(Opening::Blank, |terminal| Opening::Resumed(terminal.into()));
    front::drive_from(opening, session.as_mut(), &options.front)
}

fn restore(snapshot: &Snapshot) -> anyhow::Result<Box<dyn Session>> {
    Ok(match snapshot.kind.as_str() {
        Guest::KIND => Box::new(Guest::restore(&snapshot.state)?),
        Computer::KIND => Box::new(Computer::restore(&snapshot.state)?),
        Unix::KIND => Box::new(Unix::restore(&snapshot.state)?),
        other => bail!("this bc11 cannot resume a run of the kind {other:?}"),
    })
}
