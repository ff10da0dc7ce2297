//! Random programs, each written as IR and also interpreted, must leave the same memory.
//!
//! `BC11_SEEDS=FROM..TO` runs other seeds. A failure leaves its IR in the temporary folder.

mod generate;
mod interpret;
mod operations;
mod write;

use bc11_emu::Model;

use self::operations::Operation;
use crate::harness::Run;

/// The bytes of the global array, and of each function's local one.
const MEMORY: usize = 96;

#[derive(Clone, Copy)]
enum Input {
    Variable(usize),
    Constant(u128),
}

#[derive(Clone, Copy)]
enum Area {
    Global,
    Local,
    /// What the caller passed: the global array, or the caller's local one.
    Passed,
}

/// `area + offset + (index & 7) * scale`, or without the mask for a loop's own index.
#[derive(Clone, Copy)]
struct Address {
    area: Area,
    offset: usize,
    index: Option<(Index, usize)>,
    aligned: bool,
}

#[derive(Clone, Copy)]
enum Index {
    Variable(usize),
    Trip,
}

enum Statement {
    /// The inputs are resized to `bits`, and the result to its variable, by sign if `signed`.
    Compute {
        result: usize,
        operation: Operation,
        bits: u32,
        inputs: [Input; 3],
        signed: bool,
    },
    Load(usize, Address),
    Store(usize, Address),
    /// `memmove`, which is written as `memcpy` where they cannot overlap. A variable length is masked to 15.
    Copy {
        to: Address,
        from: Address,
        length: Input,
    },
    Fill {
        to: Address,
        byte: Input,
        length: Input,
    },
    Swap(usize, usize),
    If(usize, [Vec<Statement>; 2]),
    /// Each case chooses an arm. The first arm is the default.
    Switch(usize, Vec<(u128, usize)>, Vec<Vec<Statement>>),
    /// Runs `variable & 3` times.
    Loop(usize, Vec<Statement>),
    Call {
        callee: usize,
        indirect: bool,
        area: Area,
        args: Vec<usize>,
        results: Vec<usize>,
    },
}

struct Function {
    /// The width and first value of each variable. The first few are parameters.
    variables: Vec<(u32, u128)>,
    parameters: usize,
    results: Vec<usize>,
    body: Vec<Statement>,
    hot: bool,
}

/// Each function calls only earlier ones, and the last is `main`.
struct Program {
    functions: Vec<Function>,
    memory: Vec<u8>,
}

/// The IR of a seed's program.
pub(crate) fn module(seed: u64) -> String {
    write::module(&generate::program(seed))
}

fn check(seed: u64) -> Result<(), String> {
    let program = generate::program(seed);
    let ir = write::module(&program);
    // These two differ in the order of an instruction's side effects.
    let model = [Model::PDP11_70, Model::PDP11_40][seed as usize % 2];
    let verdict = Run::try_of(&ir, model).and_then(|run| {
        let (memory, checksum) = interpret::run(&program);
        let agrees =
            run.variable("memory") == memory && run.variable("checksum") == checksum.to_le_bytes();
        agrees.then_some(()).ok_or("the results differ".into())
    });
    verdict.map_err(|fault| {
        let path = std::env::temp_dir().join(format!("bc11-seed-{seed}.ll"));
        std::fs::write(&path, &ir).unwrap();
        format!("{} ({} lines): {fault}", path.display(), ir.lines().count())
    })
}

#[test]
fn compiled_programs_agree_with_their_interpretation() {
    let seeds = std::env::var("BC11_SEEDS").unwrap_or("0..250".into());
    let (from, to) = seeds.split_once("..").expect("BC11_SEEDS is FROM..TO");
    let faults = (from.parse().unwrap()..to.parse().unwrap()).filter_map(|seed| check(seed).err());
    let faults: Vec<_> = faults.take(12).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
