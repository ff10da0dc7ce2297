//! Handlers for the moves between modes, with which a kernel copies and clears whole processes.

use super::operand::{ByForm, IMMEDIATE, REGISTER, form};
use super::{Core, Fast, Handler};
use crate::cpu::SP;
use crate::cpu::alu::Word;
use crate::cpu::tlb::Direction;

/// MFPI and MFPD if `PUSH`, and otherwise MTPI and MTPD.
struct Move<const PUSH: bool, const FORM: u8 = REGISTER>;

impl<const PUSH: bool> ByForm for Move<PUSH> {
    type With<const FORM: u8> = Move<PUSH, FORM>;
}

impl<const PUSH: bool, const FORM: u8> Fast for Move<PUSH, FORM> {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32> {
        let map = core.previous_maps[usize::from(opcode >> 15)]?;
        let operand = core.operand::<Word, FORM>(opcode, place)?;
        let theirs = |direction| core.reach_by::<Word>(map, direction, operand.address);
        let (from, to, sp) = if PUSH {
            let sp = core.r[SP].wrapping_sub(2);
            (
                theirs(Direction::Read)?,
                core.reach::<Word>(Direction::Write, sp)?,
                sp,
            )
        } else {
            let sp = core.r[SP];
            (
                core.reach::<Word>(Direction::Read, sp)?,
                theirs(Direction::Write)?,
                sp.wrapping_add(2),
            )
        };
        to.set(core.flags.logical::<Word>(from.get()));
        core.commit::<FORM>(opcode, operand.stepped);
        core.r[SP] = sp;
        Some(0)
    }
}

pub(in crate::cpu) fn previous<const PUSH: bool>(opcode: u16) -> Option<Handler> {
    let in_memory = !matches!(form(opcode)?, REGISTER | IMMEDIATE);
    Move::<PUSH>::pick(opcode).filter(|_| in_memory && usize::from(opcode & 7) != SP)
}
