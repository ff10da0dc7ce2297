//! Fits controllers, and puts images in their drives.

use std::path::Path;

use bc11_emu::Config;
use bc11_emu::devices::{DeviceKind, DriveType, Pack};

use super::Computer;
use super::drives::{self, Drive};
use super::medium::Medium;
use super::packs::Destination;
use crate::{Error, InFile};

/// How an image is to be attached.
#[derive(Clone, Copy, Default)]
pub(super) struct Mounting {
    /// Its type, in place of the one recognised.
    pub(super) drive: Option<DriveType>,
    pub(super) is_locked: bool,
    /// Whether a name that no file has stands for a blank pack.
    pub(super) may_be_new: bool,
    /// Whether that pack gets a file. A snapshot's commands may have come from anyone.
    pub(super) may_create: bool,
    /// Whether the changes to the pack that it replaces are dropped, as in the first release.
    pub(super) drops_changes: bool,
}

impl Computer {
    /// Mounts an image in the first empty drive of the controller that suits it.
    pub(super) fn mount_next(
        &mut self,
        path: &Path,
        chosen: Option<DriveType>,
        booted: Option<Drive>,
    ) -> Result<Drive, Error> {
        let new = chosen.filter(|_| booted.is_some() && !self.files.exists(path));
        let mut medium = match new {
            Some(drive) => self.blank(path, drive)?,
            None => Medium::read(&*self.files, path, self.packs.writes)?,
        };
        let drive = match chosen {
            _ if drives::is_magtape(&medium, path) => DriveType::Magtape,
            Some(chosen) => chosen,
            None => drives::recognise(&medium, path, booted.map(|drive| drive.device)),
        };
        if self.packs.writes {
            drives::check_writable(&medium, path, drive).in_file(path)?;
        }
        let config = self.machine.config();
        let device = drives::controller_for(drive, &medium.image, config);
        // A standard device is missing only by the user's wish. An RX211 takes an RX11's floppies.
        if !device.is_standard() && !config.has_device(device) {
            let floppies = self.take_floppies(device);
            self.fit(device, true)?;
            for (unit, pack) in floppies {
                _ = self.machine.devices_mut().insert(device, unit, pack);
            }
        }
        let is_guess = chosen.or(medium.stated).is_none() && medium.image.len() < drive.capacity();
        if is_guess && !device.is_standard() && drive != DriveType::Magtape {
            let path = path.display();
            (self.notes).push(format!(
                "{path} is taken for an {drive}; --drive chooses another"
            ));
        }
        let occupied = self.packs.occupied();
        let unit = occupied.iter().filter(|it| it.device == device).count();
        let place = Drive { device, unit };
        let destination = match new {
            Some(_) => Destination::New,
            None => self.destination(&mut medium, path, false)?,
        };
        let pack = make_pack(medium, drive).in_file(path)?;
        (self.packs).insert(&mut self.machine, place, pack, path, destination)?;
        Ok(place)
    }

    /// Takes out the RX11's floppies if `device` is about to replace it.
    fn take_floppies(&mut self, device: DeviceKind) -> Vec<(usize, Pack)> {
        if device != DeviceKind::RX211 {
            return Vec::new();
        }
        self.packs.rename_device(DeviceKind::RX11, device);
        let devices = self.machine.devices_mut();
        (0..device.units())
            .filter_map(|unit| Some((unit, devices.eject(DeviceKind::RX11, unit)?)))
            .collect()
    }

    /// Puts an image in a drive, in place of what is there. After an error, that is still there.
    pub(super) fn mount(&mut self, place: Drive, path: &Path, how: Mounting) -> Result<(), Error> {
        // A host need not let us even read a file while it is locked.
        if self.packs.holds(&*self.files, place, path) {
            self.unmount(place, !how.drops_changes);
        }
        let shelved = self.packs.shelved(&*self.files, path);
        let shelved = shelved.map(|(index, pack)| (index, pack.drive(), pack.contents().clone()));
        let types = place.device.drive_types();
        let (mut medium, destination) = (Medium::default(), Destination::Memory);
        let destination = if let Some((_, drive, image)) = &shelved {
            (medium.image, medium.stated) = (image.clone(), Some(*drive));
            destination
        } else if how.may_be_new && !self.files.exists(path) {
            let drive = how
                .drive
                .unwrap_or(drives::type_on(&medium, path, place.device));
            medium = self.blank(path, drive)?;
            medium.stated = Some(drive);
            if how.may_create {
                Destination::New
            } else {
                destination
            }
        } else {
            let is_writable = !how.is_locked && self.packs.is_to_be_written(&*self.files, path);
            medium = Medium::read(&*self.files, path, is_writable)?;
            if !types.contains(&DriveType::Magtape) && drives::is_magtape(&medium, path) {
                return Err(format!("this is a magtape, and {place} is a disk")).in_file(path);
            }
            // A locked drive can be unlocked.
            drives::check_writable(&medium, path, types[0]).in_file(path)?;
            self.destination(&mut medium, path, how.is_locked)?
        };
        let drive = how.drive.filter(|&drive| medium.fits(drive));
        let drive = drive.unwrap_or_else(|| drives::type_on(&medium, path, place.device));
        let mut pack = make_pack(medium, drive).in_file(path)?;
        pack.set_write_locked(how.is_locked);
        if let Some(chosen) = how.drive.filter(|&chosen| chosen != drive) {
            let path = path.display();
            (self.notes).push(format!(
                "{path} is too large for an {chosen}, so {place} is an {drive}"
            ));
        }
        self.fit(place.device, true)?;
        self.unmount(place, !how.drops_changes);
        (self.packs).insert(&mut self.machine, place, pack, path, destination)?;
        if let Some((index, ..)) = shelved {
            self.packs.take_from_shelf(index);
        }
        Ok(())
    }

    pub(super) fn unmount(&mut self, place: Drive, is_kept: bool) {
        if let Some(name) = self.packs.eject(&mut self.machine, place, is_kept) {
            self.notes.push(if is_kept {
                format!("{name} has left its drive with changes that are in no file; they stay in memory until the run ends")
            } else {
                format!("{name} has left its drive, and the guest's changes to it were not kept")
            });
        }
    }

    /// Adds or removes a device. The packs of one that goes are taken out first.
    pub(super) fn fit(&mut self, device: DeviceKind, is_fitted: bool) -> Result<(), Error> {
        let config = self.machine.config().with_device(device, is_fitted);
        for place in self.packs.occupied() {
            if !config.has_device(place.device) {
                self.unmount(place, true);
            }
        }
        self.refit(config)
    }

    pub(super) fn refit(&mut self, config: Config) -> Result<(), Error> {
        let refitted = self.machine.refit(config);
        refitted.map_err(|error| Error::Machine(error.to_string()))
    }

    pub(super) fn boot(&mut self, place: Drive, from_first_record: bool) -> Result<(), String> {
        drives::boot(&mut self.machine, place, from_first_record)?;
        self.packs.booted = Some(place);
        Ok(())
    }

    fn blank(&mut self, path: &Path, drive: DriveType) -> Result<Medium, Error> {
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
        if folder.is_some_and(|folder| !self.files.exists(folder)) {
            return Err("neither the file nor its folder exists").in_file(path);
        }
        let path = path.display();
        (self.notes).push(format!(
            "{path} does not exist yet, so it is a blank {drive}"
        ));
        Ok(Medium::blank(drive))
    }

    fn destination(
        &mut self,
        medium: &mut Medium,
        path: &Path,
        is_locked: bool,
    ) -> Result<Destination, Error> {
        Ok(match medium.file.take() {
            Some(file) => Destination::Open(file),
            None if !self.packs.is_to_be_written(&*self.files, path) => Destination::Memory,
            None if medium.is_compressed => {
                let path = path.display();
                (self.notes).push(format!(
                    "{path} is compressed, so it will not be written to"
                ));
                Destination::Memory
            }
            None if is_locked => Destination::Unopened,
            None => Destination::Open(self.files.open_pack(path).in_file(path)?),
        })
    }
}

fn make_pack(mut medium: Medium, drive: DriveType) -> Result<Pack, impl std::fmt::Display> {
    if medium.image.len() > drive.capacity() && medium.fits(drive) {
        medium.image.resize(drive.capacity());
    }
    Pack::with_contents(drive, medium.image)
}
