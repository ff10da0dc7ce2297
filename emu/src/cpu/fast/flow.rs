//! Handlers for branches, jumps, calls and returns.

use super::operand::{ByForm, DEFERRED, DIRECT, INDEX, POINTER, REGISTER, form};
use super::{Core, Fast, Handler, handler};
use crate::cpu::alu::{self, Word};
use crate::cpu::execute::register_field;
use crate::cpu::tlb::Direction;
use crate::cpu::{PC, SP};

struct Branch<const CODE: u8>;

impl<const CODE: u8> Fast for Branch<CODE> {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32> {
        if !alu::branches(CODE, &core.flags) {
            // Keeps this a branch, which the host predicts, instead of a conditional move.
            std::hint::cold_path();
            return Some(0);
        }
        *place = place.wrapping_add_signed((opcode as i8).into());
        Some(core.timing.branch_taken)
    }
}

pub(in crate::cpu) fn branch(opcode: u16) -> Option<Handler> {
    Some(match opcode >> 12 | opcode >> 8 & 7 {
        1 => handler::<Branch<1>>,
        2 => handler::<Branch<2>>,
        3 => handler::<Branch<3>>,
        4 => handler::<Branch<4>>,
        5 => handler::<Branch<5>>,
        6 => handler::<Branch<6>>,
        7 => handler::<Branch<7>>,
        8 => handler::<Branch<8>>,
        9 => handler::<Branch<9>>,
        10 => handler::<Branch<10>>,
        11 => handler::<Branch<11>>,
        12 => handler::<Branch<12>>,
        13 => handler::<Branch<13>>,
        14 => handler::<Branch<14>>,
        15 => handler::<Branch<15>>,
        _ => return None,
    })
}

struct Sob;

impl Fast for Sob {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32> {
        let counter = &mut core.r[register_field(opcode)];
        *counter = counter.wrapping_sub(1);
        if *counter == 0 {
            std::hint::cold_path();
            return Some(core.timing.sob_not_taken);
        }
        *place = place.wrapping_sub((opcode & 0o77).into());
        Some(core.timing.sob_taken)
    }
}

pub(in crate::cpu) fn sob(opcode: u16) -> Option<Handler> {
    (register_field(opcode) != PC).then_some(handler::<Sob>)
}

/// Whether models agree on where a jump goes, and no stack check applies to finding out.
fn plain_jump(opcode: u16) -> bool {
    matches!(form(opcode), Some(DEFERRED | INDEX | DIRECT | POINTER))
}

struct Jmp<const FORM: u8 = REGISTER>;

impl ByForm for Jmp {
    type With<const FORM: u8> = Jmp<FORM>;
}

impl<const FORM: u8> Fast for Jmp<FORM> {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32> {
        let target = core.operand::<Word, FORM>(opcode, place)?;
        *place = core.place(target.address)?;
        core.commit::<FORM>(opcode, target.stepped);
        Some(0)
    }
}

pub(in crate::cpu) fn jmp(opcode: u16) -> Option<Handler> {
    <Jmp>::pick(opcode).filter(|_| plain_jump(opcode))
}

struct Jsr<const LINK_PC: bool, const FORM: u8 = REGISTER>;

impl<const LINK_PC: bool> ByForm for Jsr<LINK_PC> {
    type With<const FORM: u8> = Jsr<LINK_PC, FORM>;
}

impl<const LINK_PC: bool, const FORM: u8> Fast for Jsr<LINK_PC, FORM> {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32> {
        let target = core.operand::<Word, FORM>(opcode, place)?;
        let (target, back) = (core.place(target.address)?, core.address(*place));
        let sp = core.r[SP].wrapping_sub(2);
        let top = core.reach::<Word>(Direction::Write, sp)?;
        let saved = if LINK_PC {
            back
        } else {
            std::mem::replace(&mut core.r[register_field(opcode)], back)
        };
        top.set(saved);
        (core.r[SP], *place) = (sp, target);
        Some(0)
    }
}

pub(in crate::cpu) fn jsr(opcode: u16) -> Option<Handler> {
    // The handler steps no register for its target.
    if !plain_jump(opcode) || matches!(opcode & 0o77, 0o30..=0o36) {
        return None;
    }
    match register_field(opcode) {
        PC => Jsr::<true>::pick(opcode),
        SP => None,
        _ => Jsr::<false>::pick(opcode),
    }
}

struct Rts<const LINK_PC: bool>;

impl<const LINK_PC: bool> Fast for Rts<LINK_PC> {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32> {
        let (link, sp) = (usize::from(opcode & 7), core.r[SP]);
        let saved = core.read::<Word>(sp)?;
        *place = core.place(if LINK_PC { saved } else { core.r[link] })?;
        if !LINK_PC {
            core.r[link] = saved;
        }
        core.r[SP] = sp.wrapping_add(2);
        Some(0)
    }
}

pub(in crate::cpu) fn rts(opcode: u16) -> Option<Handler> {
    match usize::from(opcode & 7) {
        PC => Some(handler::<Rts<true>>),
        SP => None,
        _ => Some(handler::<Rts<false>>),
    }
}
