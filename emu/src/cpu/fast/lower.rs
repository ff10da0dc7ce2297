//! From an instruction to its ops. Each function gives `None` for a form that is rare, or on which
//! the models disagree: the general path runs those.

use super::op::{Action, Op, Slot};
use crate::cpu::alu::{Access, Operation, Source, Width};
use crate::cpu::eis::Extended;
use crate::cpu::tlb::PSW;
use crate::timing::Timing;

/// Decodes the instruction with this opcode.
pub(in crate::cpu) type Specialise = fn(&mut Lowering, u16) -> Option<()>;

const PUSH: u16 = 0o46;
const POP: u16 = 0o26;
const IMMEDIATE: u16 = 0o27;

/// An instruction being decoded.
pub(in crate::cpu) struct Lowering<'a> {
    /// The words that have yet to be read, and their address.
    pub(super) words: &'a [[u8; 2]],
    pub(super) pc: u16,
    pub(super) timing: &'a Timing,
    pub(super) ops: &'a mut Vec<Op>,
    /// The time that it always takes, and the most that its operands can add.
    pub(super) time: u32,
    pub(super) extra: u32,
}

/// A slot plus a constant.
type Value = (Slot, u16);

/// An operand in memory.
#[derive(Clone, Copy)]
struct Place {
    address: Value,
    step: i8,
    byte: bool,
}

impl Place {
    /// Kernels use the PSW so often that it has ops of its own.
    fn is_psw(self) -> bool {
        self.address == (Slot::Zero, PSW) && !self.byte
    }
}

impl Lowering<'_> {
    pub(super) fn fetch(&mut self) -> Option<u16> {
        let word = self.words.split_off_first()?;
        self.pc = self.pc.wrapping_add(2);
        Some(u16::from_le_bytes(*word))
    }

    fn emit(&mut self, action: Action, register: Value, operand: Value) -> &mut Op {
        self.ops.push_mut(Op {
            register: register.0,
            constant: register.1,
            base: operand.0,
            offset: operand.1,
            ..Op::new(action)
        })
    }

    fn access(&mut self, action: Action, register: Value, place: Place) {
        let op = self.emit(action, register, place.address);
        (op.step, op.byte) = (place.step, place.byte);
    }

    /// Works through a mode and register. A pointer is read into `spare`.
    fn place(&mut self, field: u16, byte: bool, spare: Slot) -> Option<Place> {
        let (mode, base) = (field >> 3 & 7, Slot::of(field));
        let deferred = matches!(mode, 3 | 5 | 7);
        let size = 2 - i8::from(byte && !deferred && base != Slot::Sp);
        let (offset, step) = match (mode, base) {
            (3, Slot::Zero) => {
                let (address, step) = ((base, self.fetch()?), 0);
                return Some(Place {
                    address,
                    step,
                    byte,
                });
            }
            (6 | 7, Slot::Zero) => (self.fetch()?.wrapping_add(self.pc), 0),
            (0, _) | (_, Slot::Zero) => return None,
            (1, _) => (0, 0),
            (2 | 3, _) => (0, size),
            (4 | 5, _) => (-size as u16, -size),
            _ => (self.fetch()?, 0),
        };
        let mut place = Place {
            address: (base, offset),
            step,
            byte: byte && !deferred,
        };
        if deferred {
            self.access(Action::Load, (spare, 0), place);
            (place.address, place.step, place.byte) = ((spare, 0), 0, byte);
        }
        Some(place)
    }

    /// Reads an operand, into `spare` if it is in memory.
    fn value(&mut self, field: u16, byte: bool, spare: Slot) -> Option<Value> {
        Some(match field & 0o77 {
            0..=6 => (Slot::of(field), 0),
            7 => (Slot::Zero, self.pc),
            IMMEDIATE => (Slot::Zero, self.fetch()?),
            _ => {
                let place = self.place(field, byte, spare)?;
                let action = if place.is_psw() {
                    Action::LoadPsw
                } else {
                    Action::Load
                };
                self.access(action, (spare, 0), place);
                (spare, 0)
            }
        })
    }

    fn on_stack(&mut self, action: Action, register: Value, field: u16) -> Option<()> {
        let place = self.place(field, false, Slot::Second)?;
        self.access(action, register, place);
        Some(())
    }

    fn operate(
        &mut self,
        action: Action,
        byte: bool,
        from: Option<u16>,
        access: Access,
        to: u16,
    ) -> Option<()> {
        let to_register = to < 7;
        let source = match from {
            None => (Slot::Zero, 0),
            // Models disagree on whether a register is read before or after the destination moves it.
            Some(7) if to >= 0o60 || to & 7 == 7 => return None,
            // Unix's optimiser lets one word serve as both a constant and an index.
            Some(0o17) if to >= 0o60 => (Slot::Zero, u16::from_le_bytes(*self.words.first()?)),
            Some(from) if from == to & 7 && matches!(to >> 3, 2..=5) => return None,
            Some(from @ 0o10..) if action == Action::Mov && to_register && from != IMMEDIATE => {
                let place = self.place(from, byte, Slot::First)?;
                if !place.is_psw() {
                    self.access(Action::MovFromMemory, (Slot::of(to), 0), place);
                    return Some(());
                }
                self.access(Action::LoadPsw, (Slot::First, 0), place);
                (Slot::First, 0)
            }
            Some(from) => self.value(from, byte, Slot::First)?,
        };
        if to_register || access == Access::Read {
            let destination = self.value(to, byte, Slot::Second)?;
            self.emit(action, destination, source).byte = byte;
            return Some(());
        }
        let (place, held) = (self.place(to, byte, Slot::Second)?, (Slot::Second, 0));
        if place.is_psw() {
            let (kept, set) = match (action, source) {
                (Action::Mov, _) => (0, source),
                (Action::Bis, _) => (!0, source),
                (Action::Bic, (Slot::Zero, bits)) => (!bits, (Slot::Zero, 0)),
                _ => return None,
            };
            self.emit(Action::ChangePsw, (Slot::Zero, kept), set);
        } else if action == Action::Mov {
            self.access(Action::MovToMemory, source, place);
        } else {
            self.access(Action::LoadToModify, held, place);
            self.emit(action, held, source).byte = byte;
            self.emit(Action::StoreBack, held, (Slot::Zero, 0)).byte = byte;
        }
        Some(())
    }

    /// Where a JMP or JSR goes.
    fn target(&mut self, opcode: u16) -> Option<Value> {
        let place = self.place(opcode, false, Slot::First)?;
        (place.step == 0).then_some(place.address)
    }

    fn jump(&mut self, target: Value) {
        self.emit(Action::Jump, (Slot::Zero, 0), target);
    }
}

pub(in crate::cpu) fn operation<O: Operation>(code: &mut Lowering, opcode: u16) -> Option<()> {
    let from = match O::SOURCE {
        Source::None => None,
        Source::Register => Some(opcode >> 6 & 7),
        Source::General => Some(opcode >> 6 & 0o77),
    };
    code.operate(O::ACTION?, O::Width::BYTE, from, O::ACCESS, opcode & 0o77)
}

pub(in crate::cpu) fn extended<E: Extended>(code: &mut Lowering, opcode: u16) -> Option<()> {
    let register = Slot::of(opcode >> 6);
    let operand = code.value(opcode, false, Slot::First)?;
    code.emit(E::ACTION, (register, 0), operand);
    code.extra = E::most_time(code.timing);
    (!matches!(register, Slot::Sp | Slot::Zero)).then_some(())
}

pub(in crate::cpu) fn change_flags(code: &mut Lowering, opcode: u16) -> Option<()> {
    code.emit(Action::ChangeFlags, (Slot::Zero, opcode), (Slot::Zero, 0));
    Some(())
}

pub(in crate::cpu) fn branch(code: &mut Lowering, opcode: u16) -> Option<()> {
    use Action::*;
    let condition = opcode >> 12 | opcode >> 8 & 7;
    let action = [Jump, Beq, Blt, Ble, Bmi, Blos, Bvs, Bcs][usize::from(condition >> 1 & 7)];
    let target = code.pc.wrapping_add_signed(i16::from(opcode as i8) * 2);
    let taken = code.timing.branch_taken.try_into().ok()?;
    let op = code.emit(action, (Slot::Zero, condition & 1), (Slot::Zero, target));
    op.taken = taken;
    code.extra = code.timing.branch_taken;
    Some(())
}

pub(in crate::cpu) fn sob(code: &mut Lowering, opcode: u16) -> Option<()> {
    let (counter, timing) = (Slot::of(opcode >> 6), code.timing);
    let target = code.pc.wrapping_sub(2 * (opcode & 0o77));
    let taken = timing.sob_taken as i32 - timing.sob_not_taken as i32;
    let op = code.emit(Action::Sob, (counter, 0), (Slot::Zero, target));
    op.taken = taken.try_into().ok()?;
    code.time += timing.sob_not_taken;
    code.extra = timing.sob_taken;
    (counter != Slot::Zero).then_some(())
}

pub(in crate::cpu) fn jmp(code: &mut Lowering, opcode: u16) -> Option<()> {
    let target = code.target(opcode)?;
    code.jump(target);
    Some(())
}

pub(in crate::cpu) fn jsr(code: &mut Lowering, opcode: u16) -> Option<()> {
    let (link, mut target) = (Slot::of(opcode >> 6), code.target(opcode)?);
    let back = (Slot::Zero, code.pc);
    // The target is worked out before the call changes these.
    if target.0 == Slot::Sp || target.0 == link && link != Slot::Zero {
        code.emit(Action::Copy, (Slot::First, 0), target);
        target = (Slot::First, 0);
    }
    match link {
        Slot::Sp => return None,
        Slot::Zero => _ = code.emit(Action::Call, back, target),
        _ => {
            code.on_stack(Action::Store, (link, 0), PUSH)?;
            code.emit(Action::Copy, (link, 0), back);
            code.jump(target);
        }
    }
    Some(())
}

pub(in crate::cpu) fn rts(code: &mut Lowering, opcode: u16) -> Option<()> {
    let (saved, target) = ((Slot::First, 0), (Slot::Second, 0));
    match Slot::of(opcode) {
        Slot::Sp => return None,
        Slot::Zero => code.ops.push(Op::new(Action::Return)),
        link => {
            code.on_stack(Action::Load, saved, POP)?;
            code.emit(Action::Copy, target, (link, 0));
            code.emit(Action::Copy, (link, 0), saved);
            code.jump(target);
        }
    }
    Some(())
}

/// MFPI and MFPD if `FROM`, and otherwise MTPI and MTPD, with which a kernel copies whole processes.
pub(in crate::cpu) fn previous<const FROM: bool>(code: &mut Lowering, opcode: u16) -> Option<()> {
    let (value, in_space) = ((Slot::First, 0), (Slot::First, opcode >> 15));
    if FROM {
        let place = code.place(opcode, false, Slot::First)?;
        code.access(Action::LoadPrevious, in_space, place);
        code.on_stack(Action::MovToMemory, value, PUSH)?;
    } else {
        code.on_stack(Action::Load, value, POP)?;
        let place = code.place(opcode, false, Slot::Second)?;
        code.access(Action::MovToPrevious, in_space, place);
    }
    // The other mode's map would not show that the stack limit applies.
    (Slot::of(opcode) != Slot::Sp).then_some(())
}
