//! What each operation computes and what it does to the flags, apart from how its operands are
//! reached. The general and the fast path share these.

use std::marker::PhantomData;

use super::fast::Action;
use super::psw::Flags;
use crate::timing::Class;

pub(crate) trait Width {
    const BYTE: bool;
    const MASK: u16;
    const SIGN: u16;

    fn signed(value: u16) -> i32;
}

pub(crate) struct Word;
pub(crate) struct Byte;

impl Width for Word {
    const BYTE: bool = false;
    const MASK: u16 = 0o177_777;
    const SIGN: u16 = 0o100_000;

    fn signed(value: u16) -> i32 {
        (value as i16).into()
    }
}

impl Width for Byte {
    const BYTE: bool = true;
    const MASK: u16 = 0o377;
    const SIGN: u16 = 0o200;

    fn signed(value: u16) -> i32 {
        (value as i8).into()
    }
}

/// What an operation does with its destination.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
    Modify,
}

/// Where an operation's other operand comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    None,
    /// Bits 8-6 name a register.
    Register,
    /// Bits 11-6 give a mode and a register.
    General,
}

/// An instruction with a general destination. Operands arrive cut to their width.
pub(super) trait Operation {
    type Width: Width;
    /// What stands for it on the fast path, if anything does.
    const ACTION: Option<Action> = None;
    const CLASS: Class;
    const SOURCE: Source = Source::None;
    const ACCESS: Access = Access::Modify;
    /// Whether a byte result fills a whole register with its sign.
    const EXTENDS: bool = false;

    fn apply(source: u16, destination: u16, flags: &mut Flags) -> u16;

    /// What a register that held `old` holds after receiving `result`.
    #[inline(always)]
    fn into_register(old: u16, result: u16) -> u16 {
        if Self::EXTENDS {
            Self::Width::signed(result) as u16
        } else {
            old & !Self::Width::MASK | result & Self::Width::MASK
        }
    }
}

/// Moves an operand's sign to bit 15, so that the host's own flags serve for both widths.
#[inline(always)]
fn at_top<W: Width>(value: u16) -> i16 {
    (value << W::SIGN.leading_zeros()) as i16
}

impl Flags {
    /// N and Z follow the result, V is as given, C is kept.
    #[inline(always)]
    fn set<W: Width>(&mut self, result: u16, v: bool) -> u16 {
        self.result = W::signed(result);
        self.v = v;
        result
    }

    /// N and Z follow the result, V is cleared, C is kept.
    #[inline(always)]
    pub(super) fn logical<W: Width>(&mut self, result: u16) -> u16 {
        self.set::<W>(result, false)
    }

    /// V marks signed overflow, and C a carry.
    #[inline(always)]
    fn add<W: Width>(&mut self, left: u16, right: u16) -> u16 {
        let (high_left, high_right) = (at_top::<W>(left), at_top::<W>(right));
        self.c = (high_left as u16).overflowing_add(high_right as u16).1;
        self.set::<W>(
            left.wrapping_add(right),
            high_left.overflowing_add(high_right).1,
        )
    }

    /// V marks signed overflow, and C a borrow.
    #[inline(always)]
    fn subtract<W: Width>(&mut self, left: u16, right: u16) -> u16 {
        let overflow = at_top::<W>(left).overflowing_sub(at_top::<W>(right)).1;
        self.c = left < right;
        self.set::<W>(left.wrapping_sub(right), overflow)
    }

    /// C takes the bit shifted out, and V is N xor C.
    #[inline(always)]
    fn shifted<W: Width>(&mut self, result: u16, out: bool) -> u16 {
        self.c = out;
        self.set::<W>(result, (result & W::SIGN != 0) != out)
    }
}

/// MOV(B), 01SSDD / 11SSDD.
pub(super) struct Mov<W>(PhantomData<W>);
impl<W: Width> Operation for Mov<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Mov);
    const CLASS: Class = if W::BYTE {
        Class::MoveByte
    } else {
        Class::Move
    };
    const SOURCE: Source = Source::General;
    const ACCESS: Access = Access::Write;
    const EXTENDS: bool = true;

    #[inline]
    fn apply(source: u16, _: u16, flags: &mut Flags) -> u16 {
        flags.logical::<W>(source)
    }
}

/// CMP(B), 02SSDD / 12SSDD: the flags of source minus destination.
pub(super) struct Cmp<W>(PhantomData<W>);
impl<W: Width> Operation for Cmp<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Cmp);
    const CLASS: Class = Class::Compare;
    const SOURCE: Source = Source::General;
    const ACCESS: Access = Access::Read;

    #[inline]
    fn apply(source: u16, destination: u16, flags: &mut Flags) -> u16 {
        flags.subtract::<W>(source, destination)
    }
}

/// BIT(B), 03SSDD / 13SSDD.
pub(super) struct Bit<W>(PhantomData<W>);
impl<W: Width> Operation for Bit<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Bit);
    const CLASS: Class = Class::Compare;
    const SOURCE: Source = Source::General;
    const ACCESS: Access = Access::Read;

    #[inline]
    fn apply(source: u16, destination: u16, flags: &mut Flags) -> u16 {
        flags.logical::<W>(source & destination)
    }
}

/// BIC(B), 04SSDD / 14SSDD.
pub(super) struct Bic<W>(PhantomData<W>);
impl<W: Width> Operation for Bic<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Bic);
    const CLASS: Class = Class::Combine;
    const SOURCE: Source = Source::General;

    #[inline]
    fn apply(source: u16, destination: u16, flags: &mut Flags) -> u16 {
        flags.logical::<W>(!source & destination)
    }
}

/// BIS(B), 05SSDD / 15SSDD.
pub(super) struct Bis<W>(PhantomData<W>);
impl<W: Width> Operation for Bis<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Bis);
    const CLASS: Class = Class::Combine;
    const SOURCE: Source = Source::General;

    #[inline]
    fn apply(source: u16, destination: u16, flags: &mut Flags) -> u16 {
        flags.logical::<W>(source | destination)
    }
}

/// ADD, 06SSDD.
pub(super) struct Add;
impl Operation for Add {
    type Width = Word;
    const ACTION: Option<Action> = Some(Action::Add);
    const CLASS: Class = Class::Combine;
    const SOURCE: Source = Source::General;

    #[inline]
    fn apply(source: u16, destination: u16, flags: &mut Flags) -> u16 {
        flags.add::<Word>(destination, source)
    }
}

/// SUB, 16SSDD: destination minus source.
pub(super) struct Sub;
impl Operation for Sub {
    type Width = Word;
    const ACTION: Option<Action> = Some(Action::Sub);
    const CLASS: Class = Class::Combine;
    const SOURCE: Source = Source::General;

    #[inline]
    fn apply(source: u16, destination: u16, flags: &mut Flags) -> u16 {
        flags.subtract::<Word>(destination, source)
    }
}

/// XOR, 074RDD.
pub(super) struct Xor;
impl Operation for Xor {
    type Width = Word;
    const ACTION: Option<Action> = Some(Action::Xor);
    const CLASS: Class = Class::Xor;
    const SOURCE: Source = Source::Register;

    #[inline]
    fn apply(source: u16, destination: u16, flags: &mut Flags) -> u16 {
        flags.logical::<Word>(source ^ destination)
    }
}

/// CLR(B), 0050DD / 1050DD. Clears C too.
pub(super) struct Clr<W>(PhantomData<W>);
impl<W: Width> Operation for Clr<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Clr);
    const CLASS: Class = Class::Single;
    const ACCESS: Access = Access::Write;

    #[inline]
    fn apply(_: u16, _: u16, flags: &mut Flags) -> u16 {
        flags.c = false;
        flags.logical::<W>(0)
    }
}

/// COM(B), 0051DD / 1051DD. Sets C.
pub(super) struct Com<W>(PhantomData<W>);
impl<W: Width> Operation for Com<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Com);
    const CLASS: Class = Class::Single;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.c = true;
        flags.logical::<W>(!value)
    }
}

/// INC(B), 0052DD / 1052DD. V marks signed overflow, C is kept.
pub(super) struct Inc<W>(PhantomData<W>);
impl<W: Width> Operation for Inc<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Inc);
    const CLASS: Class = Class::Single;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.set::<W>(value.wrapping_add(1), value == W::SIGN - 1)
    }
}

/// DEC(B), 0053DD / 1053DD. V marks signed overflow, C is kept.
pub(super) struct Dec<W>(PhantomData<W>);
impl<W: Width> Operation for Dec<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Dec);
    const CLASS: Class = Class::Single;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.set::<W>(value.wrapping_sub(1), value == W::SIGN)
    }
}

/// NEG(B), 0054DD / 1054DD: zero minus the operand.
pub(super) struct Neg<W>(PhantomData<W>);
impl<W: Width> Operation for Neg<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Neg);
    const CLASS: Class = Class::Negate;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.subtract::<W>(0, value)
    }
}

/// ADC(B), 0055DD / 1055DD.
pub(super) struct Adc<W>(PhantomData<W>);
impl<W: Width> Operation for Adc<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Adc);
    const CLASS: Class = Class::Single;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.add::<W>(value, flags.c.into())
    }
}

/// SBC(B), 0056DD / 1056DD.
pub(super) struct Sbc<W>(PhantomData<W>);
impl<W: Width> Operation for Sbc<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Sbc);
    const CLASS: Class = Class::Single;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.subtract::<W>(value, flags.c.into())
    }
}

/// TST(B), 0057DD / 1057DD. Clears C.
pub(super) struct Tst<W>(PhantomData<W>);
impl<W: Width> Operation for Tst<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Tst);
    const CLASS: Class = Class::Test;
    const ACCESS: Access = Access::Read;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.c = false;
        flags.logical::<W>(value)
    }
}

/// ROR(B), 0060DD / 1060DD: right, through C.
pub(super) struct Ror<W>(PhantomData<W>);
impl<W: Width> Operation for Ror<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Ror);
    const CLASS: Class = Class::Rotate;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        let top = u16::from(flags.c) * W::SIGN;
        flags.shifted::<W>(value >> 1 | top, value & 1 != 0)
    }
}

/// ROL(B), 0061DD / 1061DD: left, through C.
pub(super) struct Rol<W>(PhantomData<W>);
impl<W: Width> Operation for Rol<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Rol);
    const CLASS: Class = Class::Rotate;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.shifted::<W>(value << 1 | u16::from(flags.c), value & W::SIGN != 0)
    }
}

/// ASR(B), 0062DD / 1062DD.
pub(super) struct Asr<W>(PhantomData<W>);
impl<W: Width> Operation for Asr<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Asr);
    const CLASS: Class = Class::Rotate;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.shifted::<W>(value >> 1 | value & W::SIGN, value & 1 != 0)
    }
}

/// ASL(B), 0063DD / 1063DD.
pub(super) struct Asl<W>(PhantomData<W>);
impl<W: Width> Operation for Asl<W> {
    type Width = W;
    const ACTION: Option<Action> = Some(Action::Asl);
    const CLASS: Class = Class::Rotate;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.shifted::<W>(value << 1, value & W::SIGN != 0)
    }
}

/// SWAB, 0003DD. N and Z follow the new low byte, and C is cleared. The 11/20 keeps V.
pub(super) struct Swab<const KEEPS_V: bool>;
impl<const KEEPS_V: bool> Operation for Swab<KEEPS_V> {
    type Width = Word;
    const ACTION: Option<Action> = Some(if KEEPS_V {
        Action::SwabKeepingV
    } else {
        Action::Swab
    });
    const CLASS: Class = Class::Swab;

    #[inline]
    fn apply(_: u16, value: u16, flags: &mut Flags) -> u16 {
        flags.c = false;
        flags.set::<Byte>(value.swap_bytes(), KEEPS_V && flags.v)
    }
}

/// SXT, 0067DD: fills the destination with N.
pub(super) struct Sxt;
impl Operation for Sxt {
    type Width = Word;
    const ACTION: Option<Action> = Some(Action::Sxt);
    const CLASS: Class = Class::Single;
    const ACCESS: Access = Access::Write;

    #[inline]
    fn apply(_: u16, _: u16, flags: &mut Flags) -> u16 {
        flags.logical::<Word>(if flags.n() { !0 } else { 0 })
    }
}

/// Whether a branch is taken. `code` is the opcode's bit 15 followed by its bits 10-8, of which
/// the last picks the condition or its opposite.
#[inline(always)]
pub(super) fn branches(code: u8, flags: &Flags) -> bool {
    let condition = match code >> 1 {
        0 => true,                               // BR
        1 => flags.z(),                          // BNE, BEQ
        2 => flags.n() != flags.v,               // BGE, BLT
        3 => flags.z() | (flags.n() != flags.v), // BGT, BLE
        4 => flags.n(),                          // BPL, BMI
        5 => flags.c | flags.z(),                // BHI, BLOS
        6 => flags.v,                            // BVC, BVS
        _ => flags.c,                            // BCC, BCS
    };
    condition == (code & 1 != 0)
}

/// 000240-000277: bit 4 says whether the flags in bits 3-0 are set or cleared.
#[inline(always)]
pub(super) fn change_flags(opcode: u16, flags: &mut Flags) {
    let chosen = opcode & 0o17;
    let set = if opcode & 0o20 == 0 { 0 } else { chosen };
    *flags = Flags::from_bits(flags.bits() & !chosen | set);
}
