use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

use bc_core::Error;
use bc_core::number::library::{self, Function};
use bc_core::number::{Integer, Number, Precision, Printer, Rules, Sink, portable};
use malachite::base::num::arithmetic::traits::Pow;
use malachite::{Integer as Wide, Natural};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{BigInt, guard, watch};

fn config(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(11),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn number(text: &str) -> Number<BigInt> {
    let mut number = Number::default();
    let digits = text.trim_start_matches('-').as_bytes();
    number.read(digits, &BigInt::small(10), Rules::GNU).unwrap();
    if text.starts_with('-') {
        number.negate().unwrap();
    }
    number
}

fn written(write: impl FnOnce(Sink) -> bc_core::Result<()>) -> String {
    let mut text = String::new();
    write(&mut |bytes| {
        text.push_str(str::from_utf8(bytes).unwrap());
        Ok(())
    })
    .unwrap();
    text
}

fn shown(number: &Number<BigInt>) -> String {
    written(|out| Printer::new(0, false).number(number, &BigInt::small(10), Rules::GNU, out))
}

/// Mostly limbs that pass on a carry, or make long division guess too high.
fn limb() -> impl Strategy<Value = u64> {
    let edges = vec![0, 1, 1 << 63, (1 << 63) - 1, u64::MAX - 1, u64::MAX];
    prop_oneof![3 => proptest::sample::select(edges), 1 => any::<u64>()]
}

/// Values of every size, many of them beside a power of two or ten.
fn wide() -> impl Strategy<Value = Wide> {
    let beside = |base: u8, exponents| {
        (exponents, -2..=2)
            .prop_map(move |(n, offset)| Wide::from(base).pow(n) + Wide::from(offset))
    };
    let magnitude = prop_oneof![
        beside(2, 61..66_u64),
        beside(2, 125..130),
        beside(2, 318..323),
        beside(2, 0..200),
        beside(10, 60..320),
        "[0-9]{40,320}".prop_map(|text| text.parse().unwrap()),
        proptest::collection::vec(limb(), 1..18)
            .prop_map(|limbs| Natural::from_owned_limbs_asc(limbs).into()),
        beside(10, 0..60),
        "[0-9]{1,40}".prop_map(|text| text.parse().unwrap()),
        "[0-9]{400,700}".prop_map(|text| text.parse().unwrap()),
    ];
    (magnitude, any::<bool>()).prop_map(|(n, negative)| if negative { -n } else { n })
}

fn after(n: &Wide, change: impl FnOnce(&mut BigInt) -> bc_core::Result<()>) -> BigInt {
    let mut n = BigInt::new(n.clone());
    change(&mut n).unwrap();
    n
}

/// Checks that the host's library and the portable one agree.
fn check_libraries(function: Function, x: &str, order: &str, scale: usize) {
    let x = if function == Function::Logarithm {
        x.trim_start_matches('-')
    } else {
        x
    };
    let (mut fast, mut plain) = (number(x), number(x));
    if function == Function::Logarithm && fast.is_zero() {
        return;
    }
    BigInt::exact_function(function, &mut fast, &number(order), scale).unwrap();
    library::exact(function, &mut plain, &number(order), scale).unwrap();
    assert_eq!(
        shown(&fast),
        shown(&plain),
        "scale={scale}; {function:?}({order}, {x})"
    );
    assert_eq!((fast.scale(), plain.scale()), (scale, scale));
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn words_and_wide_values_obey_the_same_arithmetic(a in wide(), b in wide(), places in 0..120_usize) {
        let other = BigInt::new(b.clone());
        let power = Wide::from(10).pow(places as u64);
        assert_eq!(after(&a, |a| a.add(&other)), BigInt::new(&a + &b));
        assert_eq!(after(&a, |a| a.subtract(&other)), BigInt::new(&a - &b));
        assert_eq!(after(&a, |a| a.multiply(&other)), BigInt::new(&a * &b));
        assert_eq!(after(&a, BigInt::negate), BigInt::new(-&a));
        assert_eq!(after(&a, |a| a.shift_up(places)), BigInt::new(&a * &power));
        assert_eq!(after(&a, |a| a.shift_down(places)), BigInt::new(&a / &power));
        assert_eq!(BigInt::new(a.clone()).compare(&other), a.cmp(&b));
        let mut fused = BigInt::new(a.clone());
        let expected = if fused.multiply_and_shift(&other, places) { &a * &b / &power } else { a.clone() };
        assert_eq!(fused, BigInt::new(expected));
        if b != 0 {
            let mut fused = BigInt::new(a.clone());
            let expected = if fused.shift_and_divide(places, &other) { &a * &power / &b } else { a.clone() };
            assert_eq!(fused, BigInt::new(expected));
            let below_multiple = &a * &b - Wide::from(1);
            assert_eq!(after(&below_multiple, |n| n.divide(&other)), BigInt::new(&below_multiple / &b));
            assert_eq!(after(&a, |a| a.divide(&other)), BigInt::new(&a / &b));
            assert_eq!(after(&a, |a| a.remainder(&other)), BigInt::new(&a % &b));
        }
        let text = written(|out| other.write_decimal(out));
        assert_eq!(text, b.to_string().trim_start_matches(['-', '0']));
        assert_eq!(other.digits(), text.len());
    }

    #[test]
    fn portable_powers_and_roots_agree(a in wide(), exponent in 0..20_usize) {
        assert_eq!(after(&a, |a| a.power(exponent)), after(&a, |a| portable::power(a, exponent)));
        let a = Wide::from(a.unsigned_abs_ref());
        for n in [(&a).pow(2), &a * (&a + Wide::from(2)), a] {
            assert_eq!(after(&n, BigInt::root), after(&n, portable::root));
        }
    }

    #[test]
    fn a_bounded_power_is_the_exact_one_cut(
        base in r"-?(1\.0{0,4}|\.9{0,4}|[0-2]\.)[0-9]{1,12}|-?1\.0{1,9}|\.50{0,3}|2\.0{1,3}",
        exponent in -3000..3000_i16,
        scale in 0..30_usize,
    ) {
        let precision = Precision { scale, v7_rounding: false };
        let mut power = number(&base);
        prop_assume!(!power.is_zero());
        let count = exponent.unsigned_abs().into();
        let digits = after(&power.integer().wide(), |n| n.power(count));
        let mut exact = Number::new(digits, power.scale() * count);
        if exponent < 0 {
            let divisor = std::mem::replace(&mut exact, Number::small(1));
            exact.divide(&divisor, precision).unwrap();
        } else {
            exact.rescale(exact.scale().min(scale.max(power.scale()))).unwrap();
        }
        power.power(&Number::small(exponent), precision, Rules::GNU).unwrap();
        assert_eq!((power.integer(), power.scale()), (exact.integer(), exact.scale()));
    }

    #[test]
    fn portable_conversions_agree(
        n in wide(),
        base in prop_oneof![2..20_i64, 20..2000_i64, 2000..i64::MAX],
        text in "[0-9A-Z]{0,60}\\.?[0-9]{0,40}",
        highest in 1..36_u8,
    ) {
        let group = if base > 16 { (base - 1).to_string().len() } else { 0 };
        let (base, magnitude) = (BigInt::new(base.into()), BigInt::new(n.unsigned_abs_ref().into()));
        assert_eq!(
            written(|out| magnitude.write_radix(&base, group, out)),
            written(|out| portable::write_radix(&magnitude, &base, group, out)),
        );
        assert_eq!(
            after(&n, |n| n.read_digits(text.as_bytes(), &base, highest)),
            after(&n, |n| portable::read_digits(n, text.as_bytes(), &base, highest)),
        );
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn the_two_exact_libraries_agree(
        function in prop::sample::select(&Function::ALL),
        x in "-?([0-9]{1,3}|[0-9]{0,2}\\.[0-9]{1,8}|[01]\\.(0{1,50}|9{1,50})[0-9]{1,9}|[0-9]\\.[0-9]{90})",
        order in "-?[0-9]{1,2}|[0-3]",
        scale in prop_oneof![0..35_usize, 35..200_usize],
    ) {
        check_libraries(function, &x, &order, scale);
    }
}

#[test]
fn the_two_exact_libraries_agree_where_binary_splitting_is_used() {
    for function in Function::ALL {
        for x in ["1.5", "-12.3456"] {
            check_libraries(function, x, "3", 5000);
        }
    }
}

#[test]
fn the_two_exact_libraries_agree_on_large_arguments() {
    for (order, x) in [
        ("0", "900"),
        ("-7", "1500.25"),
        ("302", "-2000"),
        ("1200", "1200"),
        ("900", "20"),
    ] {
        check_libraries(Function::Bessel, x, order, 30);
        check_libraries(Function::Exponential, x, order, 30);
    }
    let huge = "7".repeat(300);
    for order in ["0", "1", "-2", "3", "123456789"] {
        check_libraries(Function::Bessel, &huge[..40], order, 50);
        check_libraries(Function::Bessel, &format!("-{huge}"), order, 200);
    }
    for function in [
        Function::Sine,
        Function::Cosine,
        Function::Arctangent,
        Function::Logarithm,
    ] {
        check_libraries(function, &huge, "0", 25);
    }
}

#[test]
fn results_beyond_the_limit_are_refused() {
    assert_eq!(BigInt::small(2).power(1 << 40), Err(Error::TooLarge));
    assert_eq!(
        BigInt::small(1).shift_up(2_000_000_000),
        Err(Error::TooLarge)
    );
    for (function, x, scale) in [
        (Function::Exponential, "1000000000000", 20),
        (Function::Sine, "1", 2_000_000_000),
        (Function::Bessel, "1000000000000", 20),
    ] {
        let result = BigInt::exact_function(function, &mut number(x), &number(x), scale);
        assert_eq!(result, Err(Error::TooLarge), "{function:?}({x})");
    }
}

#[test]
fn an_interrupt_abandons_work_in_progress() {
    let flag = Arc::new(AtomicBool::new(false));
    watch(flag.clone());
    let (_release, held) = mpsc::channel::<()>();
    let result = guard::abandonable(0, move || {
        flag.store(true, Ordering::Relaxed);
        held.recv()
    });
    assert_eq!(result, Err(Error::Interrupted));
    assert_eq!(BigInt::small(3).power(100_000_000), Err(Error::Interrupted));
}
