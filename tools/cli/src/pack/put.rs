//! `bc11 pack put`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, ensure};
use bc11_emu::formats::Layout;
use bc11_host::is_same_file;
use bc11_media::{Attributes, BLOCK, Entry, Kind, Medium, shown};

use super::accounts::Accounts;
use super::{Pack, bytes};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    #[command(flatten)]
    pack: Pack,
    /// Files of the host's
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A folder on the pack, which is made if it ends in a slash, or a new name for one file
    destination: OsString,
    /// Copy folders, with all that is in them
    #[arg(short, short_alias = 'R', long)]
    recursive: bool,
    /// Replace files that are there already
    #[arg(short, long)]
    force: bool,
    /// Make the destination's folders, if they are missing
    #[arg(short, long)]
    parents: bool,
    /// The mode of the files [default: as on the host, and executable for a PDP-11 a.out]
    #[arg(long, value_name = "OCTAL", value_parser = mode)]
    mode: Option<u16>,
    /// Their owner, by name or number [default: root]
    #[arg(long, value_name = "USER[:GROUP]")]
    owner: Option<String>,
    /// Leave holes for blocks of zeros. A file with holes cannot be booted
    #[arg(long)]
    sparse: bool,
    /// First correct any wrong counts of links, and rebuild a wrong list of free blocks
    #[arg(long)]
    repair: bool,
}

fn mode(text: &str) -> Result<u16, &'static str> {
    let mode = u16::from_str_radix(text, 8).ok();
    (mode.filter(|&mode| mode <= 0o7777)).ok_or("a mode is an octal number up to 7777")
}

pub(super) fn main(options: &Options) -> Result<u8> {
    let (file, mut medium) = options.pack.open(true)?;
    let notes = match options.repair {
        true => repair(&mut medium).map_err(|error| options.pack.named(error))?,
        false => Vec::new(),
    };
    let [users, groups] = Accounts::users_and_groups(&medium);
    let mut words = options.owner.iter().flat_map(|text| text.splitn(2, ':'));
    let mut put = Put {
        options,
        owner: words.next().map(|word| users.number(word)).transpose()?,
        group: words.next().map(|word| groups.number(word)).transpose()?,
        medium,
        written: BTreeSet::new(),
        notes,
    };
    put.all()?;
    let parts = BTreeSet::from_iter(put.written.iter().map(|&(part, _)| part));
    for part in parts {
        let found = put.medium.check(part)?;
        if found.lost_blocks + found.lost_files > 0 {
            put.notes.push(format!(
                "it had lost blocks ({}) or files ({}) already, which only waste space",
                found.lost_blocks, found.lost_files
            ));
        }
    }
    file.save(put.medium)?;
    for note in put.notes {
        crate::complain(&format_args!("{}: {note}", options.pack.name()));
    }
    Ok(0)
}

/// Repairs the file systems that are in the tree, and says what was wrong with them.
fn repair(medium: &mut Medium) -> io::Result<Vec<String>> {
    let mut notes = Vec::new();
    for (index, part) in medium.parts().into_iter().enumerate() {
        let found = medium.check(index)?;
        let loss = (found.lost_blocks > 0).then(|| format!("lost blocks ({})", found.lost_blocks));
        if let Some(damage) = found.damage().or(loss)
            && found.files_are_sound()
            && part.mounted_on.is_some()
        {
            medium.repair(index)?;
            notes.push(format!("repaired in file system {}: {damage}", index + 1));
        }
    }
    Ok(notes)
}

struct Put<'a> {
    options: &'a Options,
    owner: Option<u16>,
    group: Option<u16>,
    medium: Medium,
    /// The identities of the files so far.
    written: BTreeSet<(usize, u16)>,
    /// To be told once the change is saved.
    notes: Vec<String>,
}

impl Put<'_> {
    fn all(&mut self) -> Result<()> {
        let Options { pack, files, .. } = self.options;
        let destination = bytes(&self.options.destination);
        pack.ensure_visible(&self.medium, destination)?;
        let is_folder = destination.ends_with(b"/")
            || files.len() > 1
            || (self.medium.find(destination)).is_ok_and(|it| it.kind == Kind::Folder);
        if !is_folder {
            let last = destination.iter().rposition(|&byte| byte == b'/');
            let (folder, name) = destination.split_at(last.map_or(0, |slash| slash + 1));
            let folder = self.folder(folder, false)?;
            return self.copy(&files[0], &folder, name);
        }
        let folder = self.folder(destination, destination.ends_with(b"/"))?;
        for path in files {
            // `folder/.` and `..` stand for what is in them.
            match path
                .file_name()
                .filter(|_| !bytes(path.as_os_str()).ends_with(b"/."))
            {
                Some(name) => self.copy(path, &folder, bytes(name))?,
                None => self.copy_contents(path, &folder)?,
            }
        }
        Ok(())
    }

    /// The destination's folder. Its last name is made if it is missing and `is_marked` by a slash.
    fn folder(&mut self, path: &[u8], is_marked: bool) -> Result<Entry> {
        let Options { pack, parents, .. } = self.options;
        let names = path.split(|&byte| byte == b'/');
        let mut names = names.filter(|name| !name.is_empty()).peekable();
        let (mut folder, mut so_far) = (pack.find(&self.medium, b"/")?, Vec::new());
        while let Some(name) = names.next() {
            so_far.extend([b"/", name].concat());
            let found = self.medium.find(&so_far);
            if !found.is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
                folder = pack.find(&self.medium, &so_far)?;
                continue;
            }
            ensure!(
                *parents || is_marked && names.peek().is_none(),
                "{}: there is no folder {}; to make it, add -p",
                pack.name(),
                shown(&so_far)
            );
            folder = self.make_folder(&folder, name, 0o755, SystemTime::now())?;
            let note = format!("made the folder {}", folder.shown_path());
            self.notes.extend((!parents).then_some(note));
        }
        Ok(folder)
    }

    fn attributes(&self, mode: u16, modified: SystemTime, old: Option<&Entry>) -> Attributes {
        let seconds = modified.duration_since(UNIX_EPOCH).unwrap_or_default();
        let mut attributes = Attributes::default();
        attributes.mode = mode;
        attributes.owner = self.owner.or(old.map(|old| old.owner)).unwrap_or(0);
        attributes.group = self.group.or(old.map(|old| old.group)).unwrap_or(0);
        attributes.modified = seconds.as_secs().try_into().unwrap_or(u32::MAX);
        attributes.sparse = self.options.sparse;
        attributes
    }

    fn make_folder(
        &mut self,
        parent: &Entry,
        name: &[u8],
        mode: u16,
        modified: SystemTime,
    ) -> Result<Entry> {
        let attributes = self.attributes(mode, modified, None);
        let made = self.medium.put_folder(parent, name, &attributes);
        made.map_err(|error| self.options.pack.named(error))
    }

    fn copy(&mut self, path: &Path, folder: &Entry, name: &[u8]) -> Result<()> {
        let (pack, host) = (&self.options.pack, || path.display().to_string());
        let place = [&folder.path.join(&b'/')[..], b"/", name].concat();
        pack.ensure_visible(&self.medium, &place)?;
        let metadata = path.metadata().with_context(host)?;
        let modified = metadata.modified().unwrap_or(UNIX_EPOCH);
        let mut mode = mode_of(&metadata);
        if metadata.is_dir() {
            let folder = self.make_folder(folder, name, mode, modified)?;
            return self.copy_contents(path, &folder);
        }
        ensure!(
            !is_same_file(path, &pack.pack),
            "{} is the pack itself",
            host()
        );
        let old = self.medium.child(folder, name);
        let old = old.map_err(|error| pack.named(error))?;
        let old = old.filter(|old| old.kind == Kind::File);
        if let Some(old) = &old {
            let (pack, path) = (pack.name(), old.shown_path());
            let is_ours = self.written.contains(&old.identity);
            ensure!(
                !is_ours,
                "{pack}: {path} would be written twice, under this name or another"
            );
            ensure!(
                self.options.force,
                "{pack}: {path} exists; to replace it, add --force"
            );
        }
        let (mut file, mut start) = (File::open(path).with_context(host)?, Vec::new());
        let read = (&mut file).take(BLOCK as u64).read_to_end(&mut start);
        read.with_context(host)?;
        // A download loses its mode, and Windows has none.
        if Layout::of(&start).is_some() && !name.ends_with(b".o") {
            mode |= mode >> 2 & 0o111;
        }
        let mode = old.as_ref().map_or(mode, |old| match old.mode & 0o111 {
            0 => old.mode | mode & 0o111,
            _ => old.mode,
        });
        let attributes = self.attributes(self.options.mode.unwrap_or(mode), modified, old.as_ref());
        let mut contents = BufReader::new(io::Cursor::new(start).chain(file));
        let new = self
            .medium
            .put_file(folder, name, &mut contents, &attributes);
        let new = new.map_err(|error| pack.named(error))?;
        self.written.insert(new.identity);
        Ok(())
    }

    fn copy_contents(&mut self, path: &Path, folder: &Entry) -> Result<()> {
        let host = || path.display().to_string();
        ensure!(
            self.options.recursive,
            "{} is a folder; to copy it, add -r",
            host()
        );
        let entries = fs::read_dir(path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let mut entries = entries.with_context(host)?;
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            // A link to a folder could lead in a circle, and a named pipe could block.
            let (path, is_folder) = (entry.path(), entry.file_type()?.is_dir());
            ensure!(
                is_folder || path.is_file(),
                "{} is not a file, a link to one, or a folder",
                path.display()
            );
            self.copy(&path, folder, bytes(&entry.file_name()))?;
        }
        Ok(())
    }
}

fn mode_of(metadata: &Metadata) -> u16 {
    #[cfg(unix)]
    if metadata.is_file() || metadata.is_dir() {
        return std::os::unix::fs::MetadataExt::mode(metadata) as u16 & 0o777;
    }
    if metadata.is_dir() { 0o755 } else { 0o644 }
}
