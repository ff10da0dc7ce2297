//! The options that put files in the reader, the punch and the printer.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use bc11_host::is_same_file;

use crate::front::Front;

// A doc comment would become the command's description.
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct PaperFiles {
    /// Put a file in the paper tape reader
    #[arg(long, value_name = "FILE")]
    pub(crate) reader: Option<PathBuf>,
    /// Write what is punched to a file
    #[arg(long, value_name = "FILE")]
    pub(crate) punch: Option<PathBuf>,
    /// Write what the line printer prints to a file
    #[arg(long, value_name = "FILE")]
    pub(crate) printer: Option<PathBuf>,
}

impl PaperFiles {
    pub(crate) fn is_given(&self) -> bool {
        self.reader.is_some() || self.punch.is_some() || self.printer.is_some()
    }

    /// The machine guards its own media, but does not know the machine room's files.
    pub(crate) fn ensure_apart_from(&self, front: &Front) -> Result<()> {
        let room = &front.room;
        for (option, other) in [
            ("--debug-script", &room.debug_script),
            ("--record", &room.record),
        ] {
            for output in self.punch.iter().chain(&self.printer) {
                ensure!(
                    !other
                        .as_ref()
                        .is_some_and(|other| is_same_file(other, output)),
                    "{}: it is for {option}, so it cannot take the punch's or the printer's output",
                    output.display()
                );
            }
        }
        Ok(())
    }
}
