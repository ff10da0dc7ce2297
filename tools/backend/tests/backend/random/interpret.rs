//! Runs a random program directly.

use super::operations::{mask, resize};
use super::{Address, Area, Function, Index, Input, MEMORY, Program, Statement};

struct Interpreter<'a> {
    program: &'a Program,
    /// The global array, and then the local array of each call in progress.
    memory: Vec<u8>,
    checksum: u16,
}

struct Frame<'a> {
    function: &'a Function,
    values: Vec<u128>,
    local: usize,
    passed: usize,
    trip: usize,
}

/// The global array at the end, and the checksum of what each call left in its odd variables.
pub(super) fn run(program: &Program) -> (Vec<u8>, u16) {
    let mut interpreter = Interpreter {
        program,
        memory: program.memory.clone(),
        checksum: 0,
    };
    interpreter.call(program.functions.len() - 1, 0, &[]);
    (interpreter.memory, interpreter.checksum)
}

impl Frame<'_> {
    fn bits(&self, variable: usize) -> u32 {
        self.function.variables[variable].0
    }

    fn get(&self, input: Input, bits: u32, signed: bool) -> u128 {
        match input {
            Input::Variable(variable) => {
                resize(self.values[variable], self.bits(variable), bits, signed)
            }
            Input::Constant(constant) => constant,
        }
    }

    fn length(&self, length: Input) -> usize {
        self.get(length, 4, false) as usize
    }

    fn start(&self, area: Area) -> usize {
        match area {
            Area::Global => 0,
            Area::Local => self.local,
            Area::Passed => self.passed,
        }
    }

    fn at(&self, address: Address) -> usize {
        let index = address.index.map_or(0, |(index, scale)| match index {
            Index::Variable(variable) => (self.values[variable] as usize & 7) * scale,
            Index::Trip => self.trip * scale,
        });
        self.start(address.area) + address.offset + index
    }
}

impl Interpreter<'_> {
    fn call(&mut self, callee: usize, passed: usize, args: &[u128]) -> Vec<u128> {
        let function = &self.program.functions[callee];
        let mut values: Vec<_> = function
            .variables
            .iter()
            .map(|variable| variable.1)
            .collect();
        values[..args.len()].copy_from_slice(args);
        let mut frame = Frame {
            function,
            values,
            local: self.memory.len(),
            passed,
            trip: 0,
        };
        self.memory.extend_from_within(..MEMORY);
        self.block(&function.body, &mut frame);
        self.memory.truncate(frame.local);
        for (variable, &value) in frame.values.iter().enumerate().skip(1).step_by(2) {
            for word in 0..frame.bits(variable).div_ceil(16) {
                self.checksum = self
                    .checksum
                    .wrapping_mul(31)
                    .wrapping_add((value >> (16 * word)) as u16);
            }
        }
        function
            .results
            .iter()
            .map(|&variable| frame.values[variable])
            .collect()
    }

    fn block(&mut self, statements: &[Statement], frame: &mut Frame) {
        statements
            .iter()
            .for_each(|statement| self.statement(statement, frame));
    }

    fn statement(&mut self, statement: &Statement, frame: &mut Frame) {
        match *statement {
            Statement::Compute {
                result,
                operation,
                bits,
                inputs,
                signed,
            } => {
                let value =
                    operation.apply(inputs.map(|input| frame.get(input, bits, signed)), bits);
                frame.values[result] = resize(
                    value,
                    operation.result_bits(bits),
                    frame.bits(result),
                    signed,
                );
            }
            Statement::Load(variable, address) => {
                let bytes = &self.memory[frame.at(address)..][..frame.bits(variable) as usize / 8];
                frame.values[variable] = bytes
                    .iter()
                    .rev()
                    .fold(0, |high, &byte| high << 8 | u128::from(byte));
            }
            Statement::Store(variable, address) => {
                let bytes =
                    &frame.values[variable].to_le_bytes()[..frame.bits(variable) as usize / 8];
                self.memory[frame.at(address)..][..bytes.len()].copy_from_slice(bytes);
            }
            Statement::Copy { to, from, length } => {
                self.memory.copy_within(
                    frame.at(from)..frame.at(from) + frame.length(length),
                    frame.at(to),
                );
            }
            Statement::Fill { to, byte, length } => {
                self.memory[frame.at(to)..][..frame.length(length)]
                    .fill(frame.get(byte, 8, false) as u8);
            }
            Statement::Swap(a, b) => {
                let (x, y) = (
                    mask(frame.values[b], frame.bits(a)),
                    mask(frame.values[a], frame.bits(b)),
                );
                (frame.values[a], frame.values[b]) = (x, y);
            }
            Statement::If(variable, ref arms) => {
                self.block(&arms[usize::from(frame.values[variable] == 0)], frame)
            }
            Statement::Switch(variable, ref cases, ref arms) => {
                let case = cases.iter().find(|case| case.0 == frame.values[variable]);
                self.block(&arms[case.map_or(0, |case| case.1)], frame);
            }
            Statement::Loop(variable, ref body) => {
                let outer = frame.trip;
                for trip in 0..frame.values[variable] as usize & 3 {
                    frame.trip = trip;
                    self.block(body, frame);
                }
                frame.trip = outer;
            }
            Statement::Call {
                callee,
                area,
                ref args,
                ref results,
                ..
            } => {
                let widths = &self.program.functions[callee].variables;
                let args: Vec<_> = args
                    .iter()
                    .zip(widths)
                    .map(|(&arg, width)| mask(frame.values[arg], width.0))
                    .collect();
                for (&result, value) in
                    results
                        .iter()
                        .zip(self.call(callee, frame.start(area), &args))
                {
                    frame.values[result] = mask(value, frame.bits(result));
                }
            }
        }
    }
}
