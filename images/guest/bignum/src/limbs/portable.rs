//! The innermost loops, in Rust. On the PDP-11, `pdp11.rs` takes their place.

use super::{BASE, Limb, join, product};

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

/// Multiplies by one limb, and returns the limb that overflows.
pub(crate) fn multiply(limbs: &mut [Limb], factor: Limb) -> Limb {
    let mut carry = 0;
    for limb in limbs {
        (carry, *limb) = split(product(*limb, factor) + i32::from(carry), BASE);
    }
    carry
}

/// Divides by one limb, which is not zero, and returns the remainder.
pub(crate) fn divide(limbs: &mut [Limb], divisor: Limb) -> Limb {
    let mut remainder = 0;
    for limb in limbs.iter_mut().rev() {
        (*limb, remainder) = split(join(remainder, *limb), divisor);
    }
    remainder
}

/// Adds `limbs * factor` to as many limbs of `sum`, and returns the limb that overflows.
pub(crate) fn add_product(sum: &mut [Limb], limbs: &[Limb], factor: Limb) -> Limb {
    let mut carry = 0;
    for (sum, limb) in sum.iter_mut().zip(limbs) {
        (carry, *sum) = split(product(*limb, factor) + i32::from(*sum + carry), BASE);
    }
    carry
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
