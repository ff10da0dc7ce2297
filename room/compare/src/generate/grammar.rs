//! What each dialect allows. This repeats the core's own table on purpose: a program written from
//! that table could not show that it is wrong.

use crate::Restriction;

#[derive(Clone, Copy)]
pub(crate) struct Grammar {
    /// `=+`, `_5`, `~x`, and any integer as a base.
    pub(super) old_forms: bool,
    /// `+=`.
    pub(super) new_assignments: bool,
    /// Long names, `else`, `print`, `continue`, `last`, `#`, and Boolean operators.
    pub(super) extended: bool,
    /// Void functions, reference arrays, `halt`, and input bases to 36.
    pub(super) full_extensions: bool,
    /// `1e3`, `$`, `@`, `<<`, strings as values, random numbers and the extended library.
    pub(super) modern: bool,
    /// Another bc is a witness: stay within an original's capacity, and clear of those of its
    /// defects that cannot be proved.
    pub(super) for_original: bool,
    restriction: Restriction,
    pub(super) max_scale: u32,
    /// The most digits before the point in a variable.
    pub(super) max_digits: u32,
}

impl Grammar {
    pub(crate) const V7: Self = Self {
        old_forms: true,
        new_assignments: false,
        extended: false,
        full_extensions: false,
        modern: false,
        for_original: false,
        restriction: Restriction::None,
        max_scale: 99,
        max_digits: 80,
    };
    pub(crate) const ULTRIX: Self = Self {
        new_assignments: true,
        ..Self::V7
    };
    pub(crate) const BSD: Self = Self {
        old_forms: false,
        extended: true,
        max_scale: 110,
        ..Self::ULTRIX
    };
    pub(crate) const GNU: Self = Self {
        full_extensions: true,
        ..Self::BSD
    };
    pub(crate) const MODERN: Self = Self {
        modern: true,
        ..Self::GNU
    };

    pub(crate) fn for_original(mut self) -> Self {
        self.for_original = true;
        if self.is_fragile() {
            (self.max_scale, self.max_digits) = (24, 40);
        }
        self
    }

    pub(crate) fn restricted(mut self, restriction: Restriction) -> Self {
        self.restriction = restriction;
        if self.is_posix() {
            (self.extended, self.full_extensions, self.modern) = (false, false, false);
            self.max_scale = self.max_scale.min(99);
        }
        self
    }

    pub(super) fn allows_errors(self) -> bool {
        self.restriction == Restriction::None
    }

    pub(super) fn is_posix(self) -> bool {
        self.restriction == Restriction::Posix
    }

    pub(super) fn writes_old_forms(self) -> bool {
        self.old_forms && !self.is_posix()
    }

    /// Text that adds zero, for an original that would otherwise count a zero's padding as digits.
    pub(super) fn unpad(self, addition: &'static str) -> &'static str {
        if self.is_fragile() { addition } else { "" }
    }

    /// The witness is a bc or dc of 1979, with its many defects.
    pub(super) fn is_fragile(self) -> bool {
        self.old_forms && self.for_original
    }
}
