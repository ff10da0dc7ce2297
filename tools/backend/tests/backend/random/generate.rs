//! Makes a random program. Each seed has its own mix of widths, size and register pressure.

use fastrand::Rng;

use super::operations::{CHECKED, COMMON, COSTLY, INTRINSICS, Operation, PREDICATES, mask};
use super::{Address, Area, Function, Index, Input, MEMORY, Program, Statement};

const MIXES: [&[u32]; 6] = [
    &[16],
    &[16, 16, 16, 8, 1],
    &[8, 8, 16, 1],
    &[16, 16, 32, 32, 8, 1],
    &[1, 8, 16, 24, 32, 48, 64],
    &[1, 3, 8, 12, 16, 17, 32, 40, 64, 128],
];

struct Generator {
    rng: Rng,
    widths: &'static [u32],
    functions: Vec<Function>,
    variables: Vec<(u32, u128)>,
}

pub(super) fn program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let memory = (0..MEMORY).map(|_| rng.u8(..)).collect();
    let (widths, count, length) = (
        MIXES[rng.usize(..MIXES.len())],
        rng.usize(2..5),
        rng.usize(2..14),
    );
    let mut generator = Generator {
        rng,
        widths,
        functions: Vec::new(),
        variables: Vec::new(),
    };
    for index in 0..count {
        let function = generator.function(length, index + 1 == count);
        generator.functions.push(function);
    }
    Program {
        functions: generator.functions,
        memory,
    }
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// Mostly the values at which arithmetic goes wrong.
    fn constant(&mut self, bits: u32) -> u128 {
        let power = 1u128 << self.rng.u32(..bits);
        let edge = self.pick(&[
            0x7f,
            0x80,
            0xff,
            0xff00,
            0x7fff,
            0x8000,
            0xffff,
            10000,
            1 << (bits - 1),
        ]);
        let (small, any) = (self.rng.i128(-4..=17) as u128, self.rng.u128(..));
        mask(
            self.pick(&[
                0,
                1,
                small,
                small,
                power,
                power - 1,
                edge,
                edge - 1,
                any,
                any >> 114,
                u128::MAX,
            ]),
            bits,
        )
    }

    fn variable(&mut self) -> usize {
        self.rng.usize(..self.variables.len())
    }

    fn variables(&mut self, count: usize) -> Vec<usize> {
        (0..count).map(|_| self.variable()).collect()
    }

    fn input(&mut self, bits: u32) -> Input {
        if self.rng.u8(..3) == 0 {
            Input::Constant(self.constant(bits))
        } else {
            Input::Variable(self.variable())
        }
    }

    fn function(&mut self, length: usize, is_main: bool) -> Function {
        let variable = |this: &mut Self| {
            let bits = this.pick(this.widths);
            (bits, this.constant(bits))
        };
        self.variables = (0..self.rng.usize(1..12)).map(|_| variable(self)).collect();
        let parameters = if is_main {
            0
        } else {
            self.rng.usize(..=self.variables.len().min(6))
        };
        // Loading the rest keeps them from being folded away.
        let mut body: Vec<_> = (parameters..self.variables.len())
            .filter_map(|variable| self.first_load(variable))
            .collect();
        body.extend(self.statements(length, 0, false));
        let count = if is_main { 0 } else { self.rng.usize(..3) };
        let (results, hot) = (self.variables(count), self.rng.bool());
        Function {
            variables: self.variables.clone(),
            parameters,
            results,
            body,
            hot,
        }
    }

    fn first_load(&mut self, variable: usize) -> Option<Statement> {
        (self.variables[variable].0.is_multiple_of(8) && self.rng.u8(..4) > 0)
            .then(|| Statement::Load(variable, self.address(false)))
    }

    fn address(&mut self, in_loop: bool) -> Address {
        let aligned = self.rng.u8(..4) > 0;
        let unit = if aligned { 2 } else { 1 };
        let index = match self.rng.u8(..4) {
            0 => Some((
                Index::Variable(self.variable()),
                unit * self.rng.usize(1..4),
            )),
            1 | 2 if in_loop => Some((Index::Trip, unit * self.pick(&[1, 1, 2, 3]))),
            _ => None,
        };
        let offset = unit * self.pick(&[0, 0, 1, 1, 2, 3, 5, 16]);
        Address {
            area: self.pick(&[Area::Global, Area::Local, Area::Passed, Area::Passed]),
            offset,
            index,
            aligned,
        }
    }

    fn statements(&mut self, most: usize, depth: u32, in_loop: bool) -> Vec<Statement> {
        (0..self.rng.usize(most / 3..=most))
            .flat_map(|_| self.statement(depth, in_loop))
            .collect()
    }

    fn length(&mut self) -> Input {
        if self.rng.u8(..4) == 0 {
            Input::Variable(self.variable())
        } else {
            Input::Constant(self.rng.u128(..=20))
        }
    }

    fn statement(&mut self, depth: u32, in_loop: bool) -> Vec<Statement> {
        let (variable, address) = (self.variable(), self.address(in_loop));
        let in_bytes = self.variables[variable].0.is_multiple_of(8);
        let arm = |this: &mut Self, most| this.statements(most, depth + 1, in_loop);
        vec![match self.rng.u8(..32) {
            0..=3 if in_bytes => Statement::Load(variable, address),
            4..=6 if in_bytes => Statement::Store(variable, address),
            7 | 8 if in_bytes => {
                let target = if self.rng.bool() {
                    address
                } else {
                    self.address(in_loop)
                };
                return vec![
                    Statement::Load(variable, address),
                    self.compute(variable, variable),
                    Statement::Store(variable, target),
                ];
            }
            9 => Statement::Copy {
                to: address,
                from: self.address(in_loop),
                length: self.length(),
            },
            10 => Statement::Fill {
                to: address,
                byte: self.input(8),
                length: self.length(),
            },
            11 => Statement::Swap(variable, self.variable()),
            12..=14 if depth < 3 => {
                let (source, arms) = (self.variable(), [arm(self, 3), arm(self, 2)]);
                return vec![
                    self.compute(variable, source),
                    Statement::If(variable, arms),
                ];
            }
            15 if depth < 2 && self.variables[variable].0 >= 8 => {
                return self.switch(variable, depth, in_loop);
            }
            16 | 17 if depth < 2 => Statement::Loop(variable, self.statements(5, depth + 1, true)),
            18..=21 if !self.functions.is_empty() => {
                let callee = self.rng.usize(..self.functions.len());
                let (args, results) = (
                    self.functions[callee].parameters,
                    self.functions[callee].results.len(),
                );
                let (args, results) = (self.variables(args), self.variables(results));
                Statement::Call {
                    callee,
                    indirect: self.rng.u8(..4) == 0,
                    area: address.area,
                    args,
                    results,
                }
            }
            _ => {
                let source = self.variable();
                self.compute(variable, source)
            }
        }]
    }

    fn switch(&mut self, variable: usize, depth: u32, in_loop: bool) -> Vec<Statement> {
        let arms: Vec<_> = (0..self.rng.usize(2..6))
            .map(|_| self.statements(2, depth + 1, in_loop))
            .collect();
        let (bits, base, span) = (
            self.variables[variable].0,
            self.pick(&[0, 0, 4, 120]),
            self.pick(&[3, 7, 15, 63]),
        );
        let mut cases: Vec<_> = (0..self.rng.usize(1..20))
            .map(|_| (base + self.rng.u128(..=span), self.rng.usize(..arms.len())))
            .collect();
        cases.extend(self.rng.bool().then(|| (self.constant(bits), 1)));
        cases.sort_unstable();
        cases.dedup_by_key(|case| case.0);
        let step = |name, constant| {
            let inputs = [
                Input::Variable(variable),
                Input::Constant(constant),
                Input::Constant(0),
            ];
            Statement::Compute {
                result: variable,
                operation: Operation::Binary(name),
                bits,
                inputs,
                signed: false,
            }
        };
        let aim = self.rng.u8(..4) > 0;
        let mut statements = if aim {
            vec![step("and", span), step("add", base)]
        } else {
            Vec::new()
        };
        statements.push(Statement::Switch(variable, cases, arms));
        statements
    }

    fn compute(&mut self, result: usize, source: usize) -> Statement {
        let other = self.pick(self.widths);
        let bits = self.pick(&[self.variables[result].0, self.variables[source].0, other]);
        let operation = match self.rng.u8(..16) {
            _ if bits == 1 => Operation::Binary(self.pick(&["and", "or", "xor", "add"])),
            0..=2 => Operation::Binary(self.pick(&COSTLY)),
            3..=6 => Operation::Compare(self.pick(&PREDICATES)),
            7 | 8 => Operation::Select,
            9 => match self.pick(&INTRINSICS) {
                "bswap" if !bits.is_multiple_of(16) => Operation::Select,
                name => Operation::Intrinsic(name),
            },
            10 => Operation::Overflow(self.pick(&CHECKED), self.rng.usize(..2)),
            _ => Operation::Binary(self.pick(&COMMON)),
        };
        let mut inputs = [Input::Variable(source), self.input(bits), self.input(bits)];
        if self.rng.u8(..6) == 0 {
            inputs.swap(0, 1);
        }
        Statement::Compute {
            result,
            operation,
            bits,
            inputs,
            signed: self.rng.u8(..3) == 0,
        }
    }
}
