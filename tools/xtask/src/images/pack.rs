//! Packs a program that is too large for a tape. The PDP-11 unpacks it, with `images/guest/unpack.s`.

#[path = "../../../../images/src/packing.rs"]
mod packing;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, ensure};
pub(super) use packing::{COMMON_WORDS, LONGEST_LITERAL, UNPACKER_ROOM};
use packing::{SHORTEST_REPEAT, unpack};

const LONGEST_REPEAT: usize = (u8::MAX - SHORTEST_REPEAT) as usize + 2;

/// How many earlier places of a pair of words are tried.
const PLACES_TRIED: usize = 256;

/// How some words are written.
#[derive(Clone, Copy)]
enum Code {
    Common(u8),
    Literal,
    /// Repeated from this word.
    Repeat(usize),
}

/// The table of common words, and then the codes of each section.
pub(super) fn pack(sections: [&[u8]; 2]) -> Result<Vec<u8>> {
    let words = sections.map(|bytes| {
        let pairs = bytes.as_chunks().0.iter();
        pairs
            .map(|&pair| u16::from_le_bytes(pair))
            .collect::<Vec<_>>()
    });
    // The second choice of table leaves out the words that mostly occur in repeats.
    let mut table = Vec::new();
    for _ in 0..2 {
        let runs = words.iter().flat_map(|words| choose_codes(words, &table));
        let unrepeated = runs.filter(|(code, _)| !matches!(code, Code::Repeat(_)));
        table = commonest(unrepeated.flat_map(|(_, words)| words));
    }
    let mut packed: Vec<u8> = table.iter().flat_map(|word| word.to_le_bytes()).collect();
    for words in &words {
        for (code, words) in choose_codes(words, &table) {
            match code {
                Code::Common(index) => packed.push(index),
                Code::Literal => {
                    packed.push(COMMON_WORDS + words.len() as u8);
                    packed.extend(words.iter().flat_map(|word| word.to_le_bytes()));
                }
                Code::Repeat(from) => {
                    packed.push(SHORTEST_REPEAT + (words.len() - 2) as u8);
                    packed.extend(u16::try_from(2 * from)?.to_le_bytes());
                }
            }
        }
        packed.push(COMMON_WORDS);
    }
    let (table, mut codes) = packed.split_at(2 * table.len());
    let is_whole = |section: &&[u8]| unpack(table, &mut codes).as_deref() == Some(section);
    ensure!(
        sections.iter().all(is_whole),
        "it does not unpack to itself"
    );
    Ok(packed)
}

fn commonest<'a>(words: impl Iterator<Item = &'a u16>) -> Vec<u16> {
    let mut counts = BTreeMap::<u16, usize>::new();
    words.for_each(|&word| *counts.entry(word).or_default() += 1);
    let mut table: Vec<_> = counts.keys().copied().collect();
    table.sort_by_key(|word| Reverse(counts[word]));
    table.resize(COMMON_WORDS.into(), 0);
    table
}

/// For each word, where the longest earlier copy of those from it on begins, and its length.
fn longest_repeats(words: &[u16]) -> Vec<(usize, usize)> {
    let mut places = HashMap::<&[u16], Vec<usize>>::new();
    let mut repeats = vec![(0, 0); words.len()];
    for (at, pair) in words.windows(2).enumerate() {
        let earlier = places.entry(pair).or_default();
        let length = |from: usize| {
            let pairs = words[from..].iter().zip(&words[at..]).take(LONGEST_REPEAT);
            pairs.take_while(|(old, new)| old == new).count()
        };
        let tried = earlier.iter().rev().take(PLACES_TRIED);
        let longest = tried
            .map(|&from| (from, length(from)))
            .max_by_key(|repeat| repeat.1);
        repeats[at] = longest.unwrap_or_default();
        earlier.push(at);
    }
    repeats
}

/// The cheapest way to write `words`, worked out from the end.
fn choose_codes<'a>(words: &'a [u16], table: &[u16]) -> Vec<(Code, &'a [u16])> {
    let indexes: HashMap<u16, u8> = table.iter().copied().zip(0..COMMON_WORDS).collect();
    let repeats = longest_repeats(words);
    // The bytes for all from here on, the first code, and the words that it covers.
    let mut best = vec![(0, Code::Literal, 0); words.len() + 1];
    for at in (0..words.len()).rev() {
        let (from, longest) = repeats[at];
        let common = (indexes.get(&words[at])).map(|&index| (1, Code::Common(index), 1));
        let literals = (1..=(words.len() - at).min(LONGEST_LITERAL.into()))
            .map(|length| (1 + 2 * length, Code::Literal, length));
        let repeated = (2..=longest).map(|length| (3, Code::Repeat(from), length));
        let ways = (common.into_iter().chain(literals).chain(repeated))
            .map(|(bytes, code, length)| (bytes + best[at + length].0, code, length));
        best[at] = ways.min_by_key(|way| way.0).unwrap_or(best[at]);
    }
    let (mut codes, mut at) = (Vec::new(), 0);
    while at < words.len() {
        let (_, code, length) = best[at];
        codes.push((code, &words[at..at + length]));
        at += length;
    }
    codes
}
