//! The loops over runs of limbs, lowest first.

/// A digit in base 10000. It is signed because the PDP-11's `MUL` and `DIV` are.
pub(crate) type Limb = i16;
/// The base.
pub(crate) const BASE: Limb = 10_000;
/// The decimal digits in a limb.
pub(crate) const DIGITS: usize = 4;

/// Copies as many limbs as both have.
#[inline(never)]
pub(crate) fn copy(target: &mut [Limb], source: &[Limb]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target = *source;
    }
}

/// Adds `addend`, which is not the longer. A carry out of the top is lost.
#[inline(never)]
pub(crate) fn add(sum: &mut [Limb], addend: &[Limb]) {
    let mut carry = 0;
    let mut sum = sum.iter_mut();
    for (addend, limb) in addend.iter().zip(&mut sum) {
        let mut total = *limb + addend + carry;
        carry = 0;
        if total >= BASE {
            total -= BASE;
            carry = 1;
        }
        *limb = total;
    }
    if carry != 0 {
        for limb in sum {
            *limb += 1;
            if *limb != BASE {
                break;
            }
            *limb = 0;
        }
    }
}

/// Subtracts `subtrahend`, which is not the longer. Says whether the top limb had to borrow.
#[inline(never)]
pub(crate) fn subtract(difference: &mut [Limb], subtrahend: &[Limb]) -> bool {
    let mut borrow = 0;
    let mut difference = difference.iter_mut();
    for (subtrahend, limb) in subtrahend.iter().zip(&mut difference) {
        let mut left = *limb - subtrahend - borrow;
        borrow = 0;
        if left < 0 {
            left += BASE;
            borrow = 1;
        }
        *limb = left;
    }
    if borrow != 0 {
        for limb in difference {
            *limb -= 1;
            if *limb >= 0 {
                return false;
            }
            *limb = BASE - 1;
        }
    }
    borrow != 0
}

/// Subtracts the limbs from the power of the base just above them.
#[inline(never)]
pub(crate) fn complement(limbs: &mut [Limb]) {
    for limb in &mut *limbs {
        *limb = BASE - 1 - *limb;
    }
    add(limbs, &[1]);
}

/// `a * b`, in full.
#[inline(always)]
pub(crate) fn product(a: Limb, b: Limb) -> i32 {
    i32::from(a) * i32::from(b)
}

/// The quotient and remainder of a non-negative value. The quotient must fit a limb's type.
#[inline(always)]
pub(crate) fn split(value: i32, divisor: Limb) -> (Limb, Limb) {
    let (value, divisor) = (value as u32, u32::from(divisor as u16).max(1));
    ((value / divisor) as Limb, (value % divisor) as Limb)
}

/// Multiplies by one limb, and returns the limb that overflows.
#[inline(never)]
pub(crate) fn multiply(limbs: &mut [Limb], factor: Limb) -> Limb {
    let mut carry = 0;
    for limb in limbs {
        (carry, *limb) = split(product(*limb, factor) + i32::from(carry), BASE);
    }
    carry
}

/// Divides by one limb, which is not zero, and returns the remainder.
#[inline(never)]
pub(crate) fn divide(limbs: &mut [Limb], divisor: Limb) -> Limb {
    let mut remainder = 0;
    for limb in limbs.iter_mut().rev() {
        (*limb, remainder) = split(product(remainder, BASE) + i32::from(*limb), divisor);
    }
    remainder
}

/// Adds `limbs * factor` to as many limbs of `sum`, and returns the limb that overflows.
#[inline(never)]
pub(crate) fn add_product(sum: &mut [Limb], limbs: &[Limb], factor: Limb) -> Limb {
    let mut carry = 0;
    for (sum, limb) in sum.iter_mut().zip(limbs) {
        (carry, *sum) = split(product(*limb, factor) + i32::from(*sum + carry), BASE);
    }
    carry
}

/// Moves the limbs down by `places`, at most their number, and fills the top with zeros.
#[inline(never)]
pub(crate) fn shift_down(limbs: &mut [Limb], places: usize) {
    let kept = limbs.len() - places;
    limbs.copy_within(places.., 0);
    limbs[kept..].fill(0);
}

/// Moves the limbs up by `places`, at most their number, and fills the bottom with zeros.
#[inline(always)]
pub(crate) fn shift_up(limbs: &mut [Limb], places: usize) {
    limbs.copy_within(..limbs.len() - places, places);
    limbs[..places].fill(0);
}
