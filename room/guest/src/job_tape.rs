//! What the kernel and its operator agree on. `docs/kernel.md` describes it.

use serde::{Deserialize, Serialize};

/// The console switch that says that the reader holds arguments and files as records.
pub(crate) const JOB_TAPE: u32 = 0o100000;
/// The console switch that says that standard input is on the job tape too.
pub(crate) const BATCH: u32 = 0o40000;

/// R2 at the kernel's own HALT, as against one that was toggled in.
pub(crate) const KERNEL_SIGNATURE: u16 = 0o061542;
/// The kernel's exit status after a trap.
pub(crate) const FAULT: u8 = 139;

/// In place of a record's length: the file cannot be opened or read.
pub(crate) const FAILED: u8 = 0o377;
pub(crate) const LONGEST_RECORD: usize = FAILED as usize - 1;

pub(crate) fn record(text: &[u8]) -> Vec<u8> {
    [&[text.len() as u8], text].concat()
}

/// Why the kernel has halted for more tape.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Wanted {
    StandardInput,
    NextFile,
    FileText,
}

impl Wanted {
    pub(crate) fn from_code(r0: u16) -> Option<Self> {
        match r0 {
            0o100000 => Some(Self::StandardInput),
            0o100002 => Some(Self::NextFile),
            0o100003 => Some(Self::FileText),
            _ => None,
        }
    }
}
