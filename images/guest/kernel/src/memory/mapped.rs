//! Memory on an 11/45 or 11/70: the process has 64 KB of instructions and 64 KB of data.
//!
//! | Physical address | Holds | The kernel sees it at |
//! | --- | --- | --- |
//! | 0 | the kernel, then the program as loaded | 0 |
//! | 160000 | the kernel's variables and stack | 20000 |
//! | 200000 | the process's data space | 40000, a window that is moved for each access |
//! | 400000 | the text of a program that was packed on its tape | the same window |

use crate::console::Console;
use crate::hardware::Register;
use crate::process::Header;

pub(crate) const WORKSPACE: usize = 0o20000;
#[cfg(target_arch = "msp430")]
pub(crate) const WORKSPACE_SIZE: usize = 0o20000;
pub(crate) const LINE_CAPACITY: usize = 4096;

/// The last page is the stack's.
pub(crate) const HIGHEST_BREAK: u16 = 0o160000;
pub(crate) const STACK_TOP: u16 = 0o177776;
/// User mode, now and before.
pub(crate) const PROCESS_PSW: u16 = 0o170000;

/// Page registers count in blocks of 64 bytes.
const BLOCK: u16 = 64;
const BLOCKS_PER_PAGE: u16 = 0o200;
const DATA_BLOCK: u16 = 0o2000;
const WINDOW: usize = 0o40000;
/// A second window, which serves only to copy the data.
const COPY_WINDOW: usize = 0o60000;

const READ_ONLY: u16 = 0o77402;
const READ_WRITE: u16 = 0o77406;
/// Grows down, and lacks its lowest block, so that an overflowing stack traps short of the heap.
const STACK: u16 = 0o000416;

const USER_PAGES: usize = 0o177600;
const DATA_PAGES: usize = 0o20;
const ADDRESSES: usize = 0o40;

// SAFETY: the address register of kernel page 2, where Rust keeps nothing.
const WINDOW_PAGE: Register = unsafe { Register::at(0o172344) };
// SAFETY: the same for page 3.
const COPY_PAGE: Register = unsafe { Register::at(0o172346) };
// SAFETY: the address register of user page 0 in I space.
const TEXT_PAGE: Register = unsafe { Register::at(USER_PAGES + ADDRESSES) };

/// Maps the program, and copies its data so that the tape's stays fresh for a restart. Gives the
/// start address and the address of bss.
pub(crate) fn place(header: Header, console: &mut Console) -> (u16, u16) {
    let text_block = header.text_place;
    for page in 0..8 {
        let block = page as u16 * BLOCKS_PER_PAGE;
        map(page * 2, text_block + block, READ_ONLY);
        map(page * 2 + DATA_PAGES, DATA_BLOCK + block, READ_WRITE);
    }
    map(7 * 2 + DATA_PAGES, DATA_BLOCK + 7 * BLOCKS_PER_PAGE, STACK);
    // Whole blocks are copied. What follows the data is bss, which is cleared next, or heap.
    for block in 0..header.data_size.div_ceil(BLOCK) {
        console.poll();
        let from = window(text_block + block, header.text_size).cast::<u16>();
        COPY_PAGE.write(DATA_BLOCK + block);
        for word in 0..usize::from(BLOCK / 2) {
            // SAFETY: both windows show memory that is not the kernel's, at even addresses.
            unsafe {
                let to = (COPY_WINDOW as *mut u16).add(word);
                to.write_volatile(from.add(word).read_volatile());
            }
        }
    }
    (0, header.data_size)
}

#[inline(never)]
fn map(register: usize, block: u16, access: u16) {
    // SAFETY: these are the user's page registers, which do not change what the kernel sees.
    unsafe {
        Register::at(USER_PAGES + register).write(access);
        Register::at(USER_PAGES + ADDRESSES + register).write(block);
    }
}

/// Moves the window over the byte `offset` bytes after the start of `block`.
#[inline(never)]
fn window(block: u16, offset: u16) -> *mut u8 {
    WINDOW_PAGE.write(block + offset / BLOCK);
    (WINDOW + usize::from(offset % BLOCK)) as *mut u8
}

#[inline(never)]
pub(crate) fn instruction(address: u16) -> u16 {
    // SAFETY: the window shows memory that is not the kernel's, and the PC is even.
    unsafe {
        window(TEXT_PAGE.read(), address)
            .cast::<u16>()
            .read_volatile()
    }
}

pub(crate) fn byte(address: u16) -> u8 {
    // SAFETY: the window shows the process's memory.
    unsafe { window(DATA_BLOCK, address).read_volatile() }
}

#[inline(never)]
pub(crate) fn set_byte(address: u16, byte: u8) {
    // SAFETY: the window shows the process's memory.
    unsafe { window(DATA_BLOCK, address).write_volatile(byte) }
}

#[cfg(target_arch = "msp430")]
core::arch::global_asm!(
    r"
.ifdef pdp11
prepare_memory:
        mov  #0o172300, r0              ; the kernel's page descriptors
        mov  #8, r1
1:      mov  #{read_write}, (r0)+
        sob  r1, 1b
        clr  @#0o172340
        mov  #0o1600, @#0o172342
        mov  #0o177600, @#0o172356
        mov  #1, @#0o172516             ; a data space for the user
        mov  #1, @#0o177572
        jmp  start_kernel
save_process:
        mfpi sp
        jmp  call_kernel
resume_process:
        bis  #0o30000, @#0o177776       ; an interrupt may have changed the previous mode
        mtpi sp
        rti
.endif",
    read_write = const READ_WRITE,
);
