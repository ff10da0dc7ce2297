//! The values that the programs try, which the compiler cannot foresee.
#![no_std]

use core::hint::black_box;

/// The corners of IEEE's format, and then ordinary and arbitrary numbers.
pub fn floats(count: usize) -> impl Iterator<Item = f64> + Clone {
    let corners = [
        0.0,
        -0.0,
        1.0,
        -1.5,
        0.1,
        255.5,
        -32769.0,
        3e9,
        1e19,
        5e-324,
        1e-40,
        f64::MIN_POSITIVE,
        f64::MAX,
        f64::INFINITY,
        f64::NEG_INFINITY,
        f64::NAN,
    ];
    let next = |bits: &u64| Some(bits.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1));
    let others = core::iter::successors(Some(1979), next).map(|bits| match bits >> 40 & 3 {
        0 => f64::from_bits(bits),
        _ => f64::from((bits >> 32) as i32) / 3e8,
    });
    corners.into_iter().chain(others).take(count).map(black_box)
}

/// A float's bits, with all NaNs alike, since Rust does not say which one an operation gives.
pub fn bits(float: impl Into<f64>) -> u64 {
    let float = float.into();
    if float.is_nan() {
        u64::MAX
    } else {
        float.to_bits()
    }
}
