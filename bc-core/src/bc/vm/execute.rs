//! The loop that runs instructions.

use core::cmp::Ordering;
use core::mem;

use super::code::{Function, Instruction, Operand, UNCONVERTED};
use super::frames::{Calls, Frame};
use super::words::word;
use super::{PassedArray, Vm};
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::{DialectRef, Severity};
use crate::bc::target::Op;
use crate::dialect::{Aftermath, Feature};
use crate::number::{Integer, Number};
use crate::{Error, Port};

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Runs top-level code. A failure has been reported, and every local restored.
    pub(super) fn run_line(&mut self, functions: &[Function<I>], line: &Function<I>) -> Outcome {
        let mut calls = Calls::of_line(line, functions);
        while let Err(problem) = self.execute(&mut calls) {
            if !self.recover(problem, &mut calls) {
                return Err(Problem::Reported);
            }
        }
        Ok(())
    }

    /// Reports a problem, and says whether the line goes on. If not, every call has been left.
    #[inline(always)]
    pub(super) fn recover(&mut self, problem: Problem, calls: &mut Calls<I>) -> bool {
        if problem == Error::Interrupted.into() {
            // This clears the flag, if it was the arithmetic that saw it.
            let _ = self.streams.port.check();
        }
        let goes_on = self.report(Severity::Error, problem, calls.name()).is_ok()
            && self.streams.dialect.aftermath == Aftermath::GoOn
            && problem.spoils_only_a_value()
            && self.skip_statement(calls);
        while !goes_on && self.leave(calls) {}
        goes_on
    }

    /// Counts a step of a sliced run, which can go on from the next instruction.
    #[inline(always)]
    fn count_step(&mut self) -> Outcome {
        if self.streams.port.should_pause() {
            return Err(Problem::Paused);
        }
        Ok(())
    }

    /// Passes over all that would have used a value that is missing. False if that is all the code.
    fn skip_statement(&mut self, calls: &mut Calls<I>) -> bool {
        // The instruction that failed is looked at again: it may itself end the statement.
        let mut at = calls.current.next.wrapping_sub(1);
        loop {
            let frame = &mut calls.current;
            let Some(instruction) = frame.function.code.get(at) else {
                return false;
            };
            at += 1;
            match instruction.op {
                Op::Return => {
                    if !self.leave(calls) {
                        return false;
                    }
                    at = calls.current.next;
                    continue;
                }
                Op::Branch => at = at.wrapping_add(instruction.argument),
                Op::Print | Op::PrintItem | Op::Discard | Op::Repeat => {}
                _ => continue,
            }
            frame.next = at;
            self.stack
                .truncate(frame.bottom + frame.function.signature.locals.len());
            self.forget_passed();
            return true;
        }
    }

    /// Runs until the outermost code of `calls` ends or something fails.
    #[inline(never)]
    pub(super) fn execute(&mut self, calls: &mut Calls<I>) -> Outcome {
        let mut code = &*calls.current.function.code;
        loop {
            let Some(instruction) = code.get(calls.current.next) else {
                return self.streams.port.check().map_err(Problem::from);
            };
            let &Instruction {
                op,
                operand,
                argument,
            } = instruction;
            calls.current.next += 1;
            let loaded = (op == Op::Load).then(|| self.operand_word(&calls.current, instruction));
            let held = if let Some(Some(held)) = loaded {
                held
            } else {
                let mut value = match operand {
                    Operand::Popped => self.stack.pop().ok_or(Problem::Internal)?,
                    Operand::Variable => self.variable(argument)?.try_clone()?,
                    Operand::Digit => Number::small(argument as i16),
                    Operand::Constant => self.constant(&calls.current, argument)?,
                    Operand::Top => self.stack.last().ok_or(Problem::Internal)?.try_clone()?,
                    Operand::Nothing => Number::default(),
                };
                match op {
                    Op::Load => {}
                    Op::Less
                    | Op::Equal
                    | Op::LessOrEqual
                    | Op::Greater
                    | Op::NotEqual
                    | Op::GreaterOrEqual => {
                        let left = self.top()?;
                        let accepted = match left.compare(&value)? {
                            Ordering::Less => Op::Less,
                            Ordering::Equal => Op::Equal,
                            Ordering::Greater => Op::Greater,
                        };
                        *left = Number::small((op as u8 & accepted as u8 != 0).into());
                        continue;
                    }
                    Op::Add => {
                        self.top()?.add(&value)?;
                        continue;
                    }
                    Op::Subtract => {
                        self.top()?.subtract(&value)?;
                        continue;
                    }
                    Op::Multiply => {
                        self.make_room();
                        let precision = self.precision();
                        self.top()?.multiply(&value, precision)?;
                        continue;
                    }
                    Op::Divide | Op::Remainder => {
                        self.make_room();
                        let precision = self.precision();
                        let left = self.top()?;
                        let result = if op == Op::Divide {
                            left.divide(&value, precision)
                        } else {
                            left.remainder(&value, precision)
                        };
                        if let Err(error) = result {
                            self.substitute_result(error, op, &mut value, calls.name())?;
                        }
                        continue;
                    }
                    Op::Store if !names::is_built_in(argument) => {
                        *self.variable(argument)? = value;
                        continue;
                    }
                    Op::LoadElement => self.load_element(argument, &mut value)?,
                    Op::StoreElement | Op::StoreUnder => {
                        self.store_element(op, argument, &mut value)?;
                        continue;
                    }
                    Op::Branch | Op::Jump => {
                        if value.is_zero() {
                            calls.current.next += argument;
                        }
                        continue;
                    }
                    Op::Repeat => {
                        if !value.is_zero() {
                            self.streams.port.check()?;
                            calls.current.next -= argument;
                            self.count_step()?;
                        }
                        continue;
                    }
                    Op::Call => {
                        let count = argument_count(code, &mut calls.current);
                        self.call(calls, argument, count)?;
                        self.count_step()?;
                        code = &calls.current.function.code;
                        continue;
                    }
                    Op::Return => {
                        if !self.leave(calls) {
                            // Only the oldest dialects let `return` stand outside a function.
                            return Ok(());
                        }
                        code = &calls.current.function.code;
                    }
                    Op::Discard => continue,
                    _ => {
                        if !self.execute_rare_op(op, argument, &mut value, calls)? {
                            continue;
                        }
                    }
                }
                let Some(held) = word(&value) else {
                    self.stack.push(value)?;
                    continue;
                };
                held
            };
            self.run_words(calls, held)?;
            code = &calls.current.function.code;
        }
    }

    /// Runs an instruction whose speed hardly matters, and says whether to push the value.
    #[inline(never)]
    fn execute_rare_op(
        &mut self,
        op: Op,
        argument: usize,
        value: &mut Number<I>,
        calls: &mut Calls<I>,
    ) -> Outcome<bool> {
        let (precision, rules) = (self.precision(), self.rules());
        let (extended, built_ins) = (self.has(Feature::EXTENSIONS), self.has(Feature::BUILT_INS));
        match op {
            Op::Negate => value.negate()?,
            Op::Sqrt => {
                self.make_room();
                value.sqrt(precision, rules)?;
            }
            Op::Length => value.set(value.length(precision, rules)?)?,
            Op::ScaleOf => value.set(value.scale())?,
            Op::Not if extended => value.set(value.is_zero().into())?,
            Op::Truth if self.has(Feature::BOOLEAN_RESULTS) => {
                if !value.is_zero() {
                    value.set(1)?;
                }
            }
            Op::And | Op::Or if extended => {
                let is_decided = value.is_zero() == (op == Op::And);
                if is_decided {
                    calls.current.next += argument;
                }
                return Ok(is_decided);
            }
            Op::Tuck if self.has(Feature::SUBSCRIPT_FIRST) => {
                let subscript = mem::replace(self.top()?, value.try_clone()?);
                self.stack.push(subscript)?;
            }
            Op::PassArray => self.passed.push(PassedArray {
                position: self.stack.len(),
                array: self.binding(argument).array,
            })?,
            Op::PopVariable if self.has(Feature::DC_EXTRAS) => self.uncover(argument, value)?,
            Op::Read if self.streams.port.is_sliced() => return Err(Problem::Reading),
            Op::Read if built_ins => self.read(value)?,
            Op::Random if built_ins => self.random(value)?,
            _ => {
                match op {
                    Op::Power => self.power(value, calls.name())?,
                    Op::Store => self.store_built_in(argument, value, calls.name())?,
                    Op::PushVariable if self.has(Feature::DC_EXTRAS) => {
                        self.hide(argument, value)?
                    }
                    Op::Print | Op::PrintItem => self.print(value, op == Op::Print)?,
                    Op::Text | Op::TextItem => {
                        let function = calls.current.function;
                        let literal = function.literals.get(argument).ok_or(Problem::Internal)?;
                        self.print_text(function.spelling(literal))?;
                    }
                    Op::CallLibrary if self.has(Feature::LASTING_LIBRARY_CALLS) => {
                        let count =
                            argument_count(&calls.current.function.code, &mut calls.current);
                        self.streams.port.check()?;
                        self.call_library(calls, argument, count)?;
                    }
                    Op::Halt => return Err(Problem::Quit),
                    _ => return Err(Problem::Internal),
                }
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    pub(super) fn top(&mut self) -> Outcome<&mut Number<I>> {
        self.stack.last_mut().ok_or(Problem::Internal)
    }

    #[inline(always)]
    pub(super) fn constant_radix(&self, frame: &Frame<I>) -> u8 {
        if self.has(Feature::IBASE_OF_CALL) && frame.radix != 0 {
            frame.radix
        } else {
            self.radix
        }
    }

    /// The value of a constant, which is converted again only when the base has changed.
    #[inline(always)]
    fn constant(&mut self, frame: &Frame<I>, index: usize) -> Outcome<Number<I>> {
        let literal = frame
            .function
            .literals
            .get(index)
            .ok_or(Problem::Internal)?;
        let radix = self.constant_radix(frame);
        let mut converted = (literal.converted.try_borrow_mut()).map_err(|_| Problem::Internal)?;
        if converted.radix != radix {
            converted.radix = UNCONVERTED;
            self.convert(
                frame.function.spelling(literal),
                radix,
                &mut converted.value,
            )?;
            if radix != 0 {
                converted.radix = radix;
            }
        }
        Ok(converted.value.try_clone()?)
    }

    #[inline]
    pub(super) fn convert(&mut self, text: &[u8], radix: u8, value: &mut Number<I>) -> Outcome {
        let rules = self.rules();
        if radix == 0 && self.streams.dialect.ranges == crate::dialect::Ranges::AnyBase {
            return Ok(value.read(text, self.variable(names::IBASE)?.integer(), rules)?);
        }
        Ok(value.read(text, &I::small(radix.into()), rules)?)
    }

    fn power(&mut self, exponent: &mut Number<I>, function: Name) -> Outcome {
        let (precision, rules) = (self.precision(), self.rules());
        if exponent.scale() != 0
            && self.streams.dialect.aftermath != Aftermath::LeftOver
            && (self.has(Feature::WARNS_OF_EXPONENT_SCALE) || exponent.has_fraction()?)
        {
            self.report(Severity::Warning, Problem::ExponentScale, function)?;
        }
        self.make_room();
        if let Err(error) = self.top()?.power(exponent, precision, rules) {
            exponent.set(0)?;
            self.substitute_result(error, Op::Power, exponent, function)?;
        }
        Ok(())
    }

    /// Gives a failed operation the result that it has in this dialect, or passes the failure on.
    #[inline(always)]
    fn substitute_result(
        &mut self,
        error: Error,
        op: Op,
        divisor: &mut Number<I>,
        function: Name,
    ) -> Outcome {
        match (self.streams.dialect.aftermath, error) {
            (Aftermath::LeftOver, Error::FractionalExponent) => {}
            (Aftermath::LeftOver, Error::DivideByZero) => mem::swap(self.top()?, divisor),
            (Aftermath::GoOn, Error::DivideByZero) => {
                let mut scale = self.scale;
                let result = self.top()?;
                if op == Op::Remainder {
                    scale = (scale + divisor.scale())
                        .max(result.scale())
                        .min(I::MAX_SCALE);
                }
                *result = Number::new(I::small(0), scale);
            }
            _ => return Err(error.into()),
        }
        self.report(Severity::Error, error.into(), function)
    }
}

/// Passes the [`Op::Arguments`] that follows a call, and gives its count.
#[inline(always)]
fn argument_count<I>(code: &[Instruction], frame: &mut Frame<I>) -> usize {
    let count = code.get(frame.next).map_or(0, |next| next.argument);
    frame.next += 1;
    count
}
