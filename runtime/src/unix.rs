//! Seventh Edition Unix's system calls, for a program that is built as an executable.

use crate::heap::{GRANULE, Heap};

/// A file descriptor.
pub type Descriptor = usize;

/// What a call returns when a signal cuts it short: `EINTR`, negated like all errors.
pub const INTERRUPTED: isize = -4;

const EXIT: usize = 1;
const READ: usize = 3;
const WRITE: usize = 4;
const OPEN: usize = 5;
const CLOSE: usize = 6;
const BREAK: usize = 17;

// Text cannot be written, so each call is built in data space and made through call 0, "indirect".
#[cfg(target_arch = "msp430")]
core::arch::global_asm!(
    r"
.ifdef pdp11
system_call:
        add  #0o104400, r3      ; TRAP
        mov  r3, pending_call
        mov  r1, pending_call+2
        mov  r2, pending_call+4
        trap 0
        .word pending_call
        bcc  1f
        neg  r0
1:      rts  pc

        .bss
pending_call:
        .space 6
.endif"
);

unsafe extern "C" {
    /// Makes any call that takes at most two words beside R0. Returns R0, or the error negated.
    pub fn system_call(r0: usize, first: usize, second: usize, number: usize) -> isize;
    static __bss_end: u8;
}

/// Ends the process.
// A host has no `system_call`, and must not compile what calls it. Here one copy is enough.
#[cfg_attr(not(target_arch = "msp430"), inline)]
pub fn exit(status: u8) -> ! {
    loop {
        // SAFETY: the call takes no address.
        unsafe { system_call(status.into(), 0, 0, EXIT) };
    }
}

/// How many bytes were read, or a negated error.
#[inline]
pub fn read(file: Descriptor, buffer: &mut [u8]) -> isize {
    // SAFETY: the kernel writes only within the buffer.
    unsafe { system_call(file, buffer.as_mut_ptr() as usize, buffer.len(), READ) }
}

/// How many bytes were written, or a negated error.
#[inline]
pub fn write(file: Descriptor, bytes: &[u8]) -> isize {
    // SAFETY: the kernel only reads.
    unsafe { system_call(file, bytes.as_ptr() as usize, bytes.len(), WRITE) }
}

/// Opens a file for reading. The name ends at a zero byte, as [`core::ffi::CStr`]'s do.
#[inline]
pub fn open(name: *const u8) -> Option<Descriptor> {
    // SAFETY: the kernel only reads, and checks the address.
    unsafe { system_call(0, name as usize, 0, OPEN) }
        .try_into()
        .ok()
}

/// Closes a file.
#[inline]
pub fn close(file: Descriptor) {
    // SAFETY: the call takes no address.
    unsafe { system_call(file, 0, 0, CLOSE) };
}

/// The first address that a heap can have.
#[inline(always)]
pub(crate) fn heap_start() -> usize {
    (&raw const __bss_end as usize).next_multiple_of(GRANULE)
}

/// Gives `heap` the memory from the end of bss up to `end`, or as much of it as the kernel grants.
///
/// # Safety
/// Nothing else may use that memory, ever. `end` must be a multiple of [`GRANULE`].
#[inline(always)]
pub unsafe fn claim_memory(heap: &mut Heap, mut end: usize) {
    /// How much less to ask for each time.
    const STEP: usize = 512;
    let start = heap_start();
    while end > start {
        // SAFETY: passed on to the caller.
        unsafe {
            if system_call(0, end, 0, BREAK) >= 0 {
                *heap = Heap::new(start as *mut u8, end - start);
                return;
            }
        }
        end = end.saturating_sub(STEP);
    }
}
