//! The files behind the disk packs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bc11_emu::Machine;
use bc11_emu::devices::{DriveType, Pack};
use serde::{Deserialize, Serialize};

use super::drives::{read_image, recognise};
use crate::text::printable;
use crate::{Error, Files, InFile, OpenFile};

/// The most drives on a controller.
const UNITS: usize = 8;

/// A pack in a drive.
#[derive(Serialize, Deserialize)]
struct Mount {
    drive: DriveType,
    unit: usize,
    /// Its file's name, without the folder.
    name: String,
    /// Where writes go. A snapshot may have come from anyone, and never leads to a file.
    #[serde(skip)]
    file: Option<(PathBuf, Arc<dyn OpenFile>)>,
    /// It has changes that are only in memory.
    #[serde(skip)]
    is_changed: bool,
}

impl Mount {
    fn new(drive: DriveType, unit: usize, name: &str) -> Self {
        let name = printable(name);
        let name = Path::new(&name).file_name().and_then(|name| name.to_str());
        let controller = if drive == DriveType::Rk05 { "rk" } else { "rl" };
        Self {
            drive,
            unit,
            name: name.map_or(format!("{controller}{unit}.dsk"), str::to_owned),
            file: None,
            is_changed: false,
        }
    }

    fn is_in(&self, drive: DriveType, unit: usize) -> bool {
        (self.drive == DriveType::Rk05) == (drive == DriveType::Rk05) && self.unit == unit
    }

    fn pack<'a>(&self, machine: &'a mut Machine) -> Option<&'a mut Pack> {
        machine.devices_mut().pack_mut(self.drive, self.unit)
    }

    fn write_through(
        &mut self,
        files: &dyn Files,
        pack: &mut Pack,
        path: &Path,
    ) -> Result<(), Error> {
        let file = files.open_pack(path).in_file(path)?;
        pack.report_writes();
        self.file = Some((path.into(), file));
        Ok(())
    }

    fn image<'a>(&self, machine: &'a mut Machine) -> &'a [u8] {
        self.pack(machine).map_or(&[], |pack| pack.image())
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Packs {
    /// Whether the guest's writes reach the files that packs are mounted from.
    #[serde(skip)]
    pub(super) writes: bool,
    mounts: Vec<Mount>,
}

impl Packs {
    /// Lists what is really in the drives, for a snapshot need not name its packs, or name them well.
    pub(super) fn survey(&mut self, machine: &mut Machine) {
        let saved = std::mem::take(&mut self.mounts);
        for drive in [DriveType::Rk05, DriveType::Rl02] {
            for unit in 0..UNITS {
                if machine.devices_mut().pack_mut(drive, unit).is_some() {
                    let known = saved.iter().find(|mount| mount.is_in(drive, unit));
                    let name = known.map_or("", |mount| &mount.name);
                    self.mounts.push(Mount::new(drive, unit, name));
                }
            }
        }
    }

    /// Mounts an image in the first empty drive of its controller, and gives its type.
    pub(super) fn mount_next(
        &mut self,
        files: &dyn Files,
        machine: &mut Machine,
        path: &Path,
        chosen: Option<DriveType>,
        booted: Option<DriveType>,
    ) -> Result<DriveType, Error> {
        let image = read_image(files, path)?;
        let drive = chosen.unwrap_or_else(|| recognise(&image, booted));
        let unit = (0..)
            .take_while(|&unit| machine.devices_mut().pack_mut(drive, unit).is_some())
            .count();
        self.mount(
            files,
            machine,
            path,
            Pack::new(drive, image).in_file(path)?,
            unit,
        )?;
        Ok(drive)
    }

    /// Lets go of the file behind a drive. The next pack may be the same file, which a host need
    /// not let us even read while it is locked.
    pub(super) fn unlock(&mut self, drive: DriveType, unit: usize) {
        if let Some(mount) = self
            .mounts
            .iter_mut()
            .find(|mount| mount.is_in(drive, unit))
        {
            mount.file = None;
        }
    }

    /// Gives the name of the pack that was in the drive, if changes have left with it.
    pub(super) fn mount(
        &mut self,
        files: &dyn Files,
        machine: &mut Machine,
        path: &Path,
        mut pack: Pack,
        unit: usize,
    ) -> Result<Option<String>, Error> {
        let drive = pack.drive();
        let mut mount = Mount::new(drive, unit, &path.to_string_lossy());
        let old = self.mounts.iter().position(|old| old.is_in(drive, unit));
        if self.writes && !pack.is_write_locked() {
            mount.write_through(files, &mut pack, path)?;
        }
        machine.devices_mut().mount(unit, pack).in_file(path)?;
        self.mounts.push(mount);
        let old = old.map(|old| self.mounts.remove(old));
        Ok(old.filter(|old| old.is_changed).map(|old| old.name))
    }

    /// A disk stops the machine for this before it tells the guest that a write is complete, so
    /// no completed write is ever only in our memory. Says whether a file was written.
    pub(super) fn store(&mut self, machine: &mut Machine) -> Result<bool, Error> {
        let mut has_written = false;
        for mount in &mut self.mounts {
            let Some(pack) = mount.pack(machine) else {
                continue;
            };
            let Some((path, file)) = &mut mount.file else {
                mount.is_changed |= pack.take_changed();
                continue;
            };
            for range in pack.take_writes() {
                file.write_at(&pack.image()[range.clone()], range.start as u64)
                    .inspect_err(|_| mount.is_changed = true)
                    .in_file(path)?;
                has_written = true;
            }
        }
        Ok(has_written)
    }

    pub(super) fn writes_files(&self) -> bool {
        self.writes || self.mounts.iter().any(|mount| mount.file.is_some())
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.mounts.iter().map(|mount| mount.name.clone()).collect()
    }

    pub(super) fn image<'a>(&self, machine: &'a mut Machine, index: usize) -> Option<&'a [u8]> {
        Some(self.mounts.get(index)?.image(machine))
    }

    pub(super) fn changed(&self) -> Vec<String> {
        let changed = self.mounts.iter().filter(|mount| mount.is_changed);
        changed.map(|mount| mount.name.clone()).collect()
    }

    /// The bytes of all the images.
    pub(super) fn size(&self, machine: &mut Machine) -> usize {
        let mounts = self.mounts.iter();
        mounts.map(|mount| mount.image(machine).len()).sum()
    }

    /// For each pack, whether it has changes that are only in memory.
    pub(super) fn changes(&self) -> Vec<bool> {
        self.mounts.iter().map(|mount| mount.is_changed).collect()
    }

    pub(super) fn set_changes(&mut self, changes: &[bool]) {
        for (mount, &is_changed) in self.mounts.iter_mut().zip(changes) {
            mount.is_changed = is_changed;
        }
    }

    pub(super) fn mark_saved(&mut self) {
        for mount in &mut self.mounts {
            mount.is_changed = false;
        }
    }

    pub(super) fn first_changed<'a>(
        &'a self,
        machine: &'a mut Machine,
    ) -> Option<(&'a str, &'a [u8])> {
        let mount = self.mounts.iter().find(|mount| mount.is_changed)?;
        Some((&mount.name, mount.image(machine)))
    }

    pub(super) fn mark_first_kept(&mut self) {
        if let Some(mount) = self.mounts.iter_mut().find(|mount| mount.is_changed) {
            mount.is_changed = false;
        }
    }

    /// Copies every pack to a new file, which its writes then go to.
    pub(super) fn move_to(
        &mut self,
        files: &dyn Files,
        machine: &mut Machine,
        mut store: impl FnMut(&str, &[u8]) -> Result<PathBuf, Error>,
    ) -> Result<Vec<PathBuf>, Error> {
        if self.mounts.is_empty() {
            return Err(Error::Machine("no pack is mounted".into()));
        }
        let mut paths = Vec::new();
        for mount in &mut self.mounts {
            let path = store(&mount.name, mount.image(machine))?;
            mount.is_changed = false;
            if let Some(pack) = mount.pack(machine) {
                mount.write_through(files, pack, &path)?;
            }
            paths.push(path);
        }
        Ok(paths)
    }
}
