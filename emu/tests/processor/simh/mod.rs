//! Single random instructions, run here and on SIMH.
//!
//! A batch shares one memory image and one SIMH process. Each case sets every register, steps, and
//! examines the registers and the words that we changed; the whole of memory is compared at the
//! end. A case that traps takes a second step, through the vector and a NOP, so that the frame is
//! compared too.

mod batch;
mod departures;

use bc11_emu::{Machine, Model, Stop};
use fastrand::Rng;

use self::batch::Batch;
use crate::random;

const BATCH: usize = 2500;
const CASES_PER_MAP: usize = 50;

#[derive(Clone, Debug)]
struct Case {
    words: [u16; 3],
    pc: u16,
    psw: u16,
    r: [u16; 6],
    stack_pointers: [u16; 4],
    fps: u16,
    accumulators: [u64; 6],
    mmr0: u16,
}

impl Case {
    fn new(rng: &mut Rng, model: Model, mapped: bool) -> Self {
        let mut stack_pointers = [(); 4].map(|()| random::word(rng));
        stack_pointers[0] = match rng.u8(..16) {
            0 => rng.u16(0o360..0o410),
            _ => rng.u16(0o1000..0o37_000),
        } & !1;
        Self {
            words: [random::opcode(rng), random::word(rng), random::word(rng)],
            pc: rng.u16(0o20_000..0o37_000) & !1,
            psw: random::psw(rng, model),
            r: [(); 6].map(|()| random::word(rng)),
            stack_pointers,
            fps: rng.u16(..) & 0o147_757,
            accumulators: [(); 6].map(|()| random::accumulator(rng)),
            mmr0: match mapped {
                true if model.has_split_spaces() && !model.has_qbus() => 1 | rng.u16(..2) << 9,
                _ => mapped.into(),
            },
        }
    }

    fn is_float(&self) -> bool {
        self.words[0] >= 0o170_000
    }

    fn load(&self, machine: &mut Machine) {
        let model = machine.config().model;
        machine.start(self.pc);
        machine.set_psw(self.psw);
        for (n, &value) in self.r.iter().enumerate() {
            machine.set_register(n, value);
            machine.set_banked_register(usize::from(self.psw & 0o4000 == 0), n, 0);
        }
        for &mode in random::modes(model) {
            machine.set_stack_pointer(mode, self.stack_pointers[mode as usize]);
        }
        let fp = machine.floating_point_mut();
        (fp.status, fp.accumulators) = (self.fps, self.accumulators);
        (fp.error_code, fp.error_address) = (0, 0);
        for (address, word) in (u32::from(self.pc)..).step_by(2).zip(self.words) {
            machine.poke(address, word).unwrap();
        }
    }
}

/// What happened here.
struct Outcome {
    before: Vec<u8>,
    stop: Stop,
    vector: Option<u16>,
    /// The trap that the instruction raised. A stack warning may follow it.
    first_vector: Option<u16>,
    frames: usize,
    /// It jumped among the handlers by chance.
    strayed: bool,
    /// Were it a FIS instruction, its operand B and the first word of A.
    fis_operands: [u16; 3],
}

fn compare(first_seed: u64, batches: u64) {
    let mut left_out = std::collections::BTreeMap::<_, u32>::new();
    let mut differing = 0;
    for seed in first_seed..first_seed + batches {
        let mut rng = Rng::with_seed(seed);
        let mut batch = Batch::new(&mut rng, Model::ALL[seed as usize % Model::ALL.len()]);
        for group in 1..=BATCH / CASES_PER_MAP {
            let mapped = batch.model.has_mmu() && group % 2 == 0;
            if mapped {
                batch.remap(&mut rng);
            }
            while batch.cases.len() < group * CASES_PER_MAP {
                if let Err(reason) = batch.add(Case::new(&mut rng, batch.model, mapped)) {
                    *left_out.entry(reason).or_default() += 1;
                }
            }
            if mapped {
                batch.check_pages();
            }
        }
        let found = batch.disagreements().into_iter();
        differing += found
            .inspect(|report| println!("seed {seed}: {report:.300}"))
            .count();
    }
    println!(
        "compared {}; left out {left_out:#?}",
        batches * BATCH as u64
    );
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/machine.md"))
            .unwrap();
    for &reason in left_out
        .keys()
        .filter(|&&reason| reason != batch::NOT_DRAWN)
    {
        assert!(
            manual.contains(&format!("| {reason} |")),
            "docs/machine.md does not list {reason}"
        );
    }
    assert_eq!(differing, 0, "cases differ");
}

#[test]
#[ignore = "needs simh"]
fn random_instructions_agree() {
    compare(0, 2 * Model::ALL.len() as u64);
}

#[test]
#[ignore = "needs simh"]
fn sweep_a_million_random_instructions_agree() {
    compare(1000, 400);
}
