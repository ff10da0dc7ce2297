//! `bc11` and `bc11 dc`.

use bc_native::Job;
use bc11_emu::Model;

use crate::front::{self, Front};
use crate::guest::Guest;

// A doc comment would become the command's description.
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// The processor: 11/45 or 11/70
    #[arg(long, default_value = "11/70")]
    model: Model,
    #[command(flatten)]
    front: Front,
}

pub(crate) fn main(job: &Job, options: &Options) -> anyhow::Result<u8> {
    let mut guest = Guest::new(job, options.front.console(), options.model)?;
    front::drive(&mut guest, &options.front)
}
