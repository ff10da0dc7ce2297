//! How `main` is called, and the ways in which a program fails.

use core::fmt::{Debug, Write};
use core::panic::PanicInfo;

use crate::interrupt::Shared;
use crate::io::Output;
use crate::{eprintln, system};

/// What `main` or a test may return.
#[lang = "termination"]
pub trait Termination {
    /// The exit status.
    fn report(self) -> u8;
}

impl Termination for () {
    fn report(self) -> u8 {
        0
    }
}

impl Termination for ! {
    fn report(self) -> u8 {
        self
    }
}

impl<T: Termination, E: Debug> Termination for Result<T, E> {
    fn report(self) -> u8 {
        self.map_or_else(
            |error| {
                eprintln!("Error: {error:?}");
                1
            },
            T::report,
        )
    }
}

/// rustc writes the symbol `main` to call this with the crate's own.
#[lang = "start"]
#[inline(always)]
fn start<T: Termination + 'static>(main: fn() -> T, _: isize, _: *const *const u8, _: u8) -> isize {
    main().report().into()
}

// `bc11` looks for these names on the stack, to tell why a program ended. The statuses are those
// that a shell reports for the same failures of a Rust program on the host.
core::arch::global_asm!(
    r"
.ifdef pdp11
__abort:
        mov  #101, r0
        jsr  pc, __system_exit
        br   __abort
__stack_overflow:
        jsr  pc, __system_mask
        jsr  pc, {report}
        mov  #134, r0
        jsr  pc, __system_exit
        br   __stack_overflow
.endif",
    report = sym report_overflow,
);

unsafe extern "C" {
    safe fn __abort() -> !;
}

/// There is too little stack left to format anything.
extern "C" fn report_overflow() {
    _ = Output::Error.write_str("stack overflow\n");
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    static PANICKING: Shared<bool> = Shared::new(false);
    system::mask_interrupts();
    // Formatting the message may itself panic.
    if !PANICKING.with(|panicking| core::mem::replace(panicking, true)) {
        _ = writeln!(Output::Error, "{info}");
    }
    __abort()
}
