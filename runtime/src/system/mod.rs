//! What differs between a bare machine and Unix.
//!
//! Both are compiled. Each defines `_start` and the `__system_` routines in a block of assembly
//! that is read only when the program is linked for it, so the other's code is dropped.

mod bare;
mod console;
mod process;

use core::cell::RefCell;
use core::ffi::{CStr, c_char};

pub(crate) use bare::{Register, attach, read_register, set_idle_lamps, write_register};

use crate::heap::Heap;
use crate::io::Output;

unsafe extern "C" {
    safe fn __system_exit(status: u16) -> !;
    fn __system_write(output: Output, bytes: *const u8, length: usize) -> bool;
    fn __system_read(buffer: *mut u8, length: usize) -> usize;
    fn __system_claim(heap: *mut Heap, end: usize);
    /// Holds interrupts off, and returns what `__system_unmask` needs to undo that.
    safe fn __system_mask() -> u16;
    fn __system_unmask(state: u16);
    safe fn __system_wait();
    safe fn __system_is_bare() -> bool;
    /// The linker's: where the heap must end to leave the stack its room.
    static __heap_end: u8;
    /// Pointers to strings, as far as a null one.
    static __arguments: *const *const c_char;
}

// Both systems start with the count of arguments at the top of the stack, and `argv` above it.
core::arch::global_asm!(
    r"
.ifdef pdp11
__run:  mov  (sp), r0
        mov  sp, r1
        add  #2, r1
        mov  r1, __arguments
        jsr  pc, main
        jmp  __system_exit
        .bss
__arguments:
        .space 2
.endif"
);

/// The program's name, and then its arguments. A tape that `bc11` did not start has neither.
///
/// # Panics
/// On reaching one that is not UTF-8.
pub fn args() -> impl Iterator<Item = &'static str> {
    // SAFETY: the list and its strings lie above the first stack frame, and never change.
    let string = |index| unsafe {
        let start = *__arguments.add(index);
        (!start.is_null()).then(|| CStr::from_ptr(start))
    };
    let strings = (0..).map_while(string);
    strings.map(|string| string.to_str().ok().expect("an argument is not UTF-8"))
}

/// Ends the program with an exit status. A bare machine halts with the status in R0.
pub fn exit(status: u8) -> ! {
    __system_exit(status.into())
}

pub(crate) fn write(output: Output, bytes: &[u8]) -> bool {
    // SAFETY: the two are a slice's parts.
    unsafe { __system_write(output, bytes.as_ptr(), bytes.len()) }
}

/// How many bytes were read: none only at the end.
pub(crate) fn read(buffer: &mut [u8]) -> usize {
    // SAFETY: the two are a slice's parts.
    unsafe { __system_read(buffer.as_mut_ptr(), buffer.len()) }
}

/// Gives `heap` the memory between bss and the stack, if there is any.
///
/// # Safety
/// No other heap may have been given it.
#[cfg_attr(not(feature = "allocator"), expect(dead_code))]
pub(crate) unsafe fn claim_memory(heap: &mut Heap) {
    // SAFETY: passed on to the caller.
    unsafe { __system_claim(heap, &raw const __heap_end as usize) }
}

/// Holds interrupts off for good.
pub(crate) fn mask_interrupts() {
    __system_mask();
}

pub(crate) fn wait() {
    __system_wait();
}

fn without_interrupts<R>(work: impl FnOnce() -> R) -> R {
    let state = __system_mask();
    let result = work();
    // SAFETY: any work around this found interrupts masked already, and so they stay.
    unsafe { __system_unmask(state) };
    result
}

pub(crate) struct Lock<T>(RefCell<T>);

// SAFETY: there is one processor, and no handler runs while the value is lent.
unsafe impl<T: Send> Sync for Lock<T> {}

impl<T> Lock<T> {
    pub(crate) const fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        without_interrupts(|| match self.0.try_borrow_mut() {
            Ok(mut value) => work(&mut value),
            Err(_) => panic!("a shared value is in use already"),
        })
    }
}
