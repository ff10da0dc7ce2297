//! The bignum as compiled into an image, with its loops in assembly, against malachite. The same
//! operands hold the portable loops to the same answers in [`crate::bignum`].

use bc11_emu::Budget;
use bc11_host::Session;
use bc11_images::{IMAGES, Program};
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{Abs, FloorSqrt, Pow};
use malachite::base::num::conversion::traits::ToStringBase;
use proptest::prelude::*;

use crate::operands::{config, pair};
use crate::process::{Process, bc};

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn arithmetic_agrees_with_malachite((a, b) in pair(), places in 0..40_u64, base in 2..=16_u8) {
        let power = Integer::from(10).pow(places);
        let shifts = format!("scale = {places}; x = a / 1; scale = 0; x * {power} / {power} / {power}");
        let product = format!("scale = {places}; x = a / {power} * (b / {power}) * {power}; scale = 0; x / 1");
        let quotient = format!("scale = {places}; x = a / b * {power}; scale = 0; x / 1");
        let mut checks = vec![
            ("a + b", &a + &b),
            ("a - b", &a - &b),
            ("a * b", &a * &b),
            ("a * a", &a * &a),
            ("-(a + 0) * b + a", &a - &a * &b),
            ("(a > b) - (a < b)", (a.cmp(&b) as i8).into()),
            ("x = a; if (x < 0) x = -x; sqrt(x)", (&a).abs().floor_sqrt()),
            (&shifts, &a / &power),
            (&product, &a * &b / &power),
        ];
        if b != 0 {
            checks.extend([("a / b", &a / &b), ("a % b", &a % &b), (&quotient, &a * &power / &b)]);
        }
        let mut process = Process::start(bc("gnu"), &["-L"]);
        process.converse(&format!("a = {a}; b = {b}\n"));
        let free = process.free_heap();
        for (line, expected) in checks {
            let printed = process.converse(&format!("{line}\n"));
            prop_assert_eq!(printed, format!("{expected}\n"), "{}", line);
        }
        let printed = process.converse(&format!("obase = {base}; a; obase = 10\n"));
        prop_assert_eq!(printed.trim_end(), a.to_string_base_upper(base));
        process.converse("x = last = 0\n");
        prop_assert!(free.saturating_sub(process.free_heap()) < 512, "memory has leaked");
    }
}

#[test]
fn long_operands_of_nines_carry_through_every_column() {
    let mut process = Process::start(bc("gnu"), &["-L"]);
    let nines = |digits| Integer::from(10).pow(digits) - Integer::from(1);
    for (a, b) in [(4000, 4000), (4001, 700), (1283, 1279), (3000, 50)] {
        let line = format!("a = 10^{a} - 1; b = 10^{b} - 1; a * b; a * a; (a * b - 1) / b\n");
        let (a, b) = (nines(a), nines(b));
        let expected = format!("{}\n{}\n{}\n", &a * &b, &a * &a, &a - Integer::from(1));
        assert_eq!(process.converse(&line), expected, "{line}");
    }
}

#[test]
fn one_long_operation_notices_an_interrupt() {
    for operation in ["a * a", "a * b", "a / b", "sqrt(a)"] {
        let mut process = Process::start(bc("gnu"), &[]);
        process.converse("scale = 9000; a = 1 / 7; b = 1 / 13; c = 42\n");
        process.unix.send(format!("c = {operation}\n").as_bytes());
        let start = process.unix.machine().instructions();
        while process.unix.machine().instructions() < start + 1_000_000 {
            process.unix.run(Budget::instructions(100_000));
        }
        process.unix.interrupt();
        let message = process.converse("");
        assert!(message.contains("Interrupted"), "{operation}: {message}");
        let spent = process.unix.machine().instructions() - start;
        assert!(spent < 1_300_000, "{operation} went on to {spent}");
        assert_eq!(process.converse("c\n"), "42\n", "{operation}");
    }
}

#[test]
fn an_interrupt_at_the_prompt_is_taken_once() {
    for image in IMAGES {
        let mut process = Process::start(image, &[]);
        process.converse("");
        process.unix.interrupt();
        process.converse("");
        let line = if image.program() == Program::Dc {
            "1979p\n"
        } else {
            "1979\n"
        };
        let printed = process.converse(line);
        assert!(printed.contains("1979"), "{}: {printed}", image.name());
    }
}
