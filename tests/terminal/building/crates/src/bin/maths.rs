//! libm.
#![no_std]

use crates::{bits, floats};
use libm::{atan, cbrt, exp, floor, log, pow, sin, sqrt};
use pdp11::prelude::*;

fn main() {
    for x in floats(40) {
        // With 16-bit pointers libm keeps only enough of pi to reduce moderate angles.
        let angle = x.clamp(-1e6, 1e6);
        let results = [
            sqrt(x),
            cbrt(x),
            floor(x),
            exp(x),
            log(x),
            pow(x, 1.7),
            sin(angle),
            atan(x),
        ];
        results
            .iter()
            .for_each(|&result| print!("{:x} ", bits(result)));
        println!("{:x}", bits(libm::expf(x as f32)));
    }
}
