//! Counts the primes below 8000, ten times.
#![no_std]

use core::hint::black_box;

#[inline(never)]
fn sieve(is_prime: &mut [bool]) -> usize {
    is_prime.fill(true);
    let mut count = 0;
    for number in 2..is_prime.len() {
        if is_prime[number] {
            count += 1;
            let mut multiple = 2 * number;
            while multiple < is_prime.len() {
                is_prime[multiple] = false;
                multiple += number;
            }
        }
    }
    count
}

fn main() {
    let (mut flags, mut total) = ([false; 8000], 0);
    for _ in 0..10 {
        total += sieve(black_box(&mut flags));
    }
    pdp11::exit(total as u8);
}
