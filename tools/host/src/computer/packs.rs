//! The host files behind the disk packs.

use std::fs::{File, TryLockError};
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use bc11_emu::Machine;
use bc11_emu::devices::{DriveType, Pack};
use serde::{Deserialize, Serialize};

use super::media::{read_image, recognise};
use crate::Error;
use crate::error::InFile;
use crate::output_file::write_new;
use crate::text::printable;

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
    file: Option<(PathBuf, File)>,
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

    fn write_through(&mut self, pack: &mut Pack, path: &Path) -> Result<(), Error> {
        let file = File::options().write(true).open(path).in_file(path)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err("the image is already mounted for writing").in_file(path);
        }
        pack.report_writes();
        self.file = Some((path.into(), file));
        Ok(())
    }

    fn copy_to(&mut self, machine: &mut Machine, folder: &Path) -> Result<PathBuf, Error> {
        let image = self.pack(machine).map_or(&[][..], |pack| pack.image());
        let path = write_new(folder, self.name.as_ref(), image)?;
        self.is_changed = false;
        Ok(path)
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
        machine: &mut Machine,
        path: &Path,
        chosen: Option<DriveType>,
        booted: Option<DriveType>,
    ) -> Result<DriveType, Error> {
        let image = read_image(path)?;
        let drive = chosen.unwrap_or_else(|| recognise(&image, booted));
        let unit = (0..)
            .take_while(|&unit| machine.devices_mut().pack_mut(drive, unit).is_some())
            .count();
        self.mount(machine, path, Pack::new(drive, image).in_file(path)?, unit)?;
        Ok(drive)
    }

    /// Gives the name of the pack that was in the drive, if changes have left with it.
    pub(super) fn mount(
        &mut self,
        machine: &mut Machine,
        path: &Path,
        mut pack: Pack,
        unit: usize,
    ) -> Result<Option<String>, Error> {
        let drive = pack.drive();
        let mut mount = Mount::new(drive, unit, &path.to_string_lossy());
        let old = self.mounts.iter().position(|old| old.is_in(drive, unit));
        // The old pack's lock goes first, since it may be on the same file.
        if let Some(old) = old {
            self.mounts[old].file = None;
        }
        if self.writes && !pack.is_write_locked() {
            mount.write_through(&mut pack, path)?;
        }
        machine.devices_mut().mount(unit, pack).in_file(path)?;
        self.mounts.push(mount);
        let old = old.map(|old| self.mounts.remove(old));
        Ok(old.filter(|old| old.is_changed).map(|old| old.name))
    }

    /// A disk stops the machine for this before it tells the guest that a write is complete, so
    /// no completed write is ever only in our memory.
    pub(super) fn store(&mut self, machine: &mut Machine) -> Result<(), Error> {
        for mount in &mut self.mounts {
            let Some(pack) = mount.pack(machine) else {
                continue;
            };
            let Some((path, file)) = &mut mount.file else {
                mount.is_changed |= pack.take_changed();
                continue;
            };
            for range in pack.take_writes() {
                file.seek(SeekFrom::Start(range.start as u64))
                    .and_then(|_| file.write_all(&pack.image()[range]))
                    .inspect_err(|_| mount.is_changed = true)
                    .in_file(path)?;
            }
        }
        Ok(())
    }

    pub(super) fn changed(&self) -> Vec<String> {
        let changed = self.mounts.iter().filter(|mount| mount.is_changed);
        changed.map(|mount| mount.name.clone()).collect()
    }

    pub(super) fn mark_saved(&mut self) {
        for mount in &mut self.mounts {
            mount.is_changed = false;
        }
    }

    pub(super) fn keep_changed(
        &mut self,
        machine: &mut Machine,
        folder: &Path,
    ) -> Result<Option<PathBuf>, Error> {
        let changed = self.mounts.iter_mut().find(|mount| mount.is_changed);
        changed
            .map(|mount| mount.copy_to(machine, folder))
            .transpose()
    }

    /// Copies every pack to a new file, which its writes then go to.
    pub(super) fn move_to(
        &mut self,
        machine: &mut Machine,
        folder: &Path,
    ) -> Result<Vec<PathBuf>, Error> {
        if self.mounts.is_empty() {
            return Err(Error::Machine("no pack is mounted".into()));
        }
        std::fs::create_dir_all(folder).in_file(folder)?;
        let mut paths = Vec::new();
        for mount in &mut self.mounts {
            let path = mount.copy_to(machine, folder)?;
            if let Some(pack) = mount.pack(machine) {
                mount.write_through(pack, &path)?;
            }
            paths.push(path);
        }
        Ok(paths)
    }
}
