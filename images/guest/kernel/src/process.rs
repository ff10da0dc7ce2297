//! The process's memory: its image, its arguments and its stack.

use crate::console::Console;
use crate::memory;

/// Where the program lies on the tape. `cargo xtask images` fills this in. A packed program has been
/// put in its place already, and its sizes are zero.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Header {
    pub(crate) text_size: u16,
    pub(crate) data_size: u16,
    pub(crate) bss_size: u16,
    /// The text's address or, with memory management, its block of 64 bytes. The data follows it.
    pub(crate) text_place: u16,
}

#[unsafe(export_name = "program_header")]
static mut PROGRAM_HEADER: Header = Header {
    // Not all zeros, which would make it bss.
    text_size: 1,
    data_size: 0,
    bss_size: 0,
    text_place: 0,
};

/// Makes the program ready to run, and gives its start address.
pub(crate) fn load(console: &mut Console) -> u16 {
    // SAFETY: only the loader writes it. The read is volatile because the compiler cannot see that.
    let header = unsafe { (&raw const PROGRAM_HEADER).read_volatile() };
    let (entry, bss) = memory::place(header, console);
    for offset in 0..header.bss_size {
        console.poll();
        memory::set_byte(bss.wrapping_add(offset), 0);
    }
    entry
}

/// Lays out `argc`, `argv` and an empty environment as `exec` does, and gives the stack pointer.
/// Each of the `strings` ends in a zero byte.
pub(crate) fn push_arguments(strings: &[u8]) -> u16 {
    let mut address = memory::STACK_TOP;
    let mut sp = address.wrapping_sub(strings.len() as u16) & !1;
    push(&mut sp, 0);
    push(&mut sp, 0);
    let mut count = 0;
    for &byte in strings.iter().rev() {
        if byte == 0 {
            if count > 0 {
                push(&mut sp, address);
            }
            count += 1;
        }
        address = address.wrapping_sub(1);
        memory::set_byte(address, byte);
    }
    push(&mut sp, address);
    push(&mut sp, count);
    sp
}

#[inline(never)]
pub(crate) fn word(address: u16) -> u16 {
    u16::from_le_bytes([memory::byte(address), memory::byte(address | 1)])
}

#[inline(never)]
pub(crate) fn push(sp: &mut u16, word: u16) {
    *sp = sp.wrapping_sub(2);
    let [low, high] = word.to_le_bytes();
    memory::set_byte(*sp, low);
    memory::set_byte(*sp | 1, high);
}
