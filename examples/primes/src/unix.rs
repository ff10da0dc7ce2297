//! Standard output, under Seventh Edition Unix.

// A call's arguments follow its TRAP. Text may be read-only, so it is built in data and made by call 0.
#[cfg(target_arch = "msp430")]
core::arch::global_asm!(
    r"
.ifdef pdp11
write_output:
        mov  r0, call+2
        mov  r1, call+4
        mov  #1, r0
        trap 0
        .word call
        rts  pc
        .data
call:   .word 0o104404, 0, 0    ; write
.endif"
);

unsafe extern "C" {
    fn write_output(bytes: *const u8, length: usize);
}

pub(crate) fn write(bytes: &[u8]) {
    // SAFETY: the kernel only reads, and only within the slice.
    unsafe { write_output(bytes.as_ptr(), bytes.len()) }
}
