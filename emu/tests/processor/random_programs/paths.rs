//! Runs one machine in every way that there is, and compares the results.

use std::cell::Cell;

use bc11_emu::translation::{Block, Core, Costs, Translator};
use bc11_emu::{Budget, Execution, Machine, Mode, Stop};
use fastrand::Rng;

use crate::random;

thread_local! {
    static TRANSLATED: Cell<u64> = const { Cell::new(0) };
}

/// The real translator, but it counts what it runs, or is soon full.
struct Spy {
    inner: Box<dyn Translator>,
    batches_left: Option<u32>,
}

fn spy(batches_left: Option<u32>) -> Option<Box<dyn Translator>> {
    let inner = bc11_translator::new()?;
    Some(Box::new(Spy {
        inner,
        batches_left,
    }))
}

impl Translator for Spy {
    fn translate(&mut self, blocks: &[&Block], costs: Costs) -> Option<u32> {
        if let Some(left) = &mut self.batches_left {
            *left = left.checked_sub(1)?;
        }
        self.inner.translate(blocks, costs)
    }

    fn select(&mut self, translation: u32, context: usize) {
        self.inner.select(translation, context);
    }

    fn run(&mut self, core: &mut Core) -> bool {
        let room = core.trail().1;
        let declined = self.inner.run(core);
        if self.batches_left.is_none() {
            TRANSLATED.set(TRANSLATED.get() + (room - core.trail().1) as u64);
        }
        declined
    }
}

/// Each with whether its runs are cut into slices.
const PATHS: [(&str, Execution, bool); 6] = [
    ("blocks", Execution::Blocks, false),
    ("translated", Execution::TranslateAll(|| spy(None)), false),
    ("sliced general", Execution::General, true),
    (
        "sliced, with translation refused",
        Execution::TranslateAll(|| None),
        true,
    ),
    (
        "sliced, with the translator often full",
        Execution::TranslateAll(|| spy(Some(300))),
        true,
    ),
    (
        "sliced, with hot code translated",
        Execution::TranslateHot(bc11_translator::new),
        true,
    ),
];

/// Runs until the count is `end`, or something else stops it.
fn run_to(machine: &mut Machine, end: u64, mut slicer: Option<&mut Rng>) -> Stop {
    loop {
        let mut budget = Budget::instructions(end - machine.instructions());
        if let Some(rng) = &mut slicer {
            let size = 1 << rng.u8(..10);
            budget = budget.and_instructions(rng.u64(1..=size));
            budget = budget.and_time(rng.u64(1..=4000 * size));
        }
        let stop = machine.run(budget);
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
    let counts = [Mode::Kernel, Mode::User].map(|mode| machine.instructions_in(mode));
    (
        (machine.registers(), machine.psw(), machine.history()),
        (machine.now(), counts, machine.mmr(), machine.lamps()),
        (machine.floating_point().clone(), pages),
    )
}

/// Before each round of `length` instructions, the host calls `disturb`. Gives how many
/// instructions ran as translations on the path that translates all, and how many ran.
pub(super) fn compare(
    start: &Machine,
    seed: u64,
    rounds: u32,
    length: u64,
    disturb: fn(&mut Rng, &mut Machine),
) -> (u64, u64) {
    let running = |execution| {
        let mut machine = start.clone();
        machine.set_execution(execution);
        machine
    };
    let snapshot = |machine: &Machine| postcard::to_stdvec(machine).unwrap();
    let mut reference = running(Execution::General);
    let mut others = PATHS.map(|(_, execution, _)| running(execution));
    let (mut rng, mut slicer) = (Rng::with_seed(seed), Rng::with_seed(!seed));
    TRANSLATED.set(0);
    for round in 1..=rounds {
        let rng = rng.fork();
        disturb(&mut rng.clone(), &mut reference);
        let end = reference.instructions() + length;
        let expected = (run_to(&mut reference, end, None), visible(&reference));
        let whole = (round % (rounds / 2) == 0).then(|| snapshot(&reference));
        for (machine, (path, execution, sliced)) in others.iter_mut().zip(PATHS) {
            disturb(&mut rng.clone(), machine);
            let stop = run_to(machine, end, sliced.then_some(&mut slicer));
            let place = format_args!("seed {seed}, round {round}, {path}");
            assert_eq!((stop, visible(machine)), expected, "{place}");
            assert!(machine.memory() == reference.memory(), "{place}: memory");
            if let Some(whole) = &whole {
                assert!(snapshot(machine) == *whole, "{place}: snapshot");
                *machine = postcard::from_bytes(whole).unwrap();
                machine.set_execution(execution);
            }
        }
        if whole.is_some() {
            // A snapshot leaves out the breakpoints, and which was last reported.
            reference = postcard::from_bytes(&snapshot(&reference)).unwrap();
            reference.set_execution(Execution::General);
        }
    }
    (TRANSLATED.get(), reference.instructions())
}
