//! Takes down the parser's operations as instructions.

use core::cell::OnceCell;
use core::mem;

use super::array::Array;
use super::code::{Function, Instruction, Literal, Operand};
use super::{Interpreter, NONE};
use crate::Port;
use crate::bc::names::{self, Name, Names};
use crate::bc::problem::Outcome;
use crate::bc::streams::{DialectRef, Severity, Streams};
use crate::bc::target::{Body, Op, Signature, Target};
use crate::dialect::Feature;
use crate::number::Integer;

/// Items for which each buffer keeps room, so that a short line runs however full memory is.
const ROOM: usize = 12;

impl<I: Integer, P: Port, D: DialectRef> Interpreter<'_, I, P, D> {
    #[inline]
    fn push(&mut self, op: Op, operand: Operand, argument: usize) -> Outcome {
        Ok(self.draft.code.push(Instruction {
            op,
            operand,
            argument,
        })?)
    }

    /// Makes the instruction at `at` jump to `to`.
    fn aim(&mut self, at: usize, to: usize) {
        if let Some(jump) = self.draft.code.get_mut(at) {
            jump.argument = to.wrapping_sub(at).wrapping_sub(1);
        }
    }

    /// Marks the statements since `start` that can be run whole: those like `i++` and `a = b`.
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn mark_statements(&mut self, start: usize) {
        let mut rest = self.draft.code.get_mut(start..).unwrap_or(&mut []);
        while let [load, later @ ..] = rest {
            if (load.op, load.operand) == (Op::Load, Operand::Variable) {
                load.operand = match later {
                    [store, ..] if store.op == Op::Store => Operand::Copied,
                    [change, store, next, ..]
                        if matches!(change.op, Op::Add | Op::Subtract)
                            && change.operand == Operand::Digit
                            && (store.op, store.argument) == (Op::Store, load.argument) =>
                    {
                        let is_tested = (next.op, next.operand) == (Op::Load, Operand::Variable)
                            && next.argument == load.argument;
                        if is_tested {
                            Operand::TestedCounter
                        } else {
                            Operand::Counter
                        }
                    }
                    _ => Operand::Variable,
                };
            }
            rest = later;
        }
    }

    /// Takes out the load of a variable or a constant that comes before the last operand, if that
    /// operand can change nothing. A sum or a product can use it afterwards, and spare the stack.
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn take_left_operand(&mut self) -> Option<Instruction> {
        let (mut earlier, mut wanted) = (&*self.draft.code, 1_usize);
        loop {
            let &last = earlier.split_off_last()?;
            if last.op == Op::Load && last.operand.is_named() {
                if wanted == 0 {
                    let at = earlier.len();
                    self.draft.code.remove_span(at, at + 1);
                    return Some(last);
                }
                wanted -= 1;
            } else if wanted == 0 || !last.op.is_operator() && last.op != Op::LoadElement {
                return None;
            } else if last.op != Op::LoadElement && last.operand == Operand::Popped {
                wanted += 1;
            }
        }
    }

    /// Turns each `op` since `start` into a jump to the end.
    fn resolve(&mut self, op: Op, start: usize) {
        let body = self.draft.code.get_mut(start..).unwrap_or(&mut []);
        for (distance, instruction) in body.iter_mut().rev().enumerate() {
            if instruction.op == op {
                (instruction.op, instruction.argument) = (Op::Jump, distance);
            }
        }
    }
}

impl<'a, I: Integer, P: Port, D: DialectRef> Target<'a> for Interpreter<'a, I, P, D> {
    type Port = P;
    type Dialect = D;

    const VERBATIM: bool = false;

    #[inline(always)]
    fn streams(&mut self) -> &mut Streams<'a, P, D> {
        &mut self.vm.streams
    }

    #[inline(always)]
    fn names(&mut self) -> &mut Names {
        &mut self.vm.names
    }

    #[inline(always)]
    fn signature(&mut self) -> &mut Signature {
        &mut self.draft.signature
    }

    #[inline(always)]
    fn here(&self) -> usize {
        self.draft.code.len()
    }

    fn emit(&mut self, op: Op, argument: usize) -> Outcome {
        let vm = &mut self.vm;
        if op.takes_name() {
            vm.make_name(argument)?;
        }
        if op.takes_array()
            && let Some(binding) = vm.bindings.get_mut(argument)
            && binding.array == NONE
        {
            vm.arrays.push(Array::default())?;
            binding.array = vm.arrays.len() - 1;
        }
        let (op, operand, argument) = match op {
            Op::Minus | Op::Test => return Ok(()),
            Op::Limits | Op::Warranty if vm.has(Feature::BUILT_INS) => {
                vm.describe(op);
                return Ok(());
            }
            Op::Call if vm.has(Feature::LASTING_LIBRARY_CALLS) && vm.means_library(argument) => {
                (Op::CallLibrary, Operand::Nothing, argument)
            }
            Op::Return if vm.has(Feature::COMPILES_ON_DEMAND) && self.draft.signature.void => {
                (Op::ReturnNothing, Operand::Nothing, 0)
            }
            Op::Load => (op, Operand::Variable, argument),
            Op::Store if names::is_built_in(argument) => {
                (Op::StoreBuiltIn, Operand::Popped, argument)
            }
            Op::Zero => (Op::Load, Operand::Digit, names::digit(0)),
            Op::Duplicate => (Op::Load, Operand::Top, 0),
            Op::Increment => (Op::Add, Operand::Digit, names::digit(1)),
            Op::Decrement => (Op::Subtract, Operand::Digit, names::digit(1)),
            _ if !op.takes_value() => (op, Operand::Nothing, argument),
            _ if op.is_operator()
                && let Some(last) = self.draft.code.last_mut()
                && last.op == Op::Load =>
            {
                last.op = op;
                return Ok(());
            }
            Op::Add | Op::Multiply
                if !I::SAVES_CODE
                    && let Some(left) = self.take_left_operand() =>
            {
                // The dialect with these operators gives a sum of two zeros the places of the first.
                let is_ordered = op == Op::Add && self.vm.has(Feature::POINT_OPERATORS);
                let operand = match left.operand {
                    operand if !is_ordered => operand,
                    Operand::Constant => Operand::LeftConstant,
                    _ => Operand::LeftVariable,
                };
                (op, operand, left.argument)
            }
            _ => (op, Operand::Popped, argument),
        };
        self.push(op, operand, argument)
    }

    fn literal(&mut self, op: Op, mut text: &[u8]) -> Outcome {
        let (mut stored, mut operand, mut is_negative) = (op, Operand::Nothing, false);
        if op == Op::Constant {
            (stored, operand) = (Op::Load, Operand::Constant);
            match text {
                [b'_', rest @ ..] if self.vm.has(Feature::DC_EXTRAS) => {
                    (text, is_negative) = (rest, true);
                }
                &[digit @ b'0'..=b'9'] => {
                    return self.push(stored, Operand::Digit, names::digit(digit - b'0'));
                }
                _ => {}
            }
        }
        let draft = &mut self.draft;
        let index = draft.literals.len();
        // Text without a literal would become a part of the next.
        draft.literals.reserve(1)?;
        draft.text.extend_from_slice(text)?;
        draft.literals.push(Literal {
            end: draft.text.len(),
            converted: OnceCell::new(),
        })?;
        self.push(stored, operand, index)?;
        if is_negative {
            self.emit(Op::Negate, 0)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn repeat(&mut self, from: usize, to: usize) -> Outcome {
        Ok(self.draft.code.repeat_span(from, to)?)
    }

    fn remove(&mut self, from: usize, to: usize) {
        self.draft.code.remove_span(from, to);
        for moved in self.draft.code.get_mut(from..).unwrap_or(&mut []) {
            if moved.op == Op::Repeat {
                moved.argument = moved.argument.wrapping_sub(to.wrapping_sub(from));
            }
        }
    }

    #[inline(always)]
    fn label(&mut self) -> Outcome<usize> {
        Ok(0)
    }

    fn close(&mut self, body: Body, start: usize, _: usize) -> Outcome {
        let mut end = self.here();
        match body {
            Body::If | Body::Else(_) => {}
            Body::Then => {
                self.push(Op::Jump, Operand::Nothing, 0)?;
                end += 1;
            }
            Body::Round => {
                if self.vm.has(Feature::EXTENSIONS) {
                    self.resolve(Op::Continue, start);
                }
                return Ok(());
            }
            Body::Loop => {
                if let Some(test) = self.draft.code.last_mut() {
                    (test.op, test.argument) = (Op::Repeat, start.wrapping_sub(1));
                }
                self.resolve(Op::Break, start);
                if !I::SAVES_CODE {
                    self.mark_statements(start);
                }
            }
            // Both ways end in one instruction, so no jump lands inside a later, fused one.
            Body::Operand(op) => {
                let last = match op {
                    _ if !self.vm.has(Feature::BOOLEAN_RESULTS) => Op::Load,
                    Op::And => Op::Truth,
                    _ => {
                        self.push(Op::Not, Operand::Popped, 0)?;
                        Op::Not
                    }
                };
                self.push(last, Operand::Popped, 0)?;
            }
        }
        self.aim(start.wrapping_sub(1), end);
        Ok(())
    }

    fn undefine(&mut self, name: Name) {
        // An empty definition also hides the library's function.
        self.draft.signature.name = name;
        if let Err(problem) = self.define() {
            self.report(Severity::Error, problem, b"");
        }
    }

    #[cfg_attr(target_arch = "msp430", optimize(size))]
    fn define(&mut self) -> Outcome {
        let signature = &self.draft.signature;
        for local in signature.locals.iter() {
            self.vm.make_name(local.name)?;
        }
        self.vm.make_name(signature.name)?;
        if let Some(binding) = self.vm.bindings.get_mut(signature.name) {
            if binding.function == NONE {
                self.functions.push(Function::default())?;
                binding.function = self.functions.len() - 1;
            }
            if let Some(function) = self.functions.get_mut(binding.function) {
                *function = mem::take(&mut self.draft);
            }
        }
        Ok(())
    }

    fn is_void(&self, name: Name) -> bool {
        let defined = self.functions.get(self.vm.binding(name).function);
        match defined {
            _ if name == self.draft.signature.name => self.draft.signature.void,
            Some(function) => function.signature.void,
            None => false,
        }
    }

    fn run(&mut self) {
        if !self.is_abandoned {
            self.is_abandoned = self.vm.run_line(&self.functions, &self.draft).is_err();
        }
        self.draft.code.clear();
        self.draft.literals.clear();
        self.draft.text.clear();
    }

    fn reset(&mut self) {
        self.is_abandoned = false;
        self.draft.code.shed(ROOM);
        self.draft.literals.shed(ROOM / 2);
        self.draft.text.shed(ROOM * 2);
        let signature = &mut self.draft.signature;
        (signature.name, signature.void, signature.arrays) = (names::MAIN, false, 0);
        if self.vm.streams.has(Feature::COMPILES_ON_DEMAND) {
            signature.restores_globals = false;
        }
        signature.locals.clear();
        self.vm.stack.shed(ROOM);
        self.vm.passed.shed(0);
        self.vm.arrays.trim();
        self.make_room();
    }
}
