//! The host files behind the disks, the punch and the printer.

use std::fs::{File, TryLockError};
use std::io::Write;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use bc11_emu::Machine;
use bc11_emu::devices::{DriveType, Pack, Printer};
use serde::{Deserialize, Serialize};

use crate::error::InFile;
use crate::{Error, read_file};

const BOOT_BLOCK: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Paper {
    Punch,
    Printer,
}

impl Paper {
    fn device(self, machine: &mut Machine) -> &mut Printer {
        match self {
            Self::Punch => &mut machine.devices_mut().punch,
            Self::Printer => &mut machine.devices_mut().printer,
        }
    }
}

/// A file that a device writes to.
struct Sink {
    path: PathBuf,
    file: File,
}

#[derive(Default)]
pub(super) struct Attachments {
    /// False in a resumed snapshot, which may have come from anyone.
    may_create_files: bool,
    write_disks: bool,
    paper: [Option<Sink>; 2],
    disks: Vec<(DriveType, usize, Sink)>,
}

impl Attachments {
    pub(super) fn new(write_disks: bool) -> Self {
        Self {
            may_create_files: true,
            write_disks,
            ..Self::default()
        }
    }

    pub(super) fn attach_paper(
        &mut self,
        machine: &mut Machine,
        paper: Paper,
        path: &Path,
    ) -> Result<(), Error> {
        if self.may_create_files {
            let file = File::create(path).in_file(path)?;
            self.paper[paper as usize] = Some(Sink {
                path: path.into(),
                file,
            });
        }
        paper.device(machine).attach();
        Ok(())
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

    pub(super) fn mount(
        &mut self,
        machine: &mut Machine,
        path: &Path,
        mut pack: Pack,
        unit: usize,
    ) -> Result<(), Error> {
        let drive = pack.drive();
        let same_controller = |other| (other == DriveType::Rk05) == (drive == DriveType::Rk05);
        self.disks
            .retain(|&(other, other_unit, _)| !(same_controller(other) && other_unit == unit));
        if self.write_disks && !pack.is_write_locked() {
            let file = File::options().write(true).open(path).in_file(path)?;
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err("the image is already mounted for writing").in_file(path);
            }
            pack.report_writes();
            self.disks.push((
                drive,
                unit,
                Sink {
                    path: path.into(),
                    file,
                },
            ));
        }
        machine.devices_mut().mount(unit, pack).in_file(path)
    }

    /// Writes out what the devices have produced. A disk stops the machine for this before it tells
    /// the guest that a write is complete, so no completed write is ever only in our memory.
    pub(super) fn store(&mut self, machine: &mut Machine) -> Result<(), Error> {
        for (paper, sink) in [Paper::Punch, Paper::Printer]
            .into_iter()
            .zip(&mut self.paper)
        {
            let bytes = paper.device(machine).take_output();
            if let Some(Sink { path, file }) = sink {
                file.write_all(&bytes).in_file(path)?;
            }
        }
        for (drive, unit, Sink { path, file }) in &self.disks {
            if let Some(pack) = machine.devices_mut().pack_mut(*drive, *unit) {
                for range in pack.take_writes() {
                    file.write_all_at(&pack.image()[range.clone()], range.start as u64)
                        .in_file(path)?;
                }
            }
        }
        Ok(())
    }
}

/// Reads a disk image, without what other simulators add after the end of the pack.
pub(super) fn read_image(path: &Path) -> Result<Vec<u8>, Error> {
    const FOOTER: usize = 512;
    let mut image = read_file(path)?;
    for capacity in DriveType::ALL.iter().map(|drive| drive.capacity()) {
        if image.len() == capacity + FOOTER && image[capacity..].starts_with(b"simh") {
            image.truncate(capacity);
        }
    }
    let largest = DriveType::Rl02.capacity();
    if image.iter().skip(largest).all(|&byte| byte == 0) {
        image.truncate(largest);
    }
    Ok(image)
}

/// The drive that an image belongs in. Images are often short, so size decides only when it must;
/// then comes the controller that the boot block addresses, and then the drive that was booted.
fn recognise(image: &[u8], booted: Option<DriveType>) -> DriveType {
    let words = image
        .as_chunks()
        .0
        .iter()
        .take(BOOT_BLOCK / 2)
        .map(|&word| u16::from_le_bytes(word));
    let mentions = |first: u16| {
        words
            .clone()
            .filter(|word| (first..first + 0o14).contains(word) && word % 2 == 0)
            .count()
    };
    // 177400 is also -256 and the mask of a byte, so it is no sign of an RK11.
    let (rk, rl) = (mentions(0o177402), mentions(0o174400));
    let prefers_rl = if rk == rl {
        booted.is_some_and(|drive| drive != DriveType::Rk05)
    } else {
        rl > rk
    };
    if prefers_rl || image.len() > DriveType::Rk05.capacity() {
        rl_type(image)
    } else {
        DriveType::Rk05
    }
}

/// An RL01 image is whole, or lacks only its last track. Anything else is taken for an RL02.
pub(super) fn rl_type(image: &[u8]) -> DriveType {
    const TRACK: usize = 40 * 256;
    let full = DriveType::Rl01.capacity();
    if (full - TRACK..=full).contains(&image.len()) {
        DriveType::Rl01
    } else {
        DriveType::Rl02
    }
}

pub(super) fn boot(machine: &mut Machine, drive: DriveType, unit: u8) -> Result<(), String> {
    let pack = machine
        .devices_mut()
        .pack_mut(drive, unit.into())
        .ok_or("no pack is attached to that drive")?;
    if pack.image().iter().take(BOOT_BLOCK).all(|&byte| byte == 0) {
        return Err("the pack cannot be booted: its first block is empty".into());
    }
    machine.boot(drive, unit).map_err(|error| error.to_string())
}
