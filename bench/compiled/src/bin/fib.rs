//! The 23rd Fibonacci number, by recursion.
#![no_std]

fn fib(n: u16) -> u16 {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

fn main() {
    pdp11::exit(fib(core::hint::black_box(23)) as u8);
}
