//! The RL11 controller and its four RL01 or RL02 drives. On a Q-bus it is an RLV12, which has a
//! register for more address bits.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::bootstrap::{Bootstrap, Code};
use super::kind::{Place, Registration};
use super::status::{DONE, ERROR, Status, bit};
use super::transfer::{Direction, Transfer};
use super::{DriveType, Pack};
use super::{MICROSECOND, MILLISECOND};
use crate::device::{Backplane, Device, Interrupt, Nanos, Unibus, Write};
use crate::isa::Op;
use crate::isa::Operand::{Deferred, Immediate, Index, Register};

pub(super) static RL11: Registration = Registration {
    units: 4,
    drives: &[DriveType::Rl01, DriveType::Rl02],
    bootstrap: Some(Bootstrap::low("DL", RLCS, bootstrap)),
    ..Registration::new("RL11", "rl", 0o174400, 0o160, Place::Standard(2))
};

const RLCS: u16 = 0;
const RLBA: u16 = 2;
const RLDA: u16 = 4;
const RLMP: u16 = 6;
const RLBAE: u16 = 0o10;

// Control.
const DRIVE_ERROR: u16 = 0o40000;
const NO_MEMORY: u16 = 0o20000;
const INCOMPLETE: u16 = 0o2000;
const HEADER_NOT_FOUND: u16 = 0o10000 | INCOMPLETE;
const WRITE_CHECK_ERROR: u16 = 0o4000;
const ERRORS: u16 = 0o76000;
const WRITABLE: u16 = 0o1476;
const DRIVE_READY: u16 = 1;

// Functions.
const NOTHING: u16 = 0;
const WRITE_CHECK: u16 = 1;
const GET_STATUS: u16 = 2;
const SEEK: u16 = 3;
const READ_HEADER: u16 = 4;
const WRITE: u16 = 5;
const READ: u16 = 6;
const READ_WITHOUT_HEADER: u16 = 7;

// The disk address register, in a status request and in a seek.
const MARKER: u16 = 1;
const WANTS_STATUS: u16 = 2;
const CLEAR_ERRORS: u16 = 0o10;
const INWARDS: u16 = 4;

// Drive status.
const WRITE_LOCKED: u16 = 0o20000;
const WRITE_GATE_ERROR: u16 = 0o2000;
const IS_RL02: u16 = 0o200;
const COVER_OPEN: u16 = 0o40;
const HEADS_OUT: u16 = 0o20;
const BRUSHES_HOME: u16 = 0o10;
const SEEKING: u16 = 4;
const LOCKED_ON: u16 = 5;

const SECTORS: u16 = DriveType::Rl02.sectors();
const SECTOR_WORDS: usize = DriveType::Rl02.sector_bytes() / 2;
const SECTOR_TIME: Nanos = 25 * MILLISECOND / SECTORS as Nanos;
/// How long the controller waits for a drive that does not answer.
const TIMEOUT: Nanos = 200 * MILLISECOND;
const COMMAND_TIME: Nanos = 20 * MICROSECOND;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Drive {
    pack: Option<Pack>,
    /// Twice the cylinder, plus the head.
    track: u16,
    /// When the heads stop moving.
    settled_at: Nanos,
    wrote_while_locked: bool,
}

impl Drive {
    fn status(&self, now: Nanos) -> u16 {
        let Some(pack) = &self.pack else {
            return COVER_OPEN | BRUSHES_HOME;
        };
        let state = if now < self.settled_at {
            SEEKING
        } else {
            LOCKED_ON
        };
        (state | HEADS_OUT | BRUSHES_HOME | (self.track & 1) << 6)
            | bit(pack.drive() == DriveType::Rl02, IS_RL02)
            | bit(pack.write_locked, WRITE_LOCKED)
            | bit(self.wrote_while_locked, WRITE_GATE_ERROR)
    }

    /// A seek is relative. It takes 15 ms for a step and 100 ms across the pack.
    fn seek(&mut self, command: u16, now: Nanos) {
        let cylinders = self
            .pack
            .as_ref()
            .map_or(1, |pack| pack.drive().cylinders());
        let (from, distance) = (self.track / 2, command >> 7);
        let to = if command & INWARDS == 0 {
            from.saturating_sub(distance)
        } else {
            from + distance
        };
        self.track = to.min(cylinders - 1) * 2 + (command >> 4 & 1);
        if distance != 0 {
            let travel = 85 * MILLISECOND * Nanos::from(distance) / Nanos::from(cylinders);
            self.settled_at = now.saturating_add(15 * MILLISECOND + travel);
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Registers {
    control: u16,
    bus_address: u16,
    disk_address: u16,
    /// The word count, or a silo of three words that reading empties from the front.
    multipurpose: [u16; 3],
    /// Address bits 21-18.
    #[serde(default)]
    far_address: u8,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Rl11 {
    drives: [Drive; 4],
    registers: Registers,
    status: Status,
    done_at: Nanos,
}

impl Default for Rl11 {
    fn default() -> Self {
        Self {
            drives: Default::default(),
            registers: Registers::default(),
            status: Status::READY,
            done_at: 0,
        }
    }
}

impl Rl11 {
    fn function(&self) -> u16 {
        self.registers.control >> 1 & 7
    }

    fn unit(&self) -> usize {
        usize::from(self.registers.control >> 8 & 3)
    }

    fn go(&mut self, now: Nanos) {
        self.registers.control &= !ERRORS;
        self.status.begin();
        let settled = now.max(self.drives[self.unit()].settled_at);
        let (start, duration) = match self.function() {
            // Without the marker nothing is sent to the drive, and the error comes at once. That
            // is an estimate: 2.9BSD's probe asks so, and waits only 2 ms for the interrupt.
            GET_STATUS if self.registers.disk_address & (WANTS_STATUS | MARKER) == MARKER => {
                (now, TIMEOUT)
            }
            NOTHING | GET_STATUS => (now, COMMAND_TIME),
            SEEK => (settled, COMMAND_TIME),
            READ_HEADER => (settled, SECTOR_TIME - settled % SECTOR_TIME),
            _ => {
                let sectors =
                    Transfer::wanted(self.registers.multipurpose[0]).div_ceil(SECTOR_WORDS);
                (settled, sectors.min(SECTORS.into()) as Nanos * SECTOR_TIME)
            }
        };
        self.done_at = start.saturating_add(duration);
    }

    /// Carries out the function, and gives its error bits.
    fn perform(&mut self, bus: &mut Unibus) -> u16 {
        let (function, now) = (self.function(), bus.now());
        let drive = &mut self.drives[self.unit()];
        let registers = &mut self.registers;
        match function {
            NOTHING => {}
            GET_STATUS if registers.disk_address & WANTS_STATUS == 0 => return INCOMPLETE,
            GET_STATUS => {
                drive.wrote_while_locked &= registers.disk_address & CLEAR_ERRORS == 0;
                registers.multipurpose = [drive.status(now); 3];
            }
            _ if drive.pack.is_none() => return INCOMPLETE,
            SEEK => drive.seek(registers.disk_address, now),
            READ_HEADER => {
                let header = drive.track << 6 | passing_sector(now);
                registers.multipurpose = [header, 0, header_check(header)];
            }
            _ => return self.transfer(bus),
        }
        0
    }

    fn transfer(&mut self, bus: &mut Unibus) -> u16 {
        let function = self.function();
        let drive = &mut self.drives[self.unit()];
        let registers = &mut self.registers;
        let Some(pack) = &mut drive.pack else {
            return INCOMPLETE;
        };
        let mut sector = registers.disk_address & 0o77;
        if function == READ_WITHOUT_HEADER {
            sector = (passing_sector(bus.now()) + 1) % SECTORS;
        } else if registers.disk_address >> 6 != drive.track || sector >= SECTORS {
            return HEADER_NOT_FOUND;
        }
        let direction = match function {
            WRITE if pack.write_locked => {
                drive.wrote_while_locked = true;
                return DRIVE_ERROR;
            }
            WRITE => Direction::Write,
            WRITE_CHECK => Direction::Check,
            _ => Direction::Read,
        };
        let mut count = registers.multipurpose[0];
        let wanted = Transfer::wanted(count);
        let rest_of_track = usize::from(SECTORS - sector) * SECTOR_WORDS;
        let first = usize::from(drive.track) * usize::from(SECTORS) + usize::from(sector);
        let mut transfer = Transfer::new(registers.control, registers.bus_address);
        transfer.path = bus.backplane.path();
        transfer.address |= u32::from(registers.far_address) << 18;
        transfer.run(direction, pack, first, wanted.min(rest_of_track), bus);
        registers.far_address = (transfer.address >> 18) as u8;
        transfer.update(
            &mut registers.control,
            &mut registers.bus_address,
            &mut count,
        );
        registers.multipurpose = [count; 3];
        let passed = transfer.sectors(pack.drive()) as u16;
        registers.disk_address = registers.disk_address.wrapping_add(passed);
        bit(transfer.missing_memory, NO_MEMORY)
            | bit(transfer.mismatch, WRITE_CHECK_ERROR)
            | bit(wanted > rest_of_track, HEADER_NOT_FOUND)
    }
}

fn passing_sector(now: Nanos) -> u16 {
    (now / SECTOR_TIME % Nanos::from(SECTORS)) as u16
}

/// The CRC-16 of a header's two words, the second being zero.
fn header_check(header: u16) -> u16 {
    (0..32).fold(header, |crc, _| crc >> 1 ^ bit(crc & 1 != 0, 0o120001))
}

impl Device for Rl11 {
    fn registers(&self) -> Range<u16> {
        0o174400..0o174412
    }

    fn answers(&self, offset: u16, backplane: Backplane) -> bool {
        offset < RLBAE || backplane == Backplane::Qbus
    }

    fn peek(&self, offset: u16, now: Nanos) -> u16 {
        let Registers { control, .. } = self.registers;
        match offset {
            RLCS => {
                let drive = &self.drives[self.unit()];
                // Some boot blocks start a seek and then watch only this bit.
                let seeking =
                    now < drive.settled_at || !self.status.done && self.function() == SEEK;
                let ready = drive.pack.is_some() && !seeking;
                control
                    | self.status.bits()
                    | bit(ready, DRIVE_READY)
                    | bit(control & ERRORS != 0, ERROR)
            }
            RLBA => self.registers.bus_address,
            RLDA => self.registers.disk_address,
            RLBAE => u16::from(self.registers.far_address) << 2 | control >> 4 & 3,
            _ => self.registers.multipurpose[0],
        }
    }

    fn read(&mut self, offset: u16, bus: &mut Unibus) -> u16 {
        let value = self.peek(offset, bus.now());
        if offset == RLMP {
            self.registers.multipurpose.copy_within(1.., 0);
        }
        value
    }

    fn write(&mut self, offset: u16, write: Write, bus: &mut Unibus) {
        let registers = &mut self.registers;
        match offset {
            RLCS => {
                let value = write.onto(registers.control | DONE);
                registers.control = registers.control & !WRITABLE | value & WRITABLE;
                self.status.write(write, false);
                if value & DONE == 0 {
                    self.go(bus.now());
                }
            }
            RLBA => registers.bus_address = write.onto(registers.bus_address) & !1,
            RLDA => registers.disk_address = write.onto(registers.disk_address),
            RLBAE if write.mask & 0o377 == 0 => {}
            RLBAE => {
                registers.far_address = write.value as u8 >> 2 & 0o17;
                registers.control = registers.control & !0o60 | (write.value & 3) << 4;
            }
            _ => registers.multipurpose = [write.onto(registers.multipurpose[0]); 3],
        }
    }

    fn reset(&mut self, _bus: &mut Unibus) {
        self.registers = Registers::default();
        self.status = Status::READY;
    }

    fn interrupt(&self) -> Option<Interrupt> {
        self.status.interrupt(5, 0o160)
    }

    fn acknowledge(&mut self) {
        self.status.requesting = false;
    }

    fn deadline(&self) -> Option<Nanos> {
        (!self.status.done).then_some(self.done_at)
    }

    fn service(&mut self, bus: &mut Unibus) {
        let errors = self.perform(bus);
        self.registers.control |= errors;
        self.status.finish();
    }

    fn bay(&self, unit: usize) -> Option<&Option<Pack>> {
        Some(&self.drives.get(unit)?.pack)
    }

    fn bay_mut(&mut self, unit: usize) -> Option<&mut Option<Pack>> {
        Some(&mut self.drives.get_mut(unit)?.pack)
    }
}

fn bootstrap(code: &mut Code) {
    let command = |code: &mut Code, function: u16| {
        code.emit(Op::Mov, [Immediate(function << 1), Register(2)]);
        code.emit(Op::Bis, [Register(3), Register(2)]);
        code.emit(Op::Mov, [Register(2), Deferred(1)]);
        code.wait_for(RLCS, DONE);
    };
    code.unit_to_r2(8);
    code.emit(Op::Mov, [Register(2), Register(3)]);
    code.set(RLDA, CLEAR_ERRORS | WANTS_STATUS | 1);
    command(code, GET_STATUS);
    // The heads may be anywhere: seek outwards by as much as they have to go.
    command(code, READ_HEADER);
    code.emit(Op::Mov, [Index(1, RLMP), Register(2)]);
    code.emit(Op::Bic, [Immediate(0o177), Register(2)]);
    code.emit(Op::Inc, [Register(2)]);
    code.store(Register(2), RLDA);
    command(code, SEEK);
    code.set(RLDA, 0);
    code.set(RLMP, 256u16.wrapping_neg());
    command(code, READ);
    code.give_up_on_error();
    code.clear_function();
}
