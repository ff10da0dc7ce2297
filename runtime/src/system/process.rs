//! A Seventh Edition process.

use core::slice;

use crate::heap::Heap;
use crate::io::Output;
use crate::unix;

core::arch::global_asm!(
    r"
.ifdef pdp11_unix
_start: jmp  __run
__system_exit:
        trap 1
        br   __system_exit
__system_write:
        jmp  {write}
__system_read:
        jmp  {read}
__system_claim:
        jmp  {claim}
__system_is_bare:
        clr  r0
        rts  pc
__system_mask:
        rts  pc
__system_unmask:
        rts  pc
__system_wait:
        rts  pc
.endif",
    write = sym write,
    read = sym read,
    claim = sym claim,
);

unsafe extern "C" fn write(output: Output, bytes: *const u8, length: usize) -> bool {
    // SAFETY: the caller passes a slice's parts.
    let mut rest = unsafe { slice::from_raw_parts(bytes, length) };
    while !rest.is_empty() {
        match unix::write(output as usize, rest) {
            unix::INTERRUPTED => {}
            ..=0 => return false,
            count => rest = rest.get(count as usize..).unwrap_or_default(),
        }
    }
    true
}

unsafe extern "C" fn read(buffer: *mut u8, length: usize) -> usize {
    // SAFETY: the caller passes a slice's parts.
    let buffer = unsafe { slice::from_raw_parts_mut(buffer, length) };
    loop {
        match unix::read(0, buffer) {
            unix::INTERRUPTED => {}
            ..0 => panic!("cannot read the input"),
            count => return count as usize,
        }
    }
}

unsafe extern "C" fn claim(heap: &mut Heap, end: usize) {
    // SAFETY: the linker keeps the stack above `end`, and the caller has the only heap.
    unsafe { unix::claim_memory(heap, end) }
}
