//! Uses the part of the runtime that its first argument names.
#![no_std]

use core::hint::black_box;

use pdp11::interrupt::{self, Shared};
use pdp11::prelude::*;
use pdp11::{asm, clock, panel};

#[derive(Clone)]
#[repr(align(64))]
struct Aligned(u16);

/// Each depth moves the stack by a little.
#[inline(never)]
fn check_alignment(depth: u16) {
    let (local, heap) = (Aligned(depth), &mut vec![Aligned(depth)]);
    heap.extend([local.clone(), local.clone(), local.clone(), local.clone()]);
    for place in [&local, &heap[0]] {
        assert_eq!(black_box(place as *const Aligned).addr() % 64, 0);
    }
    if depth > 0 {
        check_alignment(depth - 1);
    }
    assert_eq!((black_box(&local).0, heap[0].0), (depth, depth));
}

fn check_assembly() {
    static TABLE: [u16; 2] = [11, 22];
    let (high, low, second, root): (i16, u16, u16, u16);
    let mut sum = 5_u16;
    // SAFETY: these change only their operands, and the FP11, which Rust does not use.
    unsafe {
        asm!("mul {}, r0", in(reg) -300_i16, inout("r12") 400_i16 => high, out("r13") low);
        asm!("add {}, {}", "mov {}+2., {}", in(reg) 7_u16, inout(reg) sum, sym TABLE, out(reg) second);
        asm!("setd", "ldcid {0}, ac1", "std ac1, ac4", "muld ac4, ac1", "stcdi ac1, {0}", inout(reg) 12_u16 => root);
    }
    let product = i32::from(high) << 16 | i32::from(low);
    assert_eq!((product, sum, second, root), (-120_000, 12, 22, 144));
}

#[allow(unconditional_recursion)]
#[inline(never)]
fn recurse(n: u16) -> u16 {
    let array = black_box([n; 20]);
    recurse(n + 1) ^ black_box(&array)[3]
}

fn use_devices() {
    static TICKS: Shared<u16> = Shared::new(0);
    panel::set_lamps(1);
    let started = clock::start(|| TICKS.with(|ticks| *ticks = (*ticks + 1).min(3)));
    println!("{:?} {started:?}", panel::switches());
    while started.is_ok() && TICKS.get() < 3 {
        interrupt::wait();
    }
    println!("{} ticks", TICKS.get());
}

fn main() {
    let mut arguments = pdp11::args().skip(1);
    match arguments.next().unwrap() {
        "echo" => println!("{:?}", arguments.collect::<Vec<_>>()),
        "lines" => pdp11::io::lines().for_each(|line| print!("{line:?} ")),
        "exit" => pdp11::exit(42),
        "exit-138" => pdp11::exit(138),
        "show" => println!("{:?}", dbg!(1 + 1, "a")),
        "aligned" => {
            check_alignment(3);
            println!("aligned");
        }
        "assembly" => {
            check_assembly();
            println!("assembled");
        }
        "recurse" => println!("{}", recurse(0)),
        "hoard" => loop {
            black_box(vec![1_u8; 1000]).leak();
        },
        "devices" => use_devices(),
        // SAFETY: none. The address is odd, and the test is of what is said about that.
        "trap" => unsafe { asm!("tst @#1") },
        other => panic!("{other}"),
    }
}
