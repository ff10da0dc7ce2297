//! Enums, structures, slices and text.

use core::fmt::{Result, Write};
use core::hint::black_box;
use core::num::NonZeroU8;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Token {
    End,
    Byte(u8),
    Word(i16),
    Long(u32, bool),
    Niche(Option<NonZeroU8>),
    Name(&'static str),
    Point { x: i8, y: i64 },
}

#[inline(never)]
fn successor(token: Token) -> core::result::Result<Token, u8> {
    Ok(match token {
        Token::End => Token::Byte(250),
        Token::Byte(byte @ 0..=252) => Token::Byte(byte + 3),
        Token::Byte(byte) => Token::Word(-i16::from(byte)),
        Token::Word(word) => Token::Long(word as u32, word % 2 == 0),
        Token::Long(long, _) => Token::Niche(NonZeroU8::new(long as u8)),
        Token::Niche(Some(_)) => Token::Niche(None),
        Token::Niche(None) => Token::Name("pdp"),
        Token::Name(name) => Token::Point {
            x: -(name.len() as i8),
            y: 1 << 40,
        },
        Token::Point { x, y } => return Err((i64::from(x) + (y >> 36)) as u8),
    })
}

#[inline(never)]
fn class(number: u16) -> i8 {
    match number {
        0 | 2 | 4 => -1,
        1 => 9,
        3 | 5..=7 => -100,
        9 => 4,
        127..=130 => 5,
        1000 | 40_000 | 65_535 => 6,
        _ => 0,
    }
}

pub(crate) fn enums(out: &mut dyn Write) -> Result {
    let mut token = black_box(Token::End);
    loop {
        let next = successor(token);
        writeln!(
            out,
            "{next:?} {:?}",
            next.map(|next| next.partial_cmp(&token))
        )?;
        let Ok(next) = next else { break };
        token = next;
    }
    for number in (0..12).chain(125..132).chain([999, 1000, 40_000, 65_535]) {
        write!(out, "{} ", class(black_box(number)))?;
    }
    writeln!(out)
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Record {
    flag: bool,
    bytes: [u8; 3],
    count: u16,
    total: i64,
}

#[derive(Clone, Copy, Debug)]
#[repr(C, packed)]
struct Packed(u8, u16, u32, i8, i64);

#[inline(never)]
fn update(mut record: Record, a: u8, b: i32, c: u16, d: i64, e: bool) -> (Record, u32, i8) {
    record.bytes.rotate_left(1);
    record.bytes[1] ^= a;
    record.count = record.count.wrapping_sub(c);
    record.total += d * i64::from(b);
    record.flag ^= e;
    (record, b as u32 >> 3, a as i8)
}

pub(crate) fn structures(out: &mut dyn Write) -> Result {
    static TABLE: [(&str, Option<&u16>); 3] =
        [("one", Some(&1)), ("none", None), ("many", Some(&60_000))];
    let mut records = [Record::default(); 3];
    let mut packed = [Packed(1, 0x8002, 0x8000_0003, -4, -5); 2];
    for step in 0..black_box(7_u8) {
        let (b, c, d) = black_box((-70_000 * i32::from(step), 40_000, 1 << 33));
        let updated = update(records[0], step * 37, b, c, d, step % 3 == 0);
        records[0] = updated.0;
        records.swap(0, usize::from(step % 3));
        let entry = &mut black_box(&mut packed)[usize::from(step % 2)];
        entry.1 = entry.1.wrapping_mul(3);
        entry.2 ^= updated.1;
        entry.4 -= updated.0.total;
        writeln!(out, "{updated:?} {entry:?} {}", records[0] == records[1])?;
    }
    writeln!(out, "{:?}", black_box(&TABLE))
}

pub(crate) fn slices(out: &mut dyn Write) -> Result {
    let mut words: [i16; 41] = black_box(core::array::from_fn(|index| {
        (index as i16 + 3).wrapping_mul(12_345)
    }));
    let mut bytes = words.map(|word| (word >> 4) as u8);
    words.sort_unstable();
    writeln!(out, "{words:?} {:?}", words.binary_search(&words[17]))?;
    for (from, to, length) in black_box([
        (0, 1, 9),
        (1, 0, 9),
        (2, 4, 11),
        (6, 2, 7),
        (3, 5, 0),
        (5, 9, 30),
    ]) {
        bytes.copy_within(from..from + length, to);
        bytes[from..from + length / 3].fill(length as u8);
        words.copy_within(from..from + length, to);
        words[from..].reverse();
        let (low, high) = bytes.split_at(length);
        writeln!(
            out,
            "{bytes:x?} {:?} {}",
            low.cmp(high),
            high.starts_with(low)
        )?;
    }
    let rises = words.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let weighted = words.iter().zip(bytes.iter().rev());
    let sum: i32 = weighted
        .map(|(&word, &byte)| i32::from(word) * i32::from(byte))
        .sum();
    writeln!(
        out,
        "{rises} {sum} {:?}",
        words.chunks(7).map(|chunk| chunk.iter().min()).max()
    )
}

pub(crate) fn text(out: &mut dyn Write) -> Result {
    let line = black_box("  -32768, 2147483648,x, π ≈ 355/113 ,18446744073709551615");
    for field in line.split(',').map(str::trim) {
        let (short, long) = (field.parse::<i16>(), field.parse::<u64>());
        writeln!(
            out,
            "{field:>22} {short:?} {long:x?} {}",
            field.chars().count()
        )?;
    }
    let cut = &line.as_bytes()[..line.find('≈').unwrap_or(0) + 1];
    writeln!(
        out,
        "{:?} {:?}",
        str::from_utf8(cut),
        line.rsplit_once("55")
    )?;
    writeln!(
        out,
        "{:+07} {:#o} {:b}",
        black_box(-42),
        black_box(u32::MAX),
        black_box(i8::MIN)
    )?;
    writeln!(out, "{}", black_box(i128::MIN))
}
