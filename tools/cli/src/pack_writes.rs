//! What becomes of the changes to packs that are only in memory when a run ends.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use bc11_host::{Session, write_new_pack};

/// Where the user asked a system's writes to go.
#[derive(Clone, Copy)]
pub(crate) enum PackWrites<'a> {
    Nowhere,
    /// `--write`.
    InPlace,
    /// `--write-packs`.
    Folder(&'a Path),
}

impl PackWrites<'_> {
    /// Stores what can be stored, and names the rest. Says whether the user's wish was met.
    pub(crate) fn settle(self, session: &mut dyn Session, was_offered: bool) -> Result<bool> {
        // A command file may attach a pack after those of its snapshot were written out.
        if let (Self::Folder(folder), false) = (self, was_offered) {
            while let Some((name, image)) = session.changed_pack() {
                announce(&write_new_pack(folder, name.as_ref(), &image)?);
                session.mark_pack_kept();
            }
        }
        let advice = match self {
            Self::Nowhere => " Next time, use --write (for `resume`, --write-packs).",
            Self::InPlace => " --write needs a file that can be written, and is not compressed.",
            Self::Folder(_) => "",
        };
        let lost = session.changed_packs();
        for name in &lost {
            _ = writeln!(
                io::stderr(),
                "The program changed {name}, and the changes were not kept.{advice}"
            );
        }
        Ok(lost.is_empty() || was_offered || matches!(self, Self::Nowhere))
    }
}

pub(crate) fn announce(pack: &Path) {
    crate::complain(&format_args!("a pack is now in {}", pack.display()));
}
