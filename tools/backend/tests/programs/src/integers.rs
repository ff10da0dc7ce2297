//! Every operation at every width, on all pairs of values from where arithmetic breaks.

use core::fmt::{Result, Write};
use core::hint::black_box;

const EDGES: [u128; 14] = [
    0,
    1,
    7,
    0x7f,
    0x80,
    10_000,
    0x7fff,
    0x8000,
    0xffff,
    0x1_0000,
    0x8000_0000,
    0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835,
    u128::MAX - 9,
    u128::MAX,
];

#[inline(never)]
fn mix(sum: &mut u16, bytes: &[u8]) {
    for &byte in bytes {
        *sum = sum.wrapping_mul(251).wrapping_add(byte.into());
    }
}

/// Prints a line for each operation, with a checksum of its results. `None` counts as 85.
macro_rules! check {
    ($out:ident, $type:ty, $a:ident, $b:ident: $($operation:expr),+ $(,)?) => {{
        #[inline(never)]
        fn checksum(operation: fn($type, $type) -> Option<$type>) -> u16 {
            let values = || EDGES.iter().map(|&edge| edge as $type).chain([<$type>::MIN, <$type>::MAX]);
            let mut sum = 0;
            for a in values() {
                for b in values() {
                    mix(&mut sum, &black_box(operation)(a, b).unwrap_or(85).to_le_bytes());
                }
            }
            sum
        }
        #[allow(unused_variables, clippy::unnecessary_cast)]
        let operations: &[(&str, fn($type, $type) -> Option<$type>)] =
            &[$((stringify!($operation), |$a, $b| $operation.into())),+];
        for &(name, operation) in operations {
            writeln!($out, "{} {name}: {}", stringify!($type), checksum(operation))?;
        }
    }};
}

macro_rules! program {
    ($name:ident: $($type:ty),+) => {
        pub(crate) fn $name(out: &mut dyn Write) -> Result {
            $(check! { out, $type, a, b:
                a.wrapping_add(b), a.wrapping_sub(b), a.wrapping_mul(b), a.wrapping_neg(),
                a.checked_add(b), a.checked_sub(b), a.checked_mul(b), a.checked_div(b), a.checked_rem(b),
                a.saturating_add(b), a.saturating_sub(b), a.checked_rem_euclid(b), (a.abs_diff(b) as $type),
                (a / 10), (a % 10), (a / 8), a.wrapping_mul(100),
                (a & b), (a | b), (a ^ b), (!a),
                a.wrapping_shl(b as u32), a.wrapping_shr(b as u32), a.rotate_left(b as u32), (a << 3), (a >> 5),
                a.swap_bytes(), a.reverse_bits(),
                (a.count_ones() as $type), (a.leading_zeros() as $type), (a.trailing_zeros() as $type),
                a.min(b), a.max(b), (a.cmp(&b) as $type), <$type>::from(a == b), <$type>::from(a <= b),
                (a as i8 as $type), (a as u8 as $type), (a as i16 as $type), (a as u32 as $type),
            })+
            Ok(())
        }
    };
}

program!(bytes: u8, i8);
program!(words: u16, i16);
program!(pairs: u32, i32);
program!(unsigned_64: u64);
program!(signed_64: i64);
program!(unsigned_128: u128);
program!(signed_128: i128);

/// Narrow operands in wide operations, for which there are single instructions.
pub(crate) fn mixed(out: &mut dyn Write) -> Result {
    check! { out, u32, a, b:
        ((i32::from(a as i16) * i32::from(b as i16)) as u32),
        ((i32::from(a as i16) * -3) as u32),
        (i32::from(a as i16).wrapping_mul((b as u16).into()) as u32),
        (u32::from(a as u16) * u32::from(b as u16)),
        (u32::from(a as u8) * u32::from(b as u16)),
        ((a & 0x7fff) * (b & 0x7fff)),
        ((a % 10_000 * (b % 10_000) + 5000) / 10_000),
        ((a & 0xfff_ffff) % 10_000),
        a.checked_div((b as u16).into()),
        (a & 0x7fff).checked_rem(b & 0x7fff),
        (((u64::from(a) * u64::from(b)) >> 32) as u32),
        (dot(&black_box([a as i16, -7, (a >> 16) as i16]), b as i16) as u32),
        a.checked_pow(b & 7), a.isqrt(), a.checked_ilog10(),
    }
    Ok(())
}

#[inline(never)]
fn dot(values: &[i16], factor: i16) -> i32 {
    let products = values
        .iter()
        .map(|&value| i32::from(value) * i32::from(factor));
    products.fold(0, i32::wrapping_add)
}
