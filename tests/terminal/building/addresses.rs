//! Functions with one body, arithmetic on addresses, and a static that nothing refers to.
#![no_std]

use core::hint::black_box;

static FIRST: [u16; 2] = [1, 2];
static SECOND: [u16; 2] = [3, 4];

#[used]
#[unsafe(no_mangle)]
#[unsafe(link_section = ".signature")]
static SIGNATURE: [u8; 4] = *b"bc11";

#[unsafe(no_mangle)]
extern "C" fn one(n: u16) -> u16 {
    black_box(n) * 3 + 1
}

#[unsafe(no_mangle)]
extern "C" fn other(n: u16) -> u16 {
    black_box(n) * 3 + 1
}

#[unsafe(no_mangle)]
extern "C" fn main() -> u16 {
    let (a, b) = (&raw const FIRST as usize, &raw const SECOND as usize);
    let (x, y) = black_box((a, b));
    assert!(black_box(a as u32) == x as u32 && black_box(a as u8) == x as u8);
    assert!(black_box(a ^ 0x55) == x ^ 0x55 && black_box(!a) == !x && black_box(a ^ b) == x ^ y);
    assert!(black_box(a.wrapping_sub(b)) == x.wrapping_sub(y));
    assert!(black_box(a as u64 + 70_000) == x as u64 + 70_000);
    let [one, other] = black_box([one, other]);
    one(100) + other(122)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
