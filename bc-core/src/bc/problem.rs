//! What can be wrong with a bc program, and the words for it.

use crate::{Error, Exit};

/// A reason to complain. Those that arise in arithmetic or in the port travel as [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    Engine(Error),
    /// Work is to be abandoned, and all has been said.
    Reported,
    /// `quit` or `halt`.
    Quit,
    /// The compiler has broken a promise to the VM. Unlike a panic, it loses nothing.
    Internal,

    Syntax,
    IllegalCharacter,
    OpenEnd,
    OpenBlock,
    Unsupported,
    Extension,
    Misplaced,
    VoidValue,
    DuplicateLocal,
    TooManyBodies,

    Undefined,
    Arguments,
    NegativeSubscript,
    LargeSubscript,
    NothingPushed,
    OutOfRange,
    Clamped,
    ExponentScale,
    NoNumber,
    WrongType,
    /// The function that is the subject has to be compiled. It is not reported.
    Wanted,

    // A sliced run leaves the VM's loop by these, and none is reported.
    /// The slice is over.
    Paused,
    /// `read()` is to run, and may have to wait.
    Reading,
    /// A library function is to run that calls the program, which may pause.
    CallingBack,
}

pub(super) type Outcome<T = ()> = Result<T, Problem>;

impl From<Error> for Problem {
    #[inline(always)]
    fn from(error: Error) -> Self {
        Self::Engine(error)
    }
}

impl Problem {
    /// Our message, in which `%` stands for the thing complained of.
    pub(super) fn message(self) -> &'static str {
        match self {
            Self::Engine(error) => error.message(),
            Self::Reported | Self::Quit | Self::NothingPushed => "",
            Self::Paused | Self::Reading | Self::CallingBack => "",
            Self::WrongType | Self::Wanted => "",
            Self::Syntax => "syntax error: % unexpected",
            Self::IllegalCharacter => "illegal character: %",
            Self::OpenEnd => "end of file in a comment or string",
            Self::OpenBlock => "end of file in a statement",
            Self::Unsupported => "% is not supported",
            Self::Extension => "not in POSIX: %",
            Self::Misplaced => "% out of place",
            Self::VoidValue => "void function has no value",
            Self::DuplicateLocal => "duplicate parameter or auto",
            Self::TooManyBodies => "program too big",
            Self::Undefined => "function % not defined",
            Self::Arguments => "wrong arguments for %",
            Self::NegativeSubscript | Self::LargeSubscript => "array % subscript out of bounds",
            Self::OutOfRange => "% out of range",
            Self::Clamped => "% out of range, set to its limit",
            Self::ExponentScale => "non-zero scale in exponent",
            Self::Internal => "internal error",
            Self::NoNumber => "end of file in read()",
        }
    }

    /// The class and the message, in a dialect that sorts errors into classes.
    pub(crate) fn classed(self) -> (Exit, &'static str) {
        let exit = match self {
            Self::Engine(Error::OutOfMemory | Error::Io) => Exit::FatalError,
            Self::Engine(Error::CallsTooDeep | Error::Interrupted) => Exit::RuntimeError,
            Self::Engine(Error::NestedTooDeep) => Exit::ParseError,
            Self::Engine(_) | Self::NegativeSubscript => Exit::Failure,
            Self::Syntax
            | Self::IllegalCharacter
            | Self::OpenEnd
            | Self::OpenBlock
            | Self::Extension
            | Self::Misplaced
            | Self::DuplicateLocal => Exit::ParseError,
            _ => Exit::RuntimeError,
        };
        let message = match self {
            Self::Engine(error) => return (exit, classed_message(error)),
            Self::NegativeSubscript => "negative subscript of %",
            Self::WrongType => "a number, a string or an array is in the place of another",
            Self::NoNumber => "read() needs one expression, with no read() in it",
            _ => self.message(),
        };
        (exit, message)
    }

    /// Whether the program could go on without the value that was being computed.
    pub(super) fn spoils_only_a_value(self) -> bool {
        matches!(
            self,
            Self::Engine(Error::NegativeRoot)
                | Self::Arguments
                | Self::NegativeSubscript
                | Self::LargeSubscript
        )
    }

    /// What Seventh Edition dc said, if it had a word for this.
    pub(super) fn dc_message(self) -> Option<&'static str> {
        Some(match self {
            Self::Engine(Error::DivideByZero) => "divide by 0",
            Self::Engine(Error::FractionalExponent) => "exp not an integer",
            Self::Engine(Error::ExponentTooBig) => "exp too big",
            Self::Engine(Error::NegativeRoot) => "sqrt of neg number",
            Self::NegativeSubscript => "neg index",
            Self::LargeSubscript => "index too big",
            Self::NothingPushed => "L?",
            Self::OutOfRange => "scale too big",
            _ => return None,
        })
    }
}

fn classed_message(error: Error) -> &'static str {
    match error {
        Error::DivideByZero => "divide by 0",
        Error::NegativeRoot => "negative number",
        Error::FractionalExponent => "non-integer number",
        Error::ExponentTooBig => "overflow: number cannot fit",
        _ => error.message(),
    }
}
