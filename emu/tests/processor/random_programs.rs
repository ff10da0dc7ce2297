//! Random memory as a program. However a run is cut up, saved and restored, it must come to the
//! same state, and never panic or hang.

use bc11_emu::{Budget, Config, Machine, Model, Stop};
use fastrand::Rng;

use crate::bench::{MEMORY, MMR0};
use crate::random;

fn random_machine(rng: &mut Rng, model: Model) -> Machine {
    let mut machine = Machine::new(Config::new(model).with_memory(MEMORY)).unwrap();
    // A small repertoire, so that opcodes come up again once the fast path knows them.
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
        // Only the general path notes the latest page in MMR0. A program's own write to MMR0 takes
        // that path, but one from here would leave a stale page to be read.
        let psw = machine.psw();
        machine.reset();
        machine.set_psw(psw);
        random::map_memory(rng, machine);
        machine.poke(MMR0, rng.u16(..) & 0o1001).unwrap();
    }
}

/// Runs until the count is `end` or something else stops it, at most `slice` instructions at a time.
fn run_to(machine: &mut Machine, end: u64, slice: u64, before_run: fn(&mut Machine)) -> Stop {
    loop {
        before_run(machine);
        let stop = machine.run(Budget::instructions(
            slice.min(end - machine.instructions()),
        ));
        if stop != Stop::Budget || machine.instructions() == end {
            return stop;
        }
    }
}

fn visible(machine: &Machine) -> impl PartialEq + std::fmt::Debug + use<> {
    let pages = random::pages(machine.config().model);
    let pages: Vec<_> = pages
        .map(|(mode, space, n)| machine.page(mode, space, n))
        .collect();
    // Until an abort freezes them, these change with every access, and only a program can catch them.
    let record = (machine.mmr()[0] & 0o160_000 != 0).then(|| machine.mmr());
    let processor = (machine.registers(), machine.psw(), machine.history());
    (
        processor,
        machine.now(),
        machine.floating_point().clone(),
        pages,
        record,
    )
}

fn compare_runs(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let mut whole = random_machine(&mut rng, Model::ALL[seed as usize % Model::ALL.len()]);
        let mut sliced = whole.clone();
        for round in 0..1500 {
            if round == 700 {
                sliced = postcard::from_bytes(&postcard::to_stdvec(&sliced).unwrap()).unwrap();
            }
            restart(&mut rng.clone(), &mut sliced);
            restart(&mut rng, &mut whole);
            let end = whole.instructions() + 12;
            let stop = run_to(&mut whole, end, u64::MAX, |_| {});
            // Setting breakpoints empties the translation cache, which shuts off the fast path.
            let sliced_stop = run_to(&mut sliced, end, 1, |machine| machine.set_breakpoints(&[]));
            assert_eq!(
                (stop, visible(&whole)),
                (sliced_stop, visible(&sliced)),
                "seed {seed}, round {round}"
            );
        }
        assert!(
            whole.memory() == sliced.memory(),
            "seed {seed}: memory differs"
        );
    }
}

#[test]
fn fast_and_general_paths_agree() {
    compare_runs(0..20);
}

#[test]
#[ignore = "takes a minute"]
fn sweep_fast_and_general_paths_agree() {
    compare_runs(20..1000);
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
