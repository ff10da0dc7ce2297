//! Handlers for the instructions that compute.

use std::marker::PhantomData;

use super::operand::{
    ByForm, DECREMENT, DEFERRED, DIRECT, IMMEDIATE, INCREMENT, INDEX, POINTER, REGISTER, form,
};
use super::{Core, Fast, Handler, handler};
use crate::cpu::SP;
use crate::cpu::alu::{self, Operation, Source, Word};
use crate::cpu::eis::Extended;
use crate::cpu::execute::register_field;

struct Operate<O, const FROM: u8, const TO: u8 = REGISTER>(PhantomData<O>);

impl<O: Operation, const FROM: u8> ByForm for Operate<O, FROM> {
    type With<const TO: u8> = Operate<O, FROM, TO>;
}

impl<O: Operation, const FROM: u8, const TO: u8> Fast for Operate<O, FROM, TO> {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32> {
        let before = core.r[register_field(opcode)];
        let source = core.value::<O::Width, FROM>(opcode >> 6, place)?;
        if core.apply::<O, TO>(source, opcode, place).is_none() {
            core.commit::<FROM>(opcode >> 6, before);
            return None;
        }
        Some(0)
    }
}

pub(in crate::cpu) fn operation<O: Operation>(opcode: u16) -> Option<Handler> {
    if const { matches!(O::SOURCE, Source::None) } {
        return Operate::<O, REGISTER>::pick(opcode);
    }
    let general = const { matches!(O::SOURCE, Source::General) };
    let from = form(opcode >> 6 & if general { 0o77 } else { 0o7 })?;
    // Models disagree on whether such a source is read before or after the step.
    let own_step = opcode >> 6 & 7 == opcode & 7 && matches!(opcode >> 3 & 7, 2..=5);
    if from == REGISTER {
        return Operate::<O, REGISTER>::pick(opcode).filter(|_| !own_step);
    }
    if const { matches!(O::SOURCE, Source::General) } {
        match from {
            DEFERRED => Operate::<O, DEFERRED>::pick(opcode),
            INCREMENT => Operate::<O, INCREMENT>::pick(opcode),
            DECREMENT => Operate::<O, DECREMENT>::pick(opcode),
            INDEX => Operate::<O, INDEX>::pick(opcode),
            IMMEDIATE => Operate::<O, IMMEDIATE>::pick(opcode),
            DIRECT => Operate::<O, DIRECT>::pick(opcode),
            _ => Operate::<O, POINTER>::pick(opcode),
        }
    } else {
        None
    }
}

struct Eis<E, const FORM: u8 = REGISTER>(PhantomData<E>);

impl<E: Extended> ByForm for Eis<E> {
    type With<const FORM: u8> = Eis<E, FORM>;
}

impl<E: Extended, const FORM: u8> Fast for Eis<E, FORM> {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, place: &mut usize) -> Option<u32> {
        let operand = core.value::<Word, FORM>(opcode, place)?;
        let (n, timing) = (register_field(opcode), core.timing);
        Some(E::apply(&mut core.r, n, operand, &mut core.flags, timing))
    }
}

pub(in crate::cpu) fn extended<E: Extended>(opcode: u16) -> Option<Handler> {
    Eis::<E>::pick(opcode).filter(|_| register_field(opcode) < SP)
}

struct ChangeFlags;

impl Fast for ChangeFlags {
    #[inline(always)]
    fn run(core: &mut Core, opcode: u16, _: &mut usize) -> Option<u32> {
        alu::change_flags(opcode, &mut core.flags);
        Some(0)
    }
}

pub(in crate::cpu) fn change_flags(_: u16) -> Option<Handler> {
    Some(handler::<ChangeFlags>)
}
