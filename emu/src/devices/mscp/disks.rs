//! The commands for disks.

use serde::{Deserialize, Serialize};

use super::message::{
    ACCESS, BRING_ON_LINE, BUFFER, BYTE_COUNT, COMPARE, DIFFERENT, ERASE, FIND_PATHS, FLUSH,
    GET_UNIT_STATUS, MAKE_AVAILABLE, Message, NO_MEMORY, PLACE, READ, REMOVABLE, SET_UNIT, SUCCESS,
    UNKNOWN_UNIT, Unit, WRITE, invalid, media_type,
};
use super::port::Port;
use super::{Server, UNITS, bootstrap};
use crate::device::{Nanos, Unibus};
use crate::devices::bootstrap::Bootstrap;
use crate::devices::kind::{Place, Registration};
use crate::devices::status::bit;
use crate::devices::{DriveType, MICROSECOND, MILLISECOND, Pack};

pub(in crate::devices) static MSCP: Registration = Registration {
    units: UNITS,
    drives: {
        use DriveType::*;
        &[
            Rx50, Rx33, Rd51, Rd31, Rd52, Rd32, Rd53, Ra80, Rd54, Ra60, Ra70, Ra81, Ra82, Rrd40,
            Ra71, Ra72, Ra90, Ra92, Ra73,
        ]
    },
    bootstrap: Some(Bootstrap::new("DU", 0, |code| {
        bootstrap::write(code, Disks::CONNECTION, 512)
    })),
    ..Registration::new(
        "MSCP controller",
        "rq",
        Disks::ADDRESS,
        0,
        Place::of::<Port<Disks>>(),
    )
};

const COMPARE_CONTROLLER: u8 = 17;
const FORMAT: u8 = 47;
const ODD_COUNT: u16 = 9 | 2 << 5;
const REPLACES_BAD_BLOCKS: u16 = 0x8000;
const CLASS: u8 = 2;
const BLOCK: usize = 512;
/// More than all of memory.
const LONGEST_TRANSFER: usize = 4 << 20;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Drive {
    unit: Unit,
    /// A drive is there once it has had a pack, and is of that pack's type.
    model: Option<DriveType>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Disks([Drive; UNITS]);

fn model_number(model: DriveType) -> u8 {
    use DriveType::*;
    match model {
        Ra80 => 1,
        Ra60 => 4,
        Ra81 => 5,
        Rd51 => 6,
        Rx50 => 7,
        Rd52 => 8,
        Rd53 => 9,
        Rx33 => 10,
        Ra82 => 11,
        Rd31 => 12,
        Rd32 => 15,
        Ra70 => 18,
        Ra90 => 19,
        Rrd40 => 26,
        Ra92 => 29,
        Ra72 => 37,
        Ra71 => 40,
        Ra73 => 47,
        _ => 13,
    }
}

impl Drive {
    fn describe(&self, model: DriveType, message: &mut Message) {
        use DriveType::*;
        let is_removable = matches!(model, Rx50 | Rx33 | Ra60 | Rrd40);
        let flags = self.unit.flags() | REPLACES_BAD_BLOCKS | bit(is_removable, REMOVABLE);
        let media = media_type(if model == Ra60 { "DJ" } else { "DU" }, &model.to_string());
        message.describe_unit(flags, [CLASS, model_number(model)], media);
    }

    /// Gives the bytes moved, and the status.
    fn transfer(&mut self, message: &Message, bus: &mut Unibus) -> Result<(usize, u16), u16> {
        let pack = self
            .unit
            .pack_for(matches!(message.opcode(), WRITE | ERASE))?;
        let (count, block) = (
            message.long(BYTE_COUNT) as usize,
            message.long(PLACE) as usize,
        );
        let blocks = pack.drive().capacity() / BLOCK;
        if block >= blocks {
            return Err(invalid(PLACE));
        }
        if count > LONGEST_TRANSFER || count.div_ceil(BLOCK) > blocks - block {
            return Err(invalid(BYTE_COUNT));
        }
        if count % 2 != 0 {
            return Err(ODD_COUNT);
        }
        let (path, address, offset) = (bus.backplane.path(), message.long(BUFFER), block * BLOCK);
        let moved = match message.opcode() {
            READ => {
                let data = pack.read(offset, count, bus);
                bus.write_bytes(path, address, &data)
            }
            COMPARE => {
                let data = bus.read_bytes(path, address, count);
                if data != pack.read(offset, data.len(), bus) {
                    return Err(DIFFERENT);
                }
                data.len()
            }
            WRITE => {
                let data = bus.read_bytes(path, address, count);
                let moved = data.len();
                pack.write_sectors(offset, data, bus);
                moved
            }
            ERASE => {
                pack.write_sectors(offset, vec![0; count], bus);
                count
            }
            _ => count,
        };
        Ok((moved, if moved < count { NO_MEMORY } else { SUCCESS }))
    }

    /// A transfer that does not follow on from the last needs a seek of 20 ms. A block takes 0.5 ms.
    fn time_for(&self, message: &Message) -> Nanos {
        let head = self
            .unit
            .pack
            .as_ref()
            .map_or(0, |pack| pack.position() / BLOCK);
        let is_near = head.abs_diff(message.long(PLACE) as usize) < 256;
        let bytes = (message.long(BYTE_COUNT) as usize).min(LONGEST_TRANSFER);
        let seek = if is_near { 0 } else { 20 * MILLISECOND };
        seek + bytes as Nanos * MICROSECOND
    }
}

impl Server for Disks {
    const ADDRESS: u16 = 0o172150;
    const CONNECTION: u16 = 0;
    const MODELS: [u16; 2] = [6, 19];

    fn obey(&mut self, message: &mut Message, bus: &mut Unibus) -> Nanos {
        message.find_unit(|unit| self.0[unit].model.is_some());
        let length = match message.opcode() {
            GET_UNIT_STATUS => 48,
            BRING_ON_LINE | SET_UNIT => 44,
            ACCESS | ERASE | COMPARE | READ | WRITE => 32,
            MAKE_AVAILABLE | FIND_PATHS | COMPARE_CONTROLLER | FLUSH | FORMAT => 12,
            _ => {
                message.refuse();
                return 0;
            }
        };
        let drive = self.0.get_mut(message.unit());
        let Some((Some(model), drive)) = drive.map(|drive| (drive.model, drive)) else {
            message.words[BYTE_COUNT..].fill(0);
            message.end(UNKNOWN_UNIT, length);
            return 0;
        };
        let mut time = 0;
        let status = match message.opcode() {
            GET_UNIT_STATUS => {
                drive.describe(model, message);
                // The blocks in a track, the tracks in a group, and the groups in a cylinder.
                message.words[18..21].copy_from_slice(&[model.sectors(), model.heads(), 1]);
                drive.unit.status()
            }
            BRING_ON_LINE | SET_UNIT => {
                let status = drive.unit.set_up(message);
                drive.describe(model, message);
                message.set_long(18, (model.capacity() / BLOCK) as u32);
                // The volume's serial number.
                message.set_long(20, 1 + message.unit() as u32);
                status
            }
            MAKE_AVAILABLE => {
                drive.unit.release();
                SUCCESS
            }
            ACCESS | ERASE | COMPARE | READ | WRITE => {
                time = drive.time_for(message);
                let (moved, status) = drive
                    .transfer(message, bus)
                    .unwrap_or_else(|status| (0, status));
                message.set_long(BYTE_COUNT, moved as u32);
                message.words[BUFFER..].fill(0);
                status
            }
            _ => SUCCESS,
        };
        message.end(status, length);
        time
    }

    fn announce(&self, unit: usize) -> Option<Message> {
        let (drive, mut message) = (&self.0[unit], Message::announcement(unit));
        drive.describe(drive.unit.pack.as_ref()?.drive(), &mut message);
        Some(message)
    }

    fn release(&mut self, unit: usize) {
        let drive = &mut self.0[unit];
        drive.model = drive.unit.pack.as_ref().map(Pack::drive).or(drive.model);
        drive.unit.release();
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        Some(&self.0.get(unit)?.unit.pack)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        Some(&mut self.0.get_mut(unit)?.unit.pack)
    }
}
