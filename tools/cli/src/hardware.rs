//! The options that describe a machine, for `bc11 boot` and `bc11 run`.

use anyhow::{Context, Result, ensure};
use bc11_emu::Model;
use bc11_emu::devices::{DeviceKind, DriveType};
use bc11_host::{Setup, Speed};

use crate::front::Front;
use crate::pack_writes::PackWrites;
use crate::paper::PaperFiles;

/// Long enough for the pauses of an ordinary command, and short enough to sit through.
const THROTTLED_LINGER: u64 = 10_000_000_000;

#[derive(clap::Args)]
#[command(next_help_heading = "The machine")]
pub(crate) struct Hardware {
    /// The processor: 11/20, 11/23, 11/34, 11/40, 11/45, 11/70 or 11/73
    #[arg(long, default_value = "11/70")]
    pub(crate) model: Model,
    /// Memory in kilobytes [default: all that the model takes, up to 1024]
    #[arg(long, value_name = "KB", value_parser = clap::value_parser!(u32).range(1..=4096))]
    memory: Option<u32>,
    /// Fit more devices, such as dz,pclk. With rom, the boot ROM asks what to boot
    #[arg(long, value_name = "DEVICES", value_delimiter = ',', value_parser = device)]
    fit: Vec<DeviceKind>,
    /// Leave out standard devices: clk, ptr, ptp, lpt, kl, rk or rl
    #[arg(long, value_name = "DEVICES", value_delimiter = ',', value_parser = standard_device)]
    without: Vec<DeviceKind>,
    /// The controller for magtapes: tm, tu, ts or tq [default: one that suits the tape and the model]
    #[arg(long, value_name = "DEVICE", value_parser = tape_controller)]
    tape: Option<DeviceKind>,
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
    /// Send keys as they are: Backspace as DEL, and small letters to a program that knows only capitals
    #[arg(long)]
    raw_keys: bool,
}

impl Hardware {
    pub(crate) fn pack_writes(&self) -> PackWrites<'static> {
        match self.write {
            true => PackWrites::InPlace,
            false => PackWrites::Nowhere,
        }
    }

    /// A Unix program has a processor, and no other hardware.
    pub(crate) fn ensure_only_model(&self) -> Result<()> {
        let given = self.memory.is_some() || self.switches.is_some() || self.paper.is_given();
        let has_devices = !self.fit.is_empty() || !self.without.is_empty() || self.tape.is_some();
        ensure!(
            !(given || has_devices || self.write || self.eight_bit || self.raw_keys),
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
        for &kind in &self.without {
            setup.config = setup.config.with_device(kind, false);
        }
        let fitted: Vec<_> = self.fit.iter().copied().chain(self.tape).collect();
        for &kind in &fitted {
            setup.config = setup.config.with_device(kind, true);
        }
        for &kind in &fitted {
            let is_there = setup.config.has_device(kind);
            ensure!(
                is_there,
                "the {kind} cannot be fitted: another device has its address"
            );
        }
        setup.switches = self.switches.unwrap_or(0).into();
        setup.write = self.write;
        setup.reader = self.paper.reader;
        setup.punch = self.paper.punch;
        setup.printer = self.paper.printer;
        setup.eight_bit = self.eight_bit;
        setup.raw_keys = self.raw_keys;
        if front.speed() != Speed::Max {
            setup.linger = THROTTLED_LINGER;
        }
        Ok(setup)
    }
}

/// The device of this name, among those that are `wanted`.
fn device_among(text: &str, wanted: fn(DeviceKind) -> bool) -> Result<DeviceKind> {
    let found = DeviceKind::with_mnemonic(text).filter(|&kind| wanted(kind));
    found.with_context(|| {
        let kinds = DeviceKind::ALL.iter().filter(|&&kind| wanted(kind));
        let names: Vec<_> = kinds.map(|kind| kind.mnemonic()).collect();
        format!("expected one of {}", names.join(", "))
    })
}

fn device(text: &str) -> Result<DeviceKind> {
    device_among(text, |_| true)
}

fn standard_device(text: &str) -> Result<DeviceKind> {
    device_among(text, DeviceKind::is_standard)
}

fn tape_controller(text: &str) -> Result<DeviceKind> {
    device_among(text, |kind| kind.drive_types() == [DriveType::Magtape])
}

pub(crate) fn octal(text: &str) -> Result<u16> {
    u16::from_str_radix(text, 8)
        .ok()
        .context("expected an octal number up to 177777")
}
