//! `bc11 pack get`.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf, is_separator};
use std::time::{Duration, UNIX_EPOCH};

use anyhow::{Context, Result, bail, ensure};
use bc11_host::{is_ordinary_name, is_same_file};
use bc11_media::{BLOCK, Blocks, Entry, Kind, Medium, Sparse};

use super::{Pack, bytes};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    #[command(flatten)]
    pack: Pack,
    /// Files on the pack, and then where they go: a folder, a new name, or - for standard output.
    /// A file that is named alone goes to the current folder
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<OsString>,
    /// Copy folders, with all that is in them
    #[arg(short, short_alias = 'R', long)]
    recursive: bool,
    /// Replace files that are there already
    #[arg(short, long)]
    force: bool,
}

/// What is to be copied, and where to.
#[derive(Default)]
struct Plan {
    copies: Vec<(Entry, PathBuf)>,
    errors: Vec<anyhow::Error>,
    notes: Vec<String>,
}

pub(super) fn main(options: &Options) -> Result<u8> {
    let pack = &options.pack;
    let (sources, destination) = match &options.paths[..] {
        [sources @ .., last] if !sources.is_empty() => (sources, last.as_os_str()),
        sources => (sources, OsStr::new(".")),
    };
    let (_lock, medium) = pack.open(false)?;
    let sources = sources.iter().map(|path| pack.find(&medium, bytes(path)));
    let sources = sources.collect::<Result<Vec<_>>>()?;
    if destination == "-" {
        for source in &sources {
            let path = source.shown_path();
            ensure!(source.kind == Kind::File, "{path} is not an ordinary file");
            let contents = medium.contents(source).map_err(|error| pack.named(error))?;
            print(&contents)?;
        }
        return pack.conclude(&medium, &sources, &[]);
    }
    let mut plan = options.plan(&medium, &sources, destination.as_ref())?;
    options.ensure_nothing_is_lost(&plan)?;
    for (entry, path) in &plan.copies {
        let written = match entry.kind {
            Kind::Folder => fs::create_dir_all(path),
            _ => match medium.contents(entry) {
                Ok(contents) => write_file(path, entry, &contents, options.force),
                Err(error) => {
                    plan.errors.push(pack.named(error));
                    continue;
                }
            },
        };
        written.with_context(|| path.display().to_string())?;
    }
    plan.notes.iter().for_each(|note| crate::complain(note));
    let read = plan.copies.iter().map(|(entry, _)| entry);
    pack.conclude(&medium, read, &plan.errors)
}

impl Options {
    fn plan(&self, medium: &Medium, sources: &[Entry], destination: &Path) -> Result<Plan> {
        let is_folder = destination.is_dir();
        let has_slash = destination.to_string_lossy().ends_with(is_separator);
        let is_one_folder = matches!(sources, [source] if source.kind == Kind::Folder);
        ensure!(
            is_folder || is_one_folder || sources.len() == 1 && !has_slash,
            "{}: there is no such folder",
            destination.display()
        );
        let (mut plan, mut devices) = (Plan::default(), 0);
        for source in sources {
            let name = source.shown_path();
            let below = match source.kind {
                Kind::File => Vec::new(),
                Kind::Folder => {
                    ensure!(self.recursive, "{name} is a folder; to copy it, add -r");
                    let walk = medium.walk(source, true);
                    let errors = walk.errors.into_iter();
                    plan.errors
                        .extend(errors.map(|error| self.pack.named(error)));
                    walk.entries
                }
                _ => bail!("{name} is a device, and has no contents"),
            };
            let dropped = source.path.len().saturating_sub(is_folder.into());
            for entry in [source.clone()].into_iter().chain(below) {
                if !matches!(entry.kind, Kind::File | Kind::Folder) {
                    devices += 1;
                    continue;
                }
                let names = &entry.path[dropped..];
                let mut path = destination.to_owned();
                path.extend(names.iter().map(|name| host_name(name)));
                if (names.last()).is_some_and(|name| host_name(name).as_bytes() != name) {
                    let (old, new) = (entry.shown_path(), path.display());
                    plan.notes.push(format!("{old} is named {new} here"));
                }
                // The user's own folder may be a symbolic link.
                if !(is_folder && names.is_empty()) {
                    plan.copies.push((entry, path));
                }
            }
        }
        if devices > 0 {
            plan.notes.push(format!("devices left out: {devices}"));
        }
        Ok(plan)
    }

    fn ensure_nothing_is_lost(&self, plan: &Plan) -> Result<()> {
        let mut taken = BTreeSet::new();
        for (entry, path) in &plan.copies {
            let name = path.display().to_string();
            let key = match cfg!(any(windows, target_os = "macos")) {
                true => name.to_lowercase(),
                false => name.clone(),
            };
            ensure!(taken.insert(key), "{name}: two files would have this name");
            // A symbolic link could lead anywhere.
            let Ok(old) = path.symlink_metadata() else {
                continue;
            };
            if entry.kind == Kind::Folder {
                ensure!(old.is_dir(), "{name} exists, and is not a folder");
            } else {
                ensure!(old.is_file(), "{name} exists, and is not an ordinary file");
                ensure!(
                    !is_same_file(path, &self.pack.pack),
                    "{name} is the pack itself"
                );
                ensure!(self.force, "{name} exists; to replace it, add --force");
            }
        }
        Ok(())
    }
}

/// A name that stays in its folder and is safe to print. Other bytes become `%` and two hex digits.
fn host_name(name: &[u8]) -> String {
    let is_unsafe = |character: char| character.is_control() || "/\\".contains(character);
    match str::from_utf8(name) {
        Ok("") => "%00".into(),
        Ok(text) if !text.contains(is_unsafe) && is_ordinary_name(name) => text.into(),
        _ => {
            let mut text = String::new();
            for &byte in name {
                match byte.is_ascii_alphanumeric() {
                    true => text.push(byte.into()),
                    false => _ = write!(text, "%{byte:02X}"),
                }
            }
            // Windows has devices with plain names, such as `con`.
            if !is_ordinary_name(text.as_bytes()) {
                text.push('%');
            }
            text
        }
    }
}

fn print(contents: &Sparse) -> io::Result<()> {
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    for (offset, number) in (0..contents.length()).step_by(BLOCK).zip(0..) {
        let length = (contents.length() - offset).min(BLOCK as u64);
        stdout.write_all(&contents.block(number)?[..length as usize])?;
    }
    stdout.flush()
}

/// Writes a file whole or not at all, with holes for its zeros.
fn write_file(path: &Path, entry: &Entry, contents: &Sparse, replace: bool) -> io::Result<()> {
    let mut options = File::options();
    options.write(true).create_new(true);
    // A stranger's program must not become set-user-ID.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, u32::from(entry.mode & 0o777 | 0o400));
    let folder = path.parent().unwrap_or(path);
    let mut temporary = tempfile::Builder::new().make_in(folder, |path| options.open(path))?;
    let (mut file, mut position) = (io::BufWriter::new(temporary.as_file_mut()), 0);
    for (offset, piece) in contents.pieces() {
        if offset != position {
            file.seek(SeekFrom::Start(offset))?;
        }
        file.write_all(piece)?;
        position = offset + piece.len() as u64;
    }
    let file = file.into_inner()?;
    file.set_len(contents.length())?;
    file.set_modified(UNIX_EPOCH + Duration::from_secs(entry.modified.into()))?;
    match replace {
        true => temporary.persist(path)?,
        false => temporary.persist_noclobber(path)?,
    };
    Ok(())
}
