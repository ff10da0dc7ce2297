//! `bc11 boot`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bc11_emu::devices::DriveType;
use bc11_host::Computer;
use bc11_session::contents::is_named_as_tape;

use crate::front::{Front, drive};
use crate::hardware::Hardware;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// The disk image to boot
    disk: PathBuf,
    /// More images, for the next drives
    more: Vec<PathBuf>,
    /// The type of the packs, in place of the one recognised: rk05, rl01 or rl02
    #[arg(long, value_name = "TYPE", value_parser = drive_type)]
    drive: Option<DriveType>,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    front: Front,
}

fn drive_type(text: &str) -> Result<DriveType> {
    let named = DriveType::ALL
        .iter()
        .find(|drive| drive.to_string().eq_ignore_ascii_case(text));
    named.copied().context("expected rk05, rl01 or rl02")
}

pub(crate) fn main(options: Options) -> Result<u8> {
    ensure!(
        !is_named_as_tape(&options.disk),
        "{}: this is a paper tape; use `bc11 run`",
        options.disk.display()
    );
    let mut setup = options.hardware.setup(&options.front)?;
    setup.drive = options.drive;
    drive(
        &mut Computer::with_disks(&options.disk, &options.more, &setup)?,
        &options.front,
    )
}
