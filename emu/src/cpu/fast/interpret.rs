//! Runs decoded blocks, in safe Rust and on any host.
//!
//! It is one loop round one `match`, with its state in local variables, because calls are dear in
//! WebAssembly.

use std::hint::cold_path;

use super::block::Block;
use super::cache::{Cache, Site};
use super::core::{Core, Status};
use super::op::{Action, Op, Slot};
use crate::cpu::PC;
use crate::cpu::alu::{self, *};
use crate::cpu::eis::{Ash, Ashc, Div, Extended, Mul};
use crate::cpu::psw::Flags;
use crate::cpu::tlb::{Direction, Map, Use};
use crate::timing::Timing;

/// Why the interpreter stopped.
pub(super) enum Exit {
    /// The next instruction needs the general path.
    Declined,
    /// There is too little time or trail left for the next block.
    Limit,
    /// The next block has not been decoded.
    Unknown,
    /// The next block, which has this number, has been counted down.
    Hot(usize),
}

struct State<'a> {
    slots: &'a mut [u16; Slot::COUNT],
    flags: &'a mut Flags,
    status: &'a mut Status,
    time: i64,
    memory: &'a mut [[u8; 2]],
    map: &'a Map,
    previous_maps: &'a [Option<&'a Map>; 2],
    timing: &'a Timing,
    /// Where the running block lies in memory, and its length.
    own: (u32, u32),
    /// The physical address of the last `LoadToModify`.
    modified: u32,
}

#[inline(never)]
pub(super) fn interpret(core: &mut Core, cache: &Cache) -> Exit {
    let (mut pc, mut count) = (core.registers[PC], core.trail.length);
    let mut slots = [0; _];
    slots[..PC].copy_from_slice(&core.registers[..PC]);
    let (trail, mapped) = (&mut *core.trail.addresses, core.processor.mapped);
    let mut state = State {
        slots: &mut slots,
        flags: core.flags,
        status: &mut core.status,
        time: core.time,
        memory: core.memory,
        map: core.map,
        previous_maps: &core.previous_maps,
        timing: core.processor.timing,
        own: (0, 0),
        modified: 0,
    };
    let exit = 'blocks: loop {
        let Some(site) = Site::new(state.memory, state.map, pc, mapped) else {
            break Exit::Declined;
        };
        let Some(entry) = cache.find(state.map, site) else {
            break Exit::Unknown;
        };
        let (block, physical) = (&entry.block, site.physical);
        state.own = (physical, block.code().len() as u32);
        // A block cannot change itself, so one that loops need not be checked again.
        while pc == block.address() {
            let end = count + Block::MOST_INSTRUCTIONS;
            if state.time <= block.longest.into() || end > core.trail_limit {
                break 'blocks Exit::Limit;
            }
            let Some(countdown) = entry.countdown.get().checked_sub(1) else {
                break 'blocks Exit::Hot(entry.number.into());
            };
            entry.countdown.set(countdown);
            trail[count..end].copy_from_slice(&block.addresses);
            match state.run(&block.ops) {
                Ok((op, target)) => {
                    let done = usize::from(op.instruction) % Block::MOST_INSTRUCTIONS + 1;
                    state.time -= i64::from(block.times[done] + i32::from(op.taken));
                    (pc, count) = (target, count + done);
                }
                Err(after) => {
                    let index = block.ops.len() - after - 1;
                    for (slot, step) in block.steps_before(index) {
                        state.step(slot, -step);
                    }
                    let done = usize::from(block.ops[index].instruction);
                    state.time -= i64::from(block.times[done]);
                    (pc, count) = (block.addresses[done], count + done);
                    break 'blocks Exit::Declined;
                }
            }
        }
    };
    (core.time, core.trail.length) = (state.time, count);
    core.registers[..PC].copy_from_slice(&slots[..PC]);
    core.registers[PC] = pc;
    exit
}

impl State<'_> {
    /// Gives the op that left the block and where it went, or how many follow the one that declined.
    #[inline(always)]
    fn run<'a>(&mut self, ops: &'a [Op]) -> Result<(&'a Op, u16), usize> {
        let mut rest = ops.iter();
        for op in &mut rest {
            match self.perform(op) {
                Some(None) => {}
                Some(Some(target)) => return Ok((op, target)),
                None => break,
            }
        }
        cold_path();
        Err(rest.len())
    }

    /// Declines, or gives the address that the op goes to, if any.
    #[inline(always)]
    fn perform(&mut self, op: &Op) -> Option<Option<u16>> {
        match op.action {
            Action::Mov => self.sized::<Mov<Word>, Mov<Byte>>(op),
            Action::Cmp => self.sized::<Cmp<Word>, Cmp<Byte>>(op),
            Action::Bit => self.sized::<Bit<Word>, Bit<Byte>>(op),
            Action::Bic => self.sized::<Bic<Word>, Bic<Byte>>(op),
            Action::Bis => self.sized::<Bis<Word>, Bis<Byte>>(op),
            Action::Add => self.operate::<Add>(op),
            Action::Sub => self.operate::<Sub>(op),
            Action::Xor => self.operate::<Xor>(op),
            Action::Clr => self.sized::<Clr<Word>, Clr<Byte>>(op),
            Action::Com => self.sized::<Com<Word>, Com<Byte>>(op),
            Action::Inc => self.sized::<Inc<Word>, Inc<Byte>>(op),
            Action::Dec => self.sized::<Dec<Word>, Dec<Byte>>(op),
            Action::Neg => self.sized::<Neg<Word>, Neg<Byte>>(op),
            Action::Adc => self.sized::<Adc<Word>, Adc<Byte>>(op),
            Action::Sbc => self.sized::<Sbc<Word>, Sbc<Byte>>(op),
            Action::Tst => self.sized::<Tst<Word>, Tst<Byte>>(op),
            Action::Ror => self.sized::<Ror<Word>, Ror<Byte>>(op),
            Action::Rol => self.sized::<Rol<Word>, Rol<Byte>>(op),
            Action::Asr => self.sized::<Asr<Word>, Asr<Byte>>(op),
            Action::Asl => self.sized::<Asl<Word>, Asl<Byte>>(op),
            Action::Swab => self.operate::<Swab<false>>(op),
            Action::SwabKeepingV => self.operate::<Swab<true>>(op),
            Action::Sxt => self.operate::<Sxt>(op),
            Action::Mul => self.extended::<Mul>(op),
            Action::Div => self.extended::<Div>(op),
            Action::Ash => self.extended::<Ash>(op),
            Action::Ashc => self.extended::<Ashc>(op),
            Action::ChangeFlags => alu::change_flags(op.constant, self.flags),
            Action::Copy => self.slots[op.register as usize] = self.operand(op),

            Action::Load => self.slots[op.register as usize] = self.load(self.map, op)?,
            Action::LoadToModify => {
                self.modified = self.writable(self.map, self.operand(op))?;
                self.slots[op.register as usize] = self.read(self.modified, op.byte)?;
                self.step(op.base, op.step);
            }
            Action::StoreBack => {
                self.write(self.modified, op.byte, self.slots[op.register as usize])?;
            }
            Action::Store => self.store(self.map, op, self.register(op))?,
            Action::MovFromMemory => {
                let value = self.load(self.map, op)?;
                self.slots[op.register as usize] = self.moved(op, value);
            }
            Action::MovToMemory => {
                let value = self.register(op);
                self.store(self.map, op, value)?;
                self.moved(op, value);
            }
            Action::LoadPrevious => {
                self.slots[op.register as usize] = self.load(self.previous_map(op)?, op)?;
            }
            Action::MovToPrevious => {
                let value = self.slots[op.register as usize];
                self.store(self.previous_map(op)?, op, value)?;
                self.moved(op, value);
            }

            Action::LoadPsw if self.status.least == Status::UNREACHABLE => return None,
            Action::LoadPsw => self.slots[op.register as usize] = self.psw(),
            Action::ChangePsw => {
                let psw = self.psw() & op.constant | self.operand(op);
                let bits = psw & !0o17;
                if (bits ^ self.status.bits) & Status::FIXED != 0 || bits < self.status.least {
                    return None;
                }
                (self.status.bits, *self.flags) = (bits, Flags::from_bits(psw));
            }

            Action::Jump => return Some(Some(self.operand(op))),
            Action::Call => {
                let top = self.slots[Slot::Sp as usize].wrapping_sub(2);
                self.write(self.writable(self.map, top)?, false, op.constant)?;
                self.slots[Slot::Sp as usize] = top;
                return Some(Some(self.operand(op)));
            }
            Action::Return => {
                let top = self.readable(self.map, self.slots[Slot::Sp as usize]);
                let target = self.read(top, false)?;
                self.step(Slot::Sp, 2);
                return Some(Some(target));
            }
            Action::Sob => {
                self.step(op.register, -1);
                return Some((self.slots[op.register as usize] != 0).then_some(op.offset));
            }
            Action::Beq => return self.branch(op, 0o03),
            Action::Blt => return self.branch(op, 0o05),
            Action::Ble => return self.branch(op, 0o07),
            Action::Bmi => return self.branch(op, 0o11),
            Action::Blos => return self.branch(op, 0o13),
            Action::Bvs => return self.branch(op, 0o15),
            Action::Bcs => return self.branch(op, 0o17),
            Action::Decline => return None,
        }
        Some(None)
    }

    #[inline(always)]
    fn psw(&self) -> u16 {
        self.status.bits | self.flags.bits()
    }

    #[inline(always)]
    fn operand(&self, op: &Op) -> u16 {
        self.slots[op.base as usize].wrapping_add(op.offset)
    }

    #[inline(always)]
    fn register(&self, op: &Op) -> u16 {
        self.slots[op.register as usize].wrapping_add(op.constant)
    }

    #[inline(always)]
    fn step(&mut self, slot: Slot, step: i8) {
        let value = &mut self.slots[slot as usize];
        *value = value.wrapping_add_signed(step.into());
    }

    #[inline(always)]
    fn operate<O: Operation>(&mut self, op: &Op) {
        let source = self.operand(op) & O::Width::MASK;
        if O::ACCESS == Access::Read {
            O::apply(source, self.register(op) & O::Width::MASK, self.flags);
        } else {
            let register = &mut self.slots[op.register as usize];
            let result = O::apply(source, *register & O::Width::MASK, self.flags);
            *register = O::into_register(*register, result);
        }
    }

    #[inline(always)]
    fn sized<OnWords: Operation, OnBytes: Operation>(&mut self, op: &Op) {
        if op.byte {
            cold_path();
            self.operate::<OnBytes>(op);
        } else {
            self.operate::<OnWords>(op);
        }
    }

    /// Sets the flags as MOV does, and gives what a register would receive.
    #[inline(always)]
    fn moved(&mut self, op: &Op, value: u16) -> u16 {
        if op.byte {
            cold_path();
            Byte::signed(self.flags.logical::<Byte>(value)) as u16
        } else {
            self.flags.logical::<Word>(value)
        }
    }

    #[inline(always)]
    fn extended<E: Extended>(&mut self, op: &Op) {
        let (operand, n) = (self.operand(op), op.register as usize % 8);
        let r = self.slots.first_chunk_mut().expect("they come first");
        self.time -= i64::from(E::apply(r, n, operand, self.flags, self.timing));
    }

    #[inline(always)]
    fn branch(&self, op: &Op, code: u8) -> Option<Option<u16>> {
        let taken = alu::branches(code, self.flags) == (op.constant != 0);
        Some(taken.then_some(op.offset))
    }

    #[inline(always)]
    fn readable(&self, map: &Map, address: u16) -> u32 {
        map.physical(Use::Data(Direction::Read), address)
    }

    #[inline(always)]
    fn writable(&self, map: &Map, address: u16) -> Option<u32> {
        let physical = map.physical(Use::Data(Direction::Write), address);
        (physical.wrapping_sub(self.own.0) >= self.own.1).then_some(physical)
    }

    #[inline(always)]
    fn read(&self, physical: u32, byte: bool) -> Option<u16> {
        if byte {
            cold_path();
            Some((*self.memory.as_flattened().get(physical as usize)?).into())
        } else {
            // Rotating, not shifting, puts an odd address out of range too.
            let word = self.memory.get(physical.rotate_right(1) as usize)?;
            Some(u16::from_le_bytes(*word))
        }
    }

    #[inline(always)]
    fn write(&mut self, physical: u32, byte: bool, value: u16) -> Option<()> {
        if byte {
            cold_path();
            *self.memory.as_flattened_mut().get_mut(physical as usize)? = value as u8;
        } else {
            *self.memory.get_mut(physical.rotate_right(1) as usize)? = value.to_le_bytes();
        }
        Some(())
    }

    #[inline(always)]
    fn load(&mut self, map: &Map, op: &Op) -> Option<u16> {
        let value = self.read(self.readable(map, self.operand(op)), op.byte)?;
        self.step(op.base, op.step);
        Some(value)
    }

    #[inline(always)]
    fn store(&mut self, map: &Map, op: &Op, value: u16) -> Option<()> {
        self.write(self.writable(map, self.operand(op))?, op.byte, value)?;
        self.step(op.base, op.step);
        Some(())
    }
}

impl<'a> State<'a> {
    #[inline(always)]
    fn previous_map(&self, op: &Op) -> Option<&'a Map> {
        self.previous_maps[usize::from(op.constant & 1)]
    }
}
