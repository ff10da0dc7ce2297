//! What the standard streams are connected to.

use std::io::{self, IsTerminal};

use bc11_session::Wiring;
use serde::{Deserialize, Serialize};

/// What is at the host's end of the console: a [`Wiring`] that can be found from the streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Console {
    /// Keys come in as they are struck, Return as CR. Output is for a screen: echo, and CR LF.
    Terminal,
    /// The session is a filter between files or pipes.
    Pipe,
}

impl Console {
    /// A terminal if standard input is one, and standard output too.
    pub fn of_stdin() -> Self {
        if io::stdin().is_terminal() && io::stdout().is_terminal() {
            Self::Terminal
        } else {
            Self::Pipe
        }
    }
}

impl From<Console> for Wiring {
    fn from(console: Console) -> Self {
        match console {
            Console::Terminal => Self::Terminal,
            Console::Pipe => Self::Pipe,
        }
    }
}
