//! The files behind the packs, floppies and magtapes.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bc11_emu::Machine;
use bc11_emu::devices::{DeviceKind, DriveType, Image, Pack};
use serde::{Deserialize, Serialize};

use super::drives::Drive;
use crate::contents::unpacked_name;
use crate::text::printable;
use crate::{DriveStatus, Error, Files, InFile, OpenFile};

/// Where a pack's writes go. A snapshot may have come from anyone, and never leads to a file.
#[derive(Default)]
pub(super) enum Destination {
    #[default]
    Memory,
    /// A file that is made at the first write, so that a mistyped name leaves nothing behind.
    New,
    /// A file that is opened at the first write, since the drive is locked until then.
    Unopened,
    Open(Arc<dyn OpenFile>),
}

/// A pack in a drive.
#[derive(Serialize, Deserialize)]
#[serde(from = "StoredMount")]
struct Mount {
    place: Drive,
    /// Its file's name, without the folder.
    name: String,
    #[serde(skip)]
    path: PathBuf,
    #[serde(skip)]
    destination: Destination,
    /// It has changes that are only in memory.
    #[serde(skip)]
    is_changed: bool,
    /// It is not what its file holds, though a snapshot or a copy may have it.
    #[serde(skip)]
    differs: bool,
}

/// The first release gave a type and a unit in place of the drive.
#[derive(Deserialize)]
struct StoredMount {
    #[serde(default)]
    place: Option<Drive>,
    #[serde(default)]
    drive: Option<DriveType>,
    #[serde(default)]
    unit: usize,
    name: String,
}

impl From<StoredMount> for Mount {
    fn from(stored: StoredMount) -> Self {
        let device = stored.drive.unwrap_or(DriveType::Rk05).controller();
        let unit = stored.unit;
        Self::new(stored.place.unwrap_or(Drive { device, unit }), &stored.name)
    }
}

/// A name that can be shown, and given to a new file.
fn safe_name(name: &str) -> Option<String> {
    let name = printable(name);
    Some(Path::new(&name).file_name()?.to_str()?.to_owned())
}

impl Mount {
    fn new(place: Drive, name: &str) -> Self {
        Self {
            place,
            name: safe_name(name).unwrap_or_else(|| format!("{place}.dsk")),
            path: PathBuf::new(),
            destination: Destination::Memory,
            is_changed: false,
            differs: true,
        }
    }

    fn pack<'a>(&self, machine: &'a Machine) -> Option<&'a Pack> {
        machine
            .devices()
            .pack_in(self.place.device, self.place.unit)
    }

    fn image(&self, machine: &Machine) -> Image {
        (self.pack(machine).map(Pack::contents).cloned()).unwrap_or_default()
    }

    /// Says whether the file was written.
    fn store(&mut self, files: &dyn Files, pack: &mut Pack) -> io::Result<bool> {
        let (is_changed, writes) = (pack.take_changed(), pack.take_writes());
        let image = pack.contents();
        if let Some(cause) = image.failure() {
            return Err(io::Error::other(cause));
        }
        // Until the file has it.
        let before = (self.is_changed, self.differs);
        self.is_changed |= is_changed;
        self.differs |= is_changed;
        if writes.is_empty() {
            return Ok(false);
        }
        match self.destination {
            Destination::New => match files.create_pack(&self.path) {
                Err(error) if error.kind() == ErrorKind::Unsupported => {
                    self.destination = Destination::Memory;
                }
                file => {
                    let file = file?;
                    write_image(image, |bytes, offset| file.write_at(bytes, offset))?;
                    self.destination = Destination::Open(file);
                }
            },
            Destination::Unopened => {
                self.destination = Destination::Open(files.open_pack(&self.path)?);
            }
            _ => {}
        }
        let Destination::Open(file) = &self.destination else {
            return Ok(false);
        };
        for range in writes {
            file.write_at(&image.read(range.start, range.len()), range.start as u64)?;
        }
        (self.is_changed, self.differs) = before;
        Ok(true)
    }
}

/// Hands `write` all that an empty file needs to become an image, with each part's offset. Runs of
/// zeros are left out.
pub fn write_image(
    image: &Image,
    mut write: impl FnMut(&[u8], u64) -> io::Result<()>,
) -> io::Result<()> {
    for (offset, bytes) in image.pieces() {
        write(&bytes, offset as u64)?;
    }
    if let Some(last) = image.len().checked_sub(1) {
        write(&image.read(last, 1), last as u64)?;
    }
    (image.failure()).map_or(Ok(()), |cause| Err(io::Error::other(cause)))
}

/// A pack that has left its drive with changes that are in no file.
#[derive(Serialize, Deserialize)]
struct Shelved {
    name: String,
    /// Only to know it again when it is attached.
    path: String,
    pack: Pack,
    #[serde(skip)]
    is_changed: bool,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Packs {
    /// Whether the guest's writes reach the files that packs are mounted from.
    #[serde(skip)]
    pub(super) writes: bool,
    /// The files that did not exist before this run. Writes always reach them.
    #[serde(skip)]
    made: Vec<PathBuf>,
    mounts: Vec<Mount>,
    #[serde(default)]
    shelf: Vec<Shelved>,
    /// What `boot` without a drive boots.
    #[serde(default)]
    pub(super) booted: Option<Drive>,
}

/// Changing packs.
impl Packs {
    /// Lists what is really in the drives, for a snapshot need not name its packs, or name them well.
    pub(super) fn survey(&mut self, machine: &Machine) {
        let saved = std::mem::take(&mut self.mounts);
        for &device in DeviceKind::ALL {
            for place in (0..device.units()).map(|unit| Drive { device, unit }) {
                let known = saved.iter().find(|mount| mount.place == place);
                let mount = Mount::new(place, known.map_or("", |mount| &mount.name));
                if mount.pack(machine).is_some() {
                    self.mounts.push(mount);
                }
            }
        }
        for shelved in &mut self.shelf {
            shelved.name = safe_name(&shelved.name).unwrap_or("pack.dsk".into());
        }
    }

    /// The drives that are not empty.
    pub(super) fn occupied(&self) -> Vec<Drive> {
        self.mounts.iter().map(|mount| mount.place).collect()
    }

    /// Says that the packs of one controller are moving to another.
    pub(super) fn rename_device(&mut self, old: DeviceKind, new: DeviceKind) {
        for mount in self.mounts.iter_mut().filter(|it| it.place.device == old) {
            mount.place.device = new;
        }
    }

    pub(super) fn is_to_be_written(&self, files: &dyn Files, path: &Path) -> bool {
        self.writes || self.made.iter().any(|made| files.is_same_file(made, path))
    }

    /// Whether the pack in a drive came from this file.
    pub(super) fn holds(&self, files: &dyn Files, place: Drive, path: &Path) -> bool {
        let is_it = |mount: &Mount| mount.place == place && files.is_same_file(&mount.path, path);
        self.mounts.iter().any(is_it)
    }

    /// Puts a pack in an empty drive.
    pub(super) fn insert(
        &mut self,
        machine: &mut Machine,
        place: Drive,
        mut pack: Pack,
        path: &Path,
        destination: Destination,
    ) -> Result<(), Error> {
        if !matches!(destination, Destination::Memory) {
            pack.report_writes();
        }
        let inserted = machine.devices_mut().insert(place.device, place.unit, pack);
        inserted.in_file(path)?;
        if matches!(destination, Destination::New) {
            self.made.push(path.into());
        }
        self.mounts.push(Mount {
            path: path.into(),
            destination,
            differs: false,
            ..Mount::new(place, &unpacked_name(path).to_string_lossy())
        });
        Ok(())
    }

    /// Empties a drive. A pack that differs from its file goes on the shelf if it is to be `kept`.
    /// Gives its name if it has changes that are only in memory.
    pub(super) fn eject(
        &mut self,
        machine: &mut Machine,
        place: Drive,
        is_kept: bool,
    ) -> Option<String> {
        let index = self.mounts.iter().position(|it| it.place == place)?;
        let mount = self.mounts.remove(index);
        let pack = machine.devices_mut().eject(place.device, place.unit)?;
        if is_kept && mount.differs {
            self.shelf.push(Shelved {
                name: mount.name.clone(),
                path: mount.path.to_string_lossy().into(),
                pack,
                is_changed: mount.is_changed,
            });
        }
        mount.is_changed.then_some(mount.name)
    }

    /// The place on the shelf of the pack that came from a file, and the pack.
    pub(super) fn shelved(&self, files: &dyn Files, path: &Path) -> Option<(usize, &Pack)> {
        let index = self.shelf.iter().position(|it| match it.path.as_str() {
            "" => path == Path::new(&it.name),
            own => files.is_same_file(own.as_ref(), path),
        })?;
        Some((index, &self.shelf[index].pack))
    }

    /// Says that the pack last inserted is the one from this place on the shelf.
    pub(super) fn take_from_shelf(&mut self, index: usize) {
        let shelved = self.shelf.remove(index);
        if let Some(mount) = self.mounts.last_mut() {
            mount.is_changed = shelved.is_changed;
            mount.differs = true;
        }
    }

    /// Copies every pack to a new file, which its writes then go to.
    pub(super) fn move_to(
        &mut self,
        files: &dyn Files,
        machine: &mut Machine,
        mut store: impl FnMut(&str, &Image) -> Result<PathBuf, Error>,
    ) -> Result<Vec<PathBuf>, Error> {
        if self.mounts.is_empty() && self.shelf.is_empty() {
            return Err(Error::Machine("no pack is mounted".into()));
        }
        let mut paths = Vec::new();
        for mount in &mut self.mounts {
            let path = store(&mount.name, &mount.image(machine))?;
            (mount.is_changed, mount.differs) = (false, false);
            mount.destination = Destination::Open(files.open_pack(&path).in_file(&path)?);
            mount.path.clone_from(&path);
            let Drive { device, unit } = mount.place;
            if let Some(pack) = machine.devices_mut().pack_in_mut(device, unit) {
                pack.report_writes();
            }
            paths.push(path);
        }
        for shelved in &mut self.shelf {
            paths.push(store(&shelved.name, shelved.pack.contents())?);
            shelved.is_changed = false;
        }
        self.made.extend_from_slice(&paths);
        Ok(paths)
    }
}

/// Following a run.
impl Packs {
    /// A drive stops the machine for this before it tells the guest that a write is complete, so
    /// no completed write is ever only in our memory. Says whether a file was written.
    pub(super) fn store(
        &mut self,
        files: &dyn Files,
        machine: &mut Machine,
    ) -> Result<bool, Error> {
        let mut has_written = false;
        for mount in &mut self.mounts {
            let Drive { device, unit } = mount.place;
            if let Some(pack) = machine.devices_mut().pack_in_mut(device, unit) {
                has_written |= mount.store(files, pack).in_file(&mount.path)?;
            }
        }
        Ok(has_written)
    }

    pub(super) fn writes_files(&self) -> bool {
        self.writes || !self.made.is_empty()
    }

    pub(super) fn statuses(&self, machine: &Machine) -> Vec<DriveStatus> {
        let status = |mount: &Mount| {
            let pack = mount.pack(machine)?;
            let capacity = match pack.drive() {
                DriveType::Magtape => pack.contents().len(),
                drive => drive.capacity(),
            };
            Some(DriveStatus {
                name: mount.place.to_string(),
                drive: pack.drive(),
                file: mount.name.clone(),
                is_locked: pack.is_write_locked(),
                is_changed: mount.is_changed,
                position: pack.position() as u64,
                capacity: capacity as u64,
                reads: pack.reads(),
                writes: pack.writes(),
            })
        };
        self.mounts.iter().filter_map(status).collect()
    }

    /// Each pack's name and whether it has changes: those in the drives, then those on the shelf.
    fn all(&self) -> impl Iterator<Item = (&String, bool)> {
        let shelved = self.shelf.iter().map(|it| (&it.name, it.is_changed));
        (self.mounts.iter().map(|it| (&it.name, it.is_changed))).chain(shelved)
    }

    fn change_marks(&mut self) -> impl Iterator<Item = &mut bool> {
        let shelved = self.shelf.iter_mut().map(|it| &mut it.is_changed);
        (self.mounts.iter_mut().map(|it| &mut it.is_changed)).chain(shelved)
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.all().map(|(name, _)| name.clone()).collect()
    }

    pub(super) fn image(&self, machine: &Machine, index: usize) -> Option<Image> {
        Some(match index.checked_sub(self.mounts.len()) {
            None => self.mounts[index].image(machine),
            Some(index) => self.shelf.get(index)?.pack.contents().clone(),
        })
    }

    pub(super) fn changed(&self) -> Vec<String> {
        let changed = self.all().filter(|&(_, is_changed)| is_changed);
        changed.map(|(name, _)| name.clone()).collect()
    }

    /// About how many bytes a copy of the images may come to take. Copies share all but what has
    /// been written, a piece or two at a time.
    pub(super) fn size(&self, machine: &Machine) -> usize {
        const LARGEST_SHARE: usize = 4 << 20;
        let size = |pack: &Pack| {
            let written = (pack.writes() as usize).saturating_mul(2 * Image::PIECE);
            written
                .min(pack.contents().memory_used())
                .min(LARGEST_SHARE)
        };
        let packs = self.mounts.iter().filter_map(|mount| mount.pack(machine));
        packs.map(size).sum()
    }

    /// For each pack, whether it has changes that are only in memory.
    pub(super) fn changes(&self) -> Vec<bool> {
        self.all().map(|(_, is_changed)| is_changed).collect()
    }

    pub(super) fn set_changes(&mut self, changes: &[bool]) {
        for (mark, &is_changed) in self.change_marks().zip(changes) {
            *mark = is_changed;
        }
    }

    pub(super) fn mark_saved(&mut self) {
        self.change_marks().for_each(|mark| *mark = false);
    }

    pub(super) fn first_changed(&self, machine: &Machine) -> Option<(String, Image)> {
        let (index, (name, _)) = self.all().enumerate().find(|(_, (_, changed))| *changed)?;
        Some((name.clone(), self.image(machine, index)?))
    }

    pub(super) fn mark_first_kept(&mut self) {
        if let Some(mark) = self.change_marks().find(|mark| **mark) {
            *mark = false;
        }
    }
}
