//! Decimal digits: counting, shifting and reading them, all in linear time.

use bc_core::Error::OutOfMemory;
use bc_core::Result;

use crate::limbs::{self, BASE, DIGITS, Limb, POWERS_OF_TEN};
use crate::storage::{Draft, Int};

impl Int {
    #[inline(never)]
    pub(crate) fn count_digits(&self) -> usize {
        let spare = &mut 0;
        let [lower @ .., top] = self.limbs(spare) else {
            return 0;
        };
        let mut digits = lower.len() * DIGITS;
        let mut power = 1;
        while power <= *top {
            digits += 1;
            power *= 10;
        }
        digits
    }

    pub(crate) fn append_zeros(&mut self, places: usize) -> Result<()> {
        if places == 0 {
            return Ok(());
        }
        let negative = self.negative();
        let mut result = self.edit(places / DIGITS + 1).ok_or(OutOfMemory)?;
        let significant = result.len() - places / DIGITS;
        limbs::multiply_in_place(&mut result[..significant], POWERS_OF_TEN[places % DIGITS]);
        limbs::shift_up(&mut result, places / DIGITS);
        self.finish(result, negative);
        Ok(())
    }

    pub(crate) fn drop_digits(&mut self, places: usize) -> Result<()> {
        let negative = self.negative();
        let mut result = self.edit(0).ok_or(OutOfMemory)?;
        let dropped = (places / DIGITS).min(result.len());
        limbs::divide(&mut result[dropped..], POWERS_OF_TEN[places % DIGITS]);
        limbs::shift_down(&mut result, dropped);
        self.finish(result, negative);
        Ok(())
    }

    /// Takes the value of decimal digits, skipping a point. Says `false`, and changes nothing, if
    /// one of them is a letter.
    pub(crate) fn read_decimal(&mut self, text: &[u8]) -> Result<bool> {
        if text.len() <= DIGITS {
            let mut limb = [0];
            let decimal = pack(&mut limb, text);
            if decimal {
                *self = Self::from_limb(limb[0]);
            }
            return Ok(decimal);
        }
        let mut result = Draft::zeroed(text.len().div_ceil(DIGITS)).ok_or(OutOfMemory)?;
        let decimal = pack(&mut result, text);
        if decimal {
            self.finish(result, false);
        }
        Ok(decimal)
    }
}

/// Fills `limbs` from the end of `text`. Says whether every digit was decimal.
#[inline(never)]
fn pack(limbs: &mut [Limb], mut text: &[u8]) -> bool {
    for limb in limbs {
        if let Some((earlier, digits)) = text.split_last_chunk::<DIGITS>()
            && let [a @ ..10, b @ ..10, c @ ..10, d @ ..10] =
                digits.map(|digit| u16::from(digit.wrapping_sub(b'0')))
        {
            *limb = (((a * 10 + b) * 10 + c) * 10 + d) as Limb;
            text = earlier;
            continue;
        }
        let mut weight = 1;
        while weight != BASE
            && let [earlier @ .., digit] = text
        {
            text = earlier;
            if *digit > b'9' {
                return false;
            }
            if *digit != b'.' {
                *limb += Limb::from(digit - b'0') * weight;
                weight *= 10;
            }
        }
    }
    true
}
