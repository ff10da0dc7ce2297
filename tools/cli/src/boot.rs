//! `bc11 boot`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bc11_emu::devices::DriveType;
use bc11_host::{Computer, Session};
use bc11_session::contents::is_named_as_tape;
use bc11_session::drive_type_named;

use crate::front::{Front, drive};
use crate::hardware::Hardware;
use crate::lines::Lines;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// The image to boot: a disk, a floppy or a magtape, perhaps compressed
    disk: PathBuf,
    /// More images, for the next drives
    more: Vec<PathBuf>,
    /// The type of the disks, in place of the one recognised: rk05, rl02, rp06, rd54, rx01...
    #[arg(long, value_name = "TYPE", value_parser = drive_type)]
    drive: Option<DriveType>,
    /// Fit terminal lines for more users: dz, dc or dl, perhaps with a number, as in dz:16
    #[arg(long, value_name = "DEVICE[:COUNT]")]
    lines: Vec<Lines>,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    front: Front,
}

fn drive_type(text: &str) -> Result<DriveType> {
    drive_type_named(text).with_context(|| {
        let names: Vec<_> = DriveType::ALL.iter().map(DriveType::to_string).collect();
        format!("expected one of {}", names.join(", ").to_lowercase())
    })
}

pub(crate) fn main(options: Options) -> Result<u8> {
    ensure!(
        !is_named_as_tape(&options.disk),
        "{}: this is a paper tape; use `bc11 run`",
        options.disk.display()
    );
    let writes = options.hardware.pack_writes();
    let mut setup = options.hardware.setup(&options.front)?;
    setup.drive = options.drive;
    let mut computer = Computer::with_disks(&options.disk, &options.more, &setup)?;
    let usual =
        (options.lines.is_empty() && options.front.room.telnet.is_some()).then_some(Lines::USUAL);
    for lines in options.lines.into_iter().chain(usual) {
        lines.fit(computer.machine_mut())?;
    }
    drive(&mut computer, &options.front, writes)
}
