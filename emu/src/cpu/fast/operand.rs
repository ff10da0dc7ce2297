//! The addressing modes that the fast path knows, and its accesses through them.

use std::cell::Cell;

use super::{Core, Fast, Handler, handler, word};
use crate::cpu::PC;
use crate::cpu::alu::{Access, Operation, Width, Word};
use crate::cpu::operand::step_of;
use crate::cpu::tlb::{Direction, Map};

// The forms of operand that have handlers. Only IMMEDIATE, DIRECT and POINTER involve the PC.
pub(super) const REGISTER: u8 = 0;
pub(super) const DEFERRED: u8 = 1;
pub(super) const INCREMENT: u8 = 2;
pub(super) const DECREMENT: u8 = 3;
pub(super) const INDEX: u8 = 4;
pub(super) const IMMEDIATE: u8 = 5;
/// `@#A` and `A`.
pub(super) const DIRECT: u8 = 6;
/// `@(R)+`, `@X(R)` and `@A`.
pub(super) const POINTER: u8 = 7;

pub(super) fn form(field: u16) -> Option<u8> {
    Some(match field & 0o77 {
        0o00..=0o06 => REGISTER,
        0o10..=0o16 => DEFERRED,
        0o20..=0o26 => INCREMENT,
        0o40..=0o46 => DECREMENT,
        0o60..=0o66 => INDEX,
        0o27 => IMMEDIATE,
        0o37 | 0o67 => DIRECT,
        0o30..=0o36 | 0o70..=0o77 => POINTER,
        _ => return None,
    })
}

/// An operand in memory, and what its register will hold if the instruction goes ahead.
pub(super) struct Operand {
    pub(super) address: u16,
    pub(super) stepped: u16,
}

#[derive(Clone, Copy)]
pub(super) enum Datum<'a> {
    Byte(&'a Cell<u8>),
    Word(&'a [Cell<u8>; 2]),
}

impl Datum<'_> {
    #[inline(always)]
    pub(super) fn get(self) -> u16 {
        match self {
            Self::Byte(byte) => byte.get().into(),
            Self::Word(bytes) => word(bytes),
        }
    }

    #[inline(always)]
    pub(super) fn set(self, value: u16) {
        match self {
            Self::Byte(byte) => byte.set(value as u8),
            Self::Word([low, high]) => {
                low.set(value as u8);
                high.set((value >> 8) as u8);
            }
        }
    }
}

impl<'a> Core<'a> {
    #[inline(always)]
    fn next_word(&self, place: &mut usize) -> Option<u16> {
        let word = word(self.code.get(*place)?);
        *place += 1;
        Some(word)
    }

    /// The byte or word of memory that an access reaches, if the access is plain.
    #[inline(always)]
    pub(super) fn reach<W: Width>(&self, direction: Direction, address: u16) -> Option<Datum<'a>> {
        self.reach_by::<W>(self.map, direction, address)
    }

    #[inline(always)]
    pub(super) fn reach_by<W: Width>(
        &self,
        map: &Map,
        direction: Direction,
        address: u16,
    ) -> Option<Datum<'a>> {
        let physical = map.physical(direction, address);
        if W::BYTE {
            self.bytes.get(physical as usize).map(Datum::Byte)
        } else {
            // Rotating, not shifting, puts an odd address out of range too.
            self.words
                .get(physical.rotate_right(1) as usize)
                .map(Datum::Word)
        }
    }

    #[inline(always)]
    pub(super) fn read<W: Width>(&self, address: u16) -> Option<u16> {
        Some(self.reach::<W>(Direction::Read, address)?.get())
    }

    #[inline(always)]
    pub(super) fn operand<W: Width, const FORM: u8>(
        &self,
        field: u16,
        place: &mut usize,
    ) -> Option<Operand> {
        let n = usize::from(field & 7);
        let mut stepped = self.r[n];
        let address = match FORM {
            DEFERRED => stepped,
            INCREMENT => {
                stepped = stepped.wrapping_add(step_of::<W>(n));
                self.r[n]
            }
            DECREMENT => {
                stepped = stepped.wrapping_sub(step_of::<W>(n));
                stepped
            }
            INDEX => self.next_word(place)?.wrapping_add(stepped),
            DIRECT => {
                let word = self.next_word(place)?;
                word.wrapping_add(if field & 0o40 == 0 {
                    0
                } else {
                    self.address(*place)
                })
            }
            POINTER => {
                let pointer = if field & 0o40 == 0 {
                    stepped = stepped.wrapping_add(2);
                    self.r[n]
                } else {
                    let index = self.next_word(place)?;
                    index.wrapping_add(if n == PC {
                        self.address(*place)
                    } else {
                        stepped
                    })
                };
                self.read::<Word>(pointer)?
            }
            _ => return None,
        };
        Some(Operand { address, stepped })
    }

    #[inline(always)]
    pub(super) fn commit<const FORM: u8>(&mut self, field: u16, stepped: u16) {
        if const { steps(FORM) } {
            self.r[usize::from(field & 7)] = stepped;
        }
    }

    /// Reads an operand and steps its register, or declines having done neither.
    #[inline(always)]
    pub(super) fn value<W: Width, const FORM: u8>(
        &mut self,
        field: u16,
        place: &mut usize,
    ) -> Option<u16> {
        match FORM {
            REGISTER => Some(self.r[usize::from(field & 7)] & W::MASK),
            IMMEDIATE => Some(self.next_word(place)? & W::MASK),
            _ => {
                let Operand { address, stepped } = self.operand::<W, FORM>(field, place)?;
                let value = self.read::<W>(address)?;
                self.commit::<FORM>(field, stepped);
                Some(value)
            }
        }
    }

    /// Applies an operation to its destination, or declines having changed nothing.
    #[inline(always)]
    pub(super) fn apply<O: Operation, const FORM: u8>(
        &mut self,
        source: u16,
        opcode: u16,
        place: &mut usize,
    ) -> Option<()> {
        if const { matches!(O::ACCESS, Access::Read) } {
            let value = self.value::<O::Width, FORM>(opcode, place)?;
            O::apply(source, value, &mut self.flags);
        } else if const { FORM == REGISTER } {
            let register = &mut self.r[usize::from(opcode & 7)];
            let result = O::apply(source, *register & O::Width::MASK, &mut self.flags);
            *register = O::into_register(*register, result);
        } else {
            let Operand { address, stepped } = self.operand::<O::Width, FORM>(opcode, place)?;
            let datum = self.reach::<O::Width>(Direction::Write, address)?;
            datum.set(O::apply(source, datum.get(), &mut self.flags));
            self.commit::<FORM>(opcode, stepped);
        }
        Some(())
    }
}

const fn steps(form: u8) -> bool {
    matches!(form, INCREMENT | DECREMENT | POINTER)
}

/// A family of handlers that differ in the form of the operand in the opcode's low six bits.
pub(super) trait ByForm {
    type With<const FORM: u8>: Fast;

    fn pick(opcode: u16) -> Option<Handler> {
        Some(match form(opcode)? {
            REGISTER => handler::<Self::With<REGISTER>>,
            DEFERRED => handler::<Self::With<DEFERRED>>,
            INCREMENT => handler::<Self::With<INCREMENT>>,
            DECREMENT => handler::<Self::With<DECREMENT>>,
            INDEX => handler::<Self::With<INDEX>>,
            IMMEDIATE => handler::<Self::With<IMMEDIATE>>,
            DIRECT => handler::<Self::With<DIRECT>>,
            _ => handler::<Self::With<POINTER>>,
        })
    }
}
