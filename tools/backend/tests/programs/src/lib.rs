//! The PDP-11's side of the programs: an entry for each, a heap, and the console.
#![no_std]

extern crate alloc;

mod collections;
mod control;
mod data;
mod integers;

use core::alloc::{GlobalAlloc, Layout};
use core::fmt::{self, Write};

macro_rules! entry {
    ($($program:ident)::+ as $name:ident) => {
        #[unsafe(no_mangle)]
        extern "C" fn $name() -> bool {
            $($program)::+(&mut Console).is_ok()
        }
    };
}

entry!(collections::vectors as vectors);
entry!(collections::maps as maps);
entry!(control::closures as closures);
entry!(control::recursion as recursion);
entry!(control::trait_objects as trait_objects);
entry!(data::enums as enums);
entry!(data::slices as slices);
entry!(data::structures as structures);
entry!(data::text as text);
entry!(integers::bytes as bytes);
entry!(integers::words as words);
entry!(integers::pairs as pairs);
entry!(integers::unsigned_64 as unsigned_64);
entry!(integers::signed_64 as signed_64);
entry!(integers::unsigned_128 as unsigned_128);
entry!(integers::signed_128 as signed_128);
entry!(integers::mixed as mixed);

struct Console;

impl Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        const STATUS: *const u8 = 0o177564 as _;
        const BUFFER: *mut u8 = 0o177566 as _;
        for byte in text.bytes() {
            // SAFETY: these are the console's registers.
            unsafe {
                while STATUS.read_volatile() & 0o200 == 0 {}
                BUFFER.write_volatile(byte);
            }
        }
        Ok(())
    }
}

/// Hands out an arena from the bottom, and takes nothing back.
struct Bump;

#[global_allocator]
static ALLOCATOR: Bump = Bump;
static mut ARENA: [u16; 4096] = [0; 4096];
static mut WORDS_USED: usize = 0;

// SAFETY: there is one thread, blocks never overlap, and no type here is aligned beyond a word.
unsafe impl GlobalAlloc for Bump {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe {
            let start = WORDS_USED;
            WORDS_USED += layout.size().div_ceil(2);
            assert!(WORDS_USED <= 4096);
            (&raw mut ARENA).cast::<u16>().add(start).cast()
        }
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[cfg(target_arch = "msp430")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
