//! Where the system on a medium mounts its other file systems.

use super::entry::{Entry, Kind};
use super::medium::{Medium, Volume};

const MOST_MOUNTS: usize = 16;

/// A line of `/etc/rc` that mounts something.
pub(super) struct Mount {
    pub(super) folder: Entry,
    /// `None` if we cannot tell that the device is on this medium.
    pub(super) volume: Option<usize>,
}

/// The block at which a partition of drive 0 begins, by the tables in V7's `hp.c` and `rp.c`.
fn start_of(device: Kind) -> Option<u32> {
    const RP06_CYLINDER: u32 = 22 * 19;
    const RP03_CYLINDER: u32 = 10 * 20;
    match device {
        Kind::Block(6, 4 | 6 | 7) => Some(44 * RP06_CYLINDER),
        Kind::Block(6, 5) => Some(430 * RP06_CYLINDER),
        Kind::Block(1, 3) => Some(35 * RP03_CYLINDER),
        _ => None,
    }
}

impl Medium {
    pub(super) fn find_mounts(&self) -> Vec<Mount> {
        let script = self.text("/etc/rc");
        let commands = script.split(['\n', ';']).filter_map(|command| {
            match command.split_whitespace().collect::<Vec<_>>()[..] {
                ["/etc/mount" | "mount", device, folder, ..] => Some((device, folder)),
                _ => None,
            }
        });
        let mut mounts = Vec::new();
        for (device, folder) in commands.take(MOST_MOUNTS) {
            let folder = self.find(folder.as_bytes()).ok();
            if let Some(folder) = folder.filter(|it| it.kind == Kind::Folder && !it.path.is_empty())
            {
                let volume = self.volume_on(device);
                mounts.push(Mount { folder, volume });
            }
        }
        // A dump does not say where it came from, but the distribution has its /usr after its root.
        if let ([mount], [Volume::Dump(..), _]) = (&mut mounts[..], &self.volumes[..]) {
            mount.volume = Some(1);
        }
        mounts
    }

    fn volume_on(&self, device: &str) -> Option<usize> {
        let start = start_of(self.find(device.as_bytes()).ok()?.kind)?;
        let is_there = |it: &Volume| matches!(it, Volume::Disk(disk) if disk.start == start);
        self.volumes.iter().position(is_there)
    }

    /// If the running system would mount something over this path that is not known to be on this
    /// medium: the folder on which it would, and the path within what is mounted.
    pub fn hidden_by_mount(&self, path: &[u8]) -> Option<(String, Vec<u8>)> {
        let names = path.split(|&byte| byte == b'/');
        let names = names.filter(|name| !matches!(*name, b"" | b"."));
        let names: Vec<_> = names.map(<[u8]>::to_vec).collect();
        let mut absent = self.mounts.iter().filter(|mount| mount.volume.is_none());
        absent.find_map(|Mount { folder, .. }| {
            let rest = names.strip_prefix(&folder.path[..])?.join(&b'/');
            Some((folder.shown_path(), [b"/", &rest[..]].concat()))
        })
    }
}
