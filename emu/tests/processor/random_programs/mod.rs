//! Random programs. On every path, and however a run is cut up, saved and restored, they must come
//! to the same state, and never panic or hang.

mod paths;
mod restless;

use std::ops::Range;

use bc11_emu::{Budget, Config, Machine, Model, Stop};
use fastrand::Rng;

use crate::bench::{MEMORY, MMR0};
use crate::random;

fn random_machine(rng: &mut Rng, model: Model) -> Machine {
    let mut machine = Machine::new(Config::new(model).with_memory(MEMORY)).unwrap();
    // A small repertoire, so that different blocks often begin alike.
    let opcodes: Vec<u16> = (0..300).map(|_| random::opcode(rng)).collect();
    for address in (0..MEMORY).step_by(2) {
        let word = match rng.u8(..4) {
            _ if address < 0o400 => random::word(rng),
            0 => random::word(rng),
            _ => opcodes[rng.usize(..opcodes.len())],
        };
        machine.poke(address, word).unwrap();
    }
    machine
}

/// Random programs soon lose their way, so they are often set going afresh.
fn restart(rng: &mut Rng, machine: &mut Machine) {
    let model = machine.config().model;
    machine.set_psw(random::psw(rng, model));
    for n in 0..8 {
        machine.set_register(n, random::word(rng));
    }
    if model.has_mmu() && rng.u8(..8) == 0 {
        random::map_memory(rng, machine);
        machine.poke(MMR0, rng.u16(..) & 0o1001).unwrap();
    }
}

fn compare_noise(seeds: Range<u64>) {
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let machine = random_machine(&mut rng, model(seed));
        paths::compare(&machine, seed, 500, 60, restart);
    }
}

/// Gives the share of the instructions that ran as translations, when all are translated.
fn compare_programs(seeds: Range<u64>) -> f64 {
    let (mut translated, mut all) = (0, 0);
    for seed in seeds {
        let machine = restless::machine(&mut Rng::with_seed(seed), model(seed));
        let counts = paths::compare(&machine, seed, 60, 2000, restless::disturb);
        (translated, all) = (translated + counts.0, all + counts.1);
    }
    translated as f64 / all as f64
}

fn model(seed: u64) -> Model {
    Model::ALL[seed as usize % Model::ALL.len()]
}

#[test]
fn every_path_agrees_on_noise() {
    compare_noise(0..10);
}

#[test]
fn every_path_agrees_on_programs_that_change_themselves() {
    let share = compare_programs(0..30);
    assert_eq!(share > 0.5, bc11_translator::new().is_some(), "{share}");
}

#[test]
#[ignore = "takes a minute"]
fn sweep_every_path_agrees() {
    compare_noise(10..200);
    compare_programs(30..500);
}

#[test]
fn noise_in_memory_and_in_every_register_is_survived() {
    for (seed, &model) in (0..20).zip(Model::ALL.iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let mut machine = Machine::new(Config::new(model).with_memory(MEMORY)).unwrap();
        rng.fill(machine.memory_mut());
        let registers: Vec<u32> = (0o17_760_000..1 << 22)
            .step_by(2)
            .filter(|&at| machine.peek(at).is_some())
            .collect();
        for _ in 0..300 {
            restart(&mut rng, &mut machine);
            machine
                .poke(registers[rng.usize(..registers.len())], rng.u16(..))
                .unwrap();
            let before = machine.instructions();
            if machine.run(Budget::instructions(100)) != Stop::Budget {
                machine.reset();
            }
            assert!(machine.instructions() - before <= 100);
        }
        assert!(machine.instructions() > 300, "seed {seed}: it ran");
    }
}
