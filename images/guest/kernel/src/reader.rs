//! The paper tape reader, and the records of a job tape.

use crate::hardware::{DONE, ERROR, GO, TAPE_READER, halt_with};

/// In place of a record's length: the file cannot be opened or read.
const FAILED: u8 = 0o377;

/// Why the kernel has halted for more tape: the value of R0.
#[derive(Clone, Copy)]
#[repr(u16)]
pub(crate) enum Wanted {
    StandardInput = 0o100000,
    Arguments = 0o100001,
    NextFile = 0o100002,
    FileText = 0o100003,
}

#[repr(C)]
pub(crate) struct Reader {
    /// The bytes of the current record that are still on the tape.
    left: u16,
}

impl Reader {
    pub(crate) fn has_tape() -> bool {
        TAPE_READER.read_or(ERROR) & ERROR == 0
    }

    /// The next frame, or `None` when the tape has run out.
    #[inline(never)]
    pub(crate) fn frame() -> Option<u8> {
        TAPE_READER.write(GO);
        loop {
            let status = TAPE_READER.read();
            if status & ERROR != 0 {
                return None;
            }
            if status & DONE != 0 {
                return Some(TAPE_READER.buffer().read() as u8);
            }
        }
    }

    /// How many bytes may be taken with [`byte`](Self::byte): at most `most`, and 0 at the end of
    /// a file. Between records the tape may run out; the kernel then halts until there is more.
    #[inline(never)]
    pub(crate) fn record(&mut self, wanted: Wanted, most: u16) -> Option<u16> {
        if self.left == 0 {
            self.left = loop {
                match Self::frame() {
                    Some(FAILED) => return None,
                    Some(length) => break length.into(),
                    None => halt_with(wanted as u16, most),
                }
            };
        }
        Some(self.left.min(most))
    }

    #[inline(always)]
    pub(crate) fn byte(&mut self) -> u8 {
        self.left -= 1;
        Self::frame().unwrap_or_default()
    }
}
