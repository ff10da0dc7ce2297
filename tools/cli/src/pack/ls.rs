//! `bc11 pack ls`.

use std::ffi::OsString;
use std::fmt::Write;
use std::time::{Duration, UNIX_EPOCH};

use anyhow::Result;
use bc11_media::{Entry, Kind, Medium, shown};

use super::accounts::Accounts;
use super::{Pack, advice, bytes};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    #[command(flatten)]
    pack: Pack,
    /// Files or folders on the pack
    #[arg(default_value = "/", value_name = "PATH")]
    paths: Vec<OsString>,
    /// Give each file's mode, links, owner, group, length and time (in UTC)
    #[arg(short, long)]
    long: bool,
    /// List all that is below each folder
    #[arg(short = 'R', short_alias = 'r', long)]
    recursive: bool,
    /// List and check the file systems, in place of the files
    #[arg(long, conflicts_with_all = ["paths", "long", "recursive", "file_system"])]
    file_systems: bool,
}

pub(super) fn main(options: &Options) -> Result<u8> {
    let pack = &options.pack;
    let (_lock, medium) = pack.open(false)?;
    if options.file_systems {
        return list_file_systems(&medium);
    }
    let (mut named, mut listed, mut errors) = (Vec::new(), Vec::new(), Vec::new());
    for path in options.paths.iter().map(|path| bytes(path)) {
        match pack.find(&medium, path) {
            Ok(entry) if entry.kind == Kind::Folder => {
                let walk = medium.walk(&entry, options.recursive);
                let may_mislead = medium.hidden_by_mount(path).is_some()
                    || entry.path.is_empty() && pack.file_system.is_none();
                if let Some(advice) = advice(&medium, path).filter(|_| may_mislead) {
                    crate::complain(&format_args!("{}: {advice}", pack.name()));
                }
                listed.extend(walk.entries);
                errors.extend(walk.errors.into_iter().map(|error| pack.named(error)));
                named.push(entry);
            }
            Ok(entry) => listed.push(entry),
            Err(error) => errors.push(error),
        }
    }
    let is_one_folder = named.len() == 1 && options.paths.len() == 1 && !options.recursive;
    let (accounts, mut text) = (Accounts::users_and_groups(&medium), String::new());
    for entry in &listed {
        if options.long {
            text += &details(entry, &accounts);
        }
        match is_one_folder {
            true => writeln!(text, "{}", shown(entry.name()))?,
            false => writeln!(text, "{}", entry.shown_path())?,
        }
    }
    crate::print(text.as_bytes())?;
    pack.conclude(&medium, named.iter().chain(&listed), &errors)
}

fn details(entry: &Entry, [users, groups]: &[Accounts; 2]) -> String {
    let (letter, size) = match entry.kind {
        Kind::Character(major, minor) => ('c', format!("{major},{minor:3}")),
        Kind::Block(major, minor) => ('b', format!("{major},{minor:3}")),
        Kind::Folder => ('d', entry.length.to_string()),
        _ => ('-', entry.length.to_string()),
    };
    let time = UNIX_EPOCH + Duration::from_secs(entry.modified.into());
    let time = humantime::format_rfc3339_seconds(time).to_string();
    format!(
        "{letter}{} {:2} {:<8} {:<8} {size:>8} {} {} ",
        permissions(entry.mode),
        entry.links,
        users.name(entry.owner),
        groups.name(entry.group),
        &time[..10],
        &time[11..16]
    )
}

fn permissions(mode: u16) -> String {
    let three = |(shift, special, letters): (u16, u16, [char; 2])| {
        let has = |bit: u16| usize::from(mode >> shift & bit != 0);
        let last = if mode & special == 0 {
            ['-', 'x']
        } else {
            letters
        };
        [['-', 'r'][has(4)], ['-', 'w'][has(2)], last[has(1)]]
    };
    let classes = [
        (6, 0o4000, ['S', 's']),
        (3, 0o2000, ['S', 's']),
        (0, 0o1000, ['T', 't']),
    ];
    classes.into_iter().flat_map(three).collect()
}

fn list_file_systems(medium: &Medium) -> Result<u8> {
    let (mut text, mut status) = (String::new(), 0);
    for (index, part) in medium.parts().into_iter().enumerate() {
        let place = part.mounted_on.as_deref().unwrap_or("-");
        write!(text, "{}  {place:<6} {}", index + 1, part.description)?;
        let found = medium.check(index)?;
        if let Some(damage) = found.damage() {
            write!(text, "; damaged: {damage}")?;
            status = 1;
        } else if !medium.is_tape() {
            let (blocks, inodes) = (found.free_blocks, found.free_inodes);
            write!(text, "; free blocks {blocks}, free inodes {inodes}")?;
            if let (blocks @ 1.., files) | (blocks, files @ 1..) =
                (found.lost_blocks, found.lost_files)
            {
                write!(text, "; lost blocks {blocks}, lost files {files}")?;
            }
        }
        text.push('\n');
    }
    crate::print(text.as_bytes())?;
    Ok(status)
}
