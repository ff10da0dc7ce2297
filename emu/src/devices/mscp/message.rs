//! A command, which becomes its own answer. Fields are named by their word's index.

use serde::{Deserialize, Serialize};

use crate::devices::Pack;
use crate::devices::status::bit;

pub(super) const UNIT: usize = 2;
pub(super) const OPCODE: usize = 4;
/// The modifiers of a command, and the status of an answer.
pub(super) const STATUS: usize = 5;
pub(super) const BYTE_COUNT: usize = 6;
/// The unit's or the controller's flags.
pub(super) const FLAGS: usize = 7;
pub(super) const BUFFER: usize = 8;
pub(super) const IDENTIFIER: usize = 10;
/// A disk's block, a tape's position, or the type of a unit's media.
pub(super) const PLACE: usize = 14;

// Opcodes.
pub(super) const ABORT: u8 = 1;
pub(super) const GET_COMMAND_STATUS: u8 = 2;
pub(super) const GET_UNIT_STATUS: u8 = 3;
pub(super) const SET_CONTROLLER: u8 = 4;
pub(super) const MAKE_AVAILABLE: u8 = 8;
pub(super) const BRING_ON_LINE: u8 = 9;
pub(super) const SET_UNIT: u8 = 10;
pub(super) const FIND_PATHS: u8 = 11;
pub(super) const ACCESS: u8 = 16;
pub(super) const ERASE: u8 = 18;
pub(super) const FLUSH: u8 = 19;
pub(super) const COMPARE: u8 = 32;
pub(super) const READ: u8 = 33;
pub(super) const WRITE: u8 = 34;
const NOW_AVAILABLE: u16 = 64;
const END: u16 = 128;

// Modifiers.
const NEXT_UNIT: u16 = 1;
const SET_PROTECTION: u16 = 4;

// A status has a code in its low five bits, and a reason above them.
pub(super) const SUCCESS: u16 = 0;
pub(super) const ALREADY_ON_LINE: u16 = 8 << 5;
pub(super) const UNKNOWN_UNIT: u16 = 3;
pub(super) const NO_VOLUME: u16 = 3 | 1 << 5;
pub(super) const AVAILABLE: u16 = 4;
pub(super) const DIFFERENT: u16 = 7;
pub(super) const NO_MEMORY: u16 = 9 | 3 << 5;
const PROTECTED_BY_HOST: u16 = 6 | 128 << 5;
const PROTECTED_BY_SWITCH: u16 = 6 | 256 << 5;

// A unit's flags.
const SWITCH_PROTECTS: u16 = 0x2000;
const HOST_PROTECTS: u16 = 0x1000;
pub(super) const REMOVABLE: u16 = 0x80;

/// The status of a command whose field at this word is wrong.
pub(super) const fn invalid(field: usize) -> u16 {
    1 | (2 * field as u16) << 8
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Message {
    pub(super) words: [u16; 24],
    /// The answer's length in bytes.
    pub(super) length: u16,
}

impl Message {
    pub(super) fn opcode(&self) -> u8 {
        self.words[OPCODE] as u8
    }

    pub(super) fn unit(&self) -> usize {
        self.words[UNIT].into()
    }

    pub(super) fn has_modifier(&self, bits: u16) -> bool {
        self.words[STATUS] & bits != 0
    }

    pub(super) fn long(&self, field: usize) -> u32 {
        u32::from(self.words[field + 1]) << 16 | u32::from(self.words[field])
    }

    pub(super) fn set_long(&mut self, field: usize, value: u32) {
        self.words[field..field + 2].copy_from_slice(&[value as u16, (value >> 16) as u16]);
    }

    pub(super) fn end(&mut self, status: u16, length: u16) {
        self.words[OPCODE] = u16::from(self.opcode()) | END;
        (self.words[STATUS], self.length) = (status, length);
    }

    pub(super) fn refuse(&mut self) {
        self.words[OPCODE] = 0;
        self.end(invalid(OPCODE), 12);
    }

    pub(super) fn is_answer(&self) -> bool {
        self.words[OPCODE] & END != 0
    }

    /// The start of the message about a drive that has just been loaded.
    pub(super) fn announcement(unit: usize) -> Self {
        let mut message = Self {
            length: 32,
            ..Self::default()
        };
        (message.words[UNIT], message.words[OPCODE]) = (unit as u16, NOW_AVAILABLE);
        message
    }

    /// For a host that is counting the drives: moves on to the next that exists, or round to 0.
    pub(super) fn find_unit(&mut self, exists: impl Fn(usize) -> bool) {
        if self.opcode() == GET_UNIT_STATUS && self.has_modifier(NEXT_UNIT) {
            let next = (self.unit()..super::UNITS).find(|&unit| exists(unit));
            self.words[UNIT] = next.unwrap_or(0) as u16;
        }
    }

    /// Fills in the fields that describe a drive of either class, and clears those after them.
    pub(super) fn describe_unit(&mut self, flags: u16, class_and_model: [u8; 2], media: u32) {
        let unit = self.words[UNIT];
        self.words[BYTE_COUNT..].fill(0);
        (self.words[BYTE_COUNT], self.words[FLAGS]) = (unit, flags);
        self.words[IDENTIFIER] = unit;
        self.words[IDENTIFIER + 3] = u16::from_be_bytes(class_and_model);
        self.set_long(PLACE, media);
    }
}

/// The type of a drive's media: five letters of five bits each, and a number. The first two letters
/// are the drive's name to DEC's systems.
pub(super) fn media_type(device: &str, model: &str) -> u32 {
    let (letters, number) = model.split_at(model.find(char::is_numeric).unwrap_or(0));
    let letters = device.bytes().chain(letters.bytes()).chain([0; 3]).take(5);
    let packed = letters.fold(0, |packed, letter| packed << 5 | u32::from(letter & 0o37));
    packed << 7 | number.parse().unwrap_or(0)
}

/// What drives of both classes have.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Unit {
    pub(super) pack: Option<Pack>,
    pub(super) is_on_line: bool,
    pub(super) host_protects: bool,
}

impl Unit {
    pub(super) fn status(&self) -> u16 {
        match &self.pack {
            None => NO_VOLUME,
            Some(_) if self.is_on_line => SUCCESS,
            Some(_) => AVAILABLE,
        }
    }

    pub(super) fn flags(&self) -> u16 {
        let is_locked = self.pack.as_ref().is_some_and(Pack::is_write_locked);
        bit(is_locked, SWITCH_PROTECTS) | bit(self.host_protects, HOST_PROTECTS)
    }

    /// Obeys the commands that bring it on line and set its characteristics, and gives the status.
    pub(super) fn set_up(&mut self, message: &Message) -> u16 {
        let status = match (message.opcode(), self.status()) {
            (BRING_ON_LINE, SUCCESS) => return ALREADY_ON_LINE,
            (BRING_ON_LINE, AVAILABLE) => SUCCESS,
            (_, status) => status,
        };
        self.is_on_line = status == SUCCESS;
        if self.is_on_line && message.has_modifier(SET_PROTECTION) {
            self.host_protects = message.words[FLAGS] & HOST_PROTECTS != 0;
        }
        status
    }

    pub(super) fn release(&mut self) {
        (self.is_on_line, self.host_protects) = (false, false);
    }

    /// The pack, or the status that says why it cannot be used so.
    pub(super) fn pack_for(&mut self, writing: bool) -> Result<&mut Pack, u16> {
        let status = self.status();
        match &mut self.pack {
            Some(pack) if status == SUCCESS && writing && pack.write_locked => {
                Err(PROTECTED_BY_SWITCH)
            }
            Some(_) if status == SUCCESS && writing && self.host_protects => Err(PROTECTED_BY_HOST),
            Some(pack) if status == SUCCESS => Ok(pack),
            _ => Err(status),
        }
    }
}
