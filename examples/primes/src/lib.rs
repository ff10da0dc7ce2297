//! Prints the primes below 200, by the sieve of Eratosthenes, on a PDP-11.

#![cfg_attr(target_arch = "msp430", no_std, feature(asm_experimental_arch))]

#[cfg_attr(not(feature = "unix"), path = "bare.rs")]
#[cfg_attr(feature = "unix", path = "unix.rs")]
mod console;

use core::fmt::{self, Write};

const LIMIT: usize = 200;
const IN_A_LINE: usize = 12;

struct Console;

impl Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        console::write(text.as_bytes());
        Ok(())
    }
}

/// Kept out of line, so that the debugger and the profile can name it.
#[inline(never)]
fn strike_multiples(is_prime: &mut [bool], prime: usize) {
    for multiple in is_prime.iter_mut().step_by(prime).skip(2) {
        *multiple = false;
    }
}

fn print_primes() -> fmt::Result {
    let mut is_prime = [true; LIMIT];
    let mut count = 0;
    for number in 2..LIMIT {
        if is_prime[number] {
            strike_multiples(&mut is_prime, number);
            count += 1;
            let end = if count % IN_A_LINE == 0 { "\n" } else { "" };
            write!(Console, "{number:4}{end}")?;
        }
    }
    writeln!(Console, "\n{count} primes")
}

/// The result is left in R0 at the halt, or is the exit status under Unix.
#[unsafe(no_mangle)]
extern "C" fn main() -> u16 {
    print_primes().is_err().into()
}

/// rustc asks for this, but a panic executes IOT and never comes here.
#[cfg(target_arch = "msp430")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
