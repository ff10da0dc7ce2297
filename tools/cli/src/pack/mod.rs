//! `bc11 pack`: the files on a V6 or V7 pack, or on V7's distribution tape.

mod accounts;
mod get;
mod ls;
mod put;

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use bc11_host::PackFile;
use bc11_media::{Entry, Medium, shown};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the files on a pack or on V7's distribution tape
    Ls(ls::Options),
    /// Copy files from a pack or from V7's distribution tape
    Get(get::Options),
    /// Copy files to a pack: all of them, or if that cannot be done, none
    Put(put::Options),
}

pub(crate) fn main(command: &Command) -> Result<u8> {
    match command {
        Command::Ls(options) => ls::main(options),
        Command::Get(options) => get::main(options),
        Command::Put(options) => put::main(options),
    }
}

// The image that a command works on.
#[derive(clap::Args)]
#[group(skip)]
struct Pack {
    /// The image. One that is compressed can only be read
    pack: PathBuf,
    /// Take paths from the root of this file system, as `ls --file-systems` numbers them
    #[arg(short = 's', long, value_name = "NUMBER")]
    file_system: Option<NonZeroUsize>,
}

impl Pack {
    fn name(&self) -> String {
        self.pack.display().to_string()
    }

    fn open(&self, to_change: bool) -> Result<(PackFile, Medium)> {
        let (file, mut medium) = match to_change {
            true => PackFile::to_change(&self.pack)?,
            false => PackFile::to_read(&self.pack)?,
        };
        if let Some(number) = self.file_system {
            let chosen = medium.choose(number.get() - 1);
            chosen.with_context(|| self.name())?;
        }
        Ok((file, medium))
    }

    fn find(&self, medium: &Medium, path: &[u8]) -> Result<Entry> {
        let explain = |error: io::Error| match advice(medium, path) {
            Some(advice) if error.kind() != ErrorKind::NotADirectory => {
                anyhow!("{error}. {advice}")
            }
            _ => error.into(),
        };
        let found = medium.find(path).map_err(explain);
        found.with_context(|| self.name())
    }

    /// Refuses a path at which the running system would not find what was put there.
    fn ensure_visible(&self, medium: &Medium, path: &[u8]) -> Result<()> {
        ensure!(
            medium.hidden_by_mount(path).is_none(),
            "{}: {}",
            self.name(),
            advice(medium, path).unwrap_or_default()
        );
        Ok(())
    }

    /// Names the errors, and any damage to the file systems that were read. Gives the exit status.
    fn conclude<'a>(
        &self,
        medium: &Medium,
        read: impl IntoIterator<Item = &'a Entry>,
        errors: &[anyhow::Error],
    ) -> Result<u8> {
        let mut status = u8::from(!errors.is_empty());
        errors.iter().for_each(crate::report);
        for index in BTreeSet::from_iter(read.into_iter().map(|entry| entry.identity.0)) {
            let (found, name, number) = (medium.check(index)?, self.name(), index + 1);
            match found.damage() {
                Some(_) if found.files_are_sound() => crate::complain(&format_args!(
                    "{name}: file system {number} needs repair, but its files are sound (see `ls --file-systems`)"
                )),
                Some(damage) => {
                    crate::complain(&format_args!(
                        "{name}: file system {number} is damaged, so what was read from it may be wrong: {damage}"
                    ));
                    status = 1;
                }
                None => {}
            }
        }
        Ok(status)
    }

    fn named(&self, error: io::Error) -> anyhow::Error {
        anyhow::Error::from(error).context(self.name())
    }
}

/// What to type, if `path` may be meant for a file system that is not in the tree.
fn advice(medium: &Medium, path: &[u8]) -> Option<String> {
    let parts = medium.parts().into_iter().zip(1..);
    let mut others = parts.filter(|(part, _)| part.mounted_on.is_none());
    let other = others.next().map(|(_, number)| number);
    let Some((folder, rest)) = medium.hidden_by_mount(path) else {
        return other.map(|_| {
            "It has other file systems: `bc11 pack ls --file-systems` lists them, and --file-system chooses one".into()
        });
    };
    let place = match other {
        Some(number) => {
            format!("If that is this pack's number {number}, add `--file-system {number}`")
        }
        None => "That is on another pack: name that pack".into(),
    };
    Some(format!(
        "Its /etc/rc mounts another file system on {folder}. {place}, and write {} for {}. To reach what the mount hides, add `--file-system 1`",
        shown(&rest),
        shown(path)
    ))
}

fn bytes(text: &OsStr) -> &[u8] {
    text.as_encoded_bytes()
}
