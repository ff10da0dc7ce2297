//! A machine with no operating system. The program runs in kernel mode, without memory management.

use core::fmt::Write;

use super::{__system_is_bare, console, without_interrupts};
use crate::NoDevice;
use crate::heap::Heap;
use crate::interrupt::VECTORS;
use crate::io::Output;

core::arch::global_asm!(
    r"
.ifdef pdp11_tape
PSW = 0o177776
        .section .vectors
        .org 0o4
        .word __trap_4, 0o340, __trap_10, 0o340
        .org 0o400              ; `bc11 run` knows the first two words, and fills in the others.
        .word 0o072522, 0o072163
__is_piped:
        .word 0
__first_sp:
        .word 0

        .text
_start: mov  #__data_end, r0
        br   2f
1:      clr  (r0)+
2:      cmp  r0, #__bss_end
        blo  1b
        mov  __first_sp, sp
        bne  3f
        mov  #0o157400, sp
        clr  -(sp)
        clr  -(sp)
3:      clr  @#PSW
        jmp  __run

__system_exit:
        movb #0o340, @#PSW
        bic  #0o177400, r0
        mov  #0o074145, r1      ; The letters of `exit` tell this halt from any other.
        mov  #0o072151, r2
1:      halt
        br   1b
__system_write:
        jmp  {write}
__system_read:
        jmp  {read}
__system_claim:
        jmp  {claim}
__system_is_bare:
        mov  #1, r0
        rts  pc
__system_mask:
        mov  @#PSW, r0
        movb #0o340, @#PSW
        rts  pc
__system_unmask:
        movb r0, @#PSW
        rts  pc
__system_wait:
        mov  __idle_lamps, r0   ; The data lamps show R0 during a WAIT.
        wait
        rts  pc

__trap_4:
        mov  #0o4, r0
        br   1f
__trap_10:
        mov  #0o10, r0
1:      mov  (sp)+, (sp)        ; Without the PSW, the trap looks like a call to a backtrace.
        jmp  __fault
__fault:
        jsr  pc, {report}
        mov  #139, r0
        jsr  pc, __system_exit
        br   __fault
.endif

.ifdef pdp11
; Whether anything answers at the address in r0. Interrupts must be masked.
__is_present:
        mov  @#0o4, r1
        mov  #2f, @#0o4
        tst  (r0)
        mov  #1, r0
1:      mov  r1, @#0o4
        rts  pc
2:      clr  r0
        mov  #1b, (sp)
        rti

; A vector leads to `jsr r0, @#__serve`, which the handler's address follows.
__serve:
        mov  r1, -(sp)
        mov  r2, -(sp)
        mov  r3, -(sp)
        jsr  pc, @(r0)+
        mov  (sp)+, r3
        mov  (sp)+, r2
        mov  (sp)+, r1
        mov  (sp)+, r0
        rti

__set_vector:
        mov  r1, (r0)+
        mov  #0o340, (r0)
        rts  pc

        .bss
__idle_lamps:
        .space 2
.endif",
    write = sym console::write,
    read = sym console::read,
    claim = sym claim,
    report = sym report_trap,
);

unsafe extern "C" {
    fn __is_present(address: usize) -> bool;
    fn __serve();
    /// The handler runs with interrupts masked.
    fn __set_vector(vector: u16, handler: *const u16);
    static mut __idle_lamps: u16;
}

/// A register that some machines lack.
#[derive(Clone, Copy)]
#[repr(usize)]
pub(crate) enum Register {
    Clock = 0o177546,
    Panel = 0o177570,
}

impl Register {
    fn address(self) -> Option<*mut u16> {
        // SAFETY: a bare machine lets us borrow vector 4, and reading these changes nothing.
        let answers = || unsafe { __is_present(self as usize) };
        (__system_is_bare() && without_interrupts(answers)).then_some(self as usize as *mut u16)
    }
}

pub(crate) fn read_register(register: Register) -> Option<u16> {
    // SAFETY: the register is there.
    Some(unsafe { register.address()?.read_volatile() })
}

pub(crate) fn write_register(register: Register, word: u16) {
    if let Some(address) = register.address() {
        // SAFETY: the register is there, and its device does not reach into memory.
        unsafe { address.write_volatile(word) }
    }
}

pub(crate) fn set_idle_lamps(word: u16) {
    // SAFETY: one instruction writes the word, and one reads it.
    unsafe { (&raw mut __idle_lamps).write_volatile(word) }
}

/// `vector` must be a multiple of 4 among [`VECTORS`].
pub(crate) fn attach(vector: u16, handler: fn()) -> Result<(), NoDevice> {
    const JSR_R0_ABSOLUTE: usize = 0o004037;
    const COUNT: usize = (VECTORS.end - VECTORS.start) as usize / 4;
    /// The code for each vector. A tape has one address space, so data can be run.
    static mut ENTRIES: [[usize; 3]; COUNT] = [[0; 3]; COUNT];
    if !__system_is_bare() {
        return Err(NoDevice);
    }
    let serve = __serve as *const () as usize;
    // SAFETY: the entry is this vector's alone, and no interrupt can find it half written.
    without_interrupts(|| unsafe {
        let entry = &raw mut ENTRIES[usize::from(vector - VECTORS.start) / 4];
        entry.write_volatile([JSR_R0_ABSOLUTE, serve, handler as usize]);
        __set_vector(vector, entry.cast());
    });
    Ok(())
}

unsafe extern "C" fn claim(heap: &mut Heap, end: usize) {
    let start = crate::unix::heap_start();
    if start < end {
        // SAFETY: the linker keeps the stack above `end`, and the caller has the only heap.
        *heap = unsafe { Heap::new(start as *mut u8, end - start) };
    }
}

extern "C" fn report_trap(vector: u16) {
    _ = Output::Error.write_str(match vector {
        0o4 => "trap to 4: an odd address, or one with nothing at it\n",
        _ => "trap to 10: an instruction that this processor lacks\n",
    });
}
