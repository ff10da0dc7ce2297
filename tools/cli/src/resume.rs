//! `bc11 resume`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use bc11_guest::Restored;
use bc11_host::{HostFiles, Snapshot, UnixRoot, write_new_pack};
use bc11_session::{Computer, InFile, Unix};

use crate::front::{self, Front};
use crate::pack_writes::{PackWrites, announce};
use crate::paper::PaperFiles;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// A file written by F9 or by the debugger's `save`
    snapshot: PathBuf,
    #[command(flatten)]
    paper: PaperFiles,
    /// Write the snapshot's packs to new files in a folder, and run nothing
    #[arg(long, value_name = "DIR", conflicts_with = "write_packs")]
    extract_packs: Option<PathBuf>,
    /// Write the packs to new files in a folder, and let the program change those
    #[arg(long, value_name = "DIR")]
    write_packs: Option<PathBuf>,
    /// The folder that an a.out sees as /, and may change, or a V7 pack or tape [default: its old one, to read]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    #[command(flatten)]
    front: Front,
}

pub(crate) fn main(options: &Options) -> Result<u8> {
    let snapshot = bc11_session::Snapshot::from(Snapshot::read(&options.snapshot)?);
    let name = || options.snapshot.display().to_string();
    options.ensure_they_suit(&snapshot.kind)?;
    let root = options.root.as_deref().map(UnixRoot::open).transpose()?;
    let (files, folder) = root.as_ref().map(UnixRoot::place).unzip();
    let files = files.unwrap_or_else(|| Arc::new(HostFiles));
    let mut restored = Restored::new(&snapshot, files, folder).with_context(name)?;
    if let Restored::Computer(computer) = &mut restored {
        if let Some(folder) = &options.extract_packs {
            for path in write_packs(computer, folder)? {
                crate::print(format!("{}\n", path.display()).as_bytes())?;
            }
            return Ok(0);
        }
        options.connect(computer)?;
    }
    let mut session = restored.into_session();
    let ending = bc11_ui::resume(session.as_mut(), &options.front.room, snapshot.into());
    let writes = (options.write_packs.as_deref()).map_or(PackWrites::Nowhere, PackWrites::Folder);
    front::conclude(ending, session.as_mut(), &options.front, writes)
}

fn write_packs(computer: &mut Computer, folder: &Path) -> Result<Vec<PathBuf>> {
    Ok(computer.move_packs(|name, image| {
        std::fs::create_dir_all(folder).in_file(folder)?;
        write_new_pack(folder, name.as_ref(), image)
    })?)
}

impl Options {
    fn ensure_they_suit(&self, kind: &str) -> Result<()> {
        let has_media =
            self.paper.is_given() || self.extract_packs.is_some() || self.write_packs.is_some();
        ensure!(
            kind == Computer::KIND || !has_media,
            "this run has no packs or paper: those options are for a tape, a command file or a booted disk"
        );
        ensure!(
            kind == Unix::KIND || self.root.is_none(),
            "--root is for a Unix a.out file"
        );
        self.paper.ensure_apart_from(&self.front)
    }

    fn connect(&self, computer: &mut Computer) -> Result<()> {
        if let Some(path) = &self.paper.reader {
            computer.attach_reader(path)?;
        }
        if let Some(path) = &self.paper.punch {
            computer.attach_punch(path)?;
        }
        if let Some(path) = &self.paper.printer {
            computer.attach_printer(path)?;
        }
        if let Some(folder) = &self.write_packs {
            for path in write_packs(computer, folder)? {
                announce(&path);
            }
        }
        Ok(())
    }
}
