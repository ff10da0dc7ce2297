//! The RH11 and RH70 controllers, which join a Massbus of disks or of tapes to the machine.
//!
//! The controller has the word count, the address and most of two status registers. The other
//! registers are in the drives. It is an RH11 on a plain Unibus. On the 11/70 it is an RH70, with 22
//! address bits and no need of the Unibus map, and so it is on a Q-bus, like other makers' boards.

mod disks;
mod tapes;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Pack;
use super::status::{DONE, ENABLE, GO, bit};
use super::transfer::{Direction, Transfer};
use crate::device::{Backplane, Device, Interrupt, Nanos, Path, Unibus, Write};
pub(super) use disks::RH;
pub(super) use tapes::TM03;

const CS1: u16 = 0;
const WC: u16 = 2;
const BA: u16 = 4;
const CS2: u16 = 0o10;
const DS: u16 = 0o12;
const ER1: u16 = 0o14;
const AS: u16 = 0o16;
const DB: u16 = 0o22;
const MR: u16 = 0o24;
const DT: u16 = 0o26;
const SN: u16 = 0o30;

// The first control register.
const SPECIAL_CONDITION: u16 = 0o100000;
const TRANSFER_ERROR: u16 = 0o40000;
const DRIVE_AVAILABLE: u16 = 0o4000;
const FUNCTION: u16 = 0o77;

// The second.
const WRITE_CHECK_ERROR: u16 = 0o40000;
const NO_DRIVE: u16 = 0o10000;
const NO_MEMORY: u16 = 0o4000;
const PROGRAMMING_ERROR: u16 = 0o2000;
const ERRORS: u16 = 0o177400;
const INPUT_READY: u16 = 0o100;
const CLEAR: u16 = 0o40;
const HOLD_ADDRESS: u16 = 0o10;

// What every drive's status has.
const ATTENTION: u16 = 0o100000;
const DRIVE_ERROR: u16 = 0o40000;
const POSITIONING: u16 = 0o20000;
const ON_LINE: u16 = 0o10000;
const WRITE_LOCKED: u16 = 0o4000;
const PRESENT: u16 = 0o400;
const DRIVE_READY: u16 = 0o200;

// And every drive's errors.
const UNSAFE: u16 = 0o40000;
const REFUSED: u16 = 4;
const ILLEGAL_FUNCTION: u16 = 1;

// The functions that they share, with GO.
const NOTHING: u16 = 1;
const UNLOAD: u16 = 3;
const DRIVE_CLEAR: u16 = 0o11;
const PRESET: u16 = 0o21;
const WRITE_CHECK: u16 = 0o51;
const WRITE: u16 = 0o61;
const READ: u16 = 0o71;

/// What a function does with memory, if it moves data.
fn direction(function: u16) -> Option<Direction> {
    match function & 0o71 {
        WRITE_CHECK => Some(Direction::Check),
        WRITE => Some(Direction::Write),
        READ => Some(Direction::Read),
        _ => None,
    }
}

/// The drives on one Massbus. Offsets are those of the controller's registers.
trait Drives {
    const REGISTERS: Range<u16>;
    const VECTOR: u16;

    fn is_present(&self, unit: usize) -> bool;
    fn peek(&self, unit: usize, offset: u16, now: Nanos) -> u16;
    /// A write to CS1 with GO starts a function, which may move this many words.
    fn write(&mut self, unit: usize, offset: u16, value: u16, words: usize, bus: &Unibus);
    /// A bit for each drive that wants attention.
    fn attention(&self) -> u16;
    fn clear_attention(&mut self, drives: u16);
    /// Whether a function that moves data is under way.
    fn is_transferring(&self) -> bool;
    fn reset(&mut self);
    fn deadline(&self) -> Option<Nanos>;
    fn service(&mut self, channel: &mut Channel, bus: &mut Unibus);
    fn bay(&self, unit: usize) -> Option<&Option<Pack>>;
    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>>;
    fn pack_changed(&mut self, unit: usize);
}

/// The controller's side of a transfer.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Channel {
    count: u16,
    address: u32,
    /// CS2.
    control: u16,
    /// The drive has ended a transfer with an error.
    exception: bool,
}

impl Channel {
    fn words_wanted(&self) -> usize {
        Transfer::wanted(self.count)
    }

    /// Moves words between memory and `data` until the count, the data or memory ends, or a check
    /// fails. Gives how many. A tape going backwards steps the address down.
    fn exchange(
        &mut self,
        direction: Direction,
        data: &mut [[u8; 2]],
        step: i32,
        bus: &mut Unibus,
    ) -> usize {
        let path = if bus.backplane == Backplane::Unibus {
            Path::Narrow
        } else {
            Path::Wide
        };
        let step = if self.control & HOLD_ADDRESS == 0 {
            step
        } else {
            0
        };
        let mut moved = 0;
        for word in data.iter_mut().take(self.words_wanted()) {
            let on_drive = u16::from_le_bytes(*word);
            let in_memory = match direction {
                Direction::Read => bus
                    .write_word(path, self.address, on_drive)
                    .map(|()| on_drive),
                _ => bus.read_word(path, self.address),
            };
            let Ok(in_memory) = in_memory else {
                self.control |= NO_MEMORY;
                break;
            };
            *word = in_memory.to_le_bytes();
            self.address = self.address.wrapping_add_signed(step) & path.mask();
            self.count = self.count.wrapping_add(1);
            moved += 1;
            if direction == Direction::Check && in_memory != on_drive {
                self.control |= WRITE_CHECK_ERROR;
                break;
            }
        }
        moved
    }

    fn has_failed(&self) -> bool {
        self.exception || self.control & ERRORS != 0
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Controller<D> {
    drives: D,
    channel: Channel,
    data: u16,
    enabled: bool,
    /// Unlike the request for a special condition, this one outlasts `enabled`.
    requesting: bool,
}

impl<D: Drives> Controller<D> {
    /// The RH70's two further registers follow the drives'.
    const BAE: u16 = D::REGISTERS.end - D::REGISTERS.start;

    fn is_drives(offset: u16) -> bool {
        !matches!(offset, WC | BA | CS2 | AS | DB) && offset < Self::BAE
    }

    fn unit(&self) -> Option<usize> {
        Some(usize::from(self.channel.control & 7)).filter(|&unit| self.drives.is_present(unit))
    }

    fn is_special(&self) -> bool {
        self.channel.has_failed() || self.drives.attention() != 0
    }

    fn clear_errors(&mut self) {
        self.channel.exception = false;
        self.channel.control &= !ERRORS;
    }

    fn write_control(&mut self, write: Write, bus: &Unibus) {
        let (value, is_ready) = (write.onto(0), !self.drives.is_transferring());
        if value & TRANSFER_ERROR != 0 {
            self.clear_errors();
        }
        if write.mask & 0o177400 != 0 && is_ready {
            self.channel.address =
                self.channel.address & !0o600000 | u32::from(value & 0o1400) << 8;
        }
        if write.mask & 0o377 == 0 {
            return;
        }
        self.enabled = value & ENABLE != 0;
        self.requesting |= self.enabled && value & DONE != 0;
        if direction(value).is_some() {
            if !is_ready {
                self.channel.control |= PROGRAMMING_ERROR;
                return;
            }
            self.clear_errors();
            self.requesting = false;
        }
        self.write_drive(CS1, value & FUNCTION, bus);
    }

    fn write_drive(&mut self, offset: u16, value: u16, bus: &Unibus) {
        match self.unit() {
            Some(unit) => self
                .drives
                .write(unit, offset, value, self.channel.words_wanted(), bus),
            None => self.channel.control |= NO_DRIVE,
        }
    }
}

impl<D: Drives> Device for Controller<D> {
    fn registers(&self) -> Range<u16> {
        D::REGISTERS.start..D::REGISTERS.end + 4
    }

    fn answers(&self, offset: u16, backplane: Backplane) -> bool {
        offset < Self::BAE || backplane != Backplane::Unibus
    }

    fn peek(&self, offset: u16, now: Nanos) -> u16 {
        let Channel {
            count,
            address,
            control,
            ..
        } = self.channel;
        let drive = || {
            self.unit()
                .map_or(0, |unit| self.drives.peek(unit, offset, now))
        };
        match offset {
            CS1 => {
                drive()
                    | (address >> 8) as u16 & 0o1400
                    | bit(self.is_special(), SPECIAL_CONDITION)
                    | bit(self.channel.has_failed(), TRANSFER_ERROR)
                    | bit(!self.drives.is_transferring(), DONE)
                    | bit(self.enabled, ENABLE)
            }
            WC => count,
            BA => address as u16,
            CS2 => control | INPUT_READY,
            AS => self.drives.attention(),
            DB => self.data,
            _ if offset < Self::BAE => drive(),
            _ if offset == Self::BAE => (address >> 16) as u16,
            _ => bit(self.enabled, ENABLE),
        }
    }

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        if Self::is_drives(offset) && self.unit().is_none() {
            self.channel.control |= NO_DRIVE;
        }
        self.peek(offset, bus.now())
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        let value = write.onto(self.peek(offset, bus.now()));
        let channel = &mut self.channel;
        match offset {
            CS1 => self.write_control(write, bus),
            WC => channel.count = value,
            BA => channel.address = channel.address & !0xffff | u32::from(value & !1),
            CS2 if value & CLEAR != 0 => self.reset(bus),
            CS2 => channel.control = channel.control & ERRORS | value & 0o37,
            AS => self.drives.clear_attention(write.onto(0)),
            DB => self.data = value,
            _ if offset < Self::BAE => self.write_drive(offset, value, bus),
            _ if offset == Self::BAE => {
                channel.address = channel.address & 0xffff | u32::from(value & 0o77) << 16;
            }
            _ => self.enabled = value & ENABLE != 0,
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.channel = Channel {
            count: self.channel.count,
            ..Channel::default()
        };
        (self.enabled, self.requesting) = (false, false);
        self.drives.reset();
    }

    fn interrupt(&self) -> Option<Interrupt> {
        let is_due = self.enabled && self.is_special() && !self.drives.is_transferring();
        (self.requesting || is_due).then_some(Interrupt {
            level: 5,
            vector: D::VECTOR,
        })
    }

    fn acknowledge(&mut self) {
        (self.enabled, self.requesting) = (false, false);
    }

    fn deadline(&self) -> Option<Nanos> {
        self.drives.deadline()
    }

    fn service(&mut self, bus: &mut Unibus) {
        let was_transferring = self.drives.is_transferring();
        self.drives.service(&mut self.channel, bus);
        self.requesting |= was_transferring && !self.drives.is_transferring() && self.enabled;
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        self.drives.bay(unit)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        self.drives.bay_mut(unit)
    }

    fn pack_changed(&mut self, unit: usize) {
        self.drives.pack_changed(unit);
    }
}

/// CS1's bits that are in the drive.
fn drive_control(function: u16, is_busy: bool) -> u16 {
    DRIVE_AVAILABLE | function & FUNCTION & !GO | bit(is_busy, GO)
}
