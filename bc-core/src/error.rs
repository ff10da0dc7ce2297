//! Everything that can go wrong, in one byte.

/// The result of anything that can fail.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why an operation was abandoned. It has no fields, so that `?` stays cheap on the PDP-11.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An allocation failed.
    OutOfMemory,
    /// A result would pass the engine's limit on the size of a number.
    TooLarge,
    /// The user pressed Ctrl-C.
    Interrupted,
    /// A divisor was zero.
    DivideByZero,
    /// The square root of a negative number was asked for.
    NegativeRoot,
    /// An exponent is outside the dialect's range.
    ExponentTooBig,
    /// An exponent has a scale, and the dialect refuses that.
    FractionalExponent,
    /// Calls or macros are nested deeper than [`Limits::calls`](crate::Limits::calls).
    CallsTooDeep,
    /// The program is nested deeper than [`Limits::nesting`](crate::Limits::nesting).
    NestedTooDeep,
    /// A source could not be opened or read, or output could not be written. The port has said
    /// what there is to say, and the run ends with [`Status::Failure`](crate::Status::Failure).
    Io,
}

impl Error {
    /// The message, for errors on which the dialect has no wording of its own.
    pub fn message(self) -> &'static str {
        match self {
            Self::OutOfMemory => "out of memory",
            Self::TooLarge => "number too large",
            Self::Interrupted => "interrupted",
            Self::DivideByZero => "divide by zero",
            Self::NegativeRoot => "square root of a negative number",
            Self::ExponentTooBig => "exponent too large",
            Self::FractionalExponent => "exponent is not an integer",
            Self::CallsTooDeep => "recursion too deep",
            Self::NestedTooDeep => "nested too deeply",
            Self::Io => "input or output failed",
        }
    }
}
