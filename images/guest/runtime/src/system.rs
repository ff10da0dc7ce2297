//! Start-up, and Ctrl-C.

use pdp11::unix::system_call;
pub(crate) use pdp11::unix::{Descriptor, INTERRUPTED, close, exit, open, read, write};

use crate::{Arguments, memory};

pub(crate) const STANDARD_INPUT: Descriptor = 0;
pub(crate) const STANDARD_OUTPUT: Descriptor = 1;
pub(crate) const STANDARD_ERROR: Descriptor = 2;

const SIGNAL: usize = 48;

const SIGINT: usize = 2;
const SIG_IGN: usize = 1;

#[cfg(target_arch = "msp430")]
core::arch::global_asm!(
    r"
.ifdef pdp11
TRAP = 0o104400

_start: mov  sp, r0
        add  #4, r0             ; past argc and the program's name
        jmp  {start}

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
.endif",
    start = sym start,
    interrupted = sym guest_bignum::INTERRUPTED,
    signal = const SIGNAL,
    sigint = const SIGINT,
);

unsafe extern "C" {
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
