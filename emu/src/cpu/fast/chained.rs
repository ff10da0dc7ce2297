//! Handlers that end by calling the next, for hosts where such a call is a jump.

use super::dispatch::Entry;
use super::{Core, Fast, HISTORY, word};

/// Takes the opcode, the place after it, the time left, and the count of instructions. The last two
/// already allow for this instruction. Gives the time left when the chain ended.
pub(in crate::cpu) type Handler = fn(&mut Core, u16, usize, i32, usize) -> i32;

/// Runs from `place` for as long as it can, and gives the time left.
#[inline(always)]
pub(super) fn run_chain(core: &mut Core, place: usize, left: i32) -> i32 {
    next(core, place, left, 0)
}

#[inline(always)]
fn next(core: &mut Core, place: usize, left: i32, count: usize) -> i32 {
    // The hint keeps the two tests apart, which is cheaper than combining them.
    if left <= 0 {
        std::hint::cold_path();
    } else if let Some(opcode) = core.code.get(place).map(word)
        && let Some(Entry { handler, cost }) = core.table.get(opcode)
    {
        core.trail[count % HISTORY] = place as u16;
        return handler(core, opcode, place + 1, left - cost, count + 1);
    }
    std::hint::cold_path();
    (core.reached, core.count) = (place, count);
    left
}

/// Ends the chain just before this instruction.
#[cold]
#[inline(never)]
pub(super) fn decline(core: &mut Core, opcode: u16, place: usize, left: i32, count: usize) -> i32 {
    (core.reached, core.count) = (place - 1, count - 1);
    left + core.table.get(opcode).map_or(0, |entry| entry.cost)
}

pub(super) fn handler<F: Fast>(
    core: &mut Core,
    opcode: u16,
    place: usize,
    left: i32,
    count: usize,
) -> i32 {
    let mut new_place = place;
    match F::run(core, opcode, &mut new_place) {
        Some(time) => next(core, new_place, left - time as i32, count),
        None => decline(core, opcode, place, left, count),
    }
}
