//! From an opcode to the code that runs it.

use super::alu::{
    Adc, Add, Asl, Asr, Bic, Bis, Bit, Byte, Clr, Cmp, Com, Dec, Inc, Mov, Neg, Operation, Rol,
    Ror, Sbc, Sub, Swab, Sxt, Tst, Word, Xor,
};
use super::eis::{Ash, Ashc, Div, Extended, Mul};
use super::fast::{self, Specialise};
use super::{Cpu, Outcome};
use crate::model::Features;
use crate::stop::Trap;
use crate::timing::Class;

pub(super) type Execute = fn(&mut Cpu, u16) -> Outcome;

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    /// Runs it in full generality.
    pub(super) execute: Execute,
    pub(super) specialise: Specialise,
    pub(super) class: Class,
}

fn with_fast(execute: Execute, specialise: Specialise, class: Class) -> Instruction {
    Instruction {
        execute,
        specialise,
        class,
    }
}

fn general(execute: Execute, class: Class) -> Instruction {
    with_fast(execute, |_, _| None, class)
}

fn operation<O: Operation>() -> Instruction {
    with_fast(Cpu::operate::<O>, fast::operation::<O>, O::CLASS)
}

fn extended<E: Extended>() -> Instruction {
    with_fast(Cpu::extended::<E>, fast::extended::<E>, E::CLASS)
}

/// The first match decides by the top ten bits; its patterns are opcodes less their last two digits.
#[inline]
pub(super) fn decode(opcode: u16, features: Features) -> Instruction {
    let has = |feature| features.contains(feature);
    let reserved = general(|_, _| Err(Trap::Reserved), Class::Trap);
    match opcode >> 6 {
        0o0000 => match opcode {
            0 => general(Cpu::halt, Class::Halt),
            1 => general(Cpu::wait, Class::Wait),
            2 => general(Cpu::return_from_trap, Class::ReturnFromTrap),
            3 => general(|_, _| Err(Trap::Bpt), Class::Trap),
            4 => general(|_, _| Err(Trap::Iot), Class::Trap),
            5 => general(Cpu::reset_instruction, Class::Reset),
            6 if has(Features::EXTENDED) => general(Cpu::return_from_trap, Class::ReturnFromTrap),
            7 if has(Features::MICROPROCESSOR) => general(Cpu::mfpt, Class::Flags),
            _ => reserved,
        },
        0o0001 => with_fast(Cpu::jmp, fast::jmp, Class::Jump),
        0o0002 => match opcode >> 3 & 7 {
            0 => with_fast(Cpu::rts, fast::rts, Class::Return),
            3 if has(Features::SYSTEM) => general(Cpu::spl, Class::Flags),
            4..=7 => with_fast(Cpu::change_flags, fast::change_flags, Class::Flags),
            _ => reserved,
        },
        0o0003 if has(Features::SWAB_KEEPS_V) => operation::<Swab<true>>(),
        0o0003 => operation::<Swab<false>>(),
        0o0004..=0o0037 | 0o1000..=0o1037 => with_fast(Cpu::branch, fast::branch, Class::Branch),
        0o0040..=0o0047 => with_fast(Cpu::jsr, fast::jsr, Class::Call),
        0o0050 => operation::<Clr<Word>>(),
        0o0051 => operation::<Com<Word>>(),
        0o0052 => operation::<Inc<Word>>(),
        0o0053 => operation::<Dec<Word>>(),
        0o0054 => operation::<Neg<Word>>(),
        0o0055 => operation::<Adc<Word>>(),
        0o0056 => operation::<Sbc<Word>>(),
        0o0057 => operation::<Tst<Word>>(),
        0o0060 => operation::<Ror<Word>>(),
        0o0061 => operation::<Rol<Word>>(),
        0o0062 => operation::<Asr<Word>>(),
        0o0063 => operation::<Asl<Word>>(),
        0o0064 if has(Features::EXTENDED) => general(Cpu::mark, Class::Mark),
        0o0065 | 0o1065 if has(Features::MMU) => with_fast(
            Cpu::move_from_previous,
            fast::previous::<true>,
            Class::MoveFromPrevious,
        ),
        0o0066 | 0o1066 if has(Features::MMU) => with_fast(
            Cpu::move_to_previous,
            fast::previous::<false>,
            Class::MoveToPrevious,
        ),
        0o0067 if has(Features::EXTENDED) => operation::<Sxt>(),
        0o0070 if has(Features::INTERLOCKS) => general(Cpu::csm, Class::MoveFromPrevious),
        0o0072 if has(Features::INTERLOCKS) => general(Cpu::tstset, Class::Single),
        0o0073 if has(Features::INTERLOCKS) => general(Cpu::wrtlck, Class::Single),
        0o0100..=0o0177 => operation::<Mov<Word>>(),
        0o0200..=0o0277 => operation::<Cmp<Word>>(),
        0o0300..=0o0377 => operation::<Bit<Word>>(),
        0o0400..=0o0477 => operation::<Bic<Word>>(),
        0o0500..=0o0577 => operation::<Bis<Word>>(),
        0o0600..=0o0677 => operation::<Add>(),
        0o0700..=0o0707 if has(Features::EIS) => extended::<Mul>(),
        0o0710..=0o0717 if has(Features::EIS) => extended::<Div>(),
        0o0720..=0o0727 if has(Features::EIS) => extended::<Ash>(),
        0o0730..=0o0737 if has(Features::EIS) => extended::<Ashc>(),
        0o0740..=0o0747 if has(Features::EXTENDED) => operation::<Xor>(),
        0o0750 if has(Features::FIS) && opcode & 0o40 == 0 => general(Cpu::fis, Class::Float),
        0o0770..=0o0777 if has(Features::EXTENDED) => with_fast(Cpu::sob, fast::sob, Class::Sob),
        0o1040..=0o1043 => general(|_, _| Err(Trap::Emt), Class::Trap),
        0o1044..=0o1047 => general(|_, _| Err(Trap::Trap), Class::Trap),
        0o1050 => operation::<Clr<Byte>>(),
        0o1051 => operation::<Com<Byte>>(),
        0o1052 => operation::<Inc<Byte>>(),
        0o1053 => operation::<Dec<Byte>>(),
        0o1054 => operation::<Neg<Byte>>(),
        0o1055 => operation::<Adc<Byte>>(),
        0o1056 => operation::<Sbc<Byte>>(),
        0o1057 => operation::<Tst<Byte>>(),
        0o1060 => operation::<Ror<Byte>>(),
        0o1061 => operation::<Rol<Byte>>(),
        0o1062 => operation::<Asr<Byte>>(),
        0o1063 => operation::<Asl<Byte>>(),
        0o1064 if has(Features::PS_MOVES) => general(Cpu::mtps, Class::MoveToPs),
        0o1067 if has(Features::PS_MOVES) => general(Cpu::mfps, Class::MoveFromPs),
        0o1100..=0o1177 => operation::<Mov<Byte>>(),
        0o1200..=0o1277 => operation::<Cmp<Byte>>(),
        0o1300..=0o1377 => operation::<Bit<Byte>>(),
        0o1400..=0o1477 => operation::<Bic<Byte>>(),
        0o1500..=0o1577 => operation::<Bis<Byte>>(),
        0o1600..=0o1677 => operation::<Sub>(),
        0o1700..=0o1777 if has(Features::FP11) => general(Cpu::floating_point, Class::Float),
        _ => reserved,
    }
}
