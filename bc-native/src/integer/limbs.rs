//! Schoolbook arithmetic on a few 64-bit limbs, lowest first, where malachite would allocate.

use std::cmp::Ordering;

/// The most digits that one pass drops: five to this power fits a limb.
const MOST_DROPPED: usize = 27;

/// The most zeros that one pass appends: ten to this power fits a limb.
pub(super) const MOST_APPENDED: usize = 19;

/// A limb or a power of ten, prepared so that dividing by it takes only products.
#[derive(Clone, Copy)]
struct Reciprocal {
    /// The number times two to the `shift`, which makes it fill a limb exactly.
    divisor: u64,
    shift: i32,
    /// `(2^128 - 1) / divisor`, without its top bit.
    inverse: u64,
}

const RECIPROCALS: [Reciprocal; MOST_DROPPED + 1] = {
    let mut table = [Reciprocal {
        divisor: 0,
        shift: 0,
        inverse: 0,
    }; _];
    let mut places = 0;
    while places < table.len() {
        table[places] = Reciprocal::of(5_u64.pow(places as u32));
        table[places].shift -= places as i32;
        places += 1;
    }
    table
};

impl Reciprocal {
    /// That of a limb which is not zero.
    #[inline(always)]
    const fn of(limb: u64) -> Self {
        let divisor = limb << limb.leading_zeros();
        Self {
            divisor,
            shift: limb.leading_zeros() as i32,
            inverse: (join(!divisor, u64::MAX) / divisor as u128) as u64,
        }
    }

    /// The quotient and remainder of two limbs, by Möller and Granlund's method. `high` is less
    /// than the divisor.
    #[inline(always)]
    fn divide(&self, high: u64, low: u64) -> (u64, u64) {
        let estimate = (u128::from(high) * u128::from(self.inverse)).wrapping_add(join(high, low));
        let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut rest = low.wrapping_sub(quotient.wrapping_mul(self.divisor));
        let is_over = rest > estimate as u64;
        quotient = quotient.wrapping_sub(is_over.into());
        rest = rest.wrapping_add(std::hint::select_unpredictable(is_over, self.divisor, 0));
        if rest >= self.divisor {
            std::hint::cold_path();
            return (quotient + 1, rest - self.divisor);
        }
        (quotient, rest)
    }
}

#[inline(always)]
pub(super) const fn join(high: u64, low: u64) -> u128 {
    (high as u128) << 64 | low as u128
}

/// The high limb of two, after they are shifted left by less than a limb.
#[inline(always)]
fn funnel(high: u64, low: u64, shift: u32) -> u64 {
    (join(high, low) << (shift % 64) >> 64) as u64
}

/// The limbs without the zeros at the top.
#[inline(always)]
pub(super) fn trimmed(mut limbs: &[u64]) -> &[u64] {
    while let [lower @ .., 0] = limbs {
        limbs = lower;
    }
    limbs
}

/// Compares limbs that are trimmed, or equally many.
#[inline]
pub(super) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    (a.len().cmp(&b.len())).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Adds as many limbs as both have, and says whether the last carried.
#[inline(always)]
pub(super) fn add(sum: &mut [u64], addend: &[u64]) -> bool {
    let mut carry = false;
    for (limb, &other) in sum.iter_mut().zip(addend) {
        (*limb, carry) = limb.carrying_add(other, carry);
    }
    carry
}

/// Subtracts as many limbs as both have, from a value that is not the lesser.
#[inline(always)]
pub(super) fn subtract(difference: &mut [u64], subtrahend: &[u64]) {
    let mut borrow = false;
    for (limb, &other) in difference.iter_mut().zip(subtrahend) {
        (*limb, borrow) = limb.borrowing_sub(other, borrow);
    }
}

/// Puts the product in the zeros of `product`, which is as long as both operands together.
#[inline(always)]
pub(super) fn multiply(product: &mut [u64], a: &[u64], b: &[u64]) {
    for (row, &factor) in a.iter().enumerate() {
        let mut carry = 0;
        for (limb, &other) in product[row..row + b.len()].iter_mut().zip(b) {
            (*limb, carry) = other.carrying_mul_add(factor, *limb, carry);
        }
        product[row + b.len()] = carry;
    }
}

/// Multiplies the first `len` limbs by ten to the power `places`, and gives their new count.
#[inline(always)]
pub(super) fn append_zeros(limbs: &mut [u64], mut len: usize, mut places: usize) -> usize {
    while places != 0 {
        let now = places.min(MOST_APPENDED);
        let factor = super::double::TENS[now] as u64;
        let mut carry = 0;
        for limb in &mut limbs[..len] {
            (*limb, carry) = limb.carrying_mul(factor, carry);
        }
        limbs[len] = carry;
        len += usize::from(carry != 0);
        places -= now;
    }
    len
}

/// Divides by ten to the power `places`.
#[inline(always)]
pub(super) fn drop_digits(limbs: &mut [u64], mut places: usize) {
    while places != 0 {
        let now = places.min(MOST_DROPPED);
        let reciprocal = &RECIPROCALS[now];
        if reciprocal.shift < 0 {
            let mut above = 0;
            for limb in limbs.iter_mut().rev() {
                (*limb, above) = (funnel(above, *limb, (64 + reciprocal.shift) as u32), *limb);
            }
        }
        let shift = reciprocal.shift.max(0) as u32;
        let mut rest = funnel(0, limbs.last().copied().unwrap_or(0), shift);
        for place in (0..limbs.len()).rev() {
            let below = if place == 0 { 0 } else { limbs[place - 1] };
            let low = funnel(limbs[place], below, shift);
            (limbs[place], rest) = if rest == 0 && low < reciprocal.divisor {
                (0, low)
            } else {
                reciprocal.divide(rest, low)
            };
        }
        places -= now;
    }
}

/// Divides one limb by ten to the power `places`, which is at most [`MOST_APPENDED`].
#[inline(always)]
pub(super) fn cut_one(limb: u64, places: usize) -> u64 {
    let reciprocal = &RECIPROCALS[places];
    let shift = reciprocal.shift as u32;
    let (high, low) = (funnel(0, limb, shift), funnel(limb, 0, shift));
    reciprocal.divide(high, low).0
}

/// Divides three limbs by ten to the power `places`, if one pass does it and two hold the quotient.
#[inline(always)]
pub(super) fn cut_three([low, middle, high]: [u64; 3], places: usize) -> Option<u128> {
    let reciprocal = RECIPROCALS.get(places)?;
    let [a, b, c, d, e] = if reciprocal.shift < 0 {
        [low, middle, high, 0, 0]
    } else {
        [0, low, middle, high, 0]
    };
    let shift = reciprocal.shift as u32;
    let (top, above) = (funnel(d, c, shift), funnel(e, d, shift));
    if above != 0 || top >= reciprocal.divisor {
        return None;
    }
    let (high, rest) = reciprocal.divide(top, funnel(c, b, shift));
    Some(join(high, reciprocal.divide(rest, funnel(b, a, shift)).0))
}

/// Long division (Knuth's algorithm D) by trimmed limbs. As many at the top of `dividend` must be
/// less than the divisor. It ends as the remainder, in that many limbs, below the quotient.
#[inline]
pub(super) fn divide(dividend: &mut [u64], divisor: &[u64]) {
    let len = divisor.len();
    if let &[divisor] = divisor {
        return divide_by_limb(dividend, divisor);
    }
    // Only the limbs that make the guess are shifted, until the divisor's top bit is set.
    let shift = divisor[len - 1].leading_zeros();
    let shifted = |limbs: &[u64], place: usize| {
        let below = limbs.get(place.wrapping_sub(1)).copied().unwrap_or(0);
        funnel(limbs[place], below, shift)
    };
    let (first, second) = (shifted(divisor, len - 1), shifted(divisor, len - 2));
    let reciprocal = Reciprocal::of(first);
    for start in (0..dividend.len() - len).rev() {
        let window = &mut dividend[start..=start + len];
        let (head, mut guess) = (shifted(window, len), u64::MAX);
        if head < first {
            let rest;
            (guess, rest) = reciprocal.divide(head, shifted(window, len - 1));
            let is_over =
                u128::from(guess) * u128::from(second) > join(rest, shifted(window, len - 2));
            guess -= u64::from(is_over);
        }
        let mut carry = 0;
        for (limb, &other) in window.iter_mut().zip(divisor) {
            let (low, high) = other.carrying_mul(guess, carry);
            let borrow;
            (*limb, borrow) = limb.overflowing_sub(low);
            carry = high + u64::from(borrow);
        }
        let mut above = window[len].wrapping_sub(carry);
        while above != 0 {
            guess -= 1;
            above = above.wrapping_add(add(window, divisor).into());
        }
        window[len] = guess;
    }
}

#[inline(always)]
fn divide_by_limb(dividend: &mut [u64], divisor: u64) {
    let Some(&top) = dividend.last() else { return };
    if divisor.is_power_of_two() && divisor != 1 {
        let shift = 64 - divisor.trailing_zeros();
        for place in (1..dividend.len()).rev() {
            dividend[place] = funnel(dividend[place], dividend[place - 1], shift);
        }
        dividend[0] &= divisor - 1;
        return;
    }
    let reciprocal = Reciprocal::of(divisor);
    let shift = reciprocal.shift as u32;
    let mut rest = top << shift;
    for place in (1..dividend.len()).rev() {
        let limb = dividend[place - 1];
        (dividend[place], rest) = reciprocal.divide(rest | funnel(0, limb, shift), limb << shift);
    }
    dividend[0] = rest >> shift;
}
