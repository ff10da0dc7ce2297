//! What a dc program can do wrong, in each dialect's words.
//!
//! In a message, `@` stands for the command or register at fault and `%` for its code in octal.

use crate::Exit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Complaint {
    StackEmpty,
    NothingToShow,
    NothingToSave,
    NothingToStack,
    RegisterStackEmpty,
    RegisterEmpty,
    NotANumber,
    NotAString,
    DivideByZero,
    RemainderByZero,
    NegativeRoot,
    FractionalExponent,
    ExponentTooBig,
    NegativeExponent,
    NegativeScale,
    ScaleTooBig,
    InputBase,
    OutputBase,
    NegativeSubscript,
    SubscriptTooBig,
    QuitTooSmall,
    QuitTooBig,
    MissingLevel,
    JumpTooSmall,
    JumpTooBig,
    NoMark,
    Unimplemented,
    Shell,
    Debugging,
    OpenString,
    MissingName,
    NothingToRead,
}

impl Complaint {
    /// The message for a fault on which the originals had none.
    pub(super) fn own_message(self) -> Option<&'static str> {
        Some(match self {
            Self::Shell => "! is refused: this dc starts no commands",
            Self::Debugging => "Y is refused: this dc has no debugging dump",
            Self::OpenString => "a string has no closing ]",
            Self::MissingName => "a register's name is missing",
            _ => return None,
        })
    }

    /// The class and the message, in a dialect that sorts errors into classes. Here `%` stands for
    /// the command or register.
    pub(super) fn classed(self) -> (Exit, &'static str) {
        if let Some(message) = self.own_message() {
            return (Exit::ParseError, message);
        }
        let message = match self {
            Self::Unimplemented => return (Exit::ParseError, "bad character '%'"),
            Self::RegisterStackEmpty => "stack for register \"%\" has too few elements",
            Self::NotANumber | Self::NotAString => {
                "a number or a string is in the place of the other"
            }
            Self::ScaleTooBig => "scale is too large",
            Self::InputBase => "bad ibase: must be [2, 16]",
            Self::OutputBase => "bad obase: must be [0, 1000000000]",
            Self::SubscriptTooBig => "subscript is too large",
            Self::NothingToRead => "? found no more input",
            _ => "stack has too few elements",
        };
        (Exit::RuntimeError, message)
    }

    pub(super) fn original_message(self) -> &'static str {
        match self {
            Self::StackEmpty => "stack empty",
            Self::NothingToShow => "empty stack",
            Self::NothingToSave => "save:args",
            Self::NothingToStack => "save: args",
            Self::RegisterStackEmpty => "L?",
            Self::DivideByZero | Self::RemainderByZero => "divide by 0",
            Self::NegativeRoot => "sqrt of neg number",
            Self::FractionalExponent => "exp not an integer",
            Self::ExponentTooBig => "exp too big",
            Self::ScaleTooBig => "scale too big",
            Self::NegativeSubscript => "neg index",
            Self::SubscriptTooBig => "index too big",
            Self::QuitTooSmall => "neg Q",
            Self::QuitTooBig => "Q?",
            Self::MissingLevel => "readstk?",
            _ => "% is unimplemented",
        }
    }

    pub(super) fn bsd_message(self) -> &'static str {
        match self {
            Self::StackEmpty | Self::NothingToShow => "stack empty",
            Self::RegisterStackEmpty => "stack register '@' (0%) is empty",
            Self::RegisterEmpty => "register '@' (0%) is empty",
            Self::NotANumber => "not a number",
            Self::NotAString => "not a string",
            Self::DivideByZero => "divide by zero",
            Self::RemainderByZero => "remainder by zero",
            Self::NegativeRoot => "square root of negative number",
            Self::FractionalExponent => "Runtime warning: non-zero fractional part in exponent",
            Self::ExponentTooBig => "exponent too large",
            Self::NegativeExponent => "negative exponent",
            Self::NegativeScale => "scale must be a nonnegative number",
            Self::ScaleTooBig => "scale too large",
            Self::InputBase => "input base must be a number between 2 and 16",
            Self::OutputBase => "output base must be a number greater than 1",
            Self::NegativeSubscript => "negative idx",
            Self::SubscriptTooBig => "idx too big",
            Self::QuitTooSmall => "Q command requires a number >= 1",
            Self::QuitTooBig => "Q command argument exceeded string execution depth",
            Self::JumpTooSmall => "J command requires a number >= 0",
            Self::JumpTooBig => "J command argument exceeded string execution depth",
            Self::NoMark => "mark not found",
            _ => "@ (0%) is unimplemented",
        }
    }
}
