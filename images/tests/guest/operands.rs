//! Operands that lie where arithmetic in base 10000 breaks.

use malachite::Integer;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A seeded run of `cases` cases, or as many as `PROPTEST_CASES` says.
pub(crate) fn config(cases: u32) -> Config {
    let asked = std::env::var("PROPTEST_CASES").ok();
    Config {
        cases: asked.and_then(|text| text.parse().ok()).unwrap_or(cases),
        rng_seed: RngSeed::Fixed(1979),
        failure_persistence: None,
        ..Config::default()
    }
}

fn from_limbs(negative: bool, highest_first: &[u16]) -> Integer {
    let shift_in = |sum, &limb| sum * Integer::from(10_000) + Integer::from(limb);
    let magnitude: Integer = highest_first.iter().fold(Integer::from(0), shift_in);
    if negative { -magnitude } else { magnitude }
}

/// Mostly limbs that start or pass on a carry, or sit at the edge of a divisor's scaling.
fn limb() -> impl Strategy<Value = u16> {
    let edges = vec![
        1, 2, 3, 9, 10, 999, 1000, 2767, 2768, 3333, 4999, 5000, 5001, 9998,
    ];
    prop_oneof![
        Just(0),
        Just(9999),
        proptest::sample::select(edges),
        0..10_000_u16
    ]
}

pub(crate) fn integer() -> impl Strategy<Value = Integer> {
    let limbs = prop_oneof![
        4 => proptest::collection::vec(limb(), 0..3),
        4 => proptest::collection::vec(limb(), 0..8),
        2 => proptest::collection::vec(limb(), 0..30),
        1 => proptest::collection::vec(limb(), 0..100),
        1 => proptest::collection::vec(9998..10_000_u16, 0..100),
    ];
    (any::<bool>(), limbs).prop_map(|(negative, limbs)| from_limbs(negative, &limbs))
}

/// Two integers: unrelated, almost equal in size, or the first just beside a multiple of the
/// second. Just below a multiple, long division guesses a limb too high and must add back.
pub(crate) fn pair() -> impl Strategy<Value = (Integer, Integer)> {
    let factor = prop_oneof![(-1..=1).prop_map(Integer::from), integer(), integer()];
    let beside = (integer(), factor, -2..=2)
        .prop_map(|(b, factor, offset)| (&b * factor + Integer::from(offset), b));
    prop_oneof![(integer(), integer()), beside]
}
