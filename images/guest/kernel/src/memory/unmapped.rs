//! Memory on a machine with 56 KB and no memory management.
//!
//! From the bottom: the kernel, the program, its heap, its stack, the kernel's variables and
//! stack, and at 157400 DEC's loaders, which are left alone.

use crate::console::Console;
use crate::process::Header;

const LOADERS: usize = 0o157400;
pub(crate) const WORKSPACE_SIZE: usize = 0o1400;
pub(crate) const WORKSPACE: usize = LOADERS - WORKSPACE_SIZE;
pub(crate) const LINE_CAPACITY: usize = 256;

const STACK_SIZE: u16 = 6 * 1024;
pub(crate) const STACK_TOP: u16 = WORKSPACE as u16;
pub(crate) const HIGHEST_BREAK: u16 = STACK_TOP - STACK_SIZE;
pub(crate) const PROCESS_PSW: u16 = 0;

/// The program runs where it was loaded. Gives the start address and the address of bss.
pub(crate) fn place(header: Header, _: &mut Console) -> (u16, u16) {
    let bss = header.text_place + header.text_size + header.data_size;
    (header.text_place, bss)
}

pub(crate) fn instruction(address: u16) -> u16 {
    crate::process::word(address)
}

pub(crate) fn byte(address: u16) -> u8 {
    // SAFETY: the program is ours, and names only its own memory. A call without arguments leads
    // here with a vector's address.
    unsafe { (usize::from(address) as *const u8).read_volatile() }
}

pub(crate) fn set_byte(address: u16, byte: u8) {
    // SAFETY: the program is ours, and names only its own memory.
    unsafe { (usize::from(address) as *mut u8).write_volatile(byte) }
}

// With one stack pointer, the trap's frame is moved from the process's stack to the kernel's.
#[cfg(target_arch = "msp430")]
core::arch::global_asm!(
    r"
.ifdef pdp11
prepare_memory:
        jmp  start_kernel
save_process:
        mov  (sp)+, @#{top} - 4
        mov  (sp)+, @#{top} - 2
        mov  sp, @#{top} - 6
        mov  #{top} - 6, sp
        jmp  call_kernel
resume_process:
        mov  (sp), sp
        mov  @#{top} - 2, -(sp)
        mov  @#{top} - 4, -(sp)
        rti
.endif",
    top = const LOADERS,
);
