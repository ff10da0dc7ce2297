//! The console's printer, on a machine with no operating system.

const STATUS: *const u16 = 0o177564 as _;
const BUFFER: *mut u8 = 0o177566 as _;
const READY: u16 = 0o200;

pub(crate) fn write(bytes: &[u8]) {
    for &byte in bytes {
        if byte == b'\n' {
            put(b'\r');
        }
        put(byte);
    }
}

/// Waits afterwards, so that a halt cannot cut the last character off.
fn put(byte: u8) {
    // SAFETY: every PDP-11 has these two registers, and nothing else here uses them.
    unsafe {
        BUFFER.write_volatile(byte);
        while STATUS.read_volatile() & READY == 0 {}
    }
}
