//! The options that describe a machine, for `bc11 boot` and `bc11 run`.

use anyhow::{Context, Result, ensure};
use bc11_emu::Model;
use bc11_host::{Setup, Speed};

use crate::front::Front;
use crate::paper::PaperFiles;

/// Long enough for the pauses of an ordinary command, and short enough to sit through.
const THROTTLED_LINGER: u64 = 10_000_000_000;

#[derive(clap::Args)]
#[command(next_help_heading = "The machine")]
pub(crate) struct Hardware {
    /// The processor: 11/20, 11/34, 11/40, 11/45 or 11/70
    #[arg(long, default_value = "11/70")]
    pub(crate) model: Model,
    /// Memory in kilobytes [default: all that the model takes, up to 1024]
    #[arg(long, value_name = "KB", value_parser = clap::value_parser!(u32).range(1..=4096))]
    memory: Option<u32>,
    /// The console switches
    #[arg(long, value_name = "OCTAL", value_parser = octal)]
    switches: Option<u16>,
    /// Let the program change the disk image files
    #[arg(long)]
    write: bool,
    #[command(flatten)]
    paper: PaperFiles,
    /// Pass all eight bits through the console, and leave newlines as they are
    #[arg(long)]
    eight_bit: bool,
}

impl Hardware {
    /// A Unix program has a processor, and no other hardware.
    pub(crate) fn ensure_only_model(&self) -> Result<()> {
        let given = self.memory.is_some() || self.switches.is_some() || self.paper.is_given();
        ensure!(
            !(given || self.write || self.eight_bit),
            "an a.out file runs without devices: of the machine's options, only --model applies"
        );
        Ok(())
    }

    pub(crate) fn setup(self, front: &Front) -> Result<Setup> {
        self.paper.ensure_apart_from(front)?;
        let mut setup = Setup::new(self.model, front.console());
        if let Some(kilobytes) = self.memory {
            // The round sizes 64, 256 and 4096 count the I/O page.
            let (bytes, most) = (kilobytes << 10, self.model.max_memory());
            setup.config.memory = if bytes == most.next_power_of_two() {
                most
            } else {
                bytes
            };
        }
        setup.switches = self.switches.unwrap_or(0).into();
        setup.write = self.write;
        setup.reader = self.paper.reader;
        setup.punch = self.paper.punch;
        setup.printer = self.paper.printer;
        setup.eight_bit = self.eight_bit;
        if front.speed() != Speed::Max {
            setup.linger = THROTTLED_LINGER;
        }
        Ok(setup)
    }
}

pub(crate) fn octal(text: &str) -> Result<u16> {
    u16::from_str_radix(text, 8)
        .ok()
        .context("expected an octal number up to 177777")
}
