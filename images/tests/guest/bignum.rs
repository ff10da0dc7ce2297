//! The portable bignum against malachite.

use bc_core::number::Integer as _;
use bc_core::{Error, Result};
use guest_bignum::{Int, MAX_DIGITS};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{Abs, FloorSqrt, Pow};
use malachite::base::num::conversion::traits::ToStringBase;
use proptest::prelude::*;

use crate::operands::{config, integer, pair};

fn int(value: &Integer) -> Int {
    let mut int = Int::small(0);
    let digits = value.abs().to_string();
    int.read_digits(digits.as_bytes(), &Int::small(10), 9)
        .unwrap();
    if *value < 0 {
        int.negate().unwrap();
    }
    int
}

fn text(int: &Int) -> String {
    let mut text = String::from(if int.is_negative() { "-" } else { "" });
    int.write_decimal(&mut |digits| {
        text.push_str(str::from_utf8(digits).unwrap());
        Ok(())
    })
    .unwrap();
    if int.is_zero() { text + "0" } else { text }
}

/// Applies `operation` to a block that is shared, which must survive, and to one that is not.
#[track_caller]
fn check(a: &Integer, operation: impl Fn(&mut Int) -> Result<()>, expected: Integer) {
    let mut original = int(a);
    let mut shared = original.clone();
    operation(&mut shared).unwrap();
    assert_eq!(text(&shared), expected.to_string());
    assert_eq!(text(&original), a.to_string(), "the other handle changed");
    drop(shared);
    operation(&mut original).unwrap();
    assert_eq!(text(&original), expected.to_string(), "in place");
    assert!(original.compare(&int(&expected)).is_eq(), "a second form");
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn sums_and_products((a, b) in pair()) {
        check(&a, |n| n.add(&int(&b)), &a + &b);
        check(&a, |n| n.subtract(&int(&b)), &a - &b);
        check(&a, |n| n.multiply(&int(&b)), &a * &b);
        check(&a, |n| n.multiply(&n.clone()), &a * &a);
        check(&a, |n| n.subtract(&n.clone()), 0.into());
        prop_assert_eq!(int(&a).compare(&int(&b)), a.cmp(&b));
    }

    #[test]
    fn quotients_and_remainders((a, b) in pair().prop_filter("divisor", |pair| pair.1 != 0)) {
        check(&a, |n| n.divide(&int(&b)), &a / &b);
        check(&a, |n| n.remainder(&int(&b)), &a % &b);
        check(&a, |n| n.div_rem(&int(&b), &mut int(&b)), &a / &b);
    }

    #[test]
    fn scaled_products_and_quotients((a, b) in pair(), places in 0..60_usize) {
        let power = Integer::from(10).pow(places as u64);
        let product = |n: &mut Int| {
            if n.multiply_and_shift(&int(&b), places) {
                return Ok(());
            }
            n.multiply(&int(&b)).and_then(|()| n.shift_down(places))
        };
        check(&a, product, &a * &b / &power);
        let quotient = |n: &mut Int| {
            if n.shift_and_divide(places, &int(&b)) {
                return Ok(());
            }
            n.shift_up(places).and_then(|()| n.divide(&int(&b)))
        };
        if b != 0 {
            check(&a, quotient, &a * &power / &b);
        }
    }

    #[test]
    fn digits_in_other_bases(a in integer(), base in 2..=16_u8) {
        let mut written = Vec::new();
        let mut sink = |digits: &[u8]| {
            written.extend(digits);
            Ok(())
        };
        let magnitude = a.abs();
        int(&magnitude).write_radix(&Int::small(base.into()), 0, &mut sink).unwrap();
        let expected = magnitude.to_string_base_upper(base);
        prop_assert_eq!(String::from_utf8(written).unwrap(), expected.trim_start_matches('0'));
    }

    #[test]
    fn decimal_digits(a in integer(), places in 0..40_u64) {
        let power = Integer::from(10).pow(places);
        check(&a, |n| n.shift_up(places as usize), &a * &power);
        check(&a, |n| n.shift_down(places as usize), &a / &power);
        let magnitude = (&a).abs();
        prop_assert_eq!(int(&a).digits(), magnitude.to_string().trim_start_matches('0').len());
        prop_assert_eq!(int(&a).sign(), a.cmp(&0.into()));
        // The host's `usize` is wider than the guest's, but ends in the same way.
        prop_assert_eq!(int(&a).magnitude(), usize::try_from(&magnitude).ok());
        check(&magnitude, Int::root, (&magnitude).floor_sqrt());
    }
}

#[test]
fn digits_are_read_around_a_point_and_in_any_base() {
    for (digits, base, highest, expected) in [
        ("", 10, 9, "0"),
        (".", 10, 9, "0"),
        ("1.234", 10, 9, "1234"),
        ("0000000.00012", 10, 9, "12"),
        ("12345678.", 10, 9, "12345678"),
        ("FF", 10, 15, "165"),
        ("FFFFFF", 10, 9, "999999"),
        ("FFFFFF", 16, 15, "16777215"),
    ] {
        let mut n = Int::small(7);
        n.read_digits(digits.as_bytes(), &Int::small(base), highest)
            .unwrap();
        assert_eq!(text(&n), expected, "{digits} in base {base}");
    }
}

#[test]
fn a_result_past_the_largest_block_is_refused_and_the_operand_kept() {
    let mut n = Int::small(7);
    for places in [MAX_DIGITS, usize::MAX] {
        assert_eq!(n.shift_up(places), Err(Error::OutOfMemory));
    }
    n.shift_up(MAX_DIGITS - 1).unwrap();
    assert_eq!(n.multiply(&n.clone()), Err(Error::OutOfMemory));
    n.shift_down(MAX_DIGITS - 1).unwrap();
    assert_eq!(text(&n), "7");
}
