//! The collections of `alloc`.

use alloc::collections::{BTreeMap, BinaryHeap, VecDeque};
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{Result, Write};
use core::hint::black_box;

fn numbers(count: usize) -> impl Iterator<Item = u16> {
    let next = |word: &u16| Some(word.wrapping_mul(25_173).wrapping_add(13_849));
    core::iter::successors(Some(black_box(1979)), next).take(count)
}

pub(crate) fn vectors(out: &mut dyn Write) -> Result {
    let mut triples: Vec<[u8; 3]> = Vec::new();
    for number in numbers(40) {
        let place = usize::from(number) % (triples.len() + 1);
        triples.insert(
            place,
            [(number % 7) as u8, (number >> 8) as u8, number as u8],
        );
    }
    triples.retain(|triple| triple[2] % 5 != 0);
    triples.sort_by_key(|triple| triple[0]);
    let drained: Vec<_> = triples
        .drain(3..9)
        .map(|triple| i32::from(triple[1]) << 12)
        .collect();
    triples.dedup_by_key(|triple| triple[0]);
    writeln!(out, "{:?} {drained:?}", triples.concat())?;

    let mut digits = vec![1_u16];
    for factor in 2..black_box(60_u32) {
        let mut carry = 0;
        for digit in &mut digits {
            carry += u32::from(*digit) * factor;
            *digit = (carry % 10_000) as u16;
            carry /= 10_000;
        }
        digits.extend((carry > 0).then_some(carry as u16));
    }
    let texts: Vec<String> = digits.iter().rev().map(u16::to_string).collect();
    writeln!(out, "{}", texts.join(" "))
}

pub(crate) fn maps(out: &mut dyn Write) -> Result {
    let mut counts = BTreeMap::new();
    let (mut queue, mut heap) = (VecDeque::new(), BinaryHeap::new());
    for number in numbers(90) {
        *counts.entry((number >> 10) as u8).or_insert(0_u32) += u32::from(number);
        queue.push_back(number);
        if number % 3 != 0 {
            heap.extend(queue.pop_front());
        }
    }
    writeln!(out, "{counts:?}\n{queue:?}\n{:?}", heap.into_sorted_vec())
}
