//! `bc11 bare`.

use anyhow::{Result, ensure};
use bc11_host::Computer;
use bc11_ui::Opening;

use crate::front::{Front, drive_from};
use crate::hardware::Hardware;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    front: Front,
}

pub(crate) fn main(Options { hardware, front }: Options) -> Result<u8> {
    ensure!(
        front.room.has_window() || front.room.debug_script.is_some(),
        "a bare machine needs a terminal to draw its panel on, or a --debug-script"
    );
    let writes = hardware.pack_writes();
    let mut computer = Computer::bare(&hardware.setup(&front)?)?;
    drive_from(Opening::Bare, &mut computer, &front, writes)
}
