//! Start-up, and the seven system calls.

use crate::{Arguments, memory};

/// A file descriptor.
pub(crate) type Descriptor = usize;
pub(crate) const STANDARD_INPUT: Descriptor = 0;
pub(crate) const STANDARD_OUTPUT: Descriptor = 1;
pub(crate) const STANDARD_ERROR: Descriptor = 2;

/// What a call returns when a signal cuts it short: `EINTR`, negated like all errors.
pub(crate) const INTERRUPTED: isize = -4;

const EXIT: usize = 1;
const READ: usize = 3;
const WRITE: usize = 4;
const OPEN: usize = 5;
const CLOSE: usize = 6;
const BREAK: usize = 17;
const SIGNAL: usize = 48;

const SIGINT: usize = 2;
const SIG_IGN: usize = 1;

// Text cannot be written, so each call is built in data space and made through call 0, "indirect".
#[cfg(target_arch = "msp430")]
core::arch::global_asm!(
    r"
.ifdef pdp11
TRAP = 0o104400

_start: mov  sp, r0
        add  #4, r0             ; past argc and the program's name
        jmp  {start}

system_call:
        add  #TRAP, r3
        mov  r3, pending_call
        mov  r1, pending_call+2
        mov  r2, pending_call+4
        trap 0
        .word pending_call
        bcc  1f
        neg  r0
1:      rts  pc

on_interrupt:
        mov  r0, -(sp)
        mov  r1, -(sp)
        trap 0                  ; delivery has reset the handler
        .word catch_again
        movb #1, {interrupted}
        mov  (sp)+, r1
        mov  (sp)+, r0
        rti

        .data
catch_again:
        .word TRAP+{signal}, {sigint}, on_interrupt
        .bss
pending_call:
        .space 6
.endif",
    start = sym start,
    interrupted = sym guest_bignum::INTERRUPTED,
    signal = const SIGNAL,
    sigint = const SIGINT,
);

unsafe extern "C" {
    /// Returns R0, or the error's number negated.
    fn system_call(r0: usize, first: usize, second: usize, number: usize) -> isize;
    fn on_interrupt();
    safe fn main(arguments: Arguments) -> u8;
}

#[cfg_attr(not(target_arch = "msp430"), expect(dead_code))]
extern "C" fn start(arguments: Arguments) -> ! {
    memory::claim();
    // A shell starts background jobs with SIGINT ignored, and it must stay so.
    // SAFETY: the handler preserves every register, and only sets a flag.
    unsafe {
        if system_call(0, SIGINT, SIG_IGN, SIGNAL) & 1 == 0 {
            system_call(0, SIGINT, on_interrupt as *const () as usize, SIGNAL);
        }
    }
    exit(main(arguments))
}

pub(crate) fn exit(status: u8) -> ! {
    loop {
        // SAFETY: the call takes no address.
        unsafe { system_call(status.into(), 0, 0, EXIT) };
    }
}

/// How many bytes were read, or a negated error.
pub(crate) fn read(file: Descriptor, buffer: &mut [u8]) -> isize {
    // SAFETY: the kernel writes only within the buffer.
    unsafe { system_call(file, buffer.as_mut_ptr() as usize, buffer.len(), READ) }
}

/// How many bytes were written, or a negated error.
pub(crate) fn write(file: Descriptor, bytes: &[u8]) -> isize {
    // SAFETY: the kernel only reads.
    unsafe { system_call(file, bytes.as_ptr() as usize, bytes.len(), WRITE) }
}

/// Opens a file for reading. The name ends at a zero byte.
pub(crate) fn open(name: *const u8) -> Option<Descriptor> {
    // SAFETY: the kernel only reads.
    unsafe { system_call(0, name as usize, 0, OPEN) }
        .try_into()
        .ok()
}

pub(crate) fn close(file: Descriptor) {
    // SAFETY: the call takes no address.
    unsafe { system_call(file, 0, 0, CLOSE) };
}

/// Moves the end of the data segment, and says whether that was granted.
///
/// # Safety
/// Nothing in use may lie above `end`, except the stack.
pub(crate) unsafe fn set_break(end: usize) -> bool {
    // SAFETY: passed on to the caller.
    unsafe { system_call(0, end, 0, BREAK) >= 0 }
}

/// Whether a SIGINT has come and not yet been taken.
#[inline(always)]
pub(crate) fn interrupt_is_pending() -> bool {
    // SAFETY: only the handler, on the same processor, shares the flag.
    unsafe { (&raw const guest_bignum::INTERRUPTED).read_volatile() }
}

#[inline(always)]
pub(crate) fn clear_interrupt() {
    // SAFETY: only the handler, on the same processor, shares the flag.
    unsafe { (&raw mut guest_bignum::INTERRUPTED).write_volatile(false) }
}
