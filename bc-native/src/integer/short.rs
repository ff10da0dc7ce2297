//! Arithmetic on numbers of up to about 300 digits, worked out on the stack.
//!
//! A result of up to 96 digits is held in the integer itself, so fixed-point work allocates nothing.
//! Each operation gives false, and changes nothing, if the numbers are too long or memory is short.
//! The caller then turns to malachite, and reports any failure.

use std::sync::Arc;

use malachite::base::num::arithmetic::traits::UnsignedAbs;
use malachite::{Integer as Wide, Natural};

use super::limbs::{self, MOST_APPENDED, join};
use super::{BigInt, Double, Inline, Pair, Shared, guard};

/// The most limbs that an integer holds in itself.
const INLINE_LIMBS: usize = 5;

/// The most limbs in a product or a dividend. Beyond that, malachite's methods repay their set-up.
const SCRATCH_LIMBS: usize = 32;

/// A sign and a magnitude, with zeros in the limbs that it does not need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Limbs {
    magnitude: [u64; INLINE_LIMBS],
    sign: Sign,
}

/// As wide as a limb, so that moving an integer never reads a word in pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
enum Sign {
    Plus,
    Minus,
}

impl Limbs {
    #[inline(always)]
    fn new(negative: bool, limbs: &[u64]) -> Self {
        Self {
            magnitude: std::array::from_fn(|place| limbs.get(place).copied().unwrap_or(0)),
            sign: if negative { Sign::Minus } else { Sign::Plus },
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Quotient,
    Remainder,
}

impl BigInt {
    /// Whether the value is negative, and its trimmed limbs. One or two are lent from `spare`.
    #[inline(always)]
    pub(super) fn parts<'a>(&'a self, spare: &'a mut [u64; 2]) -> (bool, &'a [u64]) {
        match &self.0 {
            &Pair(pair) => {
                *spare = pair.limbs();
                (pair.is_negative(), limbs::trimmed(spare))
            }
            Inline(inline) => (
                inline.sign == Sign::Minus,
                limbs::trimmed(&inline.magnitude),
            ),
            Shared(wide) => (**wide < 0, wide.unsigned_abs_ref().as_limbs_asc()),
        }
    }

    /// Takes the value of trimmed limbs, if that needs no allocation.
    #[inline(always)]
    pub(super) fn set_inline(&mut self, negative: bool, limbs: &[u64]) -> bool {
        let limb = |place: usize| limbs.get(place).copied().unwrap_or(0);
        if limbs.len() <= 2
            && let Some(value) = Double::signed(negative, join(limb(1), limb(0)))
        {
            self.put_double(value);
        } else if limbs.len() <= INLINE_LIMBS {
            self.put_limbs(Limbs::new(negative, limbs));
        } else {
            return false;
        }
        true
    }

    #[inline(always)]
    fn set_limbs(&mut self, negative: bool, limbs: &[u64]) -> bool {
        let limbs = limbs::trimmed(limbs);
        self.set_inline(negative, limbs) || self.set_shared(negative, limbs)
    }

    /// Takes a longer value, in the memory of the old one if nothing shares that.
    #[inline(never)]
    fn set_shared(&mut self, negative: bool, limbs: &[u64]) -> bool {
        if guard::admit(64 * limbs.len() as u64).is_err() {
            return false;
        }
        let signed =
            |limbs| Wide::from_sign_and_abs(!negative, Natural::from_owned_limbs_asc(limbs));
        if let Shared(shared) = &mut self.0
            && let Some(wide) = Arc::get_mut(shared)
        {
            let mut room = std::mem::take(wide).unsigned_abs().into_limbs_asc();
            room.clear();
            room.extend_from_slice(limbs);
            *wide = signed(room);
            return true;
        }
        Self::kept(signed(limbs.to_vec()))
            .map(|kept| *self = kept)
            .is_ok()
    }

    #[inline(always)]
    fn inline_limbs(&self) -> Option<Limbs> {
        if let Inline(limbs) = self.0 {
            return Some(limbs);
        }
        let pair = Double::new(self.double()?);
        Some(Limbs::new(pair.is_negative(), &pair.limbs()))
    }

    /// Adds or subtracts. An allocated operand is left to malachite, which adds in place.
    pub(super) fn add_short(&mut self, other: &Self, subtract: bool) -> bool {
        let (Some(mut a), Some(mut b)) = (self.inline_limbs(), other.inline_limbs()) else {
            return false;
        };
        let mut negative = a.sign == Sign::Minus;
        if (a.sign == b.sign) != subtract {
            if limbs::add(&mut a.magnitude, &b.magnitude) {
                return false;
            }
        } else {
            if limbs::compare(&a.magnitude, &b.magnitude).is_lt() {
                std::mem::swap(&mut a, &mut b);
                negative = !negative;
            }
            limbs::subtract(&mut a.magnitude, &b.magnitude);
        }
        self.set_limbs(negative, &a.magnitude)
    }

    /// Multiplies, and drops the last `places` digits.
    #[inline(never)]
    pub(super) fn multiply_short(&mut self, other: &Self, places: usize) -> bool {
        if places > SCRATCH_LIMBS * MOST_APPENDED {
            return false;
        }
        // Many products are of two limbs by two, and with lengths that are known the loops unroll.
        if let (Some(a), Some(b)) = (self.double(), other.double()) {
            let mut product = Double::new(a).times(Double::new(b));
            match &mut product {
                [lower @ .., 0] => limbs::drop_digits(lower, places),
                all => limbs::drop_digits(all, places),
            }
            return self.set_limbs((a < 0) != (b < 0), &product);
        }
        let (mut own_spare, mut other_spare) = ([0; 2], [0; 2]);
        let (a_negative, a) = self.parts(&mut own_spare);
        let (b_negative, b) = other.parts(&mut other_spare);
        let mut scratch = [0; SCRATCH_LIMBS];
        let Some(product) = scratch.get_mut(..a.len() + b.len()) else {
            return false;
        };
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        limbs::multiply(product, short, long);
        limbs::drop_digits(product, places);
        self.set_limbs(a_negative != b_negative, product)
    }

    /// Appends `places` zeros, and divides.
    #[inline(never)]
    pub(super) fn divide_short(&mut self, divisor: &Self, places: usize, wanted: Wanted) -> bool {
        let (mut own_spare, mut other_spare) = ([0; 2], [0; 2]);
        let (negative, dividend) = self.parts(&mut own_spare);
        let (divisor_negative, divisor) = divisor.parts(&mut other_spare);
        if dividend.len() + places.div_ceil(MOST_APPENDED) > SCRATCH_LIMBS {
            return false;
        }
        let mut scratch = [0; SCRATCH_LIMBS + 1];
        scratch[..dividend.len()].copy_from_slice(dividend);
        let mut len = limbs::append_zeros(&mut scratch, dividend.len(), places);
        if len >= divisor.len() {
            len += usize::from(scratch[..len].last() >= divisor.last());
            limbs::divide(&mut scratch[..len], divisor);
        }
        let (remainder, quotient) = scratch[..len].split_at(len.min(divisor.len()));
        let (negative, result) = match wanted {
            Wanted::Quotient => (negative != divisor_negative, quotient),
            Wanted::Remainder => (negative, remainder),
        };
        self.set_limbs(negative, result)
    }
}
