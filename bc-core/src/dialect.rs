//! The four languages that have been called bc, each as a value.

/// One bc language. Code asks a dialect what it allows, never which one it is.
///
/// The entry points take any `Copy` type that dereferences to a `Dialect`. A host passes
/// `&Dialect`; an image passes a type without fields whose `deref` returns a constant, and the
/// compiler then drops the code of the other dialects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    /// Its name on the command line.
    pub name: &'static str,
}

impl Dialect {
    /// Seventh Edition Unix (1979).
    pub const V7: Self = Self { name: "v7" };
    /// DEC's Ultrix-32 4.2.
    pub const ULTRIX: Self = Self { name: "ultrix" };
    /// OpenBSD.
    pub const BSD: Self = Self { name: "bsd" };
    /// GNU bc 1.07.1.
    pub const GNU: Self = Self { name: "gnu" };

    /// Every dialect, oldest first.
    pub const ALL: [&'static Self; 4] = [&Self::V7, &Self::ULTRIX, &Self::BSD, &Self::GNU];
}
