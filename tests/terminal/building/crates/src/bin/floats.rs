//! The language's own operations on floats.
#![no_std]

use core::hint::black_box;

use crates::{bits, floats};
use pdp11::prelude::*;

#[inline(never)]
fn show(words: &[u64]) {
    words.iter().for_each(|word| print!("{word:x} "));
    println!();
}

#[inline(never)]
fn show_truths(truths: &[bool]) {
    truths
        .iter()
        .for_each(|&truth| print!("{}", if truth { "t" } else { "f" }));
}

macro_rules! try_pair {
    ($a:expr, $b:expr) => {{
        let (a, b) = ($a, $b);
        show_truths(&[
            a == b,
            a != b,
            a < b,
            a <= b,
            a > b,
            a >= b,
            a.partial_cmp(&b).is_some(),
        ]);
        // Which of two zeros is the greater is not defined, and adding zero hides it.
        show(&[a + b, a - b, a * b, a / b, a % b, a.max(b) + 0.0].map(bits));
    }};
}

fn main() {
    for a in floats(24) {
        for b in floats(24) {
            try_pair!(a, b);
            try_pair!(a as f32, b as f32);
        }
        show_truths(&[
            a.is_finite(),
            a.is_normal(),
            a.is_subnormal(),
            (a as f32).is_normal(),
        ]);
        show(&[
            (a as u8).into(),
            a as i16 as u64,
            a as i32 as u64,
            a as u64,
            a as i128 as u64,
        ]);
        let whole = black_box(a.to_bits());
        show(
            &[
                -a,
                a.abs(),
                whole as f64,
                (whole as i64 as f32).into(),
                (whole as i8).into(),
            ]
            .map(bits),
        );
    }
}
