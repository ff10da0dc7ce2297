//! A sign is extended into memory through a pointer that must be fetched from the stack.
#![no_std]

use core::hint::black_box;

struct Memory {
    long: [i32; 8],
    short: [i16; 8],
}

#[inline(never)]
fn widen(memory: &mut Memory, mut v: i32, mut w: i64, mut k: usize) -> i32 {
    if v > 0 {
        // This arm only uses up the registers.
        w <<= w & 63;
        v += memory.short[3] as i32;
        k = k.max(7);
    } else {
        for i in 0..=k {
            memory.long[k & 7] = memory.short[i & 7] as i32
        }
    }
    v ^ w as i32 ^ (w >> 32) as i32 ^ k as i32
}

#[unsafe(no_mangle)]
extern "C" fn main() -> u16 {
    // A second use keeps `RangeInclusive::next` out of line.
    for i in 0..=black_box(1usize) {
        black_box(i);
    }
    let mut memory = Memory {
        long: [0; 8],
        short: [5; 8],
    };
    black_box(widen as fn(&mut Memory, i32, i64, usize) -> i32)(&mut memory, -2, -2, 0);
    if memory.long[0] == 5 { 0o1234 } else { 0 }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
