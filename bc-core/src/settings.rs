//! The choices that the command line makes for one run.

/// What becomes of a program that uses an extension to POSIX bc.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Extensions {
    /// It runs.
    #[default]
    Allow,
    /// It runs with a warning (`-w`).
    Warn,
    /// It is a syntax error (`-s`).
    Refuse,
}

/// The options of one run. Start from [`Settings::new`] and set the fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Define `s c a l e j` and start with a scale of 20 (`-l`).
    pub math_library: bool,
    /// How extensions to POSIX are treated, in dialects that tell them apart.
    pub extensions: Extensions,
    /// Print a zero before the point of a number between -1 and 1 (`-z`).
    pub leading_zero: bool,
    /// The length of a wrapped line, counted as `BC_LINE_LENGTH` counts it, with the backslash
    /// and the newline. `Some(0)` never wraps (`-L`); `None` is the dialect's own length.
    pub line_length: Option<usize>,
    /// End the run at the first error, with [`Status::Failure`] (`--exit-on-error`). A dialect that
    /// [does so by itself](crate::Dialect::stops_at_errors) needs it too, unless someone is typing.
    pub exit_on_error: bool,
    /// Cut negative numbers as the Seventh Edition did (`--v7-rounding`).
    pub v7_rounding: bool,
    /// Undo what a function does to `scale`, `ibase`, `obase` and `seed` (`modern`'s `-g`).
    pub global_stacks: bool,
    /// Lower a digit that is too large for `ibase` (`modern`'s `-c`).
    pub clamp_digits: bool,
    /// Let a blank begin a register's name of any length (`modern` dc's `-x`).
    pub extended_registers: bool,
    /// A bit for each keyword that is a name instead.
    pub(crate) freed_keywords: [u8; 3],
}

impl Settings {
    /// The settings of a run without options.
    pub const fn new() -> Self {
        Self {
            math_library: false,
            extensions: Extensions::Allow,
            leading_zero: false,
            line_length: None,
            exit_on_error: false,
            v7_rounding: false,
            global_stacks: false,
            clamp_digits: false,
            extended_registers: false,
            freed_keywords: [0; 3],
        }
    }
}

/// How a run ended. Its value is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The input ended or said `quit`, perhaps after errors.
    Success = 0,
    /// A file was missing, output failed, or an error ended the run.
    Failure = 1,
}

/// How a run ended, in a dialect that tells kinds of failure apart. Its value is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exit {
    /// As [`Status::Success`].
    Success = 0,
    /// An error in arithmetic or, in the other dialects, any failure.
    Failure = 1,
    /// The program is not well formed.
    ParseError = 2,
    /// The program asked for something impossible, such as an undefined function.
    RuntimeError = 3,
    /// Memory ran out, or a file could not be used.
    FatalError = 4,
}

impl From<Exit> for Status {
    #[inline]
    fn from(exit: Exit) -> Self {
        match exit {
            Exit::Success => Self::Success,
            _ => Self::Failure,
        }
    }
}
