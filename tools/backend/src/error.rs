//! Why a program could not be built.

use std::path::PathBuf;

/// Why a program could not be built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The standard library's source, which must be compiled for 16 bits, is not installed.
    #[error(
        "the standard library's source is not in {}; install it with `rustup component add rust-src`",
        .0.display()
    )]
    MissingRustSrc(PathBuf),
    /// The path names no crate.
    #[error("{} does not exist; give the folder that holds the crate's Cargo.toml", .0.display())]
    MissingManifest(PathBuf),
    /// A program could not be started, or a file could not be read.
    #[error("cannot {action}: {cause}")]
    Io {
        /// What was attempted.
        action: String,
        /// What the system said.
        cause: std::io::Error,
    },
    /// Cargo or rustc failed.
    #[error("cargo could not compile the crate: {0}")]
    Cargo(String),
    /// The IR is malformed.
    #[error("bad LLVM IR in {place}: {what}")]
    BadIr {
        /// The fault.
        what: String,
        /// A line or function.
        place: String,
    },
    /// The IR uses something that this back end cannot compile.
    #[error("{what} is not supported on the PDP-11 (in {place})")]
    Unsupported {
        /// The instruction, type or intrinsic.
        what: String,
        /// A line or function.
        place: String,
    },
    /// A line of assembly is wrong.
    #[error("cannot assemble `{line}`: {what}")]
    Assembly {
        /// The fault.
        what: String,
        /// The line's text.
        line: String,
    },
    /// A name is used and not defined.
    #[error("`{name}` is not defined, but {}", needs_it(user))]
    Undefined {
        /// The missing function or variable.
        name: String,
        /// What refers to it, and then ` at ` and its source line, if that is known.
        user: String,
    },
    /// A name is defined twice.
    #[error("`{0}` is defined twice")]
    Duplicate(String),
    /// The program does not fit its address space.
    #[error("the program is too large: {what} needs {size} bytes, {} more than the {limit} that fit", size - limit)]
    TooLarge {
        /// The part that overflows.
        what: String,
        /// The bytes that it needs.
        size: usize,
        /// The bytes that there are.
        limit: usize,
    },
    /// A pass of this back end left code that is wrong.
    #[error(
        "a fault in the back end, after `{pass}` in `{function}`: {what}; another opt-level may avoid it"
    )]
    Internal {
        /// The step whose result failed its check.
        pass: String,
        /// The function being compiled.
        function: String,
        /// The fault.
        what: String,
    },
}

fn needs_it(user: &str) -> String {
    match user.split_once(" at ") {
        Some((function, line)) => format!("`{function}` needs it, at {line}"),
        None => format!("`{user}` needs it"),
    }
}

impl Error {
    /// Adds the name of the function in which the IR was found wanting. The user never sees the IR,
    /// so its line is kept only if it is malformed.
    pub(crate) fn inside(mut self, function: String) -> Self {
        match &mut self {
            Self::BadIr { place, .. } if !place.is_empty() => {
                *place = format!("`{function}`, {place}");
            }
            Self::BadIr { place, .. } | Self::Unsupported { place, .. } => {
                *place = format!("`{function}`");
            }
            _ => {}
        }
        self
    }

    /// Places a refusal in the source, if that is known.
    pub(crate) fn at(mut self, source: Option<String>) -> Self {
        if let (Self::Unsupported { place, .. }, Some(source)) = (&mut self, source) {
            *place = source;
        }
        self
    }

    /// Says which function's `asm!` a fault is in.
    pub(crate) fn in_assembly_of(mut self, place: &str) -> Self {
        if let Self::Assembly { what, .. } = &mut self {
            *what += &format!(" (in {place})");
        }
        self
    }

    /// Malformed IR, to be placed by [`Self::inside`].
    pub(crate) fn bad(what: impl Into<String>) -> Self {
        Self::BadIr {
            what: what.into(),
            place: String::new(),
        }
    }

    /// IR that cannot be compiled, to be placed by [`Self::inside`].
    pub(crate) fn unsupported(what: impl Into<String>) -> Self {
        Self::Unsupported {
            what: what.into(),
            place: String::new(),
        }
    }
}
