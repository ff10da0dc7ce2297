//! Prints the primes below 200, or below its argument, by the sieve of Eratosthenes.

#![no_std]

use core::num::ParseIntError;

use pdp11::prelude::*;

const USUAL_LIMIT: usize = 200;
const IN_A_LINE: usize = 12;

/// Kept out of line, so that the profile can name it.
#[inline(never)]
fn strike_multiples(is_prime: &mut [bool], prime: usize) {
    for multiple in is_prime.iter_mut().step_by(prime).skip(2) {
        *multiple = false;
    }
}

fn primes_below(limit: usize) -> impl Iterator<Item = usize> {
    let mut is_prime = vec![true; limit];
    (2..limit).filter(move |&number| {
        if is_prime[number] {
            strike_multiples(&mut is_prime, number);
        }
        is_prime[number]
    })
}

fn main() -> Result<(), ParseIntError> {
    let limit = pdp11::args().nth(1).map_or(Ok(USUAL_LIMIT), str::parse)?;
    let mut count = 0;
    for prime in primes_below(limit) {
        count += 1;
        let end = if count % IN_A_LINE == 0 { "\n" } else { "" };
        print!("{prime:6}{end}");
    }
    println!("\n{count} primes");
    Ok(())
}

#[test]
fn there_are_168_below_a_thousand() {
    assert_eq!(primes_below(1000).count(), 168);
}
