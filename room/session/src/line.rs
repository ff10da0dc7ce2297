//! What a driver and a session say to each other about terminal lines.

use std::fmt;

use bc11_emu::devices::DeviceKind;
use serde::{Deserialize, Serialize};

/// A line that a terminal can be on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LineId {
    /// The console. What is connected to it shares it with the session's own input and output.
    Console,
    /// A line of a DZ11, DC11 or DL11, counting from 0.
    Further(DeviceKind, u8),
}

impl LineId {
    /// The device that it belongs to, unless it is the console.
    pub fn device(self) -> Option<DeviceKind> {
        match self {
            Self::Console => None,
            Self::Further(device, _) => Some(device),
        }
    }
}

/// `console`, or a name such as `dz0`.
impl fmt::Display for LineId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Console => f.write_str("console"),
            Self::Further(device, number) => {
                write!(f, "{}{number}", device.mnemonic().trim_end_matches('i'))
            }
        }
    }
}

/// Something that happens at the far end of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineInput {
    /// A terminal is plugged in, which raises the carrier. On the console, its output is copied
    /// from now on, and the end of the session's own input is taken back.
    Connect,
    /// The carrier drops, and what was typed ahead is lost.
    HangUp,
    /// Keys, which are fed to the guest no faster than it can take them.
    Keys(Vec<u8>),
    /// The terminal cannot keep up, or can again. A held line's transmitter soon stays busy.
    Hold(bool),
}

/// How a line beside the console stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineStatus {
    /// Which it is.
    pub id: LineId,
    /// Whether a terminal is plugged in.
    pub is_connected: bool,
    /// Whether the guest has it in use.
    pub is_open: bool,
    /// How many typed bytes the guest has yet to take.
    pub pending_input: usize,
}
