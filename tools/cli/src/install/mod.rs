//! `bc11 install`: from the Seventh Edition's tape to a running system.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bc11_emu::Model;
use bc11_emu::devices::DeviceKind;
use bc11_host::{Computer, Session, write_file};
use bc11_media::{Compression, tape_files, unpack};

use crate::front::{Front, drive};
use crate::hardware::Hardware;
use crate::pack_writes::PackWrites;

const INSTALL: &str = include_str!("install-v7.ini");
const START: &str = include_str!("start-v7.ini");
/// Five times the tape.
const LARGEST_TAPE: u64 = 64 << 20;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// The Seventh Edition's distribution tape, such as v7.tap.gz
    #[arg(value_name = "TAPE")]
    distribution: PathBuf,
    /// The pack to make. A command file that starts it is written beside it, as NAME.ini
    #[arg(default_value = "v7.dsk")]
    pack: PathBuf,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    front: Front,
}

pub(crate) fn main(options: Options) -> Result<u8> {
    let Options {
        distribution,
        pack,
        hardware,
        front,
    } = options;
    // The tape's own programs cannot use a Unibus controller on an 11/70.
    let model = hardware.model;
    let (controller, driver) = match model {
        Model::PDP11_45 => ("tm", "tm"),
        Model::PDP11_70 => ("tu", "ht"),
        _ => anyhow::bail!("the tape's kernels need an 11/45 or an 11/70, not an {model}"),
    };
    check_tape(&distribution)?;
    let start_file = pack.with_extension("ini");
    ensure!(start_file != pack, "a pack's name cannot end in .ini");
    for path in [&pack, &start_file] {
        ensure!(
            path.symlink_metadata().is_err(),
            "{} exists, and is never replaced: remove it, or name another pack",
            path.display()
        );
    }
    let name = quotable(pack.file_name().map_or(&pack, Path::new))?.replace('%', "%%");
    let start = |pack: &str| {
        let text = START.replace("{model}", &model.to_string());
        text.replace("{controller}", controller)
            .replace("{pack}", pack)
    };
    let mut setup = hardware.setup(&front)?;
    setup.write = true;
    setup.arguments = vec![
        quotable(&distribution)?.into(),
        quotable(&pack)?.into(),
        format!("{controller}0"),
        driver.into(),
        quotable(&start_file)?.into(),
    ];
    let commands = INSTALL.to_owned() + &start("%2");
    let mut computer = Computer::with_commands(Path::new("install"), commands.as_bytes(), &setup)?;
    write_file(&start_file, start(&format!("%~p0{name}")).as_bytes())?;
    let status = drive(&mut computer, &front, PackWrites::InPlace);
    // Setting up the lines is the first thing after the installation.
    if computer
        .machine()
        .devices()
        .lines(DeviceKind::DC11)
        .is_empty()
    {
        _ = std::fs::remove_file(&start_file);
        status?;
        anyhow::bail!(
            "the installation did not finish: remove {}, if it is there, and try again",
            pack.display()
        );
    }
    status
}

/// A path that can stand between a command file's quotes.
fn quotable(path: &Path) -> Result<&str> {
    let is_plain = |text: &&str| !text.contains(|it: char| it == '"' || it.is_control());
    let text = path.to_str().filter(is_plain);
    text.with_context(|| format!("{}: a command file cannot hold this name", path.display()))
}

/// The dialogue would wait for ever for another tape's prompts.
fn check_tape(path: &Path) -> Result<()> {
    let mut bytes = bc11_host::read_file(path)?;
    if Compression::of(&bytes).is_some() {
        bytes = unpack(&bytes[..], LARGEST_TAPE).with_context(|| path.display().to_string())?;
    }
    let files = tape_files(&bytes).unwrap_or_default();
    let has_kernel = |record: &&[u8]| record.windows(8).any(|name| name == b"hphtunix");
    ensure!(
        files.len() >= 7 && files[5].records().iter().any(has_kernel),
        "{}: this is not the Seventh Edition's distribution tape; to boot another, use `bc11 boot`",
        path.display()
    );
    Ok(())
}
