//! Handlers that return to a loop. Nested calls, thousands deep, would each end in a mispredicted return.

use super::dispatch::Entry;
use super::{Core, Fast, HISTORY, word};

/// Takes the opcode and the place after it. Gives the next place in the low half and the time that
/// the operands add in the high half, since WebAssembly returns a pair through memory.
pub(in crate::cpu) type Handler = fn(&mut Core, u16, usize) -> u64;

const DECLINED: u64 = u64::MAX;

/// Runs from `place` for as long as it can, and gives the time left.
#[inline(never)]
pub(super) fn run_chain(core: &mut Core, mut place: usize, mut left: i32) -> i32 {
    let (code, table, mut count) = (core.code, core.table, 0);
    while left > 0
        && let Some(opcode) = code.get(place).map(word)
        && let Some(Entry { handler, cost }) = table.get(opcode)
    {
        core.trail[count % HISTORY] = place as u16;
        let outcome = handler(core, opcode, place + 1);
        if outcome == DECLINED {
            break;
        }
        place = outcome as u32 as usize;
        left -= cost + (outcome >> 32) as i32;
        count += 1;
    }
    (core.reached, core.count) = (place, count);
    left
}

pub(super) fn decline(_: &mut Core, _: u16, _: usize) -> u64 {
    DECLINED
}

pub(super) fn handler<F: Fast>(core: &mut Core, opcode: u16, mut place: usize) -> u64 {
    F::run(core, opcode, &mut place).map_or(DECLINED, |time| u64::from(time) << 32 | place as u64)
}
