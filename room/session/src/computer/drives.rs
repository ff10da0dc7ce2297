//! Disk images: what drive each belongs in, and booting one.

use std::path::Path;

use bc11_emu::Machine;
use bc11_emu::devices::DriveType;

use crate::contents::{BOOT_BLOCK, controller_mentions};
use crate::{Error, Files};

/// Reads a disk image, without what other simulators add after the end of the pack.
pub(super) fn read_image(files: &dyn Files, path: &Path) -> Result<Vec<u8>, Error> {
    const FOOTER: usize = 512;
    let mut image = files.read(path)?;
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
pub(super) fn recognise(image: &[u8], booted: Option<DriveType>) -> DriveType {
    let (rk, rl) = controller_mentions(image);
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
