//! Integers to and from text, in less than quadratic time.

use bc_core::Result;
use bc_core::number::{Integer, Sink, portable};
use malachite::Natural;
use malachite::base::num::conversion::traits::Digits;

use super::{BigInt, Inline, Pair, Shared, guard, run};

/// Up to this many limbs, dividing again and again beats malachite's divide and conquer.
const SHORT_LIMBS: usize = 24;

/// From this size a conversion takes long enough that it should be interruptible.
const SLOW_BITS: u64 = 1 << 21;

/// An unsigned word holds this many decimal digits, and a value beyond one has more.
const WORD_DIGITS: u32 = 19;

/// So many digits fit a word, in any base up to 36.
const ALWAYS_A_WORD: usize = 12;

/// How much text is gathered before it is passed on.
const PIECE: usize = 8192;

/// How many digits are read one by one before halves are joined.
const LEAF_DIGITS: usize = 16;

/// The value of text that is so short that it must fit a word.
#[inline]
pub(super) fn read_word(text: &[u8], base: &BigInt, highest: u8) -> Option<i64> {
    let Some(base @ 0..=36) = base.word() else {
        return None;
    };
    let digits = text.iter().filter(|&&byte| byte != b'.');
    let values = digits.map(|&digit| i64::from(portable::digit_value(digit).min(highest)));
    (text.len() <= ALWAYS_A_WORD).then(|| values.fold(0, |sum, value| sum * base + value))
}

pub(super) fn read(text: &[u8], base: &BigInt, highest: u8) -> Result<BigInt> {
    let digits = text.iter().copied().filter(|&byte| byte != b'.');
    if let Some(base) = base.word()
        && let Some(value) = digits.clone().try_fold(0_i128, |value, digit| {
            value
                .checked_mul(base.into())?
                .checked_add(portable::digit_value(digit).min(highest).into())
        })
    {
        return Ok(BigInt::from_double(value));
    }
    // The copy and the list of parts may each double as they grow.
    bc_core::keep_headroom(text.len().saturating_mul(8))?;
    let digits: Vec<u8> = digits.collect();
    let mut parts = Vec::new();
    for leaf in digits.rchunks(LEAF_DIGITS) {
        let mut part = BigInt::small(0);
        portable::read_digits(&mut part, leaf, base, highest)?;
        parts.push(part);
    }
    let mut weight = base.clone();
    weight.power(LEAF_DIGITS / 2)?;
    while parts.len() > 1 {
        weight.multiply(&weight.clone())?;
        let mut halves = std::mem::take(&mut parts).into_iter();
        while let Some(mut low) = halves.next() {
            if let Some(mut high) = halves.next() {
                high.multiply(&weight)?;
                low.add(&high)?;
            }
            parts.push(low);
        }
    }
    Ok(parts.pop().unwrap_or(BigInt::small(0)))
}

pub(super) fn write_decimal(n: &BigInt, out: Sink) -> Result<()> {
    match &n.0 {
        Pair(pair) => {
            let mut text = [b'0'; 40];
            let text = &mut text[..n.digits()];
            let magnitude = pair.get().unsigned_abs();
            if let Ok(word) = magnitude.try_into() {
                fill_decimal(text, word);
            } else {
                let (high, low) = text.split_at_mut(text.len() - WORD_DIGITS as usize);
                let weight = 10_u128.pow(WORD_DIGITS);
                fill_decimal(high, (magnitude / weight) as u64);
                fill_decimal(low, (magnitude % weight) as u64);
            }
            out(text)
        }
        Inline(_) => write(n, &BigInt::small(10), 0, out),
        Shared(wide) if wide.unsigned_abs_ref().as_limbs_asc().len() <= SHORT_LIMBS => {
            write(n, &BigInt::small(10), 0, out)
        }
        Shared(wide) => {
            let (bits, wide) = (n.bits(), wide.clone());
            let convert = move || wide.unsigned_abs_ref().to_string();
            let text = run(bits, bits > SLOW_BITS, convert)?;
            text.as_bytes()
                .chunks(PIECE)
                .try_for_each(|piece| guard::poll().and_then(|()| out(piece)))
        }
    }
}

/// Fills `text` with the last decimal digits of `value`.
#[inline]
fn fill_decimal(text: &mut [u8], mut value: u64) {
    for byte in text.iter_mut().rev() {
        *byte = b'0' + (value % 10) as u8;
        value /= 10;
    }
}

pub(super) fn write(n: &BigInt, base: &BigInt, group: usize, out: Sink) -> Result<()> {
    let Some(base @ 2..) = base.word() else {
        return portable::write_radix(n, base, group, out);
    };
    let base = base.unsigned_abs();
    let (mut chunk_base, mut chunk_digits) = (base, 1);
    while let Some(larger) = chunk_base.checked_mul(base) {
        (chunk_base, chunk_digits) = (larger, chunk_digits + 1);
    }
    let chunks = chunks(n, chunk_base)?;
    let Some(top) = chunks.last() else {
        return Ok(());
    };
    let width = group + 1;
    let mut leading_zeros = (chunk_digits - 1 - top.ilog(base) as usize) * width;
    let chunk_width = chunk_digits * width;
    let mut text = vec![b' '; chunk_width * chunks.len().min(PIECE / chunk_width)];
    for piece in chunks.rchunks(PIECE / chunk_width) {
        for (&chunk, text) in piece.iter().rev().zip(text.chunks_exact_mut(chunk_width)) {
            // As a binary fraction rounded up, a chunk yields a digit for each multiplication.
            let mut fraction = ((u128::from(chunk) << 64) / u128::from(chunk_base)) as u64 + 1;
            let mut next_digit = || {
                let product = u128::from(fraction) * u128::from(base);
                fraction = product as u64;
                (product >> 64) as u64
            };
            if group == 0 {
                text.fill_with(|| b"0123456789ABCDEF"[next_digit() as usize % 16]);
            } else {
                for digit in text.chunks_exact_mut(width) {
                    fill_decimal(&mut digit[1..], next_digit());
                }
            }
        }
        guard::poll()?;
        out(&text[std::mem::take(&mut leading_zeros)..piece.len() * chunk_width])?;
    }
    Ok(())
}

/// The digits of the magnitude in a base that nearly fills a word, lowest first.
fn chunks(n: &BigInt, base: u64) -> Result<Vec<u64>> {
    let spare = &mut [0; 2];
    let (_, limbs) = n.parts(spare);
    if limbs.len() > SHORT_LIMBS {
        let (bits, n) = (n.bits(), n.clone());
        let convert = move || Natural::to_digits_asc(n.wide().unsigned_abs_ref(), &base);
        return run(bits, bits > SLOW_BITS, convert);
    }
    let mut rest = [0; SHORT_LIMBS];
    let mut rest = &mut rest[..limbs.len()];
    rest.copy_from_slice(limbs);
    let mut chunks = Vec::with_capacity(2 * limbs.len() + 1);
    while !rest.is_empty() {
        let mut carry = 0;
        for limb in rest.iter_mut().rev() {
            let dividend = u128::from(carry) << 64 | u128::from(*limb);
            *limb = (dividend / u128::from(base)) as u64;
            carry = (dividend as u64).wrapping_sub(limb.wrapping_mul(base));
        }
        chunks.push(carry);
        if let [.., 0] = rest {
            let shorter = rest.len() - 1;
            rest = &mut rest[..shorter];
        }
    }
    Ok(chunks)
}
