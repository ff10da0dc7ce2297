//! Random words and opcodes, weighted towards the values where mistakes hide.

use bc11_emu::{Machine, Mode, Model, Page, Space};
use fastrand::Rng;

use crate::bench::{MEMORY, MMR3};

const EDGES: [u16; 12] = [
    0, 1, 2, 0o177, 0o200, 0o377, 0o400, 0o77_777, 0o100_000, 0o100_001, 0o177_600, 0o177_777,
];

pub(crate) fn word(rng: &mut Rng) -> u16 {
    match rng.u8(..8) {
        0 => EDGES[rng.usize(..EDGES.len())],
        1 => rng.u16(..),
        2 => rng.i16(-40..40) as u16,
        // As a floating point number, this is near 1.
        3 => rng.u16(0o36_000..0o44_000) | rng.u16(..2) << 15,
        _ => rng.u16(0o1000..MEMORY as u16) & !1,
    }
}

pub(crate) fn opcode(rng: &mut Rng) -> u16 {
    let opcode = match rng.u8(..16) {
        0 => rng.u16(..8),
        1 => rng.u16(..0o400),
        2 => rng.u16(0o4000..0o5000),
        3..=5 => rng.u16(0o5000..0o7400) | rng.u16(..2) << 15,
        6 | 7 => rng.u16(0o70_000..0o75_040),
        8..=10 => rng.u16(0o170_000..),
        _ => rng.u16(..),
    };
    // Register operands cannot fault, so more of them means more arithmetic.
    match rng.u8(..8) {
        0 if opcode >= 0o400 => opcode & !0o70,
        1 if opcode >= 0o10_000 => opcode & !0o7070,
        _ => opcode,
    }
}

pub(crate) fn accumulator(rng: &mut Rng) -> u64 {
    let rest = match rng.u8(..4) {
        0 => 0,
        1 => !0 << rng.u32(..48),
        _ => rng.u64(..),
    };
    u64::from(word(rng)) << 48 | rest & (!0 >> 16)
}

pub(crate) fn modes(model: Model) -> &'static [Mode] {
    match (model.has_mmu(), model.has_split_spaces()) {
        (false, _) => &[Mode::Kernel],
        (true, false) => &[Mode::Kernel, Mode::User],
        (true, true) => &[Mode::Kernel, Mode::Supervisor, Mode::User],
    }
}

pub(crate) fn psw(rng: &mut Rng, model: Model) -> u16 {
    let mut mode = || rng.choice(modes(model)).map_or(0, |&mode| mode as u16);
    let modes = mode() << 14 | mode() << 12;
    let set = rng.u16(..2) << 11;
    let trace = u16::from(rng.u8(..16) == 0) << 4;
    modes | if model.has_split_spaces() { set } else { 0 } | rng.u16(..0o400) & !0o20 | trace
}

/// Every page that the model has.
pub(crate) fn pages(model: Model) -> impl Iterator<Item = (Mode, Space, usize)> {
    let spaces = &[Space::Instruction, Space::Data][..1 + usize::from(model.has_split_spaces())];
    let modes = if model.has_mmu() { modes(model) } else { &[] };
    modes.iter().flat_map(move |&mode| {
        let pages = move |&space| (0..8).map(move |n| (mode, space, n));
        spaces.iter().flat_map(pages)
    })
}

/// Maps pages 0 and 1 to themselves, and the others anywhere, in or out of memory, with any
/// length and access code.
pub(crate) fn map_memory(rng: &mut Rng, machine: &mut Machine) {
    let model = machine.config().model;
    for (mode, space, n) in pages(model) {
        let page = match (n, rng.u8(..3)) {
            (0 | 1, _) => Page {
                par: 0o200 * n as u16,
                pdr: 0o77_406,
            },
            (_, 0) => Page {
                par: rng.u16(0o10..0o1400),
                pdr: rng.u16(..),
            },
            _ => Page {
                par: rng.u16(0o10..0o1200),
                pdr: 0o77_406,
            },
        };
        machine.set_page(mode, space, n, page);
    }
    if model.has_split_spaces() || model.has_qbus() {
        machine.poke(MMR3, rng.u16(..0o40)).unwrap();
    }
}
