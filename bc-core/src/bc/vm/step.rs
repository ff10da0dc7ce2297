//! What each instruction does.

use core::cmp::Ordering;
use core::mem;

use super::code::{Converted, Instruction, Operand};
use super::frames::{Calls, Frame};
use super::strings::set_string;
use super::{PassedArray, Vm};
use crate::bc::names::{self, Name};
use crate::bc::problem::{Outcome, Problem};
use crate::bc::streams::{DialectRef, Severity};
use crate::bc::target::Op;
use crate::dialect::{Aftermath, Feature};
use crate::number::{Integer, Number, Precision};
use crate::{Error, Port, Result};

impl<I: Integer, P: Port, D: DialectRef> Vm<'_, I, P, D> {
    /// Runs any instruction but a call. The frame has passed it already. False if it ends the run.
    #[inline(never)]
    #[cfg_attr(target_arch = "msp430", optimize(size))]
    pub(super) fn step(
        &mut self,
        instruction: &Instruction,
        calls: &mut Calls<I>,
    ) -> Outcome<bool> {
        let &Instruction {
            op,
            operand,
            argument,
        } = instruction;
        if self.has(Feature::POINT_OPERATORS) && op.is_modern() {
            return self.step_modern(op, argument, calls).map(|()| true);
        }
        let mut value = Number::default();
        match operand {
            Operand::Popped => self.stack.pop_into(&mut value)?,
            Operand::Variable
            | Operand::Digit
            | Operand::Counter
            | Operand::TestedCounter
            | Operand::Copied
            | Operand::LeftVariable => {
                value.copy_from(self.variable(argument)?)?;
            }
            Operand::Constant | Operand::LeftConstant => {
                self.constant(&calls.current, argument, &mut value)?
            }
            Operand::Top => value.copy_from(self.top()?)?,
            Operand::Nothing => {}
        }
        if self.has(Feature::POINT_OPERATORS)
            && matches!(operand, Operand::LeftVariable | Operand::LeftConstant)
        {
            mem::swap(self.top()?, &mut value);
        }
        if self.has(Feature::STRING_VALUES) {
            self.check_operand(op, &value)?;
        }
        if op == Op::Return && !self.leave(calls) {
            // Only the oldest dialects let `return` stand outside a function.
            return Ok(false);
        }
        if self.perform(op, argument, &mut value, calls)? {
            self.stack.push_from(&mut value)?;
        }
        Ok(true)
    }

    /// Applies an operation to the value that it takes, and says whether to push that.
    #[inline(always)]
    fn perform(
        &mut self,
        op: Op,
        argument: usize,
        value: &mut Number<I>,
        calls: &mut Calls<I>,
    ) -> Outcome<bool> {
        let (precision, rules) = (self.precision(), self.rules());
        let (extended, built_ins) = (self.has(Feature::EXTENSIONS), self.has(Feature::BUILT_INS));
        let (is_strict, has_more) = (
            self.has(Feature::POINT_OPERATORS),
            self.has(Feature::MORE_BUILT_INS),
        );
        match op {
            Op::Load | Op::Return => {}
            Op::LoadElement => self.load_element(argument, value)?,
            Op::Negate => value.negate()?,
            Op::Sqrt => {
                self.make_room(value);
                if is_strict {
                    value.strict_sqrt(precision)?;
                } else {
                    value.sqrt(precision, rules)?;
                }
            }
            Op::Length if !has_more => value.set(value.length(precision, rules)?)?,
            Op::ScaleOf => value.set(value.scale())?,
            Op::Not if extended => value.set(value.is_zero().into())?,
            Op::Truth if self.has(Feature::BOOLEAN_RESULTS) => {
                if !value.is_zero() {
                    value.set(1)?;
                }
            }
            Op::And | Op::Or if extended && !self.has(Feature::EAGER_BOOLEANS) => {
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
            Op::Read if self.has(Feature::COMPILES_ON_DEMAND) => {
                self.subject = names::READ;
                return Err(Problem::Wanted);
            }
            Op::Read if self.streams.port.is_sliced() => return Err(Problem::Reading),
            Op::Read if built_ins => self.read(value)?,
            Op::Random if built_ins && !has_more => self.random(value)?,
            _ => {
                match op {
                    _ if op.is_operator() || op == Op::Power => {
                        self.binary(op, value, calls.name())?;
                    }
                    Op::Discard => {}
                    Op::Branch | Op::Jump => {
                        if value.is_zero() {
                            calls.current.next += argument;
                        }
                    }
                    Op::Repeat => {
                        if !value.is_zero() {
                            self.streams.port.check()?;
                            calls.current.next = argument + 1;
                            self.count_step()?;
                        }
                    }
                    Op::StoreElement | Op::StoreUnder => self.store_element(op, argument, value)?,
                    Op::Store => {
                        self.variable(argument)?.take_from(value);
                    }
                    Op::StoreBuiltIn if has_more => {
                        self.store_global(argument, value, calls.depth)?
                    }
                    Op::StoreBuiltIn => self.store_built_in(argument, value, calls.name())?,
                    Op::PushVariable if self.has(Feature::DC_EXTRAS) => {
                        self.hide(argument, value)?
                    }
                    Op::Print | Op::PrintItem if self.has(Feature::STRING_VALUES) => {
                        self.print_value(value, op == Op::Print)?;
                    }
                    Op::Print | Op::PrintItem => self.print(value, op == Op::Print)?,
                    Op::Text | Op::TextItem => {
                        self.print_text(calls.current.function.spelling(argument))?;
                    }
                    Op::CallLibrary
                        if self.has(
                            Feature::LASTING_LIBRARY_CALLS.union(Feature::COMPILES_ON_DEMAND),
                        ) =>
                    {
                        let count = calls.current.argument_count();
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

    /// The value of a constant. That in the first base that it is read in is kept.
    #[inline(always)]
    fn constant(&mut self, frame: &Frame<I>, index: usize, value: &mut Number<I>) -> Outcome {
        let literal = (frame.function.literals.get(index)).ok_or(Problem::Internal)?;
        let radix = self.constant_radix(frame);
        if let Some(known) = literal.value(radix) {
            return Ok(value.copy_from(known)?);
        }
        self.convert(frame.function.spelling(index), radix, value)?;
        if radix != 0 {
            let value = value.try_clone()?;
            let _ = literal.converted.set(Converted { radix, value });
        }
        Ok(())
    }

    #[inline]
    pub(super) fn convert(&mut self, text: &[u8], radix: u8, value: &mut Number<I>) -> Outcome {
        let rules = self.rules();
        if self.has(Feature::POINT_OPERATORS) {
            return Ok(match text {
                [string @ .., b'"'] => set_string(value, string),
                _ => value.read_scientific(text, radix, self.streams.settings.clamp_digits),
            }?);
        }
        if radix == 0 && self.streams.dialect.ranges == crate::dialect::Ranges::AnyBase {
            return Ok(value.read(text, self.variable(names::IBASE)?.integer(), rules)?);
        }
        Ok(value.read(text, &I::small(radix.into()), rules)?)
    }

    /// Applies an operator or a power to the top of the stack.
    fn binary(&mut self, op: Op, right: &mut Number<I>, function: Name) -> Outcome {
        if self.has(Feature::POINT_OPERATORS) {
            return self.strict_binary(op, right);
        }
        let (precision, rules) = (self.precision(), self.rules());
        if op == Op::Power
            && right.scale() != 0
            && self.streams.dialect.aftermath != Aftermath::LeftOver
            && (self.has(Feature::WARNS_OF_EXPONENT_SCALE) || right.has_fraction()?)
        {
            self.report(Severity::Warning, Problem::ExponentScale, function)?;
        }
        self.make_room(right);
        let left = self.top()?;
        let result = if op == Op::Power {
            left.power(right, precision, rules)
        } else {
            operate(op, left, right, precision)
        };
        let Err(error) = result else { return Ok(()) };
        if op == Op::Power {
            right.set(0)?;
        }
        self.substitute_result(error, op, right, function)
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

/// Replaces `left` by the result of an [operator](Op::is_operator). Division by zero changes nothing.
#[inline(always)]
pub(super) fn operate<I: Integer>(
    op: Op,
    left: &mut Number<I>,
    right: &Number<I>,
    precision: Precision,
) -> Result<()> {
    match op {
        Op::Add => left.add(right),
        Op::Subtract => left.subtract(right),
        Op::Multiply => left.multiply(right, precision),
        Op::Divide => left.divide(right, precision),
        Op::Remainder => left.remainder(right, precision),
        _ => {
            let accepted = match left.compare(right)? {
                Ordering::Less => Op::Less,
                Ordering::Equal => Op::Equal,
                Ordering::Greater => Op::Greater,
            };
            left.take_from(&mut Number::small((op as u8 & accepted as u8 != 0).into()));
            Ok(())
        }
    }
}
