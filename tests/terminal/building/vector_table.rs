//! A table of vectors, written in Rust, catches a panic.
#![no_std]
#![feature(asm_experimental_arch)]

unsafe extern "C" {
    fn caught();
}
core::arch::global_asm!(".ifdef pdp11", "caught: mov #0o1234, r0", "halt", ".endif");

#[used]
#[unsafe(link_section = ".vectors")]
static VECTORS: [Option<unsafe extern "C" fn()>; 34] = {
    let mut vectors: [Option<unsafe extern "C" fn()>; 34] = [None; 34];
    vectors[0o20 / 2] = Some(caught);
    vectors
};

#[unsafe(no_mangle)]
extern "C" fn main() -> u16 {
    panic!()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
