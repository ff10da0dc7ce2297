//! Integers of two words. They hold everyday values at the library's scale of 20, so that sums,
//! products and quotients of those allocate nothing.

use ethnum::I256;

/// An `i128` with the alignment of a word, which keeps a number a word shorter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(8))]
pub(super) struct Double(pub(super) i128);

/// Every power of ten that fits.
const TENS: [i128; i128::MAX.ilog10() as usize + 1] = {
    let mut table = [1; _];
    let mut exponent = 1;
    while exponent < table.len() {
        table[exponent] = 10 * table[exponent - 1];
        exponent += 1;
    }
    table
};

#[inline]
pub(super) fn power_of_ten(exponent: usize) -> Option<i128> {
    TENS.get(exponent).copied()
}

/// `a · b / divisor`, truncated, if that fits. The product need not.
#[inline]
pub(super) fn proportion(a: i128, b: i128, divisor: i128) -> Option<i128> {
    match a.checked_mul(b) {
        Some(product) => product.checked_div(divisor),
        None => (I256::new(a).wrapping_mul(I256::new(b)) / I256::new(divisor))
            .try_into()
            .ok(),
    }
}
