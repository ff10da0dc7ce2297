//! The modern dialect's random numbers: O'Neill's PCG generator with 128 bits of state and the
//! "XSL RR" output. It works in bytes, which suit any machine.

use super::strict::{LARGEST_WORD, NEGATIVE};
use super::{Integer, Number, Precision};
use crate::Result;

const HALF: usize = 16;
const MULTIPLIER: [u8; HALF] = 0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645_u128.to_le_bytes();

/// The seed of a run that sets none. It is fixed, so both engines agree.
const FIRST_SEED: u16 = 1979;

/// The decimal digits of a long bound that one draw supplies.
const DIGITS_PER_DRAW: usize = 18;

/// The state and then the stream, each lowest byte first. As one number over 2^128, it is `seed`.
#[derive(Clone, Copy)]
pub(crate) struct Generator([u8; 2 * HALF]);

impl Generator {
    pub(crate) fn new() -> Self {
        let mut generator = Self([0; 2 * HALF]);
        [generator.0[HALF], generator.0[HALF + 1]] = FIRST_SEED.to_le_bytes();
        generator.stir();
        generator
    }

    /// Leaves a state of zero, which a whole seed gives.
    fn stir(&mut self) {
        if self.0[..HALF].iter().all(|&byte| byte == 0) {
            self.step();
            self.step();
        }
    }

    /// Multiplies the state, and adds twice the stream plus one.
    #[inline(never)]
    fn step(&mut self) {
        let mut sum = [0; HALF];
        let mut carry = 1;
        for (slot, &byte) in sum.iter_mut().zip(&self.0[HALF..]) {
            (*slot, carry) = (byte << 1 | carry, byte >> 7);
        }
        for place in 0..HALF {
            let mut carry = 0;
            for (slot, &factor) in sum.iter_mut().skip(place).zip(&MULTIPLIER) {
                let total = u16::from(self.0[place]) * u16::from(factor) + u16::from(*slot) + carry;
                (*slot, carry) = (total as u8, total >> 8);
            }
        }
        self.0[..HALF].copy_from_slice(&sum);
    }

    /// Draws a number below 2^64.
    #[inline(never)]
    pub(crate) fn draw<I: Integer>(&mut self, number: &mut Number<I>) -> Result<()> {
        self.step();
        let rotation = usize::from(self.0[HALF - 1] >> 2);
        let folded = |at: usize| self.0[at % 8] ^ self.0[at % 8 + 8];
        let mut bytes = [0; 8];
        for (byte, at) in bytes.iter_mut().zip(rotation / 8..) {
            *byte = (u16::from_le_bytes([folded(at), folded(at + 1)]) >> (rotation % 8)) as u8;
        }
        number.set_bytes(&bytes)
    }

    /// Replaces a bound by a number below it, or by zero if it is zero.
    ///
    /// The digits are drawn in groups from the lowest. Of the bound, only the first group of nine
    /// counts, and the rest is taken for zeros; the original's sequence depends on that.
    pub(crate) fn draw_below<I: Integer>(&mut self, number: &mut Number<I>) -> Result<()> {
        if number.is_negative() {
            return Err(NEGATIVE);
        }
        number.make_whole()?;
        let zeros = number.integer.digits().saturating_sub(1) / 9 * 9;
        let mut head = core::mem::take(number);
        head.integer.shift_down(zeros)?;
        head.integer.shift_up(zeros % DIGITS_PER_DRAW)?;
        let mut place = 0;
        loop {
            let is_last = place + DIGITS_PER_DRAW > zeros;
            let mut group = Number::small(1);
            group.shift(DIGITS_PER_DRAW, false)?;
            self.draw_evenly(if is_last { &head } else { &group }, place, number)?;
            if is_last {
                return Ok(());
            }
            place += DIGITS_PER_DRAW;
        }
    }

    /// Adds to `sum`, at `place`, a number below a bound that one draw covers.
    fn draw_evenly<I: Integer>(
        &mut self,
        bound: &Number<I>,
        place: usize,
        sum: &mut Number<I>,
    ) -> Result<()> {
        if matches!(bound.integer.magnitude(), Some(0 | 1)) {
            return Ok(());
        }
        // The lowest draws are refused, so that each remainder has as many as any other.
        let (mut lowest, mut drawn) = (Number::<I>::default(), Number::default());
        lowest.set_decimal(LARGEST_WORD)?;
        lowest.integer.add(&I::small(1))?;
        lowest.integer.remainder(&bound.integer)?;
        loop {
            I::poll()?;
            self.draw(&mut drawn)?;
            if lowest.integer.compare(&drawn.integer).is_le() {
                break;
            }
        }
        drawn.integer.remainder(&bound.integer)?;
        drawn.integer.shift_up(place)?;
        sum.integer.add(&drawn.integer)
    }

    /// Gives the value of `seed`, which has 128 places.
    pub(crate) fn seed<I: Integer>(&self, seed: &mut Number<I>) -> Result<()> {
        seed.set_bytes(&self.0)?;
        let exactly = Precision {
            scale: 8 * HALF,
            v7_rounding: false,
        };
        seed.divide(&states()?, exactly)
    }

    /// Takes the stream from the whole part of `seed`, and the state from its fraction.
    pub(crate) fn set_seed<I: Integer>(&mut self, seed: &mut Number<I>) -> Result<()> {
        seed.integer.multiply(&states::<I>()?.integer)?;
        seed.truncate()?;
        let (mut bytes, mut digit) = ([0; 2 * HALF], I::small(0));
        for byte in &mut bytes {
            seed.integer.div_rem(&I::small(256), &mut digit)?;
            *byte = digit.magnitude().unwrap_or(0) as u8;
        }
        bytes[2 * HALF - 1] &= 0x7F;
        self.0 = bytes;
        self.stir();
        Ok(())
    }
}

/// How many states there are.
fn states<I: Integer>() -> Result<Number<I>> {
    let mut count = I::small(2);
    count.power(8 * HALF)?;
    Ok(count.into())
}
