//! Writing the digits of a magnitude, in bases up to 16.

use core::slice;

use bc_core::Error::OutOfMemory;
use bc_core::Result;
use bc_core::number::Sink;

use crate::limbs::{self, DIGITS, Limb, product, split};
use crate::{IS_SMALL, Int, poll};

/// The most digits that are handed on at once.
const PIECE: usize = 40;

/// The most limbs whose decimal digits are handed on at once.
const DECIMAL_PIECE: usize = 6;

/// The two decimal digits of each value below 100, in a word, which one instruction can move.
static PAIRS: [u16; 100] = {
    let mut pairs = [0; _];
    let mut value = 0;
    while value < 100 {
        pairs[value as usize] = u16::from_ne_bytes([b'0' + value / 10, b'0' + value % 10]);
        value += 1;
    }
    pairs
};

impl Int {
    #[inline(never)]
    pub(crate) fn write_digits(&self, out: Sink) -> Result<()> {
        let spare = &mut 0;
        let limbs = self.limbs(spare);
        if IS_SMALL {
            return write_groups(limbs, 10, DIGITS, out);
        }
        let mut text = [[0; 2]; DECIMAL_PIECE];
        let (mut rest, mut is_first) = (limbs, true);
        while !rest.is_empty() {
            let (lower, limbs) = rest.split_at(rest.len().saturating_sub(DECIMAL_PIECE));
            for (digits, &limb) in text.iter_mut().zip(limbs.iter().rev()) {
                let (high, low) = split((limb as u16).into(), 100);
                *digits = [PAIRS[high as usize], PAIRS[low as usize]];
            }
            let pairs = text[..limbs.len()].as_flattened();
            // SAFETY: these are the bytes of `pairs`, and any bits are a byte.
            let mut piece =
                unsafe { slice::from_raw_parts(pairs.as_ptr().cast(), size_of_val(pairs)) };
            while is_first && let [b'0', later @ ..] = piece {
                piece = later;
            }
            out(piece)?;
            (rest, is_first) = (lower, false);
        }
        Ok(())
    }

    /// Divides out one group of digits after another. The groups collect at the top of the block
    /// while the number shrinks below them: each takes at least 14^3 from it, over 4/5 of a limb.
    #[inline(never)]
    pub(crate) fn write_in_base(&self, base: Limb, out: Sink) -> Result<()> {
        let (mut power, mut width) = (base, 1);
        while let Ok(next) = Limb::try_from(product(power, base)) {
            (power, width) = (next, width + 1);
        }
        let mut len = self.len();
        let mut block = self.clone().edit(len / 4 + 2).ok_or(OutOfMemory)?;
        let mut first = block.len();
        while len > 0 {
            poll()?;
            first -= 1;
            block[first] = limbs::divide(&mut block[..len], power);
            while len > 0 && block[len - 1] == 0 {
                len -= 1;
            }
        }
        let groups = &mut block[first..];
        groups.reverse();
        write_groups(groups, base, width, out)
    }
}

/// Writes `width` digits for each group, from the last to the first, without leading zeros.
#[inline(never)]
fn write_groups(mut groups: &[Limb], base: Limb, width: usize, out: Sink) -> Result<()> {
    let mut text = [0; PIECE];
    let mut started = false;
    while !groups.is_empty() {
        let mut len = 0;
        while let &[ref lower @ .., mut group] = groups
            && let Some(digits) = text.get_mut(len..len + width)
        {
            for digit in digits.iter_mut().rev() {
                let value;
                (group, value) = split((group as u16).into(), base);
                *digit = b"0123456789ABCDEF"[value as usize % 16];
            }
            (groups, len) = (lower, len + width);
        }
        let mut piece = &text[..len];
        while !started && let [b'0', rest @ ..] = piece {
            piece = rest;
        }
        started = !piece.is_empty();
        if started {
            out(piece)?;
        }
    }
    Ok(())
}
