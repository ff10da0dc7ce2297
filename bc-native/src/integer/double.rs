//! Integers of two words. They hold everyday values at the library's scale of 20, so that sums,
//! products and quotients of those allocate nothing.

/// An `i128` with the alignment of a word, which keeps a number a word shorter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(8))]
pub(super) struct Double(pub(super) i128);

impl Double {
    /// A magnitude with a sign, if that fits.
    #[inline(always)]
    pub(super) fn signed(negative: bool, magnitude: u128) -> Option<i128> {
        let value = magnitude as i128;
        if value < 0 {
            return (negative && value == i128::MIN).then_some(value);
        }
        Some(if negative { -value } else { value })
    }

    #[inline(always)]
    pub(super) fn is_negative(self) -> bool {
        self.0 < 0
    }

    /// The magnitude's two limbs, low first.
    #[inline(always)]
    pub(super) fn limbs(self) -> [u64; 2] {
        let magnitude = self.0.unsigned_abs();
        [magnitude as u64, (magnitude >> 64) as u64]
    }
}

/// Every power of ten that fits.
pub(super) const TENS: [i128; i128::MAX.ilog10() as usize + 1] = {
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

/// `word` with `places` zeros appended, if that is a word.
#[inline(always)]
pub(super) fn shifted_word(word: i64, places: usize) -> Option<i64> {
    word.checked_mul(power_of_ten(places)?.try_into().ok()?)
}
