//! A machine set up for short programs.

use bc11_emu::{Config, Machine, Mode, Model, Page, Space, Stop};

pub(crate) const M20: Model = Model::PDP11_20;
pub(crate) const M34: Model = Model::PDP11_34;
pub(crate) const M40: Model = Model::PDP11_40;
pub(crate) const M45: Model = Model::PDP11_45;
pub(crate) const M70: Model = Model::PDP11_70;

pub(crate) const START: u16 = 0o1000;
pub(crate) const STACK: u16 = 0o700;
pub(crate) const MEMORY: u32 = 48 * 1024;
pub(crate) const MMR0: u32 = 0o17_777_572;
pub(crate) const MMR3: u32 = 0o17_772_516;
pub(crate) const NOP: u16 = 0o240;

/// Each vector leads to this plus the vector, at priority 7.
pub(crate) const HANDLERS: u16 = 0o4000;

/// A machine at priority 0 with `program` at [`START`].
pub(crate) fn machine(model: Model, program: &[u16]) -> Machine {
    let mut machine = Machine::new(Config::new(model).with_memory(MEMORY)).unwrap();
    for vector in (0..0o300).step_by(4) {
        deposit(&mut machine, vector, &[HANDLERS + vector, 0o340]);
    }
    deposit(&mut machine, START, program);
    machine.start(START);
    machine.set_psw(0);
    machine.set_register(6, STACK);
    machine
}

/// The same with the MMU on, and every page mapped to itself but for the I/O page.
pub(crate) fn mapped(model: Model, program: &[u16]) -> Machine {
    let mut machine = machine(model, program);
    for mode in [Mode::Kernel, Mode::User] {
        for n in 0..8 {
            let par = if n == 7 { 0o177_600 } else { 0o200 * n as u16 };
            machine.set_page(mode, Space::Instruction, n, Page { par, pdr: 0o77_406 });
        }
    }
    machine.poke(MMR0, 1).unwrap();
    machine
}

pub(crate) fn deposit(machine: &mut Machine, address: u16, words: &[u16]) {
    for (address, &word) in (u32::from(address)..).step_by(2).zip(words) {
        machine.poke(address, word).unwrap();
    }
}

pub(crate) fn words<const N: usize>(machine: &Machine, address: u16) -> [u16; N] {
    std::array::from_fn(|n| machine.peek(u32::from(address) + 2 * n as u32).unwrap())
}

#[track_caller]
pub(crate) fn step(machine: &mut Machine, count: usize) {
    for _ in 0..count {
        assert_eq!(machine.step(), Stop::Budget, "{machine:?}");
    }
}

/// The vector whose handler the PC is at.
pub(crate) fn vector(machine: &Machine) -> Option<u16> {
    machine
        .pc()
        .checked_sub(HANDLERS)
        .filter(|&vector| vector < 0o300)
}

/// The low four bits of a status word, as in `N-V-`.
pub(crate) fn letters(status: u16) -> String {
    let set = |(n, letter): (usize, char)| if status & 8u16 >> n == 0 { '-' } else { letter };
    "NZVC".chars().enumerate().map(set).collect()
}

pub(crate) fn flag_bits(letters: &str) -> u16 {
    letters
        .chars()
        .fold(0, |bits, letter| bits << 1 | u16::from(letter != '-'))
}
