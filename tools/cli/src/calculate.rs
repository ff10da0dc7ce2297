//! `bc11` and `bc11 dc`.

use std::sync::Arc;

use bc_native::{Job, Language, Source};
use bc11_emu::Model;
use bc11_guest::Guest;
use bc11_host::{Console, HostFiles};
use bc11_ui::Opening;
use signal_hook::consts::SIGINT;

use crate::front::{self, Front};
use crate::pack_writes::PackWrites;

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
    let console = options.front.console();
    let mut guest = Guest::new(job, console.into(), options.model)?.with_files(Arc::new(HostFiles));
    if job.interactive && console == Console::Pipe {
        signal_hook::flag::register(SIGINT, guest.interrupt_flag())?;
    }
    front::drive_from(
        opening(job),
        &mut guest,
        &options.front,
        PackWrites::Nowhere,
    )
}

/// Neither program has a prompt, and a newcomer would face an empty screen.
fn opening(job: &Job) -> Opening {
    let example = match job.language {
        Language::Bc => "2^100",
        Language::Dc => "2 100^p",
        Language::BcToDc => return Opening::Blank,
    };
    if job.sources != [Source::StandardInput] {
        return Opening::Blank;
    }
    Opening::Greeting(format!(
        "There is no prompt. Type {example} and press Return. Ctrl-D leaves."
    ))
}
