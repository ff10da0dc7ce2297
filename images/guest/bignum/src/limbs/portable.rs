//! The innermost loops, in Rust. On the PDP-11, `pdp11.rs` takes their place.

use super::{BASE, LARGE_SCALE, LONGEST_COLUMN, Limb, join, product};

/// The quotient and remainder of a non-negative value. The quotient must fit a limb's type.
pub(crate) fn split(value: i32, divisor: Limb) -> (Limb, Limb) {
    let divisor = i32::from(divisor);
    let quotient = Limb::try_from(value / divisor).expect("DIV would overflow");
    (quotient, (value % divisor) as Limb)
}

/// Adds as many limbs as both have, and says whether the last carried.
pub(crate) fn add(sum: &mut [Limb], addend: &[Limb]) -> bool {
    sum.iter_mut()
        .zip(addend)
        .fold(false, |carry, (limb, other)| {
            let total = *limb + other + Limb::from(carry);
            *limb = total % BASE;
            total >= BASE
        })
}

/// Subtracts as many limbs as both have, and says whether the last borrowed.
pub(crate) fn subtract(difference: &mut [Limb], subtrahend: &[Limb]) -> bool {
    difference
        .iter_mut()
        .zip(subtrahend)
        .fold(false, |borrow, (limb, other)| {
            let left = *limb - other - Limb::from(borrow);
            *limb = left.rem_euclid(BASE);
            left < 0
        })
}

/// Writes `limbs * factor`, which has one limb more, at the start of `result`.
pub(crate) fn multiply(result: &mut [Limb], limbs: &[Limb], factor: Limb) {
    result[..limbs.len()].copy_from_slice(limbs);
    multiply_in_place(&mut result[..=limbs.len()], factor);
}

/// Multiplies all the limbs but the last, which takes the carry.
pub(crate) fn multiply_in_place(limbs: &mut [Limb], factor: Limb) {
    let (top, lower) = limbs.split_last_mut().expect("there is room for the carry");
    *top = 0;
    for limb in lower {
        (*top, *limb) = split(product(*limb, factor) + i32::from(*top), BASE);
    }
}

/// Writes the product's limbs from `first` up, as if the columns below that were empty. Each column
/// is summed before it is divided, so the inner loop has no `DIV`.
pub(crate) fn multiply_columns(result: &mut [Limb], short: &[Limb], long: &[Limb], first: usize) {
    assert!(short.len() <= LONGEST_COLUMN);
    let mut carry = 0;
    for (place, limb) in result.iter_mut().enumerate().skip(first) {
        let reach = long.len().min(place + 1);
        *limb = column(&short[place + 1 - reach..], &long[..reach], &mut carry);
    }
}

/// Divides by a positive word, which may pass the base, and returns the remainder.
pub(crate) fn divide(limbs: &mut [Limb], divisor: Limb) -> Limb {
    let mut remainder = 0;
    for limb in limbs.iter_mut().rev() {
        (*limb, remainder) = split(join(remainder, *limb), divisor);
    }
    remainder
}

/// Divides two or more limbs by a value of two that is beyond a word, and returns the remainder.
pub(crate) fn divide_by_pair(limbs: &mut [Limb], divisor: i32) -> i32 {
    let (divisor, mut remainder) = (i64::from(divisor), 0);
    for limb in limbs.iter_mut().rev() {
        let dividend = remainder * i64::from(BASE) + i64::from(*limb);
        (*limb, remainder) = ((dividend / divisor) as Limb, dividend % divisor);
    }
    remainder as i32
}

/// Divides by two or more limbs. As many at the top of `dividend` must be less than the divisor. It
/// ends as the remainder, in that many limbs, below the quotient. `room` is for a limb more than the
/// divisor has. An interrupt stops it short, so the caller must poll afterwards.
pub(crate) fn long_division(dividend: &mut [Limb], divisor: &[Limb], room: &mut [Limb]) {
    let len = divisor.len();
    // Adding multiples of the complement subtracts, with no negative value to divide.
    for (complement, limb) in room[..=len].iter_mut().zip(divisor) {
        *complement = BASE - 1 - limb;
    }
    // Only the top limbs are scaled, until the divisor's nearly fill a word. Rounding those down and
    // the dividend's up makes a guess that is never too small.
    let scale = Limb::MAX / (divisor[len - 1] + 1);
    let third = match *divisor {
        [.., third, _, _] if scale >= LARGE_SCALE => split(product(third, scale), BASE).0,
        _ => 0,
    };
    let second = product(divisor[len - 2], scale) + i32::from(third);
    let head = divisor[len - 1] * scale + split(second, BASE).0;
    for place in (len..dividend.len()).rev() {
        let [low, middle, top] = [2, 1, 0].map(|below| dividend[place - below]);
        let fraction = (product(low + 1, scale) >> 13) + 1;
        let scaled = product(top * scale, BASE) + product(middle, scale) + fraction;
        let mut guess = split(scaled, head).0;
        let window = &mut dividend[place - len..place];
        let mut carry = guess;
        for (limb, &complement) in window.iter_mut().zip(&*room) {
            (carry, *limb) = split(product(complement, guess) + i32::from(*limb + carry), BASE);
        }
        let mut above = top + carry - guess;
        while above != 0 {
            guess -= 1;
            above += Limb::from(add(window, divisor));
        }
        dividend[place] = guess;
        if crate::poll().is_err() {
            return;
        }
    }
}

/// One column of a long multiplication: pairs `rising` from its start with `falling` from its end,
/// and adds the products to `carry`. Returns the lowest limb of that, and leaves the rest in
/// `carry`. The limbs of one side may have been doubled.
pub(crate) fn column(rising: &[Limb], falling: &[Limb], carry: &mut u32) -> Limb {
    let pairs = rising.iter().zip(falling.iter().rev());
    let total = u64::from(*carry) + pairs.map(|(&a, &b)| product(a, b) as u64).sum::<u64>();
    *carry = (total / BASE as u64) as u32;
    (total % BASE as u64) as Limb
}
