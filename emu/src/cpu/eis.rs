//! What MUL, DIV, ASH and ASHC compute. The general and the fast path share these.

use super::alu::{Width, Word};
use super::fast::Action;
use super::psw::Flags;
use crate::timing::{Class, Timing};

/// An EIS instruction: it reads a general operand, and works on register R, or R and R|1.
pub(super) trait Extended {
    const CLASS: Class;
    const ACTION: Action;

    /// The most time that any operands add.
    fn most_time(timing: &Timing) -> u32;

    /// Gives the time that these operands add.
    fn apply(r: &mut [u16; 8], n: usize, operand: u16, flags: &mut Flags, timing: &Timing) -> u32;
}

impl Flags {
    /// N and Z describe all 32 bits.
    #[inline(always)]
    fn long(&mut self, result: i32, v: bool, c: bool) {
        let result = result | i32::from((result >> 16) as u16);
        *self = Self { result, v, c };
    }
}

#[inline(always)]
fn pair(r: &[u16; 8], n: usize) -> i32 {
    (u32::from(r[n]) << 16 | u32::from(r[n | 1])) as i32
}

/// The high half goes first, so an odd register keeps the low half.
#[inline(always)]
fn set_pair(r: &mut [u16; 8], n: usize, value: i32) {
    r[n] = (value >> 16) as u16;
    r[n | 1] = value as u16;
}

/// MUL, 070RSS. C says that the product needs both words.
pub(super) struct Mul;
impl Extended for Mul {
    const CLASS: Class = Class::Multiply;
    const ACTION: Action = Action::Mul;

    fn most_time(timing: &Timing) -> u32 {
        15 * timing.multiply_change
    }

    #[inline(always)]
    fn apply(r: &mut [u16; 8], n: usize, operand: u16, flags: &mut Flags, timing: &Timing) -> u32 {
        let product = Word::signed(r[n]) * Word::signed(operand);
        set_pair(r, n, product);
        flags.long(product, false, i16::try_from(product).is_err());
        match timing.multiply_change {
            0 => 0,
            each => each * ((operand ^ operand >> 1) & 0o77_777).count_ones(),
        }
    }
}

/// DIV, 071RSS: the quotient to R and the remainder to R|1. On overflow, V is set and both are
/// kept; a zero divisor sets C too.
pub(super) struct Div;
impl Extended for Div {
    const CLASS: Class = Class::Divide;
    const ACTION: Action = Action::Div;

    fn most_time(timing: &Timing) -> u32 {
        timing.divide_loop
    }

    #[inline(always)]
    fn apply(r: &mut [u16; 8], n: usize, operand: u16, flags: &mut Flags, timing: &Timing) -> u32 {
        let (dividend, divisor) = (pair(r, n), Word::signed(operand));
        let Some(quotient) = dividend.checked_div(divisor) else {
            *flags = Flags::new(false, divisor == 0, true, divisor == 0);
            return 0;
        };
        if i16::try_from(quotient).is_err() {
            *flags = Flags::new(quotient < 0, false, true, false);
            return 0;
        }
        r[n] = quotient as u16;
        r[n | 1] = (dividend % divisor) as u16;
        flags.c = false;
        flags.logical::<Word>(quotient as u16);
        timing.divide_loop
    }
}

/// Shifts a value of `BITS` bits by the signed low six bits of `operand`. C is the last bit out,
/// and V says that the sign changed on the way. Gives the result and the number of places.
#[inline(always)]
fn shift<const BITS: u32>(value: i32, operand: u16, flags: &mut Flags) -> (i32, u32) {
    let count = ((operand << 2) as i8) >> 2;
    let places = u32::from(count.unsigned_abs());
    let wide = i64::from(value);
    if count < 0 {
        let result = (wide >> places) as i32;
        flags.long(result, false, wide >> (places - 1) & 1 != 0);
        (result, places)
    } else {
        let exact = wide << places;
        let result = (exact as i32) << (32 - BITS) >> (32 - BITS);
        let carry = (count != 0) & (exact >> BITS & 1 != 0);
        flags.long(result, i64::from(result) != exact, carry);
        (result, places)
    }
}

/// ASH, 072RSS.
pub(super) struct Ash;
impl Extended for Ash {
    const CLASS: Class = Class::Shift;
    const ACTION: Action = Action::Ash;

    fn most_time(timing: &Timing) -> u32 {
        32 * timing.shift_place
    }

    #[inline(always)]
    fn apply(r: &mut [u16; 8], n: usize, operand: u16, flags: &mut Flags, timing: &Timing) -> u32 {
        let (result, places) = shift::<16>(Word::signed(r[n]), operand, flags);
        r[n] = result as u16;
        places * timing.shift_place
    }
}

/// ASHC, 073RSS.
pub(super) struct Ashc;
impl Extended for Ashc {
    const CLASS: Class = Class::ShiftCombined;
    const ACTION: Action = Action::Ashc;

    fn most_time(timing: &Timing) -> u32 {
        32 * timing.shift_place
    }

    #[inline(always)]
    fn apply(r: &mut [u16; 8], n: usize, operand: u16, flags: &mut Flags, timing: &Timing) -> u32 {
        let (result, places) = shift::<32>(pair(r, n), operand, flags);
        set_pair(r, n, result);
        places * timing.shift_place
    }
}
