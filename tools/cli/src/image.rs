//! `bc11 image`: the built-in programs, for other simulators and real machines.

use std::path::{Path, PathBuf};

use anyhow::bail;
use bc11_images::{IMAGES, SMALL_TAPE};
use clap::builder::PossibleValuesParser;

/// The v7 bc for a machine with 56 KB and no memory management.
const SMALL: &str = "bc-small";

// A doc comment would become the command's description.
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// Which program
    #[arg(value_parser = names())]
    name: String,
    /// Where to write it; `-` is standard output
    file: PathBuf,
    /// Write a Seventh Edition executable in place of a paper tape
    #[arg(long, alias = "aout")]
    a_out: bool,
}

fn names() -> PossibleValuesParser {
    PossibleValuesParser::new(IMAGES.iter().map(|image| image.name()).chain([SMALL]))
}

pub(crate) fn main(options: &Options) -> anyhow::Result<u8> {
    let image = IMAGES.iter().find(|image| image.name() == options.name);
    let bytes = match (image, options.a_out) {
        (Some(image), true) => image.a_out(),
        (Some(image), false) => image.tape().to_vec(),
        (None, true) => {
            bail!("{SMALL} shares its addresses with the kernel, and exists only as a tape")
        }
        (None, false) => SMALL_TAPE.to_vec(),
    };
    if options.file == Path::new("-") {
        crate::print(&bytes)?;
    } else {
        bc11_host::write_file(&options.file, &bytes)?;
    }
    Ok(0)
}
