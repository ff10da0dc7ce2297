//! Constants, biased to where arithmetic breaks.

use super::{Dice, Grammar};

const DECIMAL: &str = "0123456789";
const DIGITS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Where a byte, a word, a limb or a host integer overflows.
const BOUNDARIES: [u128; 16] = [
    100,
    1 << 7,
    1 << 8,
    5000,
    10_000,
    1 << 13,
    1 << 14,
    1 << 15,
    1 << 16,
    100_000_000,
    1 << 31,
    1 << 32,
    1 << 62,
    1 << 63,
    1 << 64,
    10_000_000_000_000_000_000,
];

/// Limbs that make carries run, and make long division guess wrong.
const AWKWARD_LIMBS: [&str; 9] = [
    "0000", "9999", "9999", "0001", "9998", "5000", "4999", "5001", "0099",
];

pub(super) fn integer(dice: &Dice, grammar: Grammar) -> String {
    let length = dice.roll(1..=dice.pick(&[4, 9, 20, grammar.max_digits]));
    match dice.roll(0..=9) {
        0..=1 => dice.roll(0..=12).to_string(),
        2..=3 => (dice.pick(&BOUNDARIES) + u128::from(dice.roll(0..=4)) - 2).to_string(),
        _ => digits(dice, length),
    }
}

fn digits(dice: &Dice, length: u32) -> String {
    let count = length as usize;
    match dice.roll(0..=9) {
        0 => "9".repeat(count),
        1 => format!("1{}", "0".repeat(count - 1)),
        2 => dice.word("09", length),
        3..=5 => {
            let limbs: String = (0..length.div_ceil(4))
                .map(|_| dice.pick(&AWKWARD_LIMBS))
                .collect();
            limbs[limbs.len() - count..].to_owned()
        }
        _ => dice.word(DECIMAL, length),
    }
}

/// A decimal constant without a sign.
pub(super) fn number(dice: &Dice, grammar: Grammar) -> String {
    if dice.percent(55) {
        return integer(dice, grammar);
    }
    let whole = if dice.percent(30) {
        String::new()
    } else {
        integer(dice, grammar)
    };
    let places = dice.roll(1..=dice.pick(&[3, 5, 9, grammar.max_scale / 2]));
    format!("{whole}.{}", digits(dice, places))
}

pub(super) fn nonzero(dice: &Dice, mut make: impl FnMut() -> String) -> String {
    let mut text = make();
    if text.bytes().all(|digit| matches!(digit, b'0' | b'.')) {
        text.push_str(&dice.word("123456789", 1));
    }
    text
}

/// An integer that prints about as long as a line, or two.
pub(super) fn line_long(dice: &Dice) -> String {
    let length = dice.roll(64..=72);
    format!("{}{}", dice.roll(1..=9), digits(dice, length))
}

/// A library function's argument, below `limit`.
pub(super) fn modest(dice: &Dice, limit: u32) -> String {
    let whole = dice.roll(0..=dice.pick(&[1, 3, limit]));
    if dice.percent(25) {
        return whole.to_string();
    }
    format!("{whole}.{}", digits(dice, dice.roll(1..=8)))
}

pub(super) fn input_base(dice: &Dice, grammar: Grammar) -> u32 {
    let most = if grammar.full_extensions { 36 } else { 16 };
    dice.pick(&[2, 8, 16, dice.roll(2..=most)])
}

/// A constant in `base`, now and then with a digit too great for it.
pub(super) fn in_base(dice: &Dice, grammar: Grammar, base: u32) -> String {
    let strays = dice.percent(10) && !grammar.is_posix();
    let alphabet = &DIGITS[..if strays { base.max(16) } else { base } as usize];
    let whole = dice.word(alphabet, dice.roll(1..=dice.pick(&[2, 8, 24])));
    if dice.percent(60) {
        return whole;
    }
    format!("{whole}.{}", dice.word(alphabet, dice.roll(1..=9)))
}

pub(super) fn output_base(dice: &Dice, grammar: Grammar) -> i64 {
    match dice.roll(0..=9) {
        0..=4 => dice.roll(2..=16).into(),
        _ if grammar.is_posix() => dice.roll(17..=99).into(),
        5..=6 => dice.roll(17..=120).into(),
        7 if grammar.old_forms && !grammar.for_original => -i64::from(dice.roll(2..=20)),
        _ => dice.pick(&[
            256,
            999,
            1000,
            1001,
            9999,
            10_000,
            10_001,
            32_767,
            32_768,
            65_536,
            100_000,
            if grammar.modern {
                1_000_000_000
            } else {
                2_147_483_647
            },
        ]),
    }
}

pub(super) fn scale(dice: &Dice, grammar: Grammar) -> u32 {
    dice.roll(0..=dice.pick(&[1, 5, 9, 21, grammar.max_scale]))
}

/// The text of a string, at times long enough to meet the wrap column.
pub(super) fn text(dice: &Dice) -> String {
    dice.word("abcxyz ,:=019", dice.roll(0..=dice.pick(&[5, 12, 75])))
}
