//! ryu and itoa, and `core`'s own printing of floats.
#![no_std]

use crates::floats;
use pdp11::prelude::*;

fn main() {
    let (mut float, mut integer) = (ryu::Buffer::new(), itoa::Buffer::new());
    for x in floats(60) {
        print!("{} ", float.format(x));
        print!("{} ", float.format(x as f32));
        println!("{} {x:e}", integer.format(x as i64));
    }
}
