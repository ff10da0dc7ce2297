//! Random programs that keep going, while their code is changed under them: by their own stores,
//! by the MMU, by a disk and by the host.

use bc11_emu::devices::{DriveType, Pack};
use bc11_emu::{Breakpoint, Machine, Mode, Model, Page, Space, Watchpoint};
use fastrand::Rng;

use crate::bench::{self, MMR0, MMR3, deposit};
use crate::random;

/// The code lies across the boundary between pages 1 and 2, and has variants this far apart.
const CODE: u16 = 0o37_400;
const WORDS: usize = 256;
const VARIANT: u16 = 0o20_000;
const PSW: u16 = 0o177_776;
const HANDLER: u16 = 0o500;
const DATA: std::ops::Range<u16> = 0o1000..0o17_000;

fn in_code(rng: &mut Rng) -> u16 {
    CODE + 2 * rng.u16(..WORDS as u16)
}

fn pointer(rng: &mut Rng) -> u16 {
    match rng.u8(..8) {
        0 => in_code(rng),
        _ => rng.u16(DATA) & !1,
    }
}

/// A mode and register. R0 to R3 mostly hold numbers, and the others addresses.
fn operand(rng: &mut Rng, extra: &mut Vec<u16>, is_source: bool) -> u16 {
    let field = match rng.u8(..40) {
        0 => rng.u16(..0o100),
        1..=3 => rng.u16(1..8) << 3 | rng.u16(4..7),
        4..=11 => [0o10, 0o20, 0o40, 0o60][rng.usize(..4)] | rng.u16(4..7),
        12..=14 => [0o37, 0o67, 0o77][rng.usize(..3)],
        23 if is_source => 0o17,
        15..=22 if is_source => 0o27,
        _ => rng.u16(..4),
    };
    extra.extend(match field {
        0o27 => Some(random::word(rng)),
        0o37 => Some(pointer(rng)),
        // These mostly reach the code nearby.
        0o67 | 0o77 if !is_source && rng.u8(..4) != 0 => Some(0o6000u16.wrapping_sub(CODE)),
        0o60.. => Some((2 * rng.i16(-8..8)) as u16),
        _ => None,
    });
    field
}

/// A one-word instruction that does no harm.
fn harmless(rng: &mut Rng) -> u16 {
    rng.u16(0o50..0o64) << 6 | rng.u16(..4) | rng.u16(..2) << 15
}

fn instruction(rng: &mut Rng, pc: u16) -> Vec<u16> {
    let (mut extra, byte) = (Vec::new(), u16::from(rng.u8(..3) == 0) << 15);
    let mut field = |rng: &mut Rng, is_source| operand(rng, &mut extra, is_source);
    let link = [7, 7, 3, 5][rng.usize(..4)];
    let opcode = match rng.u8(..100) {
        0..30 => byte | rng.u16(1..7) << 12 | field(rng, true) << 6 | field(rng, false),
        30..33 => {
            // MOV, BIC or BIS to the PSW, which may let the disk interrupt; and reading it.
            let (priority, operation) = (rng.u16(..0o400) & !0o20, [1, 4, 5][rng.usize(..3)]);
            return match rng.u8(..3) {
                0 => vec![0o13_700 | rng.u16(..4), PSW],
                1 => vec![0o13_746, PSW, harmless(rng), 0o12_637, PSW],
                _ => vec![operation << 12 | 0o2737, priority, PSW],
            };
        }
        33..50 => byte | rng.u16(0o50..0o64) << 6 | field(rng, false),
        50..54 => [0o300, 0o6700, 0o74_000, 0o74_300][rng.usize(..4)] | field(rng, false),
        54..62 => 0o70_000 | rng.u16(..4) << 9 | rng.u16(..4) << 6 | field(rng, true),
        62..65 => rng.u16(0o240..0o300),
        65..67 => byte | rng.u16(0o65..0o67) << 6 | field(rng, false),
        67..84 => {
            let condition = rng.u16(1..16);
            let distance = rng.i8(-4..if condition == 1 { 60 } else { 10 });
            (condition & 8) << 12 | (condition & 7) << 8 | u16::from(distance as u8)
        }
        84 => return vec![0o12_703, rng.u16(1..40), harmless(rng), 0o77_302],
        85 => 0o77_000 | rng.u16(..4) << 6 | rng.u16(..12),
        86..90 => return vec![0o12_700 | rng.u16(4..6), pointer(rng)],
        // A call of the RTS that follows a branch.
        90..92 => return vec![0o4067 | link << 6, 2, 0o402, harmless(rng), 0o200 | link],
        92 => return vec![0o12_704, pc + 8, 0o4064 | rng.u16(4..8) << 6, 0],
        93 => {
            // JMP or JSR, with R4 pointing near a pointer to what follows.
            let jump = [0o100, 0o4700][rng.usize(..2)];
            let (field, start) = [(0o34, 8), (0o54, 10), (0o74, 8)][rng.usize(..3)];
            return vec![0o12_704, pc + start, jump | field, 0, pc + 10];
        }
        94 => [0o100, 0o4000 | link << 6][rng.usize(..2)] | field(rng, false),
        // MOV #instruction to a place nearby, and an operand that counts.
        95 | 96 => return vec![0o12_767, harmless(rng), (2 * rng.i16(-6..6)) as u16],
        97 => return vec![0o5267, 2, 0o62_700, 0],
        // A new variant in one of the code's pages.
        98 => {
            let (page, registers) = (rng.u16(1..3), [0o172_340, 0o177_640][rng.usize(..2)]);
            return vec![
                0o12_737,
                (page + rng.u16(..3)) * 0o200,
                registers + 2 * page,
            ];
        }
        _ => random::opcode(rng),
    };
    [vec![opcode], extra].concat()
}

/// Code, and versions of it that differ in a few words.
fn variants(rng: &mut Rng) -> Vec<Vec<u16>> {
    let mut code = Vec::new();
    while code.len() < WORDS {
        code.extend(instruction(rng, CODE + 2 * code.len() as u16));
    }
    code.truncate(WORDS - 2);
    code.extend([0o137, CODE]);
    let variant = |_| {
        let mut code = code.clone();
        for _ in 0..12 {
            code[rng.usize(..WORDS - 2)] = harmless(rng);
        }
        code
    };
    (0..8).map(variant).collect()
}

pub(super) fn machine(rng: &mut Rng, model: Model) -> Machine {
    let mut machine = bench::machine(model, &[]);
    for vector in (0..0o300).step_by(4) {
        deposit(&mut machine, vector, &[HANDLER, 0o340]);
    }
    // BIC #1,(SP); BIC #20,2(SP); RTI.
    deposit(&mut machine, HANDLER, &[0o42_716, 1, 0o42_766, 0o20, 2, 2]);
    for address in DATA.step_by(2) {
        let word = [pointer, random::word][rng.usize(..2)](rng);
        deposit(&mut machine, address, &[word]);
    }
    let variants = variants(rng);
    for (n, code) in (0..3).zip(&variants) {
        deposit(&mut machine, CODE + n * VARIANT, code);
    }
    let sectors = variants
        .iter()
        .flatten()
        .flat_map(|word| word.to_le_bytes());
    let pack = Pack::new(DriveType::Rk05, sectors.collect()).unwrap();
    machine.devices_mut().mount(0, pack).unwrap();
    machine
}

fn map(rng: &mut Rng, machine: &mut Machine) {
    let model = machine.config().model;
    for (mode, space, n) in random::pages(model) {
        let par = match n {
            1 | 2 => 0o200 * (n as u16 + rng.u16(..3) * rng.u16(..2)),
            7 if rng.u8(..8) != 0 => 0o177_600,
            _ => 0o200 * n as u16,
        };
        let pdr = match rng.u8(..30) {
            0 if (mode, n) != (Mode::Kernel, 0) => rng.u16(..),
            1 if n == 2 => 0o406,
            _ => 0o77_406,
        };
        machine.set_page(mode, space, n, Page { par, pdr });
    }
    if model.has_split_spaces() {
        machine.poke(MMR3, rng.u16(..0o40)).unwrap();
    }
    machine.poke(MMR0, u16::from(rng.u8(..4) != 0)).unwrap();
}

/// What the host does between runs.
pub(super) fn disturb(rng: &mut Rng, machine: &mut Machine) {
    let model = machine.config().model;
    if model.has_mmu() && rng.bool() {
        map(rng, machine);
    }
    machine.set_psw(random::psw(rng, model) & !0o220);
    for n in 0..6 {
        machine.set_register(
            n,
            if n < 4 {
                random::word(rng)
            } else {
                pointer(rng)
            },
        );
    }
    for &mode in random::modes(model) {
        machine.set_stack_pointer(mode, rng.u16(DATA) & !1);
    }
    machine.set_pc(in_code(rng));
    let (address, mode) = (in_code(rng), None);
    let physical = machine.translate(machine.mode(), Space::Instruction, address);
    match rng.u8(..12) {
        0 => machine.set_breakpoints(&[Breakpoint { address, mode }]),
        1 => machine.set_watchpoints(&[Watchpoint {
            address: if rng.u8(..4) == 0 { PSW } else { pointer(rng) },
            length: rng.u16(..200),
            mode,
            read: rng.bool(),
            write: true,
        }]),
        2..6 => {
            machine.set_breakpoints(&[]);
            machine.set_watchpoints(&[]);
        }
        6 => _ = physical.map(|physical| machine.poke(physical, harmless(rng))),
        7 => machine.memory_mut()[usize::from(address)] ^= 1,
        _ => {}
    }
    // The disk reads a variant over the code, and interrupts. So may the clock.
    if machine.peek(0o17_777_404).unwrap() & 0o200 != 0 {
        for (register, value) in [
            (0o17_777_406, (WORDS as u16).wrapping_neg()),
            (0o17_777_410, CODE + rng.u16(..3) * VARIANT),
            (0o17_777_412, rng.u16(..8)),
            (0o17_777_404, 0o105),
            (0o17_777_546, rng.u16(..2) << 6),
        ] {
            machine.poke(register, value).unwrap();
        }
    }
    // Often it then finishes in the middle of the next run.
    machine.pass_time(rng.u64(..4_000_000));
}
