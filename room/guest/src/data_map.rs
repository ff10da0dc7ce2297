//! Maps the data space of our programs, from the heap's own records.
//!
//! The heap lists its holes, so what is free is known exactly. Its blocks have no headers, so a
//! number can only be recognised: by its form, and by the handles that point to it.

use std::ops::Range;

use bc11_emu::symbols::Section;
use bc11_emu::{Mode, Space};
use bc11_images::HEAP_STATISTICS;
use bc11_session::{DataMap, Session, Usage};

use crate::MemoryUse;

const SPACE: usize = 1 << 16;
/// Blocks and holes are multiples of this size, and aligned to it.
const GRANULE: usize = 8;
/// The link to the first hole follows the heap's three statistics.
const FIRST_HOLE: usize = 6;
const LIMB_BASE: u16 = 10_000;

/// The words of the program's data space.
struct Words(Vec<u16>);

impl Words {
    fn at(&self, address: usize) -> usize {
        self.0.get(address / 2).map_or(0, |&word| word.into())
    }

    /// The end of the number at `start`, if the words there make one that so many handles could own.
    /// It has a count of handles, twice its count of limbs plus its sign, and the limbs.
    fn number_at(&self, start: usize, handles_seen: u16) -> Option<usize> {
        let (handles, shape) = (self.at(start), self.at(start + 2));
        let limbs = self.0.get(start / 2 + 2..)?.get(..shape / 2)?;
        // Only one that is still being worked out can have zeros at its top.
        let may_be_draft = handles == 1 && shape % 2 == 0;
        let is_number = (1..=handles_seen.into()).contains(&handles)
            && limbs.len() >= 2
            && limbs.iter().all(|&limb| limb < LIMB_BASE)
            && (may_be_draft || limbs.last() != Some(&0));
        is_number.then(|| (start + 4 + 2 * limbs.len()).next_multiple_of(GRANULE))
    }
}

/// `None` for a program that is not ours, or has yet to start.
pub(crate) fn data_map(session: &dyn Session) -> Option<DataMap> {
    let capacity = usize::from(MemoryUse::of(session)?.capacity);
    let (machine, symbols) = (session.machine(), session.symbols(Mode::User)?);
    let statics = symbols.symbols().iter();
    let statics = statics.filter(|symbol| symbol.section == Section::Data);
    let ends = statics.map(|symbol| usize::from(symbol.address) + usize::from(symbol.size));
    let start = ends.max()?.next_multiple_of(GRANULE);
    let heap = start..(start + capacity).min(SPACE);
    let read = |address| machine.peek_virtual(Mode::User, Space::Data, address);
    let words = (0..=u16::MAX).step_by(2).map(read);
    let words = Words(words.map(Option::unwrap_or_default).collect());

    let mut map = DataMap::new(Mode::User);
    map.mark(0..heap.start, Usage::Statics);
    map.mark(heap.clone(), Usage::Blocks);
    let pointer = usize::from(machine.stack_pointer(Mode::User));
    map.mark(pointer.max(heap.end)..SPACE, Usage::Stack);
    let record = usize::from(symbols.named(HEAP_STATISTICS)?.address);
    mark_holes(&mut map, &words, words.at(record + FIRST_HOLE), &heap);
    mark_numbers(&mut map, &words, machine.registers(), &heap);
    Some(map)
}

/// A hole begins with the address of the next, which is higher, and its own size. The program may
/// be in the middle of changing the list, so no link is trusted.
fn mark_holes(map: &mut DataMap, words: &Words, mut hole: usize, heap: &Range<usize>) {
    let mut lowest = heap.start;
    while (lowest..heap.end).contains(&hole) {
        map.mark(hole..heap.end.min(hole + words.at(hole + 2)), Usage::Free);
        (lowest, hole) = (hole + GRANULE, words.at(hole));
    }
}

fn mark_numbers(map: &mut DataMap, words: &Words, registers: [u16; 8], heap: &Range<usize>) {
    let live = (0..=u16::MAX).step_by(2).zip(&words.0);
    let live = live.filter(|&(address, _)| matches!(map.at(address), Usage::Blocks | Usage::Stack));
    let mut handles = vec![0_u16; SPACE];
    for word in live.map(|(_, &word)| word).chain(registers) {
        handles[usize::from(word)] += 1;
    }
    let mut start = heap.start;
    while start < heap.end {
        let is_in_use =
            |address: usize| heap.contains(&address) && map.at(address as u16) == Usage::Blocks;
        let end = Some(handles[start])
            .filter(|&seen| seen > 0)
            .and_then(|seen| words.number_at(start, seen))
            .filter(|&end| (start..end).step_by(GRANULE).all(is_in_use));
        if let Some(end) = end {
            map.mark(start..end, Usage::Numbers);
        }
        start = end.unwrap_or(start + GRANULE);
    }
}
