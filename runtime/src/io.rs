//! Standard input, output and error. On a bare machine they are the console.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};

use crate::interrupt::Shared;
use crate::system;

/// The longest stretch of a typed line that can be edited.
const BUFFER_SIZE: usize = 128;

/// Somewhere to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub enum Output {
    /// Standard output.
    Standard = 1,
    /// Standard error.
    Error = 2,
}

impl Output {
    /// Writes all the bytes. Only an operating system can refuse them.
    pub fn write_bytes(self, bytes: &[u8]) -> fmt::Result {
        system::write(self, bytes).then_some(()).ok_or(fmt::Error)
    }
}

impl Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write_bytes(text.as_bytes())
    }
}

/// What the printing macros call.
#[doc(hidden)]
#[inline(never)]
pub fn print(mut output: Output, text: fmt::Arguments, end: &str) {
    let written = fmt::write(&mut output, text).and_then(|()| output.write_str(end));
    assert!(written.is_ok(), "cannot print");
}

struct Input {
    bytes: [u8; BUFFER_SIZE],
    unread: core::ops::Range<usize>,
}

static INPUT: Shared<Input> = Shared::new(Input {
    bytes: [0; BUFFER_SIZE],
    unread: 0..0,
});

/// The next byte of standard input, or `None` at its end. Typing arrives a line at a time.
pub fn read_byte() -> Option<u8> {
    let take = |input: &mut Input| input.bytes.get(input.unread.next()?).copied();
    INPUT.with(take).or_else(|| {
        // Interrupts must be served during the wait, so the shared buffer is filled afterwards.
        let mut bytes = [0; BUFFER_SIZE];
        let unread = 0..system::read(&mut bytes);
        INPUT.with(|input| {
            *input = Input { bytes, unread };
            take(input)
        })
    })
}

/// The next line without its ending, or `None` at the end of the input.
/// What is not UTF-8 becomes U+FFFD.
pub fn read_line() -> Option<String> {
    let mut line = Vec::new();
    loop {
        match read_byte() {
            None if line.is_empty() => return None,
            None => break,
            Some(b'\n') => {
                line.pop_if(|last| *last == b'\r');
                break;
            }
            Some(byte) => line.push(byte),
        }
    }
    Some(String::from_utf8_lossy(&line).into_owned())
}

/// The remaining lines of standard input, as [`read_line`] gives them.
pub fn lines() -> impl Iterator<Item = String> {
    core::iter::from_fn(read_line)
}
