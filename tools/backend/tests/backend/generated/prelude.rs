//! What generated functions work on, and how they are tried. This text opens each batch's source.

use core::hint::black_box;

/// It has no padding, and so the same bytes on the host and on the PDP-11.
#[repr(C)]
pub(crate) struct Memory {
    pub(crate) u64: [u64; 4],
    pub(crate) i32: [i32; 8],
    pub(crate) i16: [i16; 8],
    pub(crate) u16: [u16; 8],
    pub(crate) i8: [i8; 8],
    pub(crate) u8: [u8; 8],
}

const WORDS: usize = 56;
const TRIALS: u16 = 8;

/// Takes memory to change, memory to read, three numbers and a count below 8.
pub(crate) type Function = fn(&mut Memory, &Memory, i16, i32, i64, usize) -> u32;

/// A call, across which the caller must keep its values.
#[inline(never)]
pub(crate) fn mix(a: u16, b: i32, c: u8, d: i32) -> i32 {
    (b ^ i32::from(a)).wrapping_add(d >> (c & 7))
}

/// Half of the words are those at which carries and signs change.
#[inline(never)]
fn memory(state: &mut u16) -> Memory {
    const EDGES: [u16; 8] = [0, 0, 0xffff, 0xffff, 1, 0x7fff, 0x8000, 0x80];
    let mut words = [0; WORDS];
    for word in &mut words {
        *state = state.wrapping_mul(25173).wrapping_add(13849);
        let edge = EDGES.get(usize::from(*state >> 12));
        *word = edge.copied().unwrap_or(state.wrapping_mul(*state >> 5));
    }
    // SAFETY: any bytes make a `Memory`.
    unsafe { core::mem::transmute(words) }
}

/// A checksum of what the function returns and leaves in memory.
#[inline(never)]
pub(crate) fn try_out(function: Function, mut state: u16) -> u16 {
    let mut sum = 0u16;
    for trial in 0..TRIALS {
        let (mut changed, read) = (memory(&mut state), memory(&mut state));
        let (a, b, c) = (read.i16[7], read.i32[7], read.u64[3] as i64);
        let result = black_box(function)(&mut changed, &read, a, b, c, trial.into());
        // SAFETY: every byte of a `Memory` belongs to an integer.
        let words: [u16; WORDS] = unsafe { core::mem::transmute(changed) };
        for part in [&words[..], &[result as u16, (result >> 16) as u16]] {
            for word in part {
                sum = (sum.rotate_left(5) ^ word).wrapping_mul(40503);
            }
        }
    }
    sum
}
