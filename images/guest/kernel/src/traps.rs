//! The vectors, and the way from them into Rust and back.

use crate::{Kernel, memory};

/// The registers of the process that Rust code would not preserve, as they lie on the stack.
#[repr(C)]
pub(crate) struct Frame {
    pub(crate) r0: u16,
    r1_to_r3: [u16; 3],
    pub(crate) sp: u16,
    pub(crate) pc: u16,
    pub(crate) psw: u16,
}

impl Frame {
    #[inline(always)]
    pub(crate) fn start(&mut self, pc: u16, sp: u16) {
        (self.pc, self.sp, self.psw) = (pc, sp, memory::PROCESS_PSW);
    }
}

// What brought the processor here. Each vector's new PSW carries this in its condition codes.
const BOOT: u16 = 0;
const SYSTEM_CALL: u16 = 1;
const KEYBOARD: u16 = 2;

#[unsafe(no_mangle)]
extern "C" fn kernel_entry(frame: &mut Frame, cause: u16) {
    // SAFETY: start-up has zeroed all but the line's bytes, which makes a valid `Kernel`, and nothing
    // else uses it. Interrupts in the kernel do not come here, and a fault in it never returns.
    let kernel = unsafe { &mut *(memory::WORKSPACE as *mut Kernel) };
    match cause {
        BOOT => kernel.boot(frame),
        SYSTEM_CALL => kernel.system_call(frame),
        KEYBOARD => kernel.console.poll(),
        _ => kernel.fault(),
    }
    kernel.deliver_interrupt(frame);
}

#[cfg(target_arch = "msp430")]
const _: () = assert!(
    size_of::<Kernel>() + 256 <= memory::WORKSPACE_SIZE,
    "no room for the stack"
);

// `memory` supplies `prepare_memory`, which goes on at `start_kernel`; `save_process`, which puts
// the process's PSW, PC and SP on the kernel's stack and goes on at `call_kernel`; and
// `resume_process`, which undoes that.
#[cfg(target_arch = "msp430")]
core::arch::global_asm!(
    r"
.ifdef pdp11
.section .vectors
        .word 0
trap_psw:
        .word 0
        .word trap_entry, {fault}       ; 4: odd address, time-out
        .word trap_entry, {fault}       ; 10: reserved instruction
        .word trap_entry, {fault}       ; 14: BPT
        .word trap_entry, {fault}       ; 20: IOT, which is a panic
        .word trap_entry, {fault}       ; 24: power failure
        .word trap_entry, {fault}       ; 30: EMT
        .word trap_entry, {call}        ; 34: TRAP
        .org 0o60
        .word interrupt_entry, {key}    ; 60: keyboard
        .word interrupt_entry, {key}    ; 64: screen
        .org 0o250
        .word trap_entry, {fault}       ; 250: memory management
.text
_start: mov  #0o340, @#0o177776
        jmp  prepare_memory
start_kernel:
        mov  #{workspace}, r0
1:      clr  (r0)+
        cmp  r0, #{workspace} + {used}
        blo  1b
        mov  #{workspace} + {size} - 6, sp
        clr  @#trap_psw
        br   call_kernel

interrupt_entry:
        mov  @#0o177776, @#trap_psw
        bit  #0o40, 2(sp)
        beq  1f
        cmp  (sp)+, (sp)+               ; from wait_for_interrupt: return to its caller
        rts  pc
trap_entry:
        mov  @#0o177776, @#trap_psw
1:      jmp  save_process
call_kernel:
        mov  r3, -(sp)
        mov  r2, -(sp)
        mov  r1, -(sp)
        mov  r0, -(sp)
        mov  sp, r0
        mov  @#trap_psw, r1
        bic  #0o177774, r1
        jsr  pc, {entry}
        mov  (sp)+, r0
        mov  (sp)+, r1
        mov  (sp)+, r2
        mov  (sp)+, r3
        jmp  resume_process
.endif",
    fault = const 0o343,
    call = const 0o340 | SYSTEM_CALL,
    key = const 0o340 | KEYBOARD,
    workspace = const memory::WORKSPACE,
    used = const size_of::<Kernel>() - memory::LINE_CAPACITY,
    size = const memory::WORKSPACE_SIZE,
    entry = sym kernel_entry,
);
