//! Writing the digits of a magnitude, in bases up to 16.

use bc_core::Error::OutOfMemory;
use bc_core::Result;
use bc_core::number::Sink;

use crate::limbs::{self, DIGITS, Limb, product, split};
use crate::{Int, poll};

/// The most digits that are handed on at once.
const PIECE: usize = 40;

impl Int {
    pub(crate) fn write_digits(&self, out: Sink) -> Result<()> {
        write_groups(self.limbs(&mut 0), 10, DIGITS, out)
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
