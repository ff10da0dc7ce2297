//! What drive an image belongs in, and booting one.

use std::fmt;
use std::path::Path;

use bc11_emu::devices::{DeviceKind, DriveType, Image};
use bc11_emu::{Config, Machine, Model};
use bc11_media::looks_like_magtape;
use serde::{Deserialize, Serialize};

use super::medium::{Medium, drive_type_named};
use crate::contents::{
    BOOT_BLOCK, controller_mentions, has_extension, is_snapshot, mentions, unpacked_name,
};

/// Enough of a magtape to show two records.
const TAPE_SAMPLE: usize = 256 << 10;

/// One drive of a controller.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Drive {
    pub(super) device: DeviceKind,
    pub(super) unit: usize,
}

impl fmt::Display for Drive {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", self.device.mnemonic(), self.unit)
    }
}

pub(super) fn is_magtape(medium: &Medium, path: &Path) -> bool {
    let sample = medium.image.read(0, TAPE_SAMPLE.min(medium.image.len()));
    looks_like_magtape(&sample)
        || (sample.is_empty() && has_extension(&unpacked_name(path), &["tap"]))
}

/// Refuses an image that would be destroyed if a drive of this type wrote to it.
pub(super) fn check_writable(medium: &Medium, path: &Path, drive: DriveType) -> Result<(), String> {
    let image = &medium.image;
    let length_at = |at| u32::from_le_bytes(image.read(at, 4).as_chunks().0[0]);
    // A tape that has been written over may have anything after its first record or mark.
    let begins_as_tape = match length_at(0) {
        0 => image.len() <= 16 || has_extension(&unpacked_name(path), &["tap"]),
        length @ ..0x100_0000 => length_at(4 + length.next_multiple_of(2) as usize) == length,
        marker => marker == u32::MAX && image.len() == 4,
    };
    if is_snapshot(&image.read(0, BOOT_BLOCK)) {
        Err("this is a snapshot; use `bc11 resume`".into())
    } else if drive == DriveType::Magtape && !begins_as_tape && !is_magtape(medium, path) {
        Err("this is not a magtape in SIMH's .tap format".into())
    } else {
        Ok(())
    }
}

/// The type that a BSD label gives, in the second block. Such a pack's boot block names no controller.
fn labelled_type(medium: &Medium, path: &Path) -> Option<DriveType> {
    let label = medium.image.read(BOOT_BLOCK, 22);
    let [kind, _, name @ ..] = label.strip_prefix(b"V\x82WE")? else {
        return None;
    };
    let named = drive_type_named(String::from_utf8_lossy(name).trim_end_matches('\0'));
    named
        .filter(|&drive| medium.fits(drive))
        .or_else(|| match kind {
            1 => usual_type(medium, path, DeviceKind::RH),
            2 => usual_type(medium, path, DeviceKind::MSCP),
            _ => None,
        })
}

/// A floppy boots from its second track, and DEC's boot blocks begin with a NOP.
fn bootable_floppy(medium: &Medium) -> Option<DriveType> {
    let image = &medium.image;
    let boots = |drive: &DriveType| {
        image.len() <= drive.capacity() && image.read(drive.track_bytes(), 2) == [0o240, 0]
    };
    let floppy = [DriveType::Rx01, DriveType::Rx02].into_iter().find(boots);
    floppy.filter(|_| image.read(0, BOOT_BLOCK) == [0; BOOT_BLOCK])
}

/// The type of a disk image. Images are often short, so only the exact size of a drive decides.
/// Then come the controller that the boot block addresses, the name, and the drive that was booted.
pub(super) fn recognise(medium: &Medium, path: &Path, booted: Option<DeviceKind>) -> DriveType {
    let block = medium.image.read(0, BOOT_BLOCK);
    let (rk, rl) = controller_mentions(&block);
    let is_cartridge = |kind: DeviceKind| kind == DeviceKind::RK11 || kind == DeviceKind::RL11;
    let is_small = medium.image.len() <= DriveType::Rk05.capacity();
    let cartridge = || match rl > rk || (rl == rk && booted == Some(DeviceKind::RL11)) {
        false if is_small => DriveType::Rk05,
        _ => rl_type(&medium.image),
    };
    if let Some(stated) = medium.stated.filter(|&stated| medium.fits(stated)) {
        return stated;
    }
    if let Some(drive) = labelled_type(medium, path).or_else(|| bootable_floppy(medium)) {
        return drive;
    }
    if is_small && rk + rl > 0 {
        return cartridge();
    }
    // The sizes of the later floppies are round numbers, which a short cartridge may have too.
    let is_likely = |&drive: &DriveType| {
        !(matches!(drive, DriveType::Rx50 | DriveType::Rx33) && booted.is_some_and(is_cartridge))
    };
    match whole_type(medium, path, DriveType::ALL).filter(is_likely) {
        Some(DriveType::Rk05) => return cartridge(),
        Some(drive) => return drive,
        None if rk + rl > 0 && medium.fits(DriveType::Rl02) => return cartridge(),
        None => {}
    }
    let on = |kind| usual_type(medium, path, kind);
    let addressed = [(DeviceKind::MSCP, 4), (DeviceKind::RH, 0o40)]
        .into_iter()
        .find(|&(kind, bytes)| mentions(&block, kind.address(), bytes) > 0);
    let named = || named_type(path, DriveType::ALL).filter(|&drive| medium.fits(drive));
    let hinted = addressed.and_then(|(kind, _)| on(kind)).or_else(named);
    hinted
        .or_else(|| on(booted.filter(|&kind| kind == DeviceKind::RH || kind == DeviceKind::MSCP)?))
        .or_else(|| medium.fits(DriveType::Rl02).then(cartridge))
        .or_else(|| medium.fits(DriveType::Rp06).then_some(DriveType::Rp06))
        .or_else(|| on(DeviceKind::MSCP))
        .unwrap_or(DriveType::Ra73)
}

/// The type of an image that is attached to a controller. One that is too large gets the largest.
pub(super) fn type_on(medium: &Medium, path: &Path, device: DeviceKind) -> DriveType {
    let types = device.drive_types();
    let stated = medium.stated.filter(|stated| types.contains(stated));
    let largest = types.last().copied().unwrap_or(DriveType::Rk05);
    match device {
        _ if types.len() == 1 => largest,
        _ if device == DeviceKind::RL11 => stated.unwrap_or(rl_type(&medium.image)),
        _ => (stated.or_else(|| whole_type(medium, path, types)))
            .or_else(|| usual_type(medium, path, device))
            .unwrap_or(largest),
    }
}

/// The type that is exactly as large as the image.
fn whole_type(medium: &Medium, path: &Path, types: &[DriveType]) -> Option<DriveType> {
    let mut candidates = named_type(path, types)
        .into_iter()
        .chain(types.iter().copied());
    candidates.find(|&drive| drive != DriveType::Magtape && drive.capacity() == medium.image.len())
}

/// For a short image: the type in its name, the controller's commonest, or the smallest that will do.
fn usual_type(medium: &Medium, path: &Path, device: DeviceKind) -> Option<DriveType> {
    let types = device.drive_types();
    let commonest = [DriveType::Rp06, DriveType::Rd54, DriveType::Rx02];
    (named_type(path, types).into_iter())
        .chain(commonest.into_iter().filter(|drive| types.contains(drive)))
        .chain(types.iter().copied())
        .find(|drive| medium.image.len() <= drive.capacity())
}

/// A type that is one of the words of a file's name, as in `rp06-0.disk` or `unix.rd54`.
fn named_type(path: &Path, types: &[DriveType]) -> Option<DriveType> {
    let name = path.file_name()?.to_string_lossy();
    name.split(|character: char| !character.is_ascii_alphanumeric())
        .filter_map(drive_type_named)
        .find(|drive| *drive != DriveType::Magtape && types.contains(drive))
}

/// An RL01 image is whole, or lacks only its last track. Anything else is taken for an RL02.
fn rl_type(image: &Image) -> DriveType {
    let full = DriveType::Rl01.capacity();
    if (full - DriveType::Rl01.track_bytes()..=full).contains(&image.len()) {
        DriveType::Rl01
    } else {
        DriveType::Rl02
    }
}

/// The controller for an image: one that is fitted, or else the one that suits it.
pub(super) fn controller_for(drive: DriveType, image: &Image, config: Config) -> DeviceKind {
    let mut kinds = DeviceKind::ALL.iter().copied();
    match kinds.find(|&kind| config.has_device(kind) && kind.drive_types().contains(&drive)) {
        Some(fitted) => fitted,
        None if drive == DriveType::Magtape => tape_controller(image, config.model),
        None => drive.controller(),
    }
}

/// A tape's bootstrap shows which controllers it knows. Unix's stand-alone programs turn on an
/// 11/70's Unibus map and never load it, so there they need the TM03, which bypasses the map. On a
/// Q-bus the TM11 reaches only 256 KB, so a tape that is new enough gets the TS11.
fn tape_controller(image: &Image, model: Model) -> DeviceKind {
    // The first two records, if they are of the usual size.
    let blocks = [4, BOOT_BLOCK + 12].map(|at| image.read(at, BOOT_BLOCK));
    let knows = |kind: DeviceKind, bytes| {
        (blocks.iter()).any(|block| mentions(block, kind.address(), bytes) > 0)
    };
    let (tm, tu) = (knows(DeviceKind::TM11, 0o10), knows(DeviceKind::TM03, 0o34));
    match knows(DeviceKind::TMSCP, 4) {
        _ if tm && is_unlabelled(image) => DeviceKind::TM11,
        true if !tm && !tu => DeviceKind::TMSCP,
        true if model.has_qbus() => DeviceKind::TS11,
        _ if tu && (!tm || model == Model::PDP11_70) => DeviceKind::TM03,
        _ => DeviceKind::TM11,
    }
}

/// A tape's own programs ask for the drive by name.
pub(super) fn describe_tape_drive(device: DeviceKind) -> String {
    let unix_name = match device.mnemonic() {
        "tu" => "ht",
        "tq" => "tms",
        same => same,
    };
    format!("the tape is on the {device}, which Unix calls {unix_name}; --tape chooses another")
}

/// Whether only the first record of a tape is a Unix program, so that it cannot be a label.
fn is_unlabelled(image: &Image) -> bool {
    const A_OUT: [u8; 2] = 0o407_u16.to_le_bytes();
    image.read(0, 4) == (BOOT_BLOCK as u32).to_le_bytes()
        && image.read(4, 2) == A_OUT
        && image.read(BOOT_BLOCK + 12, 2) != A_OUT
}

/// `from_first_record` concerns only the TM11.
pub(super) fn boot(
    machine: &mut Machine,
    Drive { device, unit }: Drive,
    mut from_first_record: bool,
) -> Result<(), String> {
    if device.units() > 0 {
        let pack = machine.devices_mut().pack_in_mut(device, unit);
        let pack = pack.ok_or("no pack is attached to that drive")?;
        let (what, start) = match pack.drive() {
            // A floppy boots from its second track.
            floppy @ (DriveType::Rx01 | DriveType::Rx02) => ("floppy", floppy.track_bytes()),
            DriveType::Magtape => ("tape", 0),
            _ => ("pack", 0),
        };
        if pack.contents().read(start, BOOT_BLOCK) == [0; BOOT_BLOCK] {
            return Err(format!(
                "the {what} cannot be booted: its first block is empty"
            ));
        }
        from_first_record |= is_unlabelled(pack.contents());
        pack.rewind();
    }
    let booted = match from_first_record && device == DeviceKind::TM11 {
        true => machine.boot_first_record(unit as u8),
        false => machine.boot_from(device, unit as u8),
    };
    booted.map_err(|error| error.to_string())
}
