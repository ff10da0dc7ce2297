//! How dialects differ in their treatment of numbers.

bitflags::bitflags! {
    /// A dialect's rules for numbers. They travel by value, so that a constant folds away.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Rules: u16 {
        /// Numbers print as Seventh Edition dc printed them: in pairs, 70 to a line, in any base.
        const PAIRED_OUTPUT = 1;
        /// Zero prints with its scale: `0.000`.
        const SCALED_ZERO = 1 << 1;
        /// Lines are broken by a count of all output, strings included, and not of each number.
        const SHARED_COLUMN = 1 << 2;
        /// A digit too large for ibase is lowered, unless it is the only one before the point.
        const LOWERED_DIGITS = 1 << 3;
        /// Only the first 99 fraction digits of a constant count.
        const SHORT_FRACTIONS = 1 << 4;
        /// `length` counts from the first digit that is not zero, even after the point.
        const SIGNIFICANT_LENGTH = 1 << 5;
        /// An exponent must have scale 0 and lie within ±9999.
        const SMALL_EXPONENTS = 1 << 6;
        /// An exponent must be no more than about 2^31.
        const WORD_EXPONENTS = 1 << 7;
        /// The root of zero keeps the operand's scale; otherwise it has none.
        const ROOT_OF_ZERO_KEEPS_SCALE = 1 << 8;
        /// The root of one has scale 0.
        const BARE_ROOT_OF_ONE = 1 << 9;
        /// The library follows Berkeley's method to the last digit, instead of being exact.
        const BERKELEY_LIBRARY = 1 << 10;
        /// The library keeps the habits of Berkeley's: `s` and `c` call whatever `s` and `a` now
        /// are, `j` takes a fractional order, and `a(0)` and the logarithm's refusal have scale 0.
        const BERKELEY_HABITS = 1 << 11;
    }
}

impl Rules {
    /// Seventh Edition and Ultrix.
    pub const V7: Self = Self::PAIRED_OUTPUT
        .union(Self::SHORT_FRACTIONS)
        .union(Self::SIGNIFICANT_LENGTH)
        .union(Self::SMALL_EXPONENTS)
        .union(Self::ROOT_OF_ZERO_KEEPS_SCALE)
        .union(Self::BERKELEY_LIBRARY)
        .union(Self::BERKELEY_HABITS);

    /// OpenBSD.
    pub const BSD: Self = Self::SCALED_ZERO.union(Self::BERKELEY_HABITS);

    /// GNU.
    pub const GNU: Self = Self::SHARED_COLUMN
        .union(Self::LOWERED_DIGITS)
        .union(Self::WORD_EXPONENTS)
        .union(Self::BARE_ROOT_OF_ONE);

    /// gavinhoward/bc.
    pub const MODERN: Self = Self::SHARED_COLUMN
        .union(Self::SIGNIFICANT_LENGTH)
        .union(Self::ROOT_OF_ZERO_KEEPS_SCALE);

    /// Whether a rule applies. Unlike `contains`, it is inlined even when optimising for size.
    #[inline(always)]
    pub(super) const fn has(self, rule: Self) -> bool {
        self.0.0 & rule.0.0 != 0
    }
}
